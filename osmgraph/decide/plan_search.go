package decide

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/travel"
	"outskirts/solver"
	"outskirts/solver/locate"
)

const (
	// Up to mostUngrouped points of demand are each taken by themselves. More are merged into groupsOfMany groups.
	mostUngrouped, groupsOfMany = 2500, 500
	// provenGap is the largest gap of a plan that is called optimal.
	provenGap = 1e-4
)

// A planner chooses facilities on a region that has been narrowed by the limits on a single place.
type planner struct {
	*finder
	goal     Goal
	haul     *travel.Region
	existing []measure.Existing
	today    service // with only the existing facilities
	groups   []travel.Group
	// byCover says that plans are compared by the demand within a haul, and not by their mean.
	byCover bool
	within  float64
	// top is the highest score of any candidate, as the solver found and certified it.
	top float64
	// wanted holds the limits that the objective does not set aside.
	wanted planLimits
}

// planLimits are the limits on a whole plan. Each is 0 if it is off.
type planLimits struct{ mean, longest, covered, served float64 }

// forOnePlace returns the goal that a single facility of a plan must meet.
func (goal Goal) forOnePlace() Goal {
	goal.Plan, goal.Hauling, goal.Objective, goal.Tradeoff, goal.Centers = nil, measure.Hauling{}, "", 0, 1
	return goal
}

func newPlanner(f *finder, goal Goal, top float64) (p *planner, err error) {
	p = &planner{finder: f, goal: goal, top: top, within: goal.Plan.Within.Value}
	if p.haul, p.existing, err = measure.OpenHaul(f.Graph); err != nil {
		return nil, err
	}
	if goal.Plan.New == 0 && len(p.existing) == 0 {
		return nil, errors.New("facilities.new is 0, but the graph was made with no existing facility; ask for 1 or more, or give facilities.existing with the job file or the extract")
	}
	rows := len(p.haul.Amounts())
	p.today = service{slices.Repeat([]int{-1}, rows), slices.Repeat([]travel.Trip{travel.Unserved}, rows)}
	for i, e := range p.existing {
		p.today.offer(p.haul, i, e.Point, e.Gap)
	}
	most := mostUngrouped
	if rows > most {
		most = groupsOfMany
	}
	p.groups = p.haul.Groups(most)
	p.wanted.served = f.Info.Demand.MinServed
	switch {
	case goal.Objective == MostCovered:
		p.byCover = true
	case goal.Objective == measure.LeastHaul:
		p.wanted.longest = goal.MaxLongest.Value
	case goal.Plan.MinCovered > 0:
		p.byCover, p.wanted.covered = true, goal.Plan.MinCovered
	default:
		p.wanted.mean, p.wanted.longest = goal.MaxMean.Value, goal.MaxLongest.Value
	}
	return p, nil
}

func (p *planner) meets(c *choice, l planLimits) bool {
	return c.Served >= l.served-shareRounding && c.Covered >= l.covered-shareRounding &&
		(l.mean == 0 || p.haul.Cost(c.Mean) <= l.mean) && (l.longest == 0 || p.haul.Cost(c.Longest) <= l.longest)
}

// best returns the best choice by cover or by mean haul.
func (p *planner) best(ctx context.Context, t *table, count int, longest float64) (*choice, error) {
	if p.byCover {
		return p.mostCovered(ctx, t, count, nil)
	}
	return p.leastMean(ctx, t, count, longest)
}

// plan fills in an outcome's plan and centers, or says why there is none.
func (p *planner) plan(ctx context.Context, x *Explainer, o *Outcome) error {
	o.Centers = nil
	count, err := p.count(ctx, o)
	if err != nil || o.NoCandidate != "" {
		return err
	}
	return p.planWith(ctx, x, o, count)
}

func (p *planner) planWith(ctx context.Context, x *Explainer, o *Outcome, count int) error {
	t, err := p.tableOf(ctx, p.spansFrom(0), p.groups, 0)
	if err != nil {
		return err
	}
	least, err := p.leastMean(ctx, t, count, 0)
	if err != nil {
		return err
	}
	if least.Served > 0 && count > 0 {
		o.LeastMean, o.LeastMinutes = least.Mean.Metres, least.Mean.Minutes
	}
	isFarthest := p.goal.Objective == ""
	if ratio := p.goal.MaxRatio; isFarthest && !p.byCover && ratio > 0 && least.Served > 0 {
		p.wanted.mean = min(cmp.Or(p.wanted.mean, math.Inf(1)), ratio*p.haul.Cost(least.Mean)+measure.Rounding)
	}
	if count == 0 { // that only measures the existing facilities
		p.wanted = planLimits{}
	}
	o.MeanLimit = p.wanted.mean
	c := least
	if p.goal.Objective == MostCovered {
		c, err = p.mostCovered(ctx, t, count, func(most float64) float64 { return most })
		if err == nil && least.Covered > c.Covered+shareRounding { // groups can hide that it covers more
			c = p.inPlaceOf(c, least)
		}
	} else if p.byCover || p.wanted.longest > 0 {
		c, err = p.best(ctx, t, count, p.wanted.longest)
	}
	if isNoPlan(err) || err == nil && (!p.meets(c, p.wanted) || count > 0 && c.Served == 0) {
		o.NoCandidate, err = p.nearestMiss(ctx, t, count, c, least, err)
		return err
	}
	if err == nil && isFarthest && c.New > 0 {
		c, t, err = p.farthest(ctx, t, count, c)
	} else if q := p.forFewest(); err == nil && p.goal.Plan.New == Fewest && !q.meets(c, q.wanted) {
		if c, err = q.compromise(ctx, count, c); err == nil && !p.meets(c, p.wanted) { // it breaks max_longest
			if count < MostNew {
				return p.planWith(ctx, x, o, count+1)
			}
			o.NoCandidate, err = p.nearestMiss(ctx, t, count, c, c, locate.ErrUndecided)
			return err
		}
	}
	if err != nil {
		return err
	}
	o.Plan = &Plan{PlanFigures: c.PlanFigures, Gap: c.gap, Optimal: c.gap <= provenGap, ByCover: p.byCover}
	if p.isGrouped() {
		o.Plan.Groups = len(p.groups)
	}
	for n := range c.New {
		step, err := p.best(ctx, t, n, 0)
		if err != nil {
			return err
		}
		o.Plan.Steps = append(o.Plan.Steps, step.PlanFigures)
	}
	o.Plan.Steps = append(o.Plan.Steps, c.PlanFigures)
	if o.Plan.Tradeoff, err = p.tradeoff(ctx, count, least, c); err != nil {
		return err
	}
	return p.explain(ctx, x, c, o)
}

// inPlaceOf returns another choice with its gap in cover, given the one that the search found for the groups.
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

func (p *planner) isGrouped() bool {
	return slices.ContainsFunc(p.groups, func(g travel.Group) bool { return len(g.Rows) > 1 })
}

// count returns the number of new facilities. If the fewest are asked for and no number will do, it says why in the outcome.
func (p *planner) count(ctx context.Context, o *Outcome) (int, error) {
	if p.goal.Plan.New != Fewest {
		return p.goal.Plan.New, nil
	}
	q := p.forFewest()
	t, err := q.tableOf(ctx, q.spansFrom(0), q.groups, 0)
	for count, before := 0, math.Inf(1); err == nil; count++ {
		var c *choice
		if c, err = q.best(ctx, t, count, 0); err != nil || q.meets(c, q.wanted) {
			return count, err
		}
		if count == MostNew || c.total >= before {
			o.NoCandidate, err = q.nearestMiss(ctx, t, MostNew, c, c, nil)
			return 0, err
		}
		before = c.total
	}
	return 0, err
}

// forFewest returns the planner for the limit that the fewest facilities must meet.
func (p *planner) forFewest() *planner {
	q := *p
	q.wanted = planLimits{covered: p.goal.Plan.MinCovered}
	if q.byCover = q.wanted.covered > 0; !q.byCover {
		q.wanted = planLimits{mean: p.goal.MaxMean.Value, served: p.wanted.served}
	}
	return &q
}

// compromise returns a choice that meets the limit of the fewest, which the best by the objective misses. Its gap is to that one.
func (p *planner) compromise(ctx context.Context, count int, best *choice) (c *choice, _ error) {
	t, err := p.tableOf(ctx, p.spansFrom(0), p.groups, 0)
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

// farthest raises the lowest score of a choice that meets the limits, by bisection. Each test asks whether the road
// that scores at least so much allows a plan. It returns the best choice with its table.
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

// tradeoff returns the plans with the least mean haul for evenly spaced lowest scores, and the chosen one. It leaves
// out each that another beats in both.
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
		alike := f.New > 0 && f.Served >= least.Served-shareRounding // a mean over less demand is another figure
		if alike && (front == nil || f.LowestScore > front[len(front)-1].LowestScore*(1+1e-9)) {
			front = append(front, f)
		}
	}
	return front, nil
}

// explain certifies a choice, and gives the outcome its centers, in the order of their loads, and its facilities.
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
			f.Name, f.Point = p.existing[i].Name, p.existing[i].Position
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
	for i := range o.Centers {
		f := o.Plan.Facilities[i]
		o.Centers[i].Measures = measure.WithHaul(o.Centers[i].Measures, travel.Figures{Mean: f.Mean, Longest: f.Longest, Served: c.Served * f.Amount / all})
	}
	return nil
}

// certifyFacility confirms a new facility's score by the covering test, and measures it against each limit on a single place.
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
