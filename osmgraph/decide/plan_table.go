package decide

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize"

	"outskirts/osmgraph"
	"outskirts/osmgraph/travel"
	"outskirts/solver"
	"outskirts/solver/locate"
)

// A table holds, for each group of demand and each candidate point, the haul that the group would have if a facility at
// that point were added to the existing ones.
type table struct {
	spans  []osmgraph.Span
	groups []travel.Group
	points []osmgraph.Point
	cost   [][]float64 // by group and point
	today  []float64   // by group: the haul with no new facility
}

// spansFrom returns the parts of the candidates that have at least the given score, as the paper's covering test finds
// them. With a score of 0 it returns all candidates.
func (p *planner) spansFrom(score float64) (spans []osmgraph.Span) {
	for _, s := range p.Problem.Spans {
		if high, found := p.Scores.AtLeast(s.Edge, score); score > 0 && !found {
			continue
		} else if score > 0 {
			s = solver.Span{Edge: s.Edge, From: max(s.From, high.From), To: min(s.To, high.To)}
		}
		if s.From > s.To {
			continue
		}
		from, to := p.Problem.Locate(s.Edge, s.From), p.Problem.Locate(s.Edge, s.To)
		if last := len(spans) - 1; last >= 0 && spans[last].Edge == from.Edge && spans[last].To == from.Offset {
			spans[last].To = to.Offset
		} else {
			spans = append(spans, osmgraph.Span{Edge: from.Edge, From: from.Offset, To: to.Offset})
		}
	}
	return spans
}

// A tableInput is the key under which a Searcher caches a table. It holds everything that can make two tables of one
// graph differ.
type tableInput struct {
	spans   []osmgraph.Span
	byCover bool
	within  float64
}

// wholeTable returns the table of all candidates.
func (p *planner) wholeTable(ctx context.Context) (*table, error) {
	return p.searcher.table.Get(tableInput{p.spansFrom(0), p.byCover, p.within}, func(in tableInput) (*table, error) {
		return p.tableOf(ctx, in.spans, p.groups, 0)
	})
}

// tableOf returns a table of those points of the spans at which a best plan may need a facility. If longest is 0, the
// points are enough to find the least mean haul and, with p.byCover, the most cover. Otherwise they are enough to find
// the least mean haul when no haul may exceed longest.
func (p *planner) tableOf(ctx context.Context, spans []osmgraph.Span, groups []travel.Group, longest float64) (*table, error) {
	t := &table{spans: spans, groups: groups, points: p.haul.Corners(groups, spans)}
	limit := longest
	if limit == 0 && p.byCover {
		limit = p.within
	}
	if limit > 0 && len(groups)*len(t.points) <= locate.MaxCells {
		brinks, err := p.haul.Brinks(ctx, groups, spans, limit, longest == 0)
		if err != nil {
			return nil, err
		}
		t.points = append(t.points, brinks...)
	}
	if len(groups)*len(t.points) > locate.MaxCells {
		return nil, fmt.Errorf("a plan for %s points of demand and %s candidate points passes the limit of %s pairs; give min_score or a smaller region, or merge the demand",
			humanize.Comma(int64(len(groups))), humanize.Comma(int64(len(t.points))), humanize.Comma(locate.MaxCells))
	}
	var err error
	if t.cost, err = p.haul.Table(ctx, groups, t.points); err != nil {
		return nil, err
	}
	for i, g := range groups {
		t.today = append(t.today, p.haul.CostOf(g, p.today.haul[g.Row]))
		for j, cost := range t.cost[i] {
			t.cost[i][j] = min(cost, t.today[i])
		}
	}
	return t, nil
}

// choose picks at most count of the table's points, so that the total price is least. price returns the cost of one
// unit of a group's demand at a given haul. open holds the indexes of the picked points. The choice's gap is still a
// difference of totals, which the caller must turn into a share.
func (p *planner) choose(ctx context.Context, t *table, count int, price func(group int, haul float64) float64) (c *choice, open []int, err error) {
	problem, without := locate.Problem{New: count, Cost: make([][]float64, len(t.groups))}, 0.0
	for i, g := range t.groups {
		problem.Amount, without = append(problem.Amount, g.Amount), without+g.Amount*price(i, t.today[i])
	}
	plan := locate.Plan{Total: without, Bound: without}
	if count > 0 && len(t.points) > 0 && len(t.groups) > 0 {
		for i, row := range t.cost {
			problem.Cost[i] = make([]float64, len(row))
			for j, haul := range row {
				problem.Cost[i][j] = price(i, haul)
			}
		}
		if plan, err = locate.Solve(ctx, problem); err != nil {
			return nil, nil, err
		}
	} else if math.IsInf(without, 1) {
		return nil, nil, locate.ErrNoPlan
	}
	c = p.measure(t.pointsOf(plan.Open))
	c.total, c.gap = plan.Total, plan.Total-plan.Bound
	return c, plan.Open, nil
}

func (t *table) pointsOf(open []int) (points []osmgraph.Point) {
	for _, j := range open {
		points = append(points, t.points[j])
	}
	return points
}

// meanPrice returns the price function that minimises the mean haul. The price is the haul itself. Demand that no
// facility reaches is priced as 100 km or 120 minutes, or as its longest finite haul in the table if that is more.
func (p *planner) meanPrice(t *table) func(int, float64) float64 {
	unreached := slices.Repeat([]float64{p.haul.Cost(travel.Trip{Metres: 100_000, Minutes: 120})}, len(t.groups))
	for i, row := range t.cost {
		for _, haul := range append(row[:len(row):len(row)], t.today[i]) {
			if haul > unreached[i] && !math.IsInf(haul, 1) {
				unreached[i] = haul
			}
		}
	}
	return func(group int, haul float64) float64 { return min(haul, unreached[group]) }
}

// leastMean returns the choice with the least mean haul. If longest is not 0, no haul may exceed it, and the demand
// that would be served without that limit must still be served. If no such choice is found, the error is
// locate.ErrNoPlan or locate.ErrUndecided.
func (p *planner) leastMean(ctx context.Context, t *table, count int, longest float64) (*choice, error) {
	free, _, err := p.choose(ctx, t, count, p.meanPrice(t))
	c := free
	for groups, round := t.groups, 0; err == nil && longest > 0 && p.haul.Cost(c.Longest) > longest && c.Served > 0; round++ {
		// The table has only the haul of each group's central member, so other members may still be too far. Each
		// facility's farthest point then becomes a group of its own, and the search runs again.
		more := p.tooFar(c, groups, longest)
		if groups = slices.Concat(groups, more); round > 0 && len(more) == 0 || round == mostRounds {
			return nil, locate.ErrUndecided
		}
		if t, err = p.tableOf(ctx, t.spans, groups, longest); err != nil {
			return nil, err
		}
		price := p.meanPrice(t)
		c, _, err = p.choose(ctx, t, count, func(group int, haul float64) float64 {
			if haul > longest && free.facility[groups[group].Row] >= 0 {
				return math.Inf(1)
			}
			return price(group, haul)
		})
	}
	if err == nil && c.gap > 0 {
		c.gap /= c.total
	}
	return c, err
}

// mostRounds limits how often a plan for grouped demand is made again because some of it is too far.
const mostRounds = 40

// tooFar looks at the farthest point of demand of each facility. If its haul exceeds longest, and it is not yet a group
// of its own, tooFar returns a new group for it. That group's amount is negligible, so it does not affect the mean.
func (p *planner) tooFar(c *choice, groups []travel.Group, longest float64) (more []travel.Group) {
	for row, f := range c.facility {
		haul := p.haul.Cost(c.haul[row])
		if f >= 0 && haul > longest && haul == p.haul.Cost(c.loads[f].longest) &&
			!slices.ContainsFunc(groups, func(g travel.Group) bool { return g.Row == row && len(g.Rows) <= 1 }) {
			more = append(more, p.haul.Marker(row))
		}
	}
	return more
}

// shareRounding is the most by which rounding errors make two calculations of one share differ.
const shareRounding = 1e-10

// isNoPlan reports whether an error only says that no choice was found.
func isNoPlan(err error) bool {
	return errors.Is(err, locate.ErrNoPlan) || errors.Is(err, locate.ErrUndecided)
}
