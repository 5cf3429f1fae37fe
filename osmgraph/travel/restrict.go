package travel

import (
	"math"
	"slices"

	"outskirts/internal/flat"
)

// restrict returns the part of the hierarchy that is needed for the routes within each of some lists of vertices.
// Each list is in a truck network of its own. The set's Rank gives each vertex's number in the part.
func (p *pass) restrict(networks [][]int32) (*hierarchy, *flat.Set) {
	set := flat.NewSet(p.size())
	for _, vertices := range networks {
		if members := p.addAbove(set, vertices); len(members) > 1 {
			slices.Sort(members)
			for _, v := range p.coreBetween(members) {
				set.Add(v)
			}
		}
	}
	part := &hierarchy{first: []int32{0}}
	for _, v := range set.Number() {
		if v < p.core {
			part.core++
		}
		for _, a := range p.arcsOf(v) {
			if set.Has(a.to) {
				part.arcs = append(part.arcs, arc{set.Rank(a.to), a.cost})
			}
		}
		part.first = append(part.first, int32(len(part.arcs)))
	}
	return part, set
}

// coreBetween returns the vertices of the core that may lie on a best route between two of its members.
//
// Write d for the cost of a best route, and take any hub h. If the best route from member x to member y passes z,
// then d(x,z) + d(z,y) is at most d(x,h) + d(h,y). So the least of d(x,z) - d(x,h) over all members, plus the least of
// d(z,y) - d(h,y), is at most 0. One search in each direction finds those terms. A central hub lets fewest pass.
func (p *pass) coreBetween(members []int32) (between []int32) {
	// The hub is the member whose farthest is least, among a few members that lie far from each other.
	const outposts = 4
	next, farthest, nearest := 0, make([]float64, len(members)), slices.Repeat([]float64{math.Inf(1)}, len(members))
	for range outposts {
		for i, c := range p.costsAmong(members, members[next]) {
			farthest[i] = max(farthest[i], c[there].first+c[back].first)
			nearest[i] = min(nearest[i], c[there].first+c[back].first)
		}
		next = slices.Index(nearest, slices.Max(nearest))
	}
	fromHub := p.costsAmong(members, members[slices.Index(farthest, slices.Min(farthest))])
	p.reset()
	var radius [2]float64
	for i, v := range members {
		for direction, c := range fromHub[i] {
			radius[direction] = max(radius[direction], c.first)
			p.offer(v, 1-direction, cost{first: -c.first})
		}
	}
	rounding := 1e-9 * (radius[there] + radius[back])
	for direction := range 2 {
		p.crossCore(direction, func(_ int32, first float64) bool { return first <= radius[direction]+rounding })
	}
	for _, v := range p.reached {
		if p.cost[v][there].first+p.cost[v][back].first <= rounding {
			between = append(between, v)
		}
	}
	return between
}

// costsAmong returns the costs between a vertex of the core and some members, and searches no farther.
func (p *pass) costsAmong(members []int32, start int32) [][2]cost {
	p.reset()
	for direction := range 2 {
		p.offer(start, direction, cost{})
		waiting := map[int32]bool{}
		for _, v := range members {
			waiting[v] = true
		}
		p.crossCore(direction, func(v int32, _ float64) bool {
			delete(waiting, v)
			return len(waiting) > 0
		})
	}
	costs := make([][2]cost, len(members))
	for i, v := range members {
		costs[i] = p.cost[v]
	}
	return costs
}
