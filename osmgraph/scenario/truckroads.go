package scenario

import (
	"outskirts/osmgraph"
	"outskirts/solver"
)

// truckRoads returns the network as a truck sees it, under the same edge numbers.
func (s *Source) truckRoads() *solver.Graph {
	return s.cutRoads(func(r *osmgraph.Road) bool { return r.NoTrucks }, func(v *osmgraph.Vertex) bool { return v.Barrier })
}

// cutRoads returns the network without some roads and vertices, under the same edge numbers. Each edge that ends at
// a closed vertex has a vertex of its own there. A closed edge is a loop at a vertex that no open edge has.
func (s *Source) cutRoads(closedRoad func(*osmgraph.Road) bool, closedVertex func(*osmgraph.Vertex) bool) *solver.Graph {
	g := &solver.Graph{Vertices: len(s.Vertices) + 1, Edges: s.SolverEdges()}
	nowhere := int32(len(s.Vertices))
	for i := range g.Edges {
		for _, end := range []*int32{&g.Edges[i].U, &g.Edges[i].V} {
			if closedRoad(s.Edges[i].Road) {
				*end = nowhere
			} else if closedVertex(&s.Vertices[*end]) {
				*end = int32(g.Vertices)
				g.Vertices++
			}
		}
	}
	return g
}
