package osmgraph

import (
	"outskirts/osmgraph/internal/pose"
	"outskirts/solver"
)

// A Problem is a region's graph in the form that package solver takes. It remembers how to map the
// solver's answers back to the region.
type Problem struct {
	// Graph has the region's edges. An edge with candidates is split wherever a site joins it.
	Graph *solver.Graph
	// Spans are the candidates, on Graph's edges.
	Spans []solver.Span

	body *pose.Problem
}

// Problem converts the graph to the form that package solver takes. If verticesOnly is true, only
// junctions and road ends are candidates.
func (g *Graph) Problem(verticesOnly bool) *Problem {
	p := pose.New(g.unwrap(), verticesOnly)
	return &Problem{p.Graph, p.Spans, p}
}

// Away returns the parts of the spans that are at least a straight-line distance, in metres, from a center.
func (p *Problem) Away(spans []solver.Span, from solver.Center, distance float64) []solver.Span {
	return p.body.Away(spans, from, distance)
}
