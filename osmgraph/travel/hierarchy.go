// Package travel says where a truck can drive, and how far that is.
//
// Haul needs the distances from hundreds of points to all of a region's roads. A contraction [Hierarchy]
// makes the pass from each point cheap. A region stores only a small part of the source's hierarchy, which
// still gives exact distances where trucks must leave the region and come back.
package travel

import (
	"context"
	"math"
	"slices"

	"outskirts/internal/flat"
	"outskirts/solver"
)

// maxNeighbours is the most neighbours that a vertex may have when it is contracted. Contracting it links
// its neighbours in pairs, so a higher figure gives a smaller core but more arcs.
const maxNeighbours = 24

// A Hierarchy holds the distances of a network in a form that is quick to search.
//
// The vertices numbered below core have been contracted, in the order of their numbers. To contract a
// vertex is to remove it, and to add an arc between each two of its neighbours whose shortest path led
// through it. A contracted vertex keeps the arcs that it had at that moment, which all lead to higher
// numbers. The remaining vertices form the core, and keep all arcs among themselves.
//
// So any shortest distance is found by climbing to ever higher numbers, crossing the core, and descending
// again.
type Hierarchy struct {
	first []int32 // by vertex: where its arcs begin
	arcs  []arc
	core  int32
}

type arc struct {
	to     int32
	length float64
}

func (h *Hierarchy) size() int            { return len(h.first) - 1 }
func (h *Hierarchy) arcsOf(v int32) []arc { return h.arcs[h.first[v]:h.first[v+1]] }

// contract builds the hierarchy of a graph, and returns the new number of each vertex.
func contract(ctx context.Context, g *solver.Graph) (*Hierarchy, []int32, error) {
	neighbours, direct := neighbourLists(g), slices.Repeat([]float64{math.Inf(1)}, g.Vertices)
	number, order := slices.Repeat([]int32{-1}, g.Vertices), make([]int32, 0, g.Vertices)
	left := make([]int32, g.Vertices)
	for v := range left {
		left[v] = int32(v)
	}
	// Each sweep takes the vertices with few neighbours. The bound rises when a sweep finds few of them.
	for bound := 1; bound <= maxNeighbours && len(left) > 0; {
		before := len(left)
		left = slices.DeleteFunc(left, func(v int32) bool {
			if len(neighbours[v]) > bound {
				return false
			}
			number[v], order = int32(len(order)), append(order, v)
			bypass(neighbours, v, direct)
			return true
		})
		if 50*(before-len(left)) <= before {
			bound++
		}
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
	}
	h := &Hierarchy{core: int32(len(order)), first: make([]int32, 1, g.Vertices+1), arcs: make([]arc, 0, 2*len(g.Edges))}
	for _, v := range left {
		number[v], order = int32(len(order)), append(order, v)
	}
	for _, v := range order {
		for _, a := range neighbours[v] {
			h.arcs = append(h.arcs, arc{number[a.to], a.length})
		}
		h.first = append(h.first, int32(len(h.arcs)))
	}
	return h, number, nil
}

// neighbourLists returns each vertex's arcs, without loops and with the shortest of parallel edges.
func neighbourLists(g *solver.Graph) [][]arc {
	degree := make([]int32, g.Vertices)
	for _, e := range g.Edges {
		degree[e.U]++
		degree[e.V]++
	}
	lists, free := make([][]arc, g.Vertices), make([]arc, 2*len(g.Edges))
	for v, d := range degree {
		lists[v], free = free[:0:d], free[d:]
	}
	for _, e := range g.Edges {
		if e.U != e.V {
			lists[e.U], lists[e.V] = link(lists[e.U], arc{e.V, e.Length}), link(lists[e.V], arc{e.U, e.Length})
		}
	}
	return lists
}

// link adds an arc to a list, or shortens the one that it has to that vertex.
func link(list []arc, a arc) []arc {
	for i := range list {
		if list[i].to == a.to {
			list[i].length = min(list[i].length, a.length)
			return list
		}
	}
	return append(list, a)
}

// bypass contracts v. It removes v from its neighbours' lists, and links those neighbours in pairs, except
// where another path of one or two arcs is as short. The list of v itself stays. direct is scratch space
// that holds +Inf for every vertex, before and after the call.
func bypass(neighbours [][]arc, v int32, direct []float64) {
	own := neighbours[v]
	for _, a := range own {
		list := neighbours[a.to]
		list[slices.IndexFunc(list, func(b arc) bool { return b.to == v })] = list[len(list)-1]
		neighbours[a.to] = list[:len(list)-1]
	}
	for i := 1; i < len(own); i++ {
		a := own[i]
		for _, next := range neighbours[a.to] {
			direct[next.to] = next.length
		}
		for _, b := range own[:i] {
			length := a.length + b.length
			if direct[b.to] > length && !slices.ContainsFunc(neighbours[b.to], func(back arc) bool { return direct[back.to]+back.length <= length }) {
				neighbours[a.to], neighbours[b.to] = link(neighbours[a.to], arc{b.to, length}), link(neighbours[b.to], arc{a.to, length})
			}
		}
		for _, next := range neighbours[a.to] {
			direct[next.to] = math.Inf(1)
		}
	}
}

// addAbove adds to a set every vertex that lies on a climb from one of its members.
func (h *Hierarchy) addAbove(vertices *flat.Set) {
	for v := range h.core {
		if vertices.Has(v) {
			for _, a := range h.arcsOf(v) {
				vertices.Add(a.to)
			}
		}
	}
}

// restrict returns the part of the hierarchy that is needed for the distances among a set of vertices. It
// adds that part's other vertices to the set. Afterwards, the set's Rank gives each vertex's number in the
// part.
func (h *Hierarchy) restrict(vertices *flat.Set) *Hierarchy {
	h.addAbove(vertices)
	h.addCoreBetween(vertices)
	part := &Hierarchy{first: []int32{0}}
	for _, v := range vertices.Number() {
		if v < h.core {
			part.core++
		}
		for _, a := range h.arcsOf(v) {
			if vertices.Has(a.to) {
				part.arcs = append(part.arcs, arc{vertices.Rank(a.to), a.length})
			}
		}
		part.first = append(part.first, int32(len(part.arcs)))
	}
	return part
}

// addCoreBetween adds the vertices of the core that may lie on a shortest path between two members of the
// set. Suppose that all members in a network are within distance r of one of them. Then a shortest path
// between two members is at most 2r long, so each of its points is within r of one of its ends.
func (h *Hierarchy) addCoreBetween(vertices *flat.Set) {
	var members []int32
	for v := h.core; int(v) < h.size(); v++ {
		if vertices.Has(v) {
			members = append(members, v)
		}
	}
	p, radius := h.newPass(), 0.0
	for _, start := range members {
		if math.IsInf(p.distance[start], 1) { // a network that no earlier search has seen
			p.distance[start] = 0
			p.heap.Push(0, start)
			p.crossCore(math.Inf(1))
		}
		radius = max(radius, p.distance[start])
	}
	p.reset()
	for _, v := range members {
		p.distance[v] = 0
		p.heap.Push(0, v)
	}
	radius *= 1 + 1e-9
	p.crossCore(radius)
	for v := h.core; int(v) < h.size(); v++ {
		if p.distance[v] <= radius {
			vertices.Add(v)
		}
	}
}

// A pass finds the distances from one point. It reuses its memory, so it serves one goroutine.
type pass struct {
	*Hierarchy
	distance   []float64
	heap       flat.Heap
	infinities []float64 // +Inf for each vertex, which reset copies
}

func (h *Hierarchy) newPass() *pass {
	p := &pass{Hierarchy: h, infinities: slices.Repeat([]float64{math.Inf(1)}, h.size())}
	p.distance = slices.Clone(p.infinities)
	return p
}

func (p *pass) reset() { copy(p.distance, p.infinities) }

// run finds the distances from one point, which is given by its arcs to the ends of its edge. It fills in
// the distances of the core and of the wanted vertices. Those must be in falling order and include every
// contracted vertex above them, as descent returns them.
func (p *pass) run(wanted []int32, starts ...arc) {
	p.reset()
	offer := func(v int32, distance float64) {
		if distance < p.distance[v] {
			p.distance[v] = distance
			if v < p.core {
				p.heap.Push(float64(v)-float64(p.core), v) // a negative key, so contracted vertices come first, lowest first
			} else {
				p.heap.Push(distance, v)
			}
		}
	}
	for _, s := range starts {
		offer(s.to, s.length)
	}
	for last := int32(-1); p.heap.Len() > 0; {
		key, v := p.heap.Pop()
		if v >= p.core {
			p.heap.Push(key, v)
			break
		}
		if v != last {
			for _, a := range p.arcsOf(v) {
				offer(a.to, p.distance[v]+a.length)
			}
		}
		last = v
	}
	p.crossCore(math.Inf(1))
	for _, v := range wanted {
		least := math.Float64bits(p.distance[v]) // floats of 0 or more sort as their bits do, and integer min needs no branch
		for _, a := range p.arcsOf(v) {
			least = min(least, math.Float64bits(p.distance[a.to]+a.length))
		}
		p.distance[v] = math.Float64frombits(least)
	}
}

// crossCore runs Dijkstra's algorithm from the vertices on the heap, up to a distance.
func (p *pass) crossCore(farthest float64) {
	for p.heap.Len() > 0 {
		distance, v := p.heap.Pop()
		if distance > p.distance[v] || distance > farthest {
			continue
		}
		for _, a := range p.arcsOf(v) {
			if d := distance + a.length; d < p.distance[a.to] {
				p.distance[a.to] = d
				p.heap.Push(d, a.to)
			}
		}
	}
}

// descent returns the wanted vertices for a pass that is to find the distances of those in a set. It adds
// the vertices above them to the set.
func (h *Hierarchy) descent(vertices *flat.Set) []int32 {
	h.addAbove(vertices)
	wanted := slices.DeleteFunc(vertices.Number(), func(v int32) bool { return v >= h.core })
	slices.Reverse(wanted)
	return wanted
}
