package decide

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"outskirts/osmgraph/measure"
	"outskirts/solver"
)

// A Step is the best candidate whose mean haul is within a limit.
type Step struct {
	solver.Center
	Limit float64

	mean float64
}

// Tradeoff finds the best candidate under each of count limits on the mean haul. The limits are evenly
// spaced, from the least mean of any candidate to the mean of the one with the highest score. The steps
// come in the order of rising haul, and those that score no more than an earlier one are left out.
func (f *Finder) Tradeoff(ctx context.Context, count int) ([]Step, error) {
	if count == 0 || f.Hauls == nil || math.IsInf(f.Hauls.Least, 1) {
		return nil, nil
	}
	// The limits are taken from the loosest down. A center that also meets the next limit needs no new
	// search.
	var steps []Step
	spans, farthest := f.Hauls.Unlimited, math.MaxFloat64
	for i := count - 1; i >= 0; i-- {
		meanLimit := farthest
		if len(steps) > 0 {
			meanLimit = f.Hauls.Least + (farthest-f.Hauls.Least)*float64(i)/float64(count-1)
			if last := &steps[len(steps)-1]; last.mean <= meanLimit+measure.Rounding {
				last.Limit = meanLimit
				continue
			}
		}
		spans = f.Problem.Keep(spans, f.Hauls.AtMost(meanLimit+measure.Rounding))
		center, _, err := f.best(spans, meanLimit, false, f.solverOf(ctx, "a point of the trade-off"))
		if errors.Is(err, solver.ErrNoCandidate) {
			break
		} else if err != nil {
			return nil, err
		}
		step := Step{center, meanLimit, f.meanAt(center)}
		if len(steps) == 0 {
			farthest, step.Limit = max(step.mean, f.Hauls.Least), step.mean
		}
		steps = append(steps, step)
	}
	slices.Reverse(steps)
	slices.SortStableFunc(steps, func(a, b Step) int { return cmp.Compare(a.mean, b.mean) })
	best := math.Inf(-1)
	return slices.DeleteFunc(steps, func(s Step) bool {
		gains := s.Score > best*(1+1e-9)
		best = max(best, s.Score)
		return !gains
	}), nil
}
