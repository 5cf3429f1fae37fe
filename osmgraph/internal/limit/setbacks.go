package limit

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"outskirts/geo"
	"outskirts/internal/parallel"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/rule"
	"outskirts/osmgraph/internal/source"
)

// setbacks removes the road in or near an exclusion or a site.
type setbacks struct{ unmeasured }

func (setbacks) Describe() Description {
	return Description{Reasons: map[string]string{rule.ByExclusion: "Excluded: ", rule.BySetback: "Setback: "}}
}

func (setbacks) Prepare(ctx context.Context, m *source.Model) (Prepared, error) {
	near := make([][]bool, len(m.Obstacles)) // by obstacle and block of edges
	order := make([]string, len(m.Obstacles))
	for i, o := range m.Obstacles {
		near[i], order[i] = make([]bool, len(m.Blocks.Boxes)), o.Reason
	}
	err := parallel.For(ctx, len(m.Blocks.Boxes), func(b int) {
		for i, o := range m.Obstacles {
			near[i][b] = o.TakesUpRoad() && o.MayReach(m.Blocks.Boxes[b], 0)
		}
	})
	advise := func(removed []graph.Span) string {
		if i := slices.Index(order, removed[0].RemovedBy); i >= 0 {
			return adviseSetback(m, m.Obstacles[i], removed)
		}
		return ""
	}
	return everywhere(Cutter{Judge: judgeSetbacks(m), Order: order, Advise: advise, Cut: func(e *Edge) {
		for i := range m.Obstacles {
			if o := &m.Obstacles[i]; len(e.Left) > 0 && near[i][graph.BlockOf(e.ID)] {
				e.Remove(o.Within(e.Line, e.Left, 0), o.Reason)
			}
		}
		// A site that lies along the road is at distance 0 all the way, with or without a setback.
		for _, l := range m.LinksOn(e.ID) {
			if l.From < l.To && len(e.Left) > 0 && m.Sensitivity(l.Site) > 0 {
				e.Remove(geo.Intersect(e.Left, []geo.Interval{{From: l.From, To: l.To}}), rule.BySetback+m.Site(l.Site).Class)
			}
		}
	}}), err
}

// adviseSetback finds the greatest setback, in whole metres, that leaves some of the removed road.
func adviseSetback(m *source.Model, o source.Obstacle, removed []graph.Span) string {
	leavesNone := func(setback int) bool {
		return !slices.ContainsFunc(removed, func(s graph.Span) bool {
			all := []geo.Interval{{From: s.From, To: s.To}}
			return len(geo.Subtract(all, o.Index().Within(m.Edges[s.Edge].Line, all, float64(setback)))) > 0
		})
	}
	const farthest = 1e7
	if setback := sort.Search(int(min(math.Ceil(o.Greatest()), farthest)), leavesNone) - 1; setback >= 0 {
		return fmt.Sprintf("a setback of %d for that rule would leave some", setback)
	}
	return "that road lies inside the rule's areas, so only turning the rule off would leave some"
}
