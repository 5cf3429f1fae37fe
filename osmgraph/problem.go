package osmgraph

import (
	"outskirts/osmgraph/internal/limit"
	"outskirts/osmgraph/internal/pose"
	"outskirts/solver"
)

// A Problem is a region's graph as the solver takes it, with the way back to the map.
type Problem struct {
	// Graph has the region's edges, those with candidates cut wherever a site joins them.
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

// Problem poses the region to the solver. With verticesOnly, the candidates are only the junctions
// and road ends.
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

// Reason words why a stretch of road is no candidate, given the Rule of a [Removal].
func Reason(rule string) string { return limit.Label(rule) }
