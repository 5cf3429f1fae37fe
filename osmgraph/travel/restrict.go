package travel

import (
	"math"
	"slices"

	"outskirts/internal/flat"
)

// part returns the hierarchy that has only a set of vertices from h, which must be all core. It also returns the number
// in h of each of its vertices.
func (h *hierarchy) part(set *flat.Set) (*hierarchy, []int32) {
	vertices, most := set.Number(), 0
	for _, v := range vertices {
		most += len(h.arcsOf(v))
	}
	part := &hierarchy{first: make([]int32, 1, len(vertices)+1), arcs: make([]arc, 0, most)}
	for _, v := range vertices {
		for _, a := range h.arcsOf(v) {
			if set.Has(a.to) {
				part.arcs = append(part.arcs, arc{set.Rank(a.to), a.cost})
			}
		}
		part.first = append(part.first, int32(len(part.arcs)))
	}
	return part, vertices
}

// mostSearches bounds the searches that are spent on finding exactly which vertices a part needs. More would take
// longer than the smaller part saves.
const mostSearches = 2 * mostExact

// coreBetween returns the vertices of the core that are not among the given members, but may lie on a best route
// between two of them.
//
// Write d for the cost of a best route, and take any hub h. If the best route from member x to member y passes z, then
// d(x,z) + d(z,y) is at most d(x,h) + d(h,y). So the least of d(x,z) - d(x,h) over all members, plus the least of
// d(z,y) - d(h,y), is at most 0. One search in each direction finds those terms. The fewest vertices pass this test if
// the hub is central. Of those that pass, detours then drops the ones that lie on no best route after all, if it can do
// so quickly.
func (p *pass) coreBetween(members []int32) []int32 {
	fromHub := p.costsAmong(members, p.middleOf(members))
	p.reset()
	var radius [2]float64
	toHub := map[int32]float64{}
	for i, v := range members {
		toHub[v] = fromHub[i][back].first
		for direction, c := range fromHub[i] {
			radius[direction] = max(radius[direction], c.first)
			p.offer(v, 1-direction, cost{first: -c.first})
		}
	}
	rounding := 1e-9 * (radius[there] + radius[back])
	for direction := range 2 {
		p.crossCore(direction, func(first float64) bool { return first <= radius[direction]+rounding })
	}
	set := flat.NewSet(p.size())
	for _, v := range p.reached {
		if p.cost[v][there].first+p.cost[v][back].first <= rounding {
			set.Add(v)
		}
	}
	part, vertices := p.part(set)
	isMember := func(v int32) bool { _, found := toHub[vertices[v]]; return found }
	most := func(from int32) func(to int32) float64 {
		start := toHub[vertices[from]] + rounding
		return func(to int32) float64 { return start - p.cost[vertices[to]][back].first }
	}
	needed := part.detours(isMember, most)
	for i, v := range needed {
		needed[i] = vertices[v]
	}
	return needed
}

// middleOf returns the member whose longest round trip to a few outlying ones is least.
func (p *pass) middleOf(members []int32) int32 {
	const outposts = 4
	next, farthest, nearest := 0, make([]float64, len(members)), slices.Repeat([]float64{math.Inf(1)}, len(members))
	for range outposts {
		for i, c := range p.costsAmong(members, members[next]) {
			farthest[i] = max(farthest[i], c[there].first+c[back].first)
			nearest[i] = min(nearest[i], c[there].first+c[back].first)
		}
		next = slices.Index(nearest, slices.Max(nearest))
	}
	return members[slices.Index(farthest, slices.Min(farthest))]
}

// detours returns the vertices of a core that are not members, but lie on a best route between two members. If finding
// them would take too long, it returns all that are not members. most(x)(z) is an upper bound on the cost from member x
// to a vertex z that lies on a best route from x to another member.
//
// Such a route leaves the members by an arc and comes back by one. So it is enough to search between the exits,
// which are the members that have an arc to another vertex.
func (h *hierarchy) detours(isMember func(int32) bool, most func(from int32) func(to int32) float64) []int32 {
	var exits, others []int32
	seenFrom := make([]int32, h.size()) // the last search that needed a vertex; members need no visit
	for v := range int32(h.size()) {
		if !isMember(v) {
			others = append(others, v)
		} else if seenFrom[v] = math.MaxInt32; slices.ContainsFunc(h.arcsOf(v), func(a arc) bool { return !isMember(a.to) }) {
			exits = append(exits, v)
		}
	}
	if len(exits) > mostSearches {
		return others
	}
	p := h.newPass()
	for i, start := range exits {
		mostTo := most(start)
		for v := range p.cost { // the search then skips what it cannot reach for less
			p.cost[v][there] = cost{first: mostTo(int32(v)), second: math.Inf(1)}
		}
		p.reached = append(p.reached[:0], start)
		p.reach(start, there, exits)
		search := int32(i + 1)
		for waiting := slices.Clone(exits); len(waiting) > 0; { // walk back along every best route
			v := waiting[len(waiting)-1]
			waiting = waiting[:len(waiting)-1]
			for _, a := range h.arcsOf(v) {
				if seenFrom[a.to] < search && p.cost[a.to][there].first+a.cost[back].first <= p.cost[v][there].first {
					seenFrom[a.to], waiting = search, append(waiting, a.to)
				}
			}
		}
	}
	return slices.DeleteFunc(others, func(v int32) bool { return seenFrom[v] == 0 })
}

// costsAmong returns the costs between a vertex of the core and some members.
func (p *pass) costsAmong(members []int32, start int32) [][2]cost {
	p.reset()
	p.reach(start, there, members)
	p.reach(start, back, members)
	costs := make([][2]cost, len(members))
	for i, v := range members {
		costs[i] = p.cost[v]
	}
	return costs
}

// reach searches the core from a vertex until the costs of some others are final, and no farther.
func (p *pass) reach(start int32, direction int, waiting []int32) {
	p.offer(start, direction, cost{})
	p.crossCore(direction, func(first float64) bool {
		for len(waiting) > 0 && p.cost[waiting[0]][direction].first < first {
			waiting = waiting[1:]
		}
		return len(waiting) > 0
	})
}
