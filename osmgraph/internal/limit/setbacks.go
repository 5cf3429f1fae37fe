package limit

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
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
	// A rule that keeps its distance from the coastline rules out the open sea too.
	inSea, seaReason := sync.OnceValue(m.SeaTest), ""
	if i := slices.IndexFunc(m.Rules.Exclude, func(r rule.Rule) bool { return slices.Contains(r.Tags["natural"], "coastline") }); i >= 0 {
		seaReason = rule.ByExclusion + m.Rules.Exclude[i].Name
	}
	judge := func(p *graph.Parcel) (reasons []string) {
		radius := 0.0
		for line := range geom.Lines(p.Shape) {
			for _, corner := range line {
				radius = max(radius, geo.Distance(p.Position, corner))
			}
		}
		for i := range m.Obstacles {
			if o := &m.Obstacles[i]; o.TakesUpRoad() && breaksSetback(p, radius, o) || o.Reason == seaReason && inSea()(p.Position) {
				reasons = append(reasons, o.Reason)
			}
		}
		return reasons
	}
	return everywhere(Cutter{Judge: judge, Order: order, Advise: advise, Cut: func(e *Edge) {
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

// breaksSetback reports whether any part of a parcel is within the setback of one of an obstacle's
// objects. The whole parcel must lie within radius of its position. Sites that belong to the parcel do not
// count.
func breaksSetback(p *graph.Parcel, radius float64, o *source.Obstacle) bool {
	const slack = 1.001 // a long side is no geodesic, and may bulge beyond its corners
	if !o.Index().Any(p.Position, slack*radius+o.Greatest()) {
		return false
	}
	isSites := strings.HasPrefix(o.Reason, rule.BySetback)
	// The nearest object to the parcel's outline settles most cases.
	hit, _ := o.Index().Nearest(p.Shape)
	if hit.Distance <= o.Setback(hit.Shape) && (!isSites || !p.Owns(o.Shapes.At(hit.Shape))) {
		return true
	}
	outlineIsClear, searchRadius := hit.Distance > o.Greatest(), slack*radius
	if !outlineIsClear {
		searchRadius += o.Greatest()
	}
	var near []int
	o.Index().Near(p.Position, searchRadius, func(i int) { near = append(near, i) })
	slices.Sort(near)
	return slices.ContainsFunc(slices.Compact(near), func(i int) bool {
		shape := o.Shapes.At(i)
		if isSites && p.Owns(shape) {
			return false
		}
		for line := range geom.Lines(shape) {
			if p.Area != nil && p.Area.Contains(line[0]) {
				return true
			}
		}
		if outlineIsClear {
			return false
		}
		to, _ := geo.NewIndex([]orb.Geometry{shape}).Nearest(p.Shape)
		return to.Distance <= o.Setback(i)
	})
}
