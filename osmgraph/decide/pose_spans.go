package decide

import (
	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/solver"
)

// Keep clips spans to the given parts of the region's edges.
func (p *Problem) Keep(spans []solver.Span, parts func(edge int32) []geo.Interval) (kept []solver.Span) {
	edge, allowed := int32(-1), []geo.Interval(nil)
	for _, s := range spans {
		pt := p.parts[s.Edge]
		if pt.edge != edge {
			edge, allowed = pt.edge, parts(pt.edge)
		}
		for _, part := range allowed {
			if from, to := max(s.From, part.From-pt.from), min(s.To, part.To-pt.from); from <= to {
				kept = append(kept, solver.Span{Edge: s.Edge, From: from, To: to})
			}
		}
	}
	return kept
}

// Parts calls pick for each of the solver's edges along one edge of the region, and returns the chosen
// spans as intervals of the region's edge.
func (p *Problem) Parts(edge int32, pick func(posed int32) (solver.Span, bool)) (parts []geo.Interval) {
	for k := p.firstPart[edge]; k < p.firstPart[edge+1]; k++ {
		if s, ok := pick(k); ok {
			parts = append(parts, geo.Interval{From: p.parts[k].offset(s.From), To: p.parts[k].offset(s.To)})
		}
	}
	return geo.Unite(parts)
}

// Away returns the parts of the spans that are at least a straight-line distance, in metres, from a center.
func (p *Problem) Away(spans []solver.Span, from solver.Center, distance float64) []solver.Span {
	on := p.parts[from.Edge]
	near := osmgraph.NewDisk(p.Region.PointAt(on.edge, on.offset(from.Offset)), distance)
	left := make([]solver.Span, 0, len(spans))
	for _, s := range spans {
		pt := p.parts[s.Edge]
		e := &p.Region.Edges[pt.edge]
		k := p.Region.Scale(e)
		drawn := geo.Interval{From: pt.offset(s.From) * k, To: pt.offset(s.To) * k}
		lineLength := e.Length * k
		if !p.Region.Info.OSM {
			lineLength = geo.Length(e.Line)
			drawn.From, drawn.To = min(drawn.From, lineLength), min(drawn.To, lineLength)
		}
		lost := near.Cut(e.Line, lineLength, drawn)
		if len(lost) == 0 {
			left = append(left, s)
			continue
		}
		for _, rest := range geo.Subtract([]geo.Interval{drawn}, lost) {
			back := func(at float64) float64 { return min(max(at/k-pt.from, s.From), s.To) }
			left = append(left, solver.Span{Edge: s.Edge, From: back(rest.From), To: back(rest.To)})
		}
	}
	return left
}
