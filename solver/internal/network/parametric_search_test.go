package network

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestNarrowHalvesTheTimesWithEachTest(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for round := range 300 {
		times, distinct := make([]float64, 1+r.IntN(2000)), 1+r.IntN(3000)
		for i := range times {
			times[i] = float64(1 + r.IntN(distinct))
		}
		if round%3 == 0 {
			slices.Sort(times)
		}
		if got, want := median(slices.Clone(times)), slices.Sorted(slices.Values(times))[len(times)/2]; got != want {
			t.Fatalf("round %d: got median %g, want %g", round, got, want)
		}
		hidden, tests := float64(r.IntN(2*distinct+4))/2, 0
		s := ParametricSearch{Hi: 1e9, Decide: func(_ context.Context, at float64) (bool, error) {
			if tests++; !slices.Contains(times, at) {
				t.Errorf("round %d: tested %g, which is none of the times", round, at)
			}
			return hidden <= at, nil
		}}
		if err := s.Narrow(t.Context(), slices.Clone(times)); err != nil {
			t.Fatal(err)
		}
		if hidden < s.Lo || hidden > s.Hi || slices.ContainsFunc(times, s.Inside) || tests > bits.Len(uint(len(times))) {
			t.Fatalf("round %d: [%g, %g] for %g, after %d tests on %d times", round, s.Lo, s.Hi, hidden, tests, len(times))
		}
	}
}
