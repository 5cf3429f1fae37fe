package treewidth

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"outskirts/solver/internal/network"
)

// The files treedec*.go build the tree decomposition of Cabello and Rote, "Obnoxious Centers in
// Graphs", Lemma 4.1: rooted, binary, of logarithmic height, and of width at most 3k + 2.
//
// Here k is the width that minimum-degree elimination reaches. It is at least the treewidth, and
// is not proven least; the paper takes a decomposition of least width from Bodlaender's algorithm.

// Limits bound the time and memory that a graph may take.
type Limits struct {
	// Width bounds the width of the elimination.
	Width int
	// Entries bounds Tree.Entries, and the total size of the elimination's bags. It is below 2³⁰.
	Entries int
}

// A WidthError says that elimination stopped because every remaining vertex had Reached neighbours or
// more.
type WidthError struct{ Reached, Limit int }

func (e *WidthError) Error() string {
	return fmt.Sprintf("its tree decomposition reached width %d, and the limit is %d", e.Reached, e.Limit)
}

// A SizeError says that the bags outgrew Limits.Entries, at a width within its limit.
type SizeError struct{ Width, Limit int }

func (e *SizeError) Error() string {
	return fmt.Sprintf("its tree decomposition of width %d needs more than the limit of %d table entries", e.Width, e.Limit)
}

const (
	// pollEliminations is the number of bags between two checks for cancellation.
	pollEliminations = 1024
	// A hub is a vertex whose neighbours number more than hubFactor times the width limit. It keeps them
	// in a set instead of a list, so that no step has to read them all.
	hubFactor = 4
)

// An elimination is a tree decomposition with one bag for each step: the vertex that the step
// removed, then the neighbours that it had at the time.
type elimination struct {
	members []int32
	start   []int32 // by step, and one more
	step    []int32 // by vertex
	width   int
}

func (e *elimination) bag(step int32) []int32 { return e.members[e.start[step]:e.start[step+1]] }

// A remainder is the simple graph on the vertices not yet eliminated.
type remainder struct {
	limit int
	lists [][]int32                    // by vertex: its neighbours, unless it is a hub
	hubs  map[int32]map[int32]struct{} // the neighbours of each hub, always more than limit
	seen  []int                        // by vertex: the last stamp it got
	stamp int
	queue degreeQueue
}

// eliminate removes a vertex of least degree and joins its neighbours, until no vertex is left. A step
// costs O(limit) for each neighbour, so even a graph that is too wide is refused in linear time.
func eliminate(ctx context.Context, n *network.Network, limits Limits) (*elimination, error) {
	r := newRemainder(n, limits.Width)
	e := &elimination{
		members: make([]int32, 0, n.Vertices+len(n.Edges)),
		start:   make([]int32, 1, n.Vertices+1),
		step:    make([]int32, n.Vertices),
	}
	for step := range int32(n.Vertices) {
		if step%pollEliminations == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		v, ok := r.queue.pop()
		if !ok {
			return nil, &WidthError{r.leastDegree(), limits.Width}
		}
		around := r.lists[v]
		r.lists[v] = nil
		e.width = max(e.width, len(around))
		if len(e.members)+len(around) >= limits.Entries {
			return nil, &SizeError{e.width, limits.Entries}
		}
		e.step[v] = step
		e.members = append(append(e.members, v), around...)
		e.start = append(e.start, int32(len(e.members)))
		for _, u := range around {
			r.bypass(u, v, around)
		}
	}
	return e, nil
}

func newRemainder(n *network.Network, limit int) *remainder {
	r := &remainder{
		limit: limit,
		lists: make([][]int32, n.Vertices),
		hubs:  map[int32]map[int32]struct{}{},
		seen:  make([]int, n.Vertices),
		queue: newDegreeQueue(n.Vertices, limit),
	}
	const spare = 1 // room for a list to grow where it is
	free := make([]int32, 2*len(n.Edges)+spare*n.Vertices)
	for v := range int32(n.Vertices) {
		r.stamp++
		list := free[:0]
		for _, a := range n.Arcs(v) {
			if r.seen[a.Head] != r.stamp {
				r.seen[a.Head] = r.stamp
				list = append(list, a.Head)
			}
		}
		room := len(list) + spare
		r.keep(v, list[:len(list):room])
		free = free[room:]
	}
	return r
}

// keep records v's neighbours.
func (r *remainder) keep(v int32, list []int32) {
	r.queue.set(v, len(list))
	if len(list) > hubFactor*r.limit {
		set := make(map[int32]struct{}, len(list))
		for _, w := range list {
			set[w] = struct{}{}
		}
		r.hubs[v], list = set, nil
	}
	r.lists[v] = list
}

// bypass replaces u's edge to v by edges to the other vertices around v.
func (r *remainder) bypass(u, v int32, around []int32) {
	list := r.lists[u]
	if list == nil {
		r.bypassAtHub(u, v, around)
		return
	}
	r.stamp++
	r.seen[u] = r.stamp
	at := 0
	for i, w := range list {
		r.seen[w] = r.stamp
		if w == v {
			at = i
		}
	}
	list[at] = list[len(list)-1]
	list = list[:len(list)-1]
	for _, w := range around {
		if r.seen[w] != r.stamp {
			list = append(list, w)
		}
	}
	r.keep(u, list)
}

func (r *remainder) bypassAtHub(u, v int32, around []int32) {
	set := r.hubs[u]
	delete(set, v)
	for _, w := range around {
		if w != u {
			set[w] = struct{}{}
		}
	}
	if len(set) <= r.limit {
		delete(r.hubs, u)
		r.keep(u, slices.Sorted(maps.Keys(set)))
	}
}

// leastDegree returns the least degree of the remaining vertices. Each of them must have a neighbour.
func (r *remainder) leastDegree() int {
	least := len(r.lists)
	for _, list := range r.lists {
		if len(list) > 0 {
			least = min(least, len(list))
		}
	}
	for _, set := range r.hubs {
		least = min(least, len(set))
	}
	return least
}
