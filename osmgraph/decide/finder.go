// Package decide finds the certified centers of one region, with the solver.
package decide

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"outskirts/geo"
	"outskirts/internal/work"
	"outskirts/osmgraph/measure"
	"outskirts/solver"
)

// A Finder finds centers with one solver, which keeps its tables from one center to the next. To save
// time, each center is certified while the next is being sought. So do not use any center until
// [Finder.Wait] has returned nil.
type Finder struct {
	*measure.Search
	Engine    *Engine
	Algorithm solver.Algorithm

	// certify checks the latest center, if that has not been done.
	certify func(context.Context) error
}

// leastSpacing, in metres, keeps two centers from falling on one point when the job's spacing is 0.
const leastSpacing = 1

// Rank finds up to count centers, each at least spacing metres from those before it. They come in the
// order of falling score or, with ByHaul, of rising mean haul.
func (f *Finder) Rank(ctx context.Context, count int, spacing float64) (centers []solver.Center, err error) {
	spans := f.Problem.Spans
	for len(centers) < count && len(spans) > 0 {
		var center solver.Center
		center, spans, err = f.best(spans, f.meanLimit(), f.ByHaul, f.solverOf(ctx, fmt.Sprint("center ", len(centers)+1)))
		if errors.Is(err, solver.ErrNoCandidate) {
			break
		} else if err != nil {
			return nil, err
		}
		if centers = append(centers, center); len(centers) < count {
			spans = f.Problem.Away(spans, center, max(spacing, leastSpacing))
		}
	}
	if f.ByHaul && f.Hauls != nil && f.Hauls.Merged { // the exact figures may disagree on a close call
		slices.SortStableFunc(centers, func(a, b solver.Center) int { return cmp.Compare(f.meanAt(a), f.meanAt(b)) })
	}
	return centers, nil
}

// meanLimit returns the limit on the mean haul that is in force, or +Inf.
func (f *Finder) meanLimit() float64 {
	if f.Hauls == nil {
		return math.Inf(1)
	}
	return f.Hauls.Limit
}

// haulAccuracy is the most, in metres, by which a center's exact mean haul may exceed the limit.
const haulAccuracy = 0.01

// A picker returns the point of some spans with the highest score, or solver.ErrNoCandidate.
type picker func([]solver.Span) (solver.Center, error)

// best returns the point with the highest score. With byHaul, it looks only at the points with the least
// mean haul.
//
// The spans may hold a little too much if the limits on haul were applied to merged or sampled demand. So
// if the point's exact haul breaks a limit, best cuts the spans further and searches again. It returns the
// spans that are left.
func (f *Finder) best(spans []solver.Span, meanLimit float64, byHaul bool, pick picker) (solver.Center, []solver.Span, error) {
	for {
		among := spans
		if byHaul {
			_, least := f.LeastMean(spans)
			among = f.Problem.Keep(spans, f.Hauls.AtMost(least+measure.Rounding))
		}
		center, err := pick(among)
		if err != nil || f.Range == nil && (f.Hauls == nil || !f.Hauls.Merged) {
			return center, spans, err
		}
		at := f.Problem.Locate(center.Edge, center.Offset)
		switch exact := f.Haul.Measure(at); {
		case f.Range != nil && !f.Range.Admits(exact):
			spans = f.Problem.Keep(spans, f.Range.Parts)
		case exact.Mean > meanLimit+haulAccuracy:
			// The error of merging is local, so only this edge is cut. A step of at most half the way to the least
			// mean cannot take that point too.
			estimate := f.Hauls.At(at)
			tighter := f.Hauls.AtMost(estimate - min(exact.Mean-meanLimit, max((estimate-f.Hauls.Least)/2, haulAccuracy)))
			spans = f.Problem.Keep(spans, func(edge int32) []geo.Interval {
				if edge == at.Edge {
					return tighter(edge)
				}
				return []geo.Interval{{To: math.Inf(1)}}
			})
		default:
			return center, spans, nil
		}
	}
}

// solverOf returns the picker that finds and certifies the center of this name.
func (f *Finder) solverOf(ctx context.Context, name string) picker {
	return func(spans []solver.Span) (solver.Center, error) { return f.solve(ctx, name, spans) }
}

// solve runs the solver, and meanwhile certifies the previous center.
func (f *Finder) solve(ctx context.Context, name string, spans []solver.Span) (center solver.Center, err error) {
	if len(spans) == 0 {
		return center, solver.ErrNoCandidate
	}
	failed := work.Together(func() error { return f.Wait(ctx) }, func() error {
		center, err = f.Engine.Solve(ctx, spans)
		return nil
	})
	if err = cmp.Or(failed, err); err != nil {
		return center, err
	}
	f.certify = func(ctx context.Context) error {
		if err := f.Engine.Certify(ctx, spans, center); err != nil {
			return fmt.Errorf("%s from %s failed its certificate: %w; try another --algorithm, and please report this fault in Outskirts",
				name, f.Algorithm, err)
		}
		return nil
	}
	return center, nil
}

// Wait certifies the latest center.
func (f *Finder) Wait(ctx context.Context) error {
	certify := f.certify
	if f.certify = nil; certify == nil {
		return nil
	}
	return certify(ctx)
}

// meanAt returns the exact mean haul to a center.
func (f *Finder) meanAt(c solver.Center) float64 {
	return f.Haul.Measure(f.Problem.Locate(c.Edge, c.Offset)).Mean
}
