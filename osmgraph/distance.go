package osmgraph

import (
	"context"
	"math"
	"slices"

	"outskirts/internal/flat"
	"outskirts/solver"
)

// DistancesToSites returns the distance from each vertex to the nearest of a graph's sites, whatever their
// sensitivities. It is +Inf where no path leads to one.
func DistancesToSites(ctx context.Context, g *solver.Graph) ([]float64, error) {
	distance := slices.Repeat([]float64{math.Inf(1)}, g.Vertices)
	if len(g.Sites) == 0 {
		return distance, nil
	}
	var heap flat.Heap
	offer := func(v int32, d float64) {
		if d < distance[v] {
			distance[v] = d
			heap.Push(d, v)
		}
	}
	for _, s := range g.Sites {
		offer(s.Vertex, s.Access)
	}
	edges := g.Edges
	at := NewIncidence(g.Vertices, len(edges), func(i int) (int32, int32) { return edges[i].U, edges[i].V })
	for step := uint16(1); heap.Len() > 0 && (step != 0 || ctx.Err() == nil); step++ {
		if d, v := heap.Pop(); d == distance[v] {
			for _, id := range at.Edges(v) {
				offer(edges[id].U^edges[id].V^v, d+edges[id].Length)
			}
		}
	}
	return distance, ctx.Err()
}

// An Incidence lists the edges at each vertex. A loop is listed twice.
type Incidence struct{ first, edges []int32 }

// NewIncidence sorts the ends of some edges by vertex.
func NewIncidence(vertices, edges int, ends func(edge int) (u, v int32)) (at Incidence) {
	at.edges, at.first = flat.Group(vertices, func(g *flat.Groups[int32]) {
		for i := range edges {
			u, v := ends(i)
			g.Add(u, int32(i))
			g.Add(v, int32(i))
		}
	})
	return at
}

// Edges returns the edges at a vertex.
func (at *Incidence) Edges(v int32) []int32 { return at.edges[at.first[v]:at.first[v+1]] }
