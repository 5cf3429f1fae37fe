package decide

import (
	"context"
	"math"
	"sort"
)

// count returns the number of new facilities to plan for. If the goal asks for the fewest, count searches for that
// number. If no number meets the limit, it explains why in o.NoCandidate.
func (p *planner) count(ctx context.Context, o *Outcome) (int, error) {
	if p.goal.Plan.New != Fewest {
		return p.goal.Plan.New, nil
	}
	q := p.forFewest()
	t, err := q.wholeTable(ctx)
	for count, before := 0, math.Inf(1); err == nil; count++ {
		var c *choice
		if c, err = q.best(ctx, t, count, 0); err != nil {
			return 0, err
		} else if q.meets(c, q.wanted) {
			return p.enoughForLongest(ctx, count)
		}
		if count == MostNew || c.total >= before {
			o.NoCandidate, err = q.nearestMiss(ctx, t, MostNew, c, c, nil)
			return 0, err
		}
		before = c.total
	}
	return 0, err
}

// enoughForLongest returns the least number of new facilities, from count upwards, for which it finds a plan that also
// meets the limit on the longest haul. It returns MostNew if it finds no such plan.
func (p *planner) enoughForLongest(ctx context.Context, count int) (int, error) {
	if p.wanted.longest == 0 {
		return count, nil
	}
	t, failure := p.wholeTable(ctx)
	isEnough := func(more int) bool {
		if failure != nil {
			return true
		}
		c, err := p.leastMean(ctx, t, count+more, p.wanted.longest)
		if !isNoPlan(err) {
			failure = err
		}
		return err == nil && p.meets(c, p.wanted)
	}
	if !isEnough(0) {
		count += sort.Search(MostNew-count, isEnough)
	}
	return count, failure
}

// forFewest returns a copy of the planner that has only the limit which decides the fewest facilities. That is
// facilities.min_covered if it is on, and otherwise haul.max_mean together with haul.min_served.
func (p *planner) forFewest() *planner {
	q := *p
	q.wanted = planLimits{covered: p.goal.Plan.MinCovered}
	if q.byCover = q.wanted.covered > 0; !q.byCover {
		q.wanted = planLimits{mean: p.goal.MaxMean.Value, served: p.wanted.served}
	}
	return &q
}

// compromise is for a goal that asks for the fewest facilities, when best, the best choice by the objective, misses the
// limit that decided their number. It returns a choice that meets that limit. The choice's gap is measured against the
// bound that was proved for best.
func (p *planner) compromise(ctx context.Context, count int, best *choice) (c *choice, _ error) {
	t, err := p.wholeTable(ctx)
	if err == nil && p.byCover {
		c, err = p.mostCovered(ctx, t, count, func(float64) float64 { return p.wanted.covered })
	} else if err == nil {
		c, err = p.leastMean(ctx, t, count, 0)
	}
	if err != nil {
		return nil, err
	}
	if p.goal.Objective == MostCovered {
		more := best.Covered*(1+best.gap) - c.Covered
		c.gap = max(0, more/max(c.Covered, more, shareRounding))
	} else {
		c.gap = max(0, 1-p.haul.Cost(best.Mean)*(1-best.gap)/p.haul.Cost(c.Mean))
	}
	return c, nil
}
