package locate

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// branching returns a table without geometry, whose search must branch.
func branching() Problem {
	rng := rand.New(rand.NewPCG(1, 0))
	p := mapped(Problem{Cost: slices.Repeat([][]float64{make([]float64, 20)}, 60)}, func(float64) float64 { return 1 + rng.Float64() })
	p.Amount, p.New = slices.Repeat([]float64{1}, len(p.Cost)), 4
	return p
}

func TestLongSearchReportsItsGap(t *testing.T) {
	p := branching()
	plain := mustSolve(t, p, proved)
	var gaps []float64
	var spent []int64
	work := &budget{steps: maxSteps}
	work.ctx = context.WithValue(t.Context(), watchKey{}, watcher{every: 50_000, report: func(gap float64) {
		gaps, spent = append(gaps, gap), append(spent, maxSteps-work.steps)
	}})
	if plan, err := solve(p, work); err != nil || !reflect.DeepEqual(plan, plain) {
		t.Fatalf("got %+v and %v, want %+v", plan, err, plain)
	}
	if len(gaps) < 5 || slices.Index(gaps, 0) != len(gaps)-1 {
		t.Fatalf("got %v, want several gaps and then 0", gaps)
	}
	before := int64(0)
	for i, gap := range gaps[:len(gaps)-1] {
		if spent[i]-before < 50_000 {
			t.Errorf("reports came at steps %d and %d", before, spent[i])
		}
		before = spent[i]
		// A search whose work runs out there returns the same gap.
		cut, err := solve(p, &budget{ctx: t.Context(), steps: spent[i]})
		if want := 1 - cut.Bound/cut.Total; err != nil || gap < want-1e-9 || gap > want+1e-9 {
			t.Errorf("at step %d the gap is %g, want %g (%v)", spent[i], gap, want, err)
		}
	}
}

func TestShortSearchReportsNothing(t *testing.T) {
	ctx := Watch(t.Context(), func(gap float64) { t.Errorf("got a gap of %g", gap) })
	if _, err := Solve(ctx, branching()); err != nil {
		t.Fatal(err)
	}
}

func TestStoppedSearchEndsItsReports(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var gaps []float64
	ctx = context.WithValue(ctx, watchKey{}, watcher{every: 50_000, report: func(gap float64) {
		gaps = append(gaps, gap)
		stop()
	}})
	if _, err := Solve(ctx, branching()); !errors.Is(err, context.Canceled) || len(gaps) != 2 || gaps[0] <= 0 || gaps[1] != 0 {
		t.Errorf("got %v after the gaps %v, want one gap and then 0", err, gaps)
	}
}
