package decide

import (
	"context"
	"math"
	"slices"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/solver"
)

// A Region is a stored graph whose candidates are being narrowed by the limits on measures. Changing such a limit
// needs no new ingest. Each cut updates the spans of both the graph and the Problem.
type Region struct {
	*osmgraph.Graph
	Problem  *Problem
	Measures []measure.Opened
	Scores   *solver.Field

	// cuts has an entry for each field that is limited or followed, in the order that they were applied.
	cuts []*cut
}

// newRegion poses a graph to the solver, and opens its measures. It leaves the graph as it is. The caller sets Scores.
func newRegion(g *osmgraph.Graph, verticesOnly bool) (r *Region, err error) {
	r = &Region{Graph: new(*g)}
	r.Problem = Pose(r.Graph, verticesOnly)
	r.Measures, err = measure.Open(r.Graph)
	return r, err
}

// fork returns a copy of a region that has not been narrowed. Narrowing the copy leaves the region as it is.
func (r *Region) fork() *Region {
	own := &Region{Graph: new(*r.Graph), Problem: new(*r.Problem), Measures: r.Measures, Scores: r.Scores}
	own.Problem.Region = own.Graph
	return own
}

// A cut is one field along the candidates, with the limit on it.
type cut struct {
	measure.Field
	measure.Profile
	// limit is the one that is in force, or +Inf.
	limit float64
	// unlimited are the candidates before this cut, and least is their least value, if the profile can tell.
	unlimited []solver.Span
	least     float64
	leastAt   osmgraph.Point
}

// anyValue is a limit that all road keeps, unless it has no value at all.
const anyValue = math.MaxFloat64 / 4

// Narrow applies some limits in their order. It also follows some further fields along what is left, so that centers
// can be ranked by them. A candidate must have a value for the objective, unless that is the zero Field.
func (r *Region) Narrow(ctx context.Context, limits []measure.Limit, objective measure.Field, followed ...measure.Field) error {
	var fields []measure.Field
	for _, l := range limits {
		if l.Field == measure.MeanOf(&r.Info) && r.isBounded(objective) { // the trade-off looks beyond this limit
			fields = append(fields, objective)
		}
		fields = append(fields, l.Field)
	}
	for _, field := range slices.Concat(fields, []measure.Field{objective}, followed) {
		if field.Name == "" || r.cutOf(field) != nil || len(r.Problem.Spans) == 0 {
			continue
		}
		own := slices.DeleteFunc(slices.Clone(limits), func(l measure.Limit) bool { return l.Field != field })
		if err := r.narrowBy(ctx, field, own, field == objective); err != nil {
			return err
		}
	}
	return nil
}

// isBounded reports whether a field is an objective that is found from its bounds.
func (r *Region) isBounded(field measure.Field) bool {
	return slices.ContainsFunc(r.Measures, func(m measure.Opened) bool { return m.Bounded && m.Ranks == field })
}

// narrowBy applies the limits on one field.
func (r *Region) narrowBy(ctx context.Context, field measure.Field, limits []measure.Limit, needsValue bool) (err error) {
	c := &cut{Field: field, limit: math.Inf(1), unlimited: r.Problem.Spans}
	if c.Profile, err = r.profileOf(ctx, field); err != nil {
		return err
	}
	if c.Least != nil {
		r.findLeast(c)
	}
	r.cuts = append(r.cuts, c)
	at := anyValue
	for _, l := range limits {
		switch {
		case l.Floor:
			c.limit, at = l.Value, l.Value
		case l.Ratio && l.Value*c.least < c.limit:
			c.limit, at = l.Value*c.least, l.Value*c.least+measure.Rounding // a ratio of 1 must keep the least
		case !l.Ratio && l.Value < c.limit:
			c.limit, at = l.Value, l.Value-measure.Rounding // so that a point at a cut passes when it is measured
		}
	}
	if c.Best != nil { // it leaves its own room for rounding, and a count may equal its limit
		if at = c.limit; len(limits) == 0 {
			at = field.Cost(anyValue)
		}
	} else if len(limits) == 0 && (!needsValue || !math.IsInf(c.least, 1)) {
		return nil
	}
	parts, err := c.Within(at)
	if err == nil {
		r.keepOnly(parts, measure.ReasonOf(field))
	}
	return err
}

func (r *Region) cutOf(field measure.Field) *cut {
	if i := slices.IndexFunc(r.cuts, func(c *cut) bool { return c.Field == field }); i >= 0 {
		return r.cuts[i]
	}
	return nil
}

// measureOf returns the measure that has a field, and the field's place among its values.
func (r *Region) measureOf(field measure.Field) (measure.Opened, int) {
	m := r.Measures[slices.IndexFunc(r.Measures, func(m measure.Opened) bool { return slices.Contains(m.Fields, field) })]
	return m, slices.Index(m.Fields, field)
}

func (r *Region) profileOf(ctx context.Context, field measure.Field) (measure.Profile, error) {
	if field != measure.Score {
		m, _ := r.measureOf(field)
		return m.Along(ctx, field, r.Spans)
	}
	return measure.Profile{Within: func(least float64) (measure.Parts, error) {
		const rounding = 1e-12 // so that a point at a cut has the score when it is measured again
		return func(edge int32) []geo.Interval {
			return r.Problem.Parts(edge, func(posed int32) (solver.Span, bool) { return r.Scores.AtLeast(posed, least*(1+rounding)) })
		}, nil
	}}, nil
}

// findLeast sets a cut's least value, at a point that truly keeps the earlier limits.
func (r *Region) findLeast(c *cut) {
	for {
		at, least := r.leastAmong(c, c.unlimited)
		if c.least, c.leastAt = least, at; math.IsInf(least, 1) {
			return
		}
		if tighter := confirm(r.cuts, at); tighter != nil {
			c.unlimited = r.Problem.Keep(c.unlimited, tighter)
			continue
		}
		if c.Anchor != nil {
			c.least = c.Anchor(at)
		}
		return
	}
}

// confirm returns nil if a point's exact figures keep the limits of some cuts. Otherwise it returns the road that
// may still keep the first limit that it breaks.
func confirm(cuts []*cut, at osmgraph.Point) measure.Parts {
	for _, c := range cuts {
		if c.Confirm != nil && !math.IsInf(c.limit, 1) {
			if tighter := c.Confirm(at, c.limit); tighter != nil {
				return tighter
			}
		}
	}
	return nil
}

// leastAmong returns the point of some spans where a field is least, and that value, or +Inf.
func (r *Region) leastAmong(c *cut, spans []solver.Span) (best osmgraph.Point, least float64) {
	least = math.Inf(1)
	for _, s := range r.located(spans) {
		if at, value := c.Least(s.Edge, geo.Interval{From: s.From, To: s.To}); value < least {
			best, least = at, value
		}
	}
	return best, least
}

// keepBest clips spans to the road that ties for the best value of a cut's field.
func (r *Region) keepBest(c *cut, spans []solver.Span) ([]solver.Span, error) {
	if c.Best == nil {
		_, least := r.leastAmong(c, spans)
		return r.keepWithin(c, spans, least)
	}
	parts, err := c.Best(r.located(spans))
	return r.Problem.Keep(spans, parts), err
}

// located returns the solver's spans as spans of the region's graph.
func (r *Region) located(spans []solver.Span) []osmgraph.Span {
	all := make([]osmgraph.Span, len(spans))
	for i, s := range spans {
		from := r.Problem.Locate(s.Edge, s.From)
		all[i] = osmgraph.Span{Edge: from.Edge, From: from.Offset, To: r.Problem.Locate(s.Edge, s.To).Offset}
	}
	return all
}

// keepWithin clips spans to the road where a cut's field is at most a value, give or take rounding.
func (r *Region) keepWithin(c *cut, spans []solver.Span, most float64) ([]solver.Span, error) {
	parts, err := c.Within(min(most, anyValue) + measure.Rounding)
	if err != nil {
		return nil, err
	}
	return r.Problem.Keep(spans, parts), nil
}

// valueAt returns the exact value of a field at a center.
func (r *Region) valueAt(field measure.Field, c solver.Center) float64 {
	m, i := r.measureOf(field)
	return m.At(r.pointOf(c))[i]
}

func (r *Region) pointOf(c solver.Center) measure.Point {
	at := r.Problem.Locate(c.Edge, c.Offset)
	p := measure.Point{Point: at, Position: r.PointAt(at.Edge, at.Offset), Score: c.Score}
	if r.Info.PlotArea > 0 {
		m, _ := r.measureOf(measure.Clearance)
		p.Plot = m.Plot(at)
	}
	return p
}

// keepOnly removes the candidates that lie outside the given parts of each edge.
func (r *Region) keepOnly(parts measure.Parts, reason string) {
	spans := make([]osmgraph.Span, 0, len(r.Spans)+len(r.Problem.Spans))
	for _, s := range r.Spans {
		if s.RemovedBy != "" {
			spans = append(spans, s)
			continue
		}
		whole := []geo.Interval{{From: s.From, To: s.To}}
		kept := geo.Intersect(whole, parts(s.Edge))
		for _, lost := range geo.Subtract(whole, kept) {
			if lost.From < lost.To || r.Edges[s.Edge].Length == 0 {
				spans = append(spans, osmgraph.Span{Edge: s.Edge, From: lost.From, To: lost.To, RemovedBy: reason})
			}
		}
		for _, part := range kept {
			spans = append(spans, osmgraph.Span{Edge: s.Edge, From: part.From, To: part.To})
		}
	}
	r.Spans = spans
	r.Problem.Update()
}
