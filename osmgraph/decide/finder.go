// Package decide searches the stored graph of one region. It applies the limits on measures, finds and certifies the
// centers or chooses a plan, and assesses the region's parcels.
package decide

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"outskirts/internal/work"
	"outskirts/osmgraph/measure"
	"outskirts/solver"
)

// A finder finds centers with one solver, which keeps its tables from one center to the next. To save
// time, each center is certified while the next is being sought. So do not use any center until
// [finder.Wait] has returned nil.
type finder struct {
	*Region
	// Objective is the field that centers are ranked by. The zero Field ranks them by score.
	Objective measure.Field
	Engine    *engine
	Algorithm solver.Algorithm

	// earlierTests counts the covering tests that the shared engine had made before this search. They are subtracted
	// from the outcome's statistics.
	earlierTests int
	// certify checks the latest center. It is nil if no center is waiting to be checked.
	certify func(context.Context) error
}

// leastSpacing, in metres, keeps two centers from falling on one point when the job's spacing is 0.
const leastSpacing = 1

// Rank finds up to count centers, each at least spacing metres from those before it. They come in the
// order of falling score, or of the objective.
func (f *finder) Rank(ctx context.Context, count int, spacing float64) (centers []solver.Center, err error) {
	spans := f.Problem.Spans
	for len(centers) < count && len(spans) > 0 {
		var center solver.Center
		center, spans, err = f.certifiedBest(ctx, fmt.Sprint("center ", len(centers)+1), spans, f.cuts, f.cutOf(f.Objective))
		if errors.Is(err, solver.ErrNoCandidate) {
			break
		} else if err != nil {
			return nil, err
		}
		if centers = append(centers, center); len(centers) < count {
			spans = f.Problem.Away(spans, center, max(spacing, leastSpacing))
		}
	}
	// The ranking used an estimate, and the exact values may put two close centers in the other order.
	if c := f.cutOf(f.Objective); c != nil && c.Confirm != nil {
		slices.SortStableFunc(centers, func(a, b solver.Center) int { return cmp.Compare(f.valueAt(c.Field, a), f.valueAt(c.Field, b)) })
	}
	return centers, nil
}

// A picker returns the point of some spans with the highest score, or solver.ErrNoCandidate.
type picker func([]solver.Span) (solver.Center, error)

// best returns the point of the spans with the highest score. If objective is not nil, it looks only at the points that
// tie for the best value of the objective's field.
//
// If a limit was applied to an estimate, the spans may include a little road that in fact breaks it. So best checks the
// point's exact figures against the limit of each cut. If the point breaks one, best narrows the spans further and
// searches again. It also returns the spans that are left.
func (f *finder) best(spans []solver.Span, cuts []*cut, objective *cut, pick picker) (center solver.Center, _ []solver.Span, err error) {
	for {
		among := spans
		if objective != nil {
			if among, err = f.keepBest(objective, spans); err != nil {
				return center, spans, err
			}
		}
		if center, err = pick(among); err != nil {
			return center, spans, err
		}
		tighter := confirm(cuts, f.Problem.Locate(center.Edge, center.Offset))
		if tighter == nil {
			return center, spans, nil
		}
		spans = f.Problem.Keep(spans, tighter)
	}
}

// certifiedBest calls best with the solver as the picker, and sets f.certify to check the result later. The check
// proves that the center has the highest score among the road that ties for the objective. If the objective has a
// certificate of its own, the check includes that too. name identifies the center in errors.
func (f *finder) certifiedBest(ctx context.Context, name string, spans []solver.Span, cuts []*cut, objective *cut) (solver.Center, []solver.Span, error) {
	center, spans, err := f.best(spans, cuts, objective, func(among []solver.Span) (solver.Center, error) { return f.solve(ctx, name, among) })
	if err == nil && objective != nil && objective.Certify != nil {
		ofScore := f.certify
		f.certify = func(ctx context.Context) error {
			if err := objective.Certify(ctx, f.located(spans), f.Problem.Locate(center.Edge, center.Offset)); err != nil {
				return fmt.Errorf("%s failed its certificate: %w; please report this fault in Outskirts", name, err)
			}
			return ofScore(ctx)
		}
	}
	return center, spans, err
}

// solve runs the solver, and meanwhile certifies the previous center.
func (f *finder) solve(ctx context.Context, name string, spans []solver.Span) (center solver.Center, err error) {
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
func (f *finder) Wait(ctx context.Context) error {
	certify := f.certify
	if f.certify = nil; certify == nil {
		return nil
	}
	return certify(ctx)
}
