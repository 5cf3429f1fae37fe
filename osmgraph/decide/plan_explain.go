package decide

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/travel"
	"outskirts/solver"
)

// explain certifies the new facilities of a choice, and fills in the outcome's centers and the plan's facilities,
// allocation and totals. The new facilities are ordered by the amount of demand that they serve, the largest first.
func (p *planner) explain(ctx context.Context, x *Explainer, c *choice, o *Outcome) error {
	order := make([]int, len(c.loads))
	for i := range order {
		order[i] = (i + len(p.existing)) % len(order) // the new ones first
	}
	slices.SortStableFunc(order[:c.New], func(a, b int) int { return cmp.Compare(c.loads[b].amount, c.loads[a].amount) })
	var centers []solver.Center
	numberOf, all := make([]int, len(order)), 0.0
	for number, i := range order {
		f := Facility{Existing: i < len(p.existing), Amount: c.loads[i].amount}
		if f.Mean, f.Longest = c.loads[i].figures(); f.Existing {
			f.Name, f.Point, f.Figures = p.existing[i].Name, p.existing[i].Position, p.existing[i].Figures
		} else {
			f.Point, centers = c.Points[i-len(p.existing)], append(centers, p.centerAt(c.at[i-len(p.existing)]))
		}
		o.Plan.Facilities, numberOf[i], all = append(o.Plan.Facilities, f), number, all+f.Amount
	}
	o.Plan.Allocation = p.allocation(c, numberOf)
	for i, center := range centers {
		if err := p.certifyFacility(ctx, center); err != nil {
			return fmt.Errorf("facility %d failed its certificate: %w; please report this fault in Outskirts", i+1, err)
		}
	}
	placed, err := x.outcome(p.finder, centers, nil)
	if err != nil {
		return err
	}
	o.Centers = placed.Centers
	for _, m := range p.Measures {
		if m.Together != nil {
			o.Plan.Totals = append(o.Plan.Totals, m.Figures(m.Together(c.Points...))...)
		}
	}
	for i := range o.Centers {
		f := o.Plan.Facilities[i]
		o.Centers[i].Measures = measure.WithHaul(o.Centers[i].Measures, travel.Figures{Mean: f.Mean, Longest: f.Longest, Served: c.Served * f.Amount / all})
	}
	return nil
}

// certifyFacility checks a new facility against each limit that applies to a single place, and confirms its score with
// the covering test.
func (p *planner) certifyFacility(ctx context.Context, c solver.Center) error {
	for _, l := range measure.Limits(p.goal.forOnePlace().All, &p.Info) {
		value := c.Score
		if l.Field != measure.Score {
			value = p.valueAt(l.Field, c)
		}
		if p.breaks(l, value, false) {
			return fmt.Errorf("it breaks %s", l.Key)
		}
	}
	return p.Engine.whole.Certify(ctx, []solver.Span{{Edge: c.Edge, From: c.Offset, To: c.Offset}}, c)
}
