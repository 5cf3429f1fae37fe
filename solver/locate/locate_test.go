package locate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

func total(p Problem, open []int) float64 {
	total := 0.0
	for i, costs := range p.Cost {
		least := math.Inf(1)
		for _, j := range open {
			least = min(least, costs[j])
		}
		if p.Amount[i] > 0 {
			total += p.Amount[i] * least
		}
	}
	return total
}

// bruteForce returns the least total of all plans that add candidates from next on to open.
func bruteForce(p Problem, open []int, next int) float64 {
	if len(open) == min(p.New, len(p.Cost[0])) {
		return total(p, open)
	}
	least := math.Inf(1)
	for j := next; j < len(p.Cost[0]); j++ {
		least = min(least, bruteForce(p, append(open, j), j+1))
	}
	return least
}

// smallTable returns costs with no geometry to them, which often leave the relaxation a gap.
func smallTable(seed uint64) Problem {
	rng := rand.New(rand.NewPCG(seed, 0))
	kinds := []func() float64{
		rng.Float64,
		func() float64 { return float64(rng.IntN(100)) },
		func() float64 { return float64(rng.IntN(4)) },         // ties
		func() float64 { return float64(min(1, rng.IntN(4))) }, // covering
		func() float64 { return 1e6 + rng.Float64() },
		func() float64 { return 1e-12 * rng.Float64() },
		func() float64 { return math.Exp(12 * rng.NormFloat64()) },
	}
	cost, noWay := kinds[rng.IntN(len(kinds))], []float64{0, 0, 0.3, 0.65}[rng.IntN(4)]
	amount := []func() float64{func() float64 { return 1 }, kinds[0], kinds[2]}[rng.IntN(3)]
	candidates := 1 + max(rng.IntN(15), rng.IntN(15))
	p := Problem{New: rng.IntN(7)}
	for range 1 + rng.IntN(50) {
		costs := make([]float64, candidates)
		for j := range costs {
			if costs[j] = cost(); rng.Float64() < noWay {
				costs[j] = math.Inf(1)
			}
		}
		if seed%5 == 0 {
			costs[0] = costs[candidates-1] // a copy
		}
		p.Cost, p.Amount = append(p.Cost, costs), append(p.Amount, amount())
	}
	return p
}

// checkPlan fails unless a plan is well formed, has the total that it states, and is within gap of its bound.
func checkPlan(tb testing.TB, p Problem, plan Plan, gap float64) {
	tb.Helper()
	distinct := slices.Compact(slices.Sorted(slices.Values(plan.Open)))
	if !slices.Equal(distinct, plan.Open) || len(distinct) != min(p.New, len(p.Cost[0])) {
		tb.Fatalf("opened %v when New is %d", plan.Open, p.New)
	}
	if want := total(p, plan.Open); math.IsInf(want, 1) || math.Abs(plan.Total-want) > 1e-12*want {
		tb.Fatalf("%+v has a total of %g", plan, want)
	}
	if !(plan.Bound <= plan.Total && plan.Bound >= plan.Total*(1-gap)) {
		tb.Fatalf("%+v is not within %g of its bound", plan, gap)
	}
}

// proved is the largest gap of a search that ended.
const proved = 1.001e-9

func mustSolve(tb testing.TB, p Problem, gap float64) Plan {
	tb.Helper()
	plan, err := Solve(tb.Context(), p)
	if err != nil {
		tb.Fatal(err)
	}
	checkPlan(tb, p, plan, gap)
	return plan
}

// Each table is solved in full, and then with less and less work: what is claimed must stay true.
func TestAgainstBruteForce(t *testing.T) {
	seen := map[string]int{}
	for seed := range fixture.Rounds(2400) {
		p := smallTable(seed)
		want := bruteForce(p, nil, 0)
		for _, steps := range []int64{maxSteps, 100_000, 30_000, 5000, 0} {
			plan, err := solve(p, &budget{ctx: t.Context(), steps: steps})
			switch {
			case errors.Is(err, ErrUndecided) && steps < maxSteps:
				seen["undecided"]++
			case errors.Is(err, ErrNoPlan) && math.IsInf(want, 1):
				seen["no plan"]++
			case err != nil || plan.Bound > want*(1+1e-14):
				t.Fatalf("seed %d, %d steps: got %+v, %v; the least total is %g", seed, steps, plan, err, want)
			case steps == maxSteps:
				checkPlan(t, p, plan, proved)
				seen["proved"]++
			default:
				checkPlan(t, p, plan, 1)
				if plan.Total > want*(1+proved) {
					seen["not the best"]++
				}
			}
		}
	}
	if len(seen) != 4 {
		t.Errorf("the tables miss an outcome: %v", seen)
	}
}

// Swaps find the best plan of most small tables, which would hide a search that cuts off too much.
// So this search starts with no plan, and with a cutoff just above the least total.
func TestBranchingKeepsTheBestPlan(t *testing.T) {
	for seed := range fixture.Rounds(2400) {
		p := smallTable(seed)
		rows, err := p.check(t.Context())
		if err != nil || len(rows) == 0 || p.New == 0 || slices.ContainsFunc(rows, func(r row) bool { return r.partial }) {
			continue
		}
		costs, err := newTable(t.Context(), rows, func(r *row, cost float64) float64 { return r.amount * cost })
		if err != nil {
			t.Fatal(err)
		}
		want := bruteForce(p, nil, 0)
		s := search{table: costs, budget: &budget{ctx: t.Context(), steps: maxSteps}, size: p.New, near: make([]entries, len(costs.cost))}
		s.cutoff = want*(1+1e-7) + 1e-30
		s.root = &node{free: fill(nil, len(costs.cost)), ceiling: costs.most, price: make([]float64, len(rows))}
		s.explore(*s.root, false)
		if got := total(p, s.best); got > want*(1+proved) {
			t.Fatalf("seed %d: the total is %g, want %g", seed, got, want)
		}
	}
}

func TestPublishedOptima(t *testing.T) {
	files := []int{1, 3, 5, 7, 9, 11, 13, 15, 17}
	if testing.Short() {
		files = files[:3]
	}
	for _, file := range files {
		p, want := orLibrary(t, file)
		if plan := mustSolve(t, p, 0); plan.Total != want {
			t.Errorf("pmed%d: the total is %g, want %g", file, plan.Total, want)
		}
	}
	p := sanFrancisco(t)
	if mean := mustSolve(t, p, proved).Total / sum(p.Amount); math.Abs(mean-2982.127) > 0.0005 {
		t.Errorf("San Francisco: the mean is %g m, want 2982.127", mean)
	}
	if covered := sum(p.Amount) - mustSolve(t, covering(p, 5000), 0).Total; covered != 875_247 {
		t.Errorf("San Francisco: %g people are covered, want 875247", covered)
	}
}

func TestCoveringKeepsOnlyUndominatedCandidates(t *testing.T) {
	p := covering(countryside(1, 30, 200), 25_000)
	covers := func(k, j int) bool {
		return !slices.ContainsFunc(p.Cost, func(costs []float64) bool { return costs[k] > costs[j] })
	}
	var want []int
	all := fill(nil, 200)
	for _, j := range all {
		if !slices.ContainsFunc(all, func(k int) bool { return covers(k, j) && (k < j || !covers(j, k)) }) {
			want = append(want, j)
		}
	}
	rows, err := p.check(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	costs, err := newTable(t.Context(), rows, func(r *row, cost float64) float64 { return r.amount * cost })
	if err != nil {
		t.Fatal(err)
	}
	got := costs.undominated(&budget{ctx: t.Context(), steps: maxSteps})
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Errorf("kept %v, want %v", got, want)
	}
}

func TestSamePlanOnAnyNumberOfCores(t *testing.T) {
	p := countryside(2, 40, 300)
	p.New = 5
	before := mapped(p, func(cost float64) float64 { return cost })
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := mustSolve(t, p, proved)
	runtime.GOMAXPROCS(4)
	if four := mustSolve(t, p, proved); !reflect.DeepEqual(one, four) {
		t.Errorf("got %+v, then %+v", one, four)
	}
	if !reflect.DeepEqual(p, before) {
		t.Error("the problem was changed")
	}
}

// A countdown is a context that ends once the search has taken some steps.
type countdown struct {
	context.Context
	work *budget
	at   int64
}

func (c countdown) Err() error {
	if maxSteps-c.work.steps >= c.at {
		return context.Canceled
	}
	return nil
}

func TestStopsWhenTheContextEnds(t *testing.T) {
	p := limited(countryside(3, 40, 300), 50_000)
	p.New = 8
	whole := &budget{ctx: t.Context(), steps: maxSteps}
	if _, err := solve(p, whole); err != nil {
		t.Fatal(err)
	}
	for needed, at := maxSteps-whole.steps, int64(0); at < needed; at += needed / 20 {
		work := &budget{steps: maxSteps}
		work.ctx = countdown{t.Context(), work, at}
		_, err := solve(p, work)
		if late := maxSteps - work.steps - at; !errors.Is(err, context.Canceled) || late > 10*40*300 {
			t.Errorf("ended at step %d: got %v, %d steps later", at, err, late)
		}
	}
}

func TestBadProblems(t *testing.T) {
	inf, one := math.Inf(1), []float64{1}
	for want, p := range map[string]Problem{
		"New, is -1":                           {[][]float64{{1}}, one, -1},
		"2 rows but 1 amounts":                 {[][]float64{{1}, {1}}, one, 1},
		"row 1 has 1 costs but row 0 has 2":    {[][]float64{{1, 2}, {1}}, []float64{1, 0}, 1},
		"Cost[0][1] is NaN":                    {[][]float64{{1, math.NaN()}}, one, 1},
		"Cost[0][0] is -2":                     {[][]float64{{-2}}, []float64{0}, 1},
		"Cost[0][0] is -Inf":                   {[][]float64{{-inf}}, one, 1},
		"Amount[0] is NaN":                     {[][]float64{{1}}, []float64{math.NaN()}, 1},
		"Amount[0] is -1":                      {[][]float64{{1}}, []float64{-1}, 1},
		"Amount[0] is +Inf":                    {[][]float64{{1}}, []float64{inf}, 1},
		"use larger units":                     {[][]float64{{1, math.MaxFloat64}}, []float64{2}, 1},
		"over the limit of 50000000 cells":     {slices.Repeat([][]float64{make([]float64, 10_000)}, 5001), make([]float64, 5001), 1},
		"1 points of demand by 1000001":        {[][]float64{make([]float64, maxSide+1)}, one, 1},
		"row 0 has no way to any candidate":    {[][]float64{{}}, one, 1},
		"row 1 has no way to any candidate":    {[][]float64{{1}, {inf}}, []float64{1, 1}, 1},
		"every point of demand: New is 0":      {[][]float64{{1}}, one, 0},
		"every point of demand when New is 1;": {[][]float64{{1, inf}, {inf, 1}}, []float64{1, 1}, 1},
	} {
		if _, err := Solve(t.Context(), p); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEmptyProblem(t *testing.T) {
	if plan, err := Solve(t.Context(), Problem{New: 3}); err != nil || !reflect.DeepEqual(plan, Plan{}) {
		t.Errorf("got %+v, %v", plan, err)
	}
}
