// Package locate chooses facilities from a table of costs so that the total cost of serving all
// demand is least (the p-median problem), and proves how good its choice is. With costs of 0 and 1
// that is the maximal covering problem.
//
// It drops dominated candidates, finds plans by swapping one facility at a time, bounds them by
// Lagrangian relaxation, and branches on one candidate where the bound falls short.
package locate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Problem asks which candidates to open. Each point of demand goes to its cheapest open
// candidate, and adds its amount times that cost to the total.
type Problem struct {
	Cost   [][]float64 // Cost[demand][candidate]; +Inf if there is no way
	Amount []float64   // one for each point of demand; a point with 0 need not be served
	New    int         // how many candidates to open
}

// A Plan is the best choice that Solve found.
type Plan struct {
	Open         []int   // the chosen candidates, in rising order
	Total, Bound float64 // no plan's total is below Bound
}

// MaxCells limits the table, and with it the memory. A full table takes 0.4 GB, and about 1.2 GB with its search.
const MaxCells = 50_000_000

const (
	// maxSide limits the number of rows, and the number of columns.
	maxSide = 1_000_000
	// maxTotal leaves room to add up totals and multipliers without overflow.
	maxTotal = 1e200
	// maxSteps limits the work. One step is about the work of reading one cost.
	maxSteps = 8_000_000_000
)

// Solve wraps one of these errors if it finds no plan.
var (
	ErrNoPlan    = errors.New("no plan serves every point of demand")
	ErrUndecided = errors.New("the work ran out before a plan that serves every point of demand was found or ruled out")
)

// Solve opens p.New candidates, or all of them if there are fewer. It does so even if some of them do not lower the
// total.
//
// If the search finishes, the plan is the best, and Bound is within a billionth of Total. If it reaches its limit of
// work first, Bound says how much better a plan could be. Work is counted in steps, not in time, so the same problem
// always gives the same plan. Solve uses one core.
//
// Solve fails if the table is malformed, or has over 50 million cells or a million rows or columns. It fails with
// [ErrNoPlan] if no plan serves every point of positive amount, and with [ErrUndecided] if the work ran out before that
// was settled. If ctx ends, it returns ctx's error. It does not change p.
func Solve(ctx context.Context, p Problem) (Plan, error) {
	return solve(p, &budget{ctx: ctx, steps: maxSteps})
}

func solve(p Problem, work *budget) (Plan, error) {
	watch := newWatcher(work)
	rows, err := p.check(work.ctx)
	if err != nil {
		return Plan{}, err
	}
	size := min(p.New, p.candidates())
	start, err := serveAll(rows, size, work)
	if err != nil {
		return Plan{}, err
	}

	// The search sees only what each point pays above its least cost. An infinite cost is replaced by noWay, which
	// exceeds the total of any plan that serves every point. So such a plan is never given up for one that does not.
	least, noWay := 0.0, 1.0
	for _, r := range rows {
		least += r.amount * r.least
		noWay += 2 * r.amount * (r.most - r.least)
	}
	t, err := newTable(work.ctx, rows, func(r *row, cost float64) float64 {
		if cost > r.most {
			return noWay
		}
		return r.amount * (cost - r.least)
	})
	if err != nil {
		return Plan{}, err
	}
	watch.least = least
	s := search{table: t, budget: work, size: size, cutoff: math.Inf(1), watch: watch}
	bound := s.run(start)
	s.watch.end()
	if err := work.ctx.Err(); err != nil {
		return Plan{}, err
	}

	plan := Plan{Open: fill(s.best, size)}
	slices.Sort(plan.Open)
	for _, r := range rows {
		cost := math.Inf(1)
		for _, j := range plan.Open {
			cost = min(cost, r.cost[j])
		}
		plan.Total += r.amount * cost
	}
	plan.Bound = min(plan.Total, least+bound)
	return plan, nil
}

// serveAll returns at most size candidates that together can serve every row. That is a covering problem in which only
// a total of 0 will do, so a bound above 0 proves that no such candidates exist.
func serveAll(rows []row, size int, work *budget) ([]int, error) {
	if size == 0 && len(rows) > 0 {
		return nil, fmt.Errorf("%w: New is 0", ErrNoPlan)
	}
	var partial []row
	for _, r := range rows {
		if r.partial {
			partial = append(partial, r)
		}
	}
	t, err := newTable(work.ctx, partial, func(r *row, cost float64) float64 {
		if cost > r.most {
			return 1
		}
		return 0
	})
	if err != nil {
		return nil, err
	}
	s := search{table: t, budget: work, size: size, cutoff: 1}
	bound := s.run(nil)
	switch {
	case work.ctx.Err() != nil:
		return nil, work.ctx.Err()
	case s.cutoff == 0:
		return s.best, nil
	case bound > 0:
		return nil, fmt.Errorf("%w when New is %d; allow more facilities", ErrNoPlan, size)
	}
	return nil, fmt.Errorf("%w when New is %d; allow more facilities, or replace +Inf with a high cost", ErrUndecided, size)
}

// fill returns a copy of open, extended to size entries with the lowest-numbered candidates that it lacks.
func fill(open []int, size int) []int {
	taken := make(map[int]bool, len(open))
	for _, j := range open {
		taken[j] = true
	}
	open = slices.Clone(open)
	for j := 0; len(open) < size; j++ {
		if !taken[j] {
			open = append(open, j)
		}
	}
	return open
}

// A budget is the work that is left.
type budget struct {
	ctx   context.Context
	steps int64
}

func (b *budget) spend(steps int) { b.steps -= int64(steps) }

func (b *budget) spent() bool { return b.steps <= 0 || b.ctx.Err() != nil }
