package measure

import (
	"context"
	"slices"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/osmgraph/travel"
	"outskirts/solver"
)

// A Narrower is a limit that removes road when the region is solved, not at ingest, because it needs the
// scores or must compare candidates. Changing its value therefore needs no new ingest.
type Narrower interface {
	Narrow(ctx context.Context, s *Search) error
}

// A Search is a region whose candidates are being narrowed. Each cut updates the spans of both its graph
// and its Problem.
type Search struct {
	*Region
	osmgraph.Bounds
	Problem *Problem
	Scores  *solver.Field
	// NeedsMeans asks for Hauls even if no limit needs them.
	NeedsMeans bool
	// ByHaul says that the centers are ranked by mean haul, so that a candidate must have one.
	ByHaul bool
	// Hauls is set by the limits on haul, if they have measured it along the roads.
	Hauls *Hauls
	// Range is set if the longest haul is limited.
	Range *travel.Range
}

// Narrow applies all narrowers, in their order.
func (s *Search) Narrow(ctx context.Context) error {
	for _, l := range all {
		if n, ok := l.(Narrower); ok && len(s.Problem.Spans) > 0 {
			if err := n.Narrow(ctx, s); err != nil {
				return err
			}
		}
	}
	return nil
}

// keepOnly removes the candidates that lie outside the given parts of each edge.
func (s *Search) keepOnly(parts func(edge int32) []geo.Interval, reason string) {
	before := s.Spans
	s.Spans = slices.Grow([]osmgraph.Span(nil), len(before))
	cutters := []Cutter{{Cut: func(e *Edge) { e.KeepOnly(parts(e.ID), reason) }}}
	for _, span := range before {
		if span.RemovedBy != "" {
			s.Spans = append(s.Spans, span)
		} else {
			s.Spans = AppendSpans(s.Spans, &s.Network, span.Edge, []geo.Interval{{From: span.From, To: span.To}}, cutters)
		}
	}
	s.Problem.Update()
}

// BoundDials returns the dials of the narrowers.
func BoundDials(b osmgraph.Bounds) []Dial { return append(haulDials(b), minScoreDial(b)) }

// BoundsUnder returns the bounds with the values of a trial.
func BoundsUnder(t Trial, b osmgraph.Bounds) osmgraph.Bounds {
	b.MinScore, b.MaxRatio = t.valueOr(byMinScore, b.MinScore), t.valueOr(maxRatio, b.MaxRatio)
	b.MaxMean, b.MaxLongest = t.valueOr(maxMean, b.MaxMean), t.valueOr(maxLongest, b.MaxLongest)
	return b
}
