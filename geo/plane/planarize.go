package plane

import (
	"cmp"
	"slices"

	"outskirts/internal/flat"
)

// passage returns passage A of crossing i for side 2i, and passage B for side 2i+1.
func (e *Embedding) passage(side int32) *Passage {
	if side&1 == 0 {
		return &e.Crossings[side>>1].A
	}
	return &e.Crossings[side>>1].B
}

// sortedSides lists the sides of all crossings, sorted by edge and then by their order along the edge.
func (e *Embedding) sortedSides() []int32 {
	sides := make([]int32, 2*len(e.Crossings))
	for i := range sides {
		sides[i] = int32(i)
	}
	slices.SortFunc(sides, func(a, b int32) int {
		p, q := e.passage(a), e.passage(b)
		return cmp.Or(cmp.Compare(p.Edge, q.Edge), cmp.Compare(p.Order, q.Order))
	})
	return sides
}

// Planarize returns the map in which crossing i is vertex vertices+i. Dart d of the graph leaves
// tail[d], and e must pass Check.
//
// Edge k of the graph becomes the map's edges first[k] to first[k+1]-1, which follow it from its
// first vertex to its second and point the same way.
func (e *Embedding) Planarize(vertices int, tail []int32) (m Map, first []int32) {
	edges := len(e.Next) / 2
	sides := e.sortedSides()
	first = make([]int32, edges+1)
	for _, side := range sides {
		first[e.passage(side).Edge+1]++
	}
	for k := range edges {
		first[k+1] += first[k] + 1
	}
	darts := 2 * int(first[edges])
	m = Map{Vertices: vertices + len(e.Crossings), Tail: make([]int32, darts), Next: make([]int32, darts)}

	mapDart := func(d int32) int32 { return 2*first[d>>1+d&1] - d&1 }
	for d, next := range e.Next {
		dart := mapDart(int32(d))
		m.Tail[dart], m.Next[dart] = tail[d], mapDart(next)
	}
	// onward[side] is the dart that leaves the crossing forward along the side's edge. Dart onward[side]-1 leaves it
	// backward.
	onward := make([]int32, len(sides))
	for rank, side := range sides {
		onward[side] = 2 * (e.passage(side).Edge + int32(rank) + 1)
	}
	for i := range e.Crossings {
		a, b := onward[2*i], onward[2*i+1]
		ring := [4]int32{a, b, a - 1, b - 1}
		for k, dart := range ring {
			m.Tail[dart], m.Next[dart] = int32(vertices+i), ring[(k+1)%4]
		}
	}
	return m, first
}

// Subgraph returns the embedding of the edges in keep, which must be in ascending order: keep[i] becomes edge i. It
// reads every crossing and clears a bit for every edge, but reads only those darts that share a vertex with a kept
// edge.
func (e *Embedding) Subgraph(keep []int32) *Embedding {
	kept := flat.NewSet(len(e.Next) / 2)
	for _, edge := range keep {
		kept.Add(edge)
	}
	kept.Number()
	sub := &Embedding{Next: make([]int32, 2*len(keep))}
	for d := range sub.Next {
		for dart := e.Next[2*keep[d>>1]+int32(d&1)]; ; dart = e.Next[dart] {
			if kept.Has(dart >> 1) {
				sub.Next[d] = 2*kept.Rank(dart>>1) + dart&1
				break
			}
		}
	}
	for i := range e.Crossings {
		if kept.Has(e.Crossings[i].A.Edge) && kept.Has(e.Crossings[i].B.Edge) {
			c := e.Crossings[i]
			c.A.Edge, c.B.Edge = kept.Rank(c.A.Edge), kept.Rank(c.B.Edge)
			sub.Crossings = append(sub.Crossings, c)
		}
	}
	return sub
}
