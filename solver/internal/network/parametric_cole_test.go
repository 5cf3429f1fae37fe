package network

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestWeightedMedianHalvesTheWeight(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	for round := range 2000 {
		xs, distinct, spread := make([]weighted, 1+r.IntN(300)), 1+r.IntN(400), 1+r.IntN(40)
		for i := range xs {
			xs[i] = weighted{float64(r.IntN(distinct)), math.Ldexp(float64(r.IntN(3)), r.IntN(spread))}
			if round%4 == 0 {
				xs[i].time = float64(min(i, len(xs)-i)) // the worst order for the median of three
			}
		}
		got := weightedMedian(slices.Clone(xs))
		var before, after float64
		for _, x := range xs {
			if x.time < got {
				before += x.weight
			} else if x.time > got {
				after += x.weight
			}
		}
		if 2*max(before, after) > totalWeight(xs) || !slices.ContainsFunc(xs, func(x weighted) bool { return x.time == got }) {
			t.Fatalf("round %d: %g has %g before it and %g after, of %g", round, got, before, after, totalWeight(xs))
		}
	}
}

// A hostileSweep goes up a complete binary tree, numbered as a heap. Each task has two lines that
// cross inside the interval as it stands when the task begins, so no earlier test has decided it.
type hostileSweep struct {
	*Reach
	t        *testing.T
	random   *rand.Rand
	base     int32 // added to every exponent
	crossing []float64
	finished []bool
}

func (s *hostileSweep) Begin(task int32) Work {
	s.crossing[task] = s.Lo + (s.Hi-s.Lo)*s.random.Float64()
	s.Offer(task, Line{Sensitivity: 1})
	s.Offer(task, Line{Sensitivity: 2, Distance: s.crossing[task]})
	return Work{task, task + 1, s.base + int32(math.Ilogb(float64(task)))}
}

func (s *hostileSweep) Finish(task int32, ready []int32) []int32 {
	if steep := s.Line(task).Sensitivity == 2; s.finished[task] || s.Inside(s.crossing[task]) || steep != (s.crossing[task] <= s.Lo) {
		s.t.Fatalf("task %d finished twice, or with line %v for a crossing at %g and [%g, %g]", task, s.Line(task), s.crossing[task], s.Lo, s.Hi)
	}
	if s.finished[task] = true; s.finished[task^1] {
		ready = append(ready, task/2)
	}
	return ready
}

// Level by level, a tree of height h would take about h²/2 tests: 98 at the last height here.
func TestRunTakesLogarithmicallyManyTests(t *testing.T) {
	for height := 2; height <= 14; height += 4 {
		var counts []int
		for _, base := range []int32{0, 5000, -5000} { // the last two are beyond a float64
			size, tests := int32(2)<<height, 0
			s := &hostileSweep{NewReach(int(size)), t, rand.New(rand.NewPCG(3, 1)), base, make([]float64, size), make([]bool, size)}
			// An optimum of 0 keeps the shrinking interval clear of rounding.
			s.Reset(ParametricSearch{Hi: 1, Decide: func(context.Context, float64) (bool, error) { tests++; return true, nil }})
			var leaves []int32
			for task := size / 2; task < size; task++ {
				leaves = append(leaves, task)
			}
			if err := s.Run(t.Context(), s, leaves); err != nil {
				t.Fatal(err)
			}
			if !s.finished[1] || tests <= height || tests > 4*height {
				t.Errorf("height %d: %d tests, and the root finished: %v", height, tests, s.finished[1])
			}
			counts = append(counts, tests)
		}
		if t.Logf("height %d: %d tests", height, counts[0]); slices.Min(counts) != slices.Max(counts) {
			t.Errorf("height %d: scaling the weights changed the count of tests: %v", height, counts)
		}
	}
}
