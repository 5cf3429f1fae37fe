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

	// cuts has an entry for each field that Narrow has limited or followed, in the order in which it did so.
	cuts []*cut
}

// newRegion converts a graph into a problem for the solver, and opens its measures. It does not modify g. The caller
// must set Scores.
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

// A cut holds the profile of one field along the candidates, and the limit on that field.
type cut struct {
	measure.Field
	measure.Profile
	// limit is the limit in force on the field, or +Inf if there is none.
	limit float64
	// unlimited holds the candidates as they were before this cut. least is the field's least value among them, and
	// leastAt the point that has it. Those two are set only if the profile has a Least function.
	unlimited []solver.Span
	least     float64
	leastAt   osmgraph.Point
}

// anyValue is a limit so high that it removes only the road on which a field has no value.
const anyValue = math.MaxFloat64 / 4

// Narrow removes the candidates that break the limits, which it applies in order. It also computes the profiles of the
// objective and of the followed fields along the remaining road, so that centers can be ranked by them. Road that has
// no value for the objective is removed too, unless the objective is the zero Field.
func (r *Region) Narrow(ctx context.Context, limits []measure.Limit, objective measure.Field, followed ...measure.Field) error {
	var fields []measure.Field
	for _, l := range limits {
		// The trade-off also searches road that the limit on the mean haul removes. So the objective's profile must be
		// computed before that limit is applied.
		if l.Field == measure.MeanOf(&r.Info) && r.isBounded(objective) {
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

// isBounded reports whether a field is an objective that is optimised by branch and bound. See [measure.Bounds].
func (r *Region) isBounded(field measure.Field) bool {
	return slices.ContainsFunc(r.Measures, func(m measure.Opened) bool { return m.Bounded && m.Ranks == field })
}

// narrowBy adds the cut for one field, and applies the limits on that field. With needsValue, road on which the field
// has no value may be removed even if there is no limit.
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
			c.limit, at = l.Value, l.Value-measure.Rounding // so that the ends of the kept road pass when measured
		}
	}
	// A profile from bounds allows for rounding itself, and a count may equal its limit. So the limit is used exactly.
	if c.Best != nil {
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

// measureOf returns the measure that a field belongs to, and the field's index in that measure's values.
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
		const rounding = 1e-12 // so that the ends of the kept road still reach the score when they are measured
		return func(edge int32) []geo.Interval {
			return r.Problem.Parts(edge, func(posed int32) (solver.Span, bool) { return r.Scores.AtLeast(posed, least*(1+rounding)) })
		}, nil
	}}, nil
}

// findLeast sets c.least and c.leastAt. It accepts a point only if its exact figures meet the limits of the earlier
// cuts, which may have been applied to estimates.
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

// confirm returns nil if a point's exact figures meet the limits of all the cuts. Otherwise it finds the first limit
// that the point breaks, and returns the road that may still meet that limit.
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

// keepOnly removes the candidates that lie outside the given parts of each edge. The removed road stays in r.Spans,
// marked with the reason.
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
