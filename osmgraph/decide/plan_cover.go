package decide

import (
	"context"
	"slices"
)

// mostCovered returns the choice of at most count new facilities that covers the most demand. If settle is not nil, it
// is called with the share that this choice covers, and returns the least share that is acceptable. mostCovered then
// swaps one facility at a time to shorten the mean haul, while covering at least that share.
func (p *planner) mostCovered(ctx context.Context, t *table, count int, settle func(most float64) float64) (*choice, error) {
	missed := func(_ int, haul float64) float64 {
		if haul > p.within {
			return 1
		}
		return 0
	}
	c, open, err := p.choose(ctx, t, count, missed)
	if err != nil {
		return nil, err
	}
	grouped, all := 0.0, 0.0
	for _, g := range t.groups {
		grouped += g.Amount
	}
	for _, amount := range p.haul.Amounts() {
		all += amount
	}
	if c.gap > 0 {
		c.gap /= max(grouped-c.total, c.gap)
	}
	if settle == nil {
		return c, nil
	}
	least := settle(c.Covered)
	mayMiss, price := c.total+(c.Covered-least+shareRounding)*all, p.meanPrice(t)
	for slot, quiet := 0, 0; quiet < len(open) && ctx.Err() == nil; slot, quiet = (slot+1)%len(open), quiet+1 {
		totals, misses := make([]float64, len(t.points)), make([]float64, len(t.points))
		for i, row := range t.cost {
			others := t.today[i]
			for k, j := range open {
				if k != slot {
					others = min(others, row[j])
				}
			}
			for j, haul := range row {
				haul = min(haul, others)
				totals[j], misses[j] = totals[j]+t.groups[i].Amount*price(i, haul), misses[j]+t.groups[i].Amount*missed(i, haul)
			}
		}
		swapped := slices.Clone(open)
		for j, total := range totals {
			if misses[j] <= mayMiss && total < totals[swapped[slot]]*(1-1e-9) {
				swapped[slot] = j
			}
		}
		if swapped[slot] == open[slot] {
			continue
		}
		if next := p.measure(t.pointsOf(swapped)); next.Covered >= least-shareRounding {
			next.total, next.gap = c.total, c.gap
			c, open, quiet = next, swapped, 0
		}
	}
	return c, ctx.Err()
}

// inPlaceOf returns a copy of other, to be used in place of found, the choice that the search made for the groups. The
// copy's gap is worked out from the bound on covered demand that the search proved for found.
func (p *planner) inPlaceOf(found, other *choice) *choice {
	cover := func(c *choice) (amount float64) {
		for _, g := range p.groups {
			if p.haul.CostOf(g, c.haul[g.Row]) <= p.within {
				amount += g.Amount
			}
		}
		return amount
	}
	c, more := *other, cover(found)*(1+found.gap)-cover(other)
	c.gap = max(0, more/max(cover(other), more, shareRounding))
	return &c
}
