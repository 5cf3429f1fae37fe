package osmgraph

import (
	"outskirts/osmgraph/internal/limit"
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

type (
	// A Field describes one thing that a limit measures at a point.
	Field = limit.Field
	// A Measure is the value of a field at one point.
	Measure = limit.Measure
)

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

// Fields lists the fields of all limits, in the order that the outputs give them.
func Fields() []Field { return limit.Fields() }

// Reason turns the Rule of a [Removal] into words that tell a reader why the road holds no candidates.
func Reason(rule string) string { return limit.Label(rule) }
