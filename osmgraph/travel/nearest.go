package travel

import (
	"context"
	"math"
	"slices"

	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// Nearest holds a truck's shortest ways to and from the nearest of some edges, the targets. It takes no ferry.
type Nearest struct {
	roads    *roadList
	edges    []osmgraph.Edge
	isTarget func(edge int32) bool
	metres   [2][]float64 // by vertex: from a target, and back to one
	next     []int32      // by vertex: the first edge on the way to a target
}

// The ways that a route to a target can end.
const (
	Arrived     = -1
	Unreachable = -2
)

// Nearest finds the ways to and from some edges.
func (n *Service) Nearest(ctx context.Context, isTarget func(edge int32) bool) (*Nearest, error) {
	roads := n.roads.all()[:len(n.graph.Edges)]
	x := &Nearest{roads: n.roads, edges: n.graph.Edges, isTarget: isTarget, next: slices.Repeat([]int32{Unreachable}, n.vertices)}
	at := osmgraph.NewIncidence(n.vertices, len(roads), func(i int) (int32, int32) { return roads[i].u, roads[i].v })
	return x, work.All(2, func(direction int) error {
		var heap flat.Heap
		metres := slices.Repeat([]float64{math.Inf(1)}, n.vertices)
		offer := func(v int32, d float64, via int32) {
			if d < metres[v] {
				metres[v] = d
				heap.Push(d, v)
				if direction == back {
					x.next[v] = via
				}
			}
		}
		for i, r := range roads {
			if isTarget(int32(i)) {
				offer(r.u, 0, Arrived)
				offer(r.v, 0, Arrived)
			}
		}
		for step := uint16(1); heap.Len() > 0 && (step != 0 || ctx.Err() == nil); step++ {
			if d, v := heap.Pop(); d == metres[v] {
				for _, edge := range at.Edges(v) {
					if r := &roads[edge]; r.leads(v, direction) {
						offer(r.u^r.v^v, d+x.edges[edge].Length, edge)
					}
				}
			}
		}
		x.metres[direction] = metres
		return ctx.Err()
	})
}

// Along returns the distance between the points of an edge and the targets, as the mean of the way there and the way
// back.
func (x *Nearest) Along(edge int32) Tent {
	r := x.roads.at(edge)
	at := func(v int32) firsts { return firsts{x.metres[there][v], x.metres[back][v]} }
	t := tentOf(0, x.edges[edge].Length, 1, r.oneway, at(r.u), at(r.v))
	if x.isTarget(edge) {
		t.Top = 0
	}
	return t
}

// Exits tells how a truck gets from an edge to a target. Up to the offset turn it leaves by the edge's start, and
// beyond that by its end. For each of the two, next is the edge that follows, or Arrived or Unreachable.
func (x *Nearest) Exits(edge int32) (turn float64, next [2]int32) {
	r := x.roads.at(edge)
	next = [2]int32{x.next[r.u], x.next[r.v]}
	switch {
	case r.oneway == osmgraph.Forward:
		return samePlace, next
	case r.oneway == osmgraph.Backward:
		return x.edges[edge].Length - samePlace, next
	case next[0] == Unreachable:
		return 0, next
	}
	return (x.edges[edge].Length + x.metres[back][r.v] - x.metres[back][r.u]) / 2, next
}

// AddRoutes adds to a set the first metres of the ways from some edges to a target.
func (x *Nearest) AddRoutes(set *flat.Set, from []int32, metres float64) {
	covered := map[int32]float64{} // by vertex: how far the set follows its way
	for _, edge := range from {
		first := x.roads.at(edge)
		for _, v := range [2]int32{first.u, first.v} {
			for left := metres; x.next[v] >= 0 && left > covered[v]; {
				r := x.roads.at(x.next[v])
				set.Add(x.next[v])
				covered[v] = left
				v, left = r.u^r.v^v, left-x.edges[x.next[v]].Length
			}
		}
	}
}
