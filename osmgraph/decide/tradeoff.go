package decide

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"outskirts/geo"
	"outskirts/osmgraph/measure"
	"outskirts/solver"
)

// A step is the best candidate whose mean haul is within a limit.
type step struct {
	solver.Center
	Limit float64

	// mean is the center's mean haul. cost is its value of the field that is traded against haul, turned so that less
	// is better. Two costs tie if they differ by at most margin.
	mean, cost, margin float64
}

// Tradeoff finds the best candidate, by the field that [measure.Traded] names, under each of count limits on the mean
// haul. The limits are evenly spaced, from the least mean of any candidate to the mean of the best one. The steps
// come in the order of rising haul, and those that are no better than an earlier one are left out.
func (f *finder) Tradeoff(ctx context.Context, count int) ([]step, error) {
	given := f.cutOf(measure.MeanOf(&f.Info))
	if count == 0 || given == nil || math.IsInf(given.least, 1) {
		return nil, nil
	}
	var objective *cut
	if f.isBounded(f.Objective) {
		objective = f.cutOf(f.Objective)
	}
	// The limits are taken from the loosest down. A center that also meets the next limit needs no new
	// search.
	var steps []step
	haul, cuts := *given, slices.Clone(f.cuts) // each step has its own limit in place of the job's
	cuts[slices.Index(cuts, given)] = &haul
	spans, farthest := haul.unlimited, math.Inf(1)
	for i := count - 1; i >= 0; i-- {
		meanLimit := farthest
		if len(steps) > 0 {
			meanLimit = haul.least + (farthest-haul.least)*float64(i)/float64(count-1)
			if last := &steps[len(steps)-1]; last.mean <= meanLimit+measure.Rounding {
				last.Limit = meanLimit
				continue
			}
		}
		var err error
		if spans, err = f.keepWithin(&haul, spans, meanLimit); err != nil {
			return nil, err
		}
		haul.limit = meanLimit
		center, _, err := f.certifiedBest(ctx, "a point of the trade-off", spans, cuts, objective)
		if errors.Is(err, solver.ErrNoCandidate) {
			break
		} else if err != nil {
			return nil, err
		}
		step := step{center, meanLimit, f.valueAt(haul.Field, center), -center.Score, 1e-9 * center.Score}
		if objective != nil {
			value := f.valueAt(objective.Field, center)
			step.cost, step.margin = objective.Cost(value), objective.Tolerance(value)/4
		}
		if len(steps) == 0 {
			farthest, step.Limit = max(step.mean, haul.least), step.mean
		}
		steps = append(steps, step)
	}
	slices.Reverse(steps)
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(a.mean, b.mean) })
	best := math.Inf(1)
	return slices.DeleteFunc(steps, func(s step) bool {
		gains := s.cost+s.margin < best
		if gains {
			best = s.cost
		}
		return !gains
	}), nil
}

// distinctPoints drops the points of a trade-off that a reader would take for the same place. A point is dropped if it
// lies within 25 m of the next point that is kept, and its mean haul is at most 1% less. points[i] describes steps[i].
func distinctPoints(points []Center, steps []step) (kept []Center) {
	const apart, saving = 25, 0.01
	next := -1
	for i := range slices.Backward(points) {
		if next < 0 || geo.Distance(points[i].Point, points[next].Point) > apart || steps[i].mean < (1-saving)*steps[next].mean {
			kept, next = append(kept, points[i]), i
		}
	}
	slices.Reverse(kept)
	return kept
}
