package decide

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"outskirts/solver/locate"
)

// farthest starts from a choice c that meets the limits, and raises its lowest score as far as it can by bisection.
// Each step keeps only the road that reaches some score, and looks for a plan there that meets the limits. farthest
// returns the best choice, and the table that it was chosen from.
func (p *planner) farthest(ctx context.Context, t *table, count int, c *choice) (*choice, *table, error) {
	low, high, proven := c.LowestScore, p.top, p.top // no plan has a lowest score above proven
	if !p.byCover {                                  // leaving demand unserved would shorten the hauls that are limited
		p.wanted.served = max(p.wanted.served, c.Served)
	}
	for score := high * (1 - 1e-9); high-low > high*provenGap/2; score = (low + high) / 2 {
		narrower, err := p.tableOf(ctx, p.spansFrom(score), p.groups, 0)
		if err != nil {
			return nil, nil, err
		}
		next, err := p.best(ctx, narrower, count, p.wanted.longest)
		switch {
		case err != nil && !isNoPlan(err):
			return nil, nil, err
		case err == nil && p.meets(next, p.wanted):
			c, t, low = next, narrower, max(score, next.LowestScore)
		default:
			if high = score; p.rulesOut(next, err) {
				proven = score
			}
		}
	}
	if p.byCover { // among the plans that score as well, prefer a short haul
		settled, err := p.mostCovered(ctx, t, count, func(float64) float64 { return p.wanted.covered })
		if err != nil {
			return nil, nil, err
		} else if p.meets(settled, p.wanted) && settled.LowestScore >= c.LowestScore*(1-provenGap/4) {
			c = settled
		}
	}
	c.gap = max(0, 1-c.LowestScore/proven)
	return c, t, nil
}

// rulesOut reports whether a search whose best choice misses the limits has proved that every choice does.
func (p *planner) rulesOut(c *choice, err error) bool {
	if err != nil {
		return errors.Is(err, locate.ErrNoPlan)
	}
	return c.gap <= provenGap || c.Covered*(1+c.gap) < p.wanted.covered || p.wanted.mean > 0 && p.haul.Cost(c.Mean)*(1-c.gap) > p.wanted.mean
}

// tradeoff finds the plan with the least mean haul for each of some evenly spaced minimum scores. It returns those
// plans and the chosen one, in order of rising haul. It leaves out any plan that another beats in both mean haul and
// lowest score.
func (p *planner) tradeoff(ctx context.Context, count int, least, chosen *choice) (front []PlanFigures, _ error) {
	if p.goal.Tradeoff == 0 || least.New == 0 {
		return nil, nil
	}
	q := *p
	q.byCover = false
	all := []PlanFigures{least.PlanFigures, chosen.PlanFigures}
	for i, reached := 1, least.LowestScore; i < p.goal.Tradeoff; i++ {
		score := (least.LowestScore + (p.top-least.LowestScore)*float64(i)/float64(p.goal.Tradeoff-1)) * (1 - 1e-9)
		if score <= reached {
			continue
		}
		t, err := q.tableOf(ctx, q.spansFrom(score), q.groups, 0)
		if err != nil {
			return nil, err
		}
		c, err := q.leastMean(ctx, t, count, 0)
		if err != nil {
			return nil, err
		}
		all, reached = append(all, c.PlanFigures), c.LowestScore
	}
	slices.SortStableFunc(all, func(a, b PlanFigures) int { return cmp.Compare(p.haul.Cost(a.Mean), p.haul.Cost(b.Mean)) })
	for _, f := range all {
		alike := f.New > 0 && f.Served >= least.Served-shareRounding // a mean over less demand is not comparable
		if alike && (front == nil || f.LowestScore > front[len(front)-1].LowestScore*(1+1e-9)) {
			front = append(front, f)
		}
	}
	return front, nil
}
