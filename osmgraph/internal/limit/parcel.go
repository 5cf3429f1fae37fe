package limit

import (
	"slices"
	"strings"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/rule"
	"outskirts/osmgraph/internal/source"
)

// judgeSetbacks returns a function that lists the setbacks and exclusions that a parcel breaks.
func judgeSetbacks(m *source.Model) func(*graph.Parcel) []string {
	// A rule that keeps its distance from the coastline rules out the open sea too.
	inSea, seaReason := sync.OnceValue(m.SeaTest), ""
	if i := slices.IndexFunc(m.Rules.Exclude, func(r rule.Rule) bool { return slices.Contains(r.Tags["natural"], "coastline") }); i >= 0 {
		seaReason = rule.ByExclusion + m.Rules.Exclude[i].Name
	}
	return func(p *graph.Parcel) (reasons []string) {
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
