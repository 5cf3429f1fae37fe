package decide

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/travel"
	"outskirts/solver/locate"
)

const (
	// With up to mostUngrouped points of demand, the search treats each point separately. With more, it merges each
	// road network's points into at most groupsOfMany groups.
	mostUngrouped, groupsOfMany = 2500, 500
	// provenGap is the largest gap of a plan that is called optimal.
	provenGap = 1e-4
)

// A planner chooses facilities on a region that has been narrowed by the limits on a single place.
type planner struct {
	*finder
	planDemand
	searcher *Searcher
	goal     Goal
	// brief leaves out the plan's steps and its trade-off.
	brief bool
	// byCover says that plans are compared by how much demand has a haul of at most within, and not by their mean haul.
	byCover bool
	within  float64
	// top is the highest score of any candidate, as the solver found and certified it.
	top float64
	// wanted holds the limits that the plan must meet. Under some objectives, some of the job's limits do not apply.
	wanted planLimits
	// recent is the cache of tripsTo, with the most recent point last. Copies of the planner share it.
	recent *[]pointTrips
}

// planDemand is what all plans on one graph start from.
type planDemand struct {
	haul     *travel.Region
	existing []measure.Existing
	today    service // with only the existing facilities
	groups   []travel.Group
}

func (s *Searcher) openDemand(struct{}) (d planDemand, err error) {
	if d.haul, d.existing, err = measure.OpenHaul(s.graph); err != nil {
		return d, err
	}
	rows := len(d.haul.Amounts())
	d.today = service{slices.Repeat([]int{-1}, rows), slices.Repeat([]travel.Trip{travel.Unserved}, rows)}
	for i, e := range d.existing {
		d.today.offer(d.haul, i, d.haul.Trips(e.Point, e.Gap))
	}
	most := mostUngrouped
	if rows > most {
		most = groupsOfMany
	}
	d.groups = d.haul.Groups(most)
	return d, nil
}

// planLimits are the limits on a whole plan. Each is 0 if it is off.
type planLimits struct{ mean, longest, covered, served float64 }

// forOnePlace returns the goal that a single facility of a plan must meet.
func (goal Goal) forOnePlace() Goal {
	goal.Plan, goal.Hauling, goal.Objective, goal.Tradeoff, goal.Centers = nil, measure.Hauling{}, "", 0, 1
	return goal
}

func (s *Searcher) newPlanner(f *finder, goal Goal, top float64) (p *planner, err error) {
	p = &planner{finder: f, searcher: s, goal: goal, top: top, within: goal.Plan.Within.Value, recent: new([]pointTrips)}
	if p.planDemand, err = s.demand.Get(struct{}{}, s.openDemand); err != nil {
		return nil, err
	}
	if goal.Plan.New == 0 && len(p.existing) == 0 {
		return nil, errors.New("facilities.new is 0, but the graph was made with no existing facility; ask for 1 or more, or give facilities.existing with the job file or the extract")
	}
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
	t, err := p.wholeTable(ctx)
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
	if count == 0 { // the plan then only measures the existing facilities, so no limit applies
		p.wanted = planLimits{}
	}
	o.MeanLimit = p.wanted.mean
	c, err := p.start(ctx, t, count, least)
	if isNoPlan(err) || err == nil && (!p.meets(c, p.wanted) || count > 0 && c.Served == 0) {
		o.NoCandidate, err = p.nearestMiss(ctx, t, count, c, least, err)
		return err
	}
	if err == nil && isFarthest && c.New > 0 {
		c, t, err = p.farthest(ctx, t, count, c)
	} else if q := p.forFewest(); err == nil && p.goal.Plan.New == Fewest && !q.meets(c, q.wanted) {
		if c, err = q.compromise(ctx, count, c); err == nil && !p.meets(c, p.wanted) { // the compromise breaks max_longest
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
	if o.Plan, err = p.describe(ctx, t, count, least, c); err != nil {
		return err
	}
	return p.explain(ctx, x, c, o)
}

// start returns the best choice by the objective. For the objective farthest it returns the choice that is most likely
// to meet the limits, whose lowest score [planner.farthest] then raises. least is the choice with the least mean haul.
func (p *planner) start(ctx context.Context, t *table, count int, least *choice) (*choice, error) {
	switch {
	case p.goal.Objective == MostCovered:
		c, err := p.mostCovered(ctx, t, count, func(most float64) float64 { return most })
		// The search sees only the groups, so least may cover more of the actual points of demand.
		if err == nil && least.Covered > c.Covered+shareRounding {
			c = p.inPlaceOf(c, least)
		}
		return c, err
	case p.byCover || p.wanted.longest > 0:
		return p.best(ctx, t, count, p.wanted.longest)
	}
	return least, nil
}

// describe returns the plan of a choice, with its steps and its trade-off.
func (p *planner) describe(ctx context.Context, t *table, count int, least, c *choice) (plan *Plan, err error) {
	plan = &Plan{PlanFigures: c.PlanFigures, Gap: c.gap, Optimal: c.gap <= provenGap, ByCover: p.byCover}
	if p.isGrouped() {
		plan.Groups = len(p.groups)
	}
	if p.brief {
		return plan, nil
	}
	for n := range c.New {
		step, err := p.best(ctx, t, n, 0)
		if err != nil {
			return nil, err
		}
		plan.Steps = append(plan.Steps, step.PlanFigures)
	}
	plan.Steps = append(plan.Steps, c.PlanFigures)
	plan.Tradeoff, err = p.tradeoff(ctx, count, least, c)
	return plan, err
}

func (p *planner) isGrouped() bool {
	return slices.ContainsFunc(p.groups, func(g travel.Group) bool { return len(g.Rows) > 1 })
}
