package network

import (
	"context"
	"math/bits"
	"slices"
)

// The files parametric*.go implement Megiddo's parametric search, for algorithms that compare lines in t.
//
// Such an algorithm runs as if it knew the optimum t*. All it knows is an interval that holds t*.
// Two lines that do not cross inside the interval compare the same way all through it. The other
// comparisons of a round are put off, and then decided together by covering tests at the median
// of their crossing times: about log₂ k tests for k crossings. No other time is ever tested.
//
// [Reach.Settle] ends such a round. [Reach.Run] does without rounds, by Cole's weighted medians.

// A Decision reports whether t* ≤ t.
type Decision func(ctx context.Context, t float64) (bool, error)

// A ParametricSearch is an interval [Lo, Hi] that holds t*, and the means to narrow it.
type ParametricSearch struct {
	Lo, Hi float64
	Decide Decision
}

// Inside reports whether t is yet to be compared with t*.
func (s *ParametricSearch) Inside(t float64) bool { return s.Lo < t && t < s.Hi }

// Test compares t with t*, and moves one end of the interval to t. The time t must be Inside.
func (s *ParametricSearch) Test(ctx context.Context, t float64) error {
	above, err := s.Decide(ctx, t)
	switch {
	case err != nil:
		return err
	case above:
		s.Hi = t
	default:
		s.Lo = t
	}
	return nil
}

// Narrow shrinks the interval until none of the times is Inside. It overwrites times.
func (s *ParametricSearch) Narrow(ctx context.Context, times []float64) error {
	for {
		times = slices.DeleteFunc(times, func(t float64) bool { return !s.Inside(t) })
		if len(times) == 0 {
			return nil
		}
		if err := s.Test(ctx, median(times)); err != nil {
			return err
		}
	}
}

// median reorders xs and returns the value that a sort would put at len(xs)/2. It is Hoare's
// selection, which hands over to a sort if it meets too many poor splits.
func median(xs []float64) float64 {
	k := len(xs) / 2
	for budget := 2 * bits.Len(uint(len(xs))); budget > 0 && len(xs) > 12; budget-- {
		if split := partition(xs); k < split {
			xs = xs[:split]
		} else {
			xs, k = xs[split:], k-split
		}
	}
	slices.Sort(xs)
	return xs[k]
}

// partition reorders xs so that nothing before the returned index exceeds anything from it on.
func partition(xs []float64) int {
	i, j := 0, len(xs)-1
	a, b, c := xs[i], xs[j/2], xs[j]
	pivot := max(min(a, b), min(max(a, b), c))
	for {
		for xs[i] < pivot {
			i++
		}
		for xs[j] > pivot {
			j--
		}
		if i >= j {
			return j + 1
		}
		xs[i], xs[j] = xs[j], xs[i]
		i, j = i+1, j-1
	}
}
