package travel

import (
	"iter"
	"slices"

	"outskirts/internal/flat"
)

// A whole is the [hierarchy] of a source, in half the memory. It is used only to cut out the regions' parts, for which
// only the core needs to be searched.
type whole struct {
	// These hold the arcs of the contracted vertices. Most arcs cost the same there and back, and take one entry. Any
	// other arc is marked by the bitwise complement of its vertex in to, and has a second entry for the cost of the way
	// back.
	first, to []int32
	costs     []cost
	// core has the other vertices, numbered from 0.
	core *hierarchy
}

// newWhole takes the vertices in their new order, their new numbers, and how many are contracted.
func newWhole(c *contraction, order, number []int32, contracted int32) *whole {
	entries, coreArcs := 0, 0
	for v, links := range c.links {
		for _, l := range links {
			if number[v] >= contracted {
				coreArcs++
			} else if entries++; l.cost[there] != l.cost[back] {
				entries++
			}
		}
	}
	core := &hierarchy{first: []int32{0}, arcs: make([]arc, 0, coreArcs)}
	w := &whole{make([]int32, 1, contracted+1), make([]int32, 0, entries), make([]cost, 0, entries), core}
	for _, v := range order[:contracted] {
		for _, l := range c.links[v] {
			if a := c.arcOf(l); a.cost[there] == a.cost[back] {
				w.to, w.costs = append(w.to, number[a.to]), append(w.costs, a.cost[there])
			} else {
				w.to, w.costs = append(w.to, ^number[a.to], 0), append(w.costs, a.cost[:]...)
			}
		}
		w.first = append(w.first, int32(len(w.to)))
	}
	for _, v := range order[contracted:] {
		for _, l := range c.links[v] {
			core.arcs = append(core.arcs, arc{number[l.to] - contracted, c.arcOf(l).cost})
		}
		core.first = append(core.first, int32(len(core.arcs)))
	}
	return w
}

func (w *whole) contracted() int32 { return int32(len(w.first) - 1) }

func (w *whole) arcsOf(v int32) iter.Seq[arc] {
	return func(yield func(arc) bool) {
		if v >= w.contracted() {
			for _, a := range w.core.arcsOf(v - w.contracted()) {
				if a.to += w.contracted(); !yield(a) {
					return
				}
			}
			return
		}
		for i := w.first[v]; i < w.first[v+1]; i++ {
			a := arc{w.to[i], [2]cost{w.costs[i], w.costs[i]}}
			if a.to < 0 {
				i++
				a.to, a.cost[back] = ^a.to, w.costs[i]
			}
			if !yield(a) {
				return
			}
		}
	}
}

// restrict returns the part of the hierarchy that is needed for the routes within each of some lists of vertices. Each
// list is in a truck network of its own. The returned set's Rank gives each vertex's number in the part. core must be a
// pass over w.core.
func (w *whole) restrict(core *pass, networks [][]int32) (*hierarchy, *flat.Set) {
	set, arcs := flat.NewSet(int(w.contracted())+w.core.size()), 0
	for _, vertices := range networks {
		var members []int32
		for waiting := slices.Clone(vertices); len(waiting) > 0; { // every climb from the vertices
			v := waiting[len(waiting)-1]
			if waiting = waiting[:len(waiting)-1]; set.Has(v) {
				continue
			}
			if set.Add(v); v >= w.contracted() {
				members, arcs = append(members, v-w.contracted()), arcs+len(w.core.arcsOf(v-w.contracted()))
				continue
			}
			for a := range w.arcsOf(v) {
				waiting, arcs = append(waiting, a.to), arcs+1
			}
		}
		if len(members) > 1 {
			for _, v := range core.coreBetween(members) {
				set.Add(w.contracted() + v)
				arcs += len(w.core.arcsOf(v))
			}
		}
	}
	part := &hierarchy{first: []int32{0}, arcs: make([]arc, 0, arcs)}
	for _, v := range set.Number() {
		if v < w.contracted() {
			part.core++
		}
		for a := range w.arcsOf(v) {
			if set.Has(a.to) {
				part.arcs = append(part.arcs, arc{set.Rank(a.to), a.cost})
			}
		}
		part.first = append(part.first, int32(len(part.arcs)))
	}
	return part, set
}
