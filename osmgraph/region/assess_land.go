package region

import (
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
)

// A parcelJudge holds parcels against the setbacks and exclusions.
type parcelJudge struct {
	*scenario.Model
	// A rule that keeps its distance from the coastline rules out the open sea too. seaReason is its reason, or "".
	seaReason string
	inSea     func() func(orb.Point) bool
}

// judgeSetbacks returns a function that lists the setbacks and exclusions that rule out a parcel. In a job with
// plots, an area needs only enough free land. If it lacks that, it fails the rules that took its land, and plot.
func judgeSetbacks(m *scenario.Model) func(*osmgraph.Parcel) []string {
	j := parcelJudge{Model: m, inSea: sync.OnceValue(m.SeaTest)}
	if i := slices.IndexFunc(m.Rules.Exclude, func(r rule.Rule) bool { return slices.Contains(r.Tags["natural"], "coastline") }); i >= 0 {
		j.seaReason = rule.ByExclusion + m.Rules.Exclude[i].Name
	}
	return j.judge
}

func (j parcelJudge) judge(p *osmgraph.Parcel) (reasons []string) {
	obstacles, byLand := j.Obstacles, j.Rules.PlotArea > 0 && p.Area != nil
	if byLand {
		obstacles = slices.Concat(obstacles, j.PlotObstacles)
	}
	var broken []scenario.Obstacle
	own := map[orb.Bound]bool{} // two rules may take one building
	for _, o := range obstacles {
		rest, setAside := j.WithoutOwn(o, p)
		for _, i := range setAside {
			own[geom.Bound(o.Shapes.At(i))] = true
		}
		breaks := rest.TakesUpRoad() && breaksSetback(p, &rest)
		if breaks {
			broken = append(broken, rest)
		}
		if breaks || o.Reason == j.seaReason && j.inSea()(p.Position) {
			reasons = append(reasons, o.Reason)
		}
	}
	slope := slopeLimitOf(j.Rules)
	if p.OwnBuildings = len(own); !byLand {
		return append(reasons, slope.judge(p.Slope)...)
	}
	const enough = 0.99
	if p.Free = j.freeLand(p, broken, slices.Contains(reasons, j.seaReason)); p.Free >= enough*j.Rules.PlotArea {
		return slope.judgeLand(p, j.Rules.PlotArea, broken)
	}
	return slices.Concat(reasons, []string{osmgraph.ByPlot}, slope.judge(p.Slope))
}

// freeLand returns the size of the largest connected piece of a parcel that keeps clear of the obstacles.
func (j parcelJudge) freeLand(p *osmgraph.Parcel, obstacles []scenario.Obstacle, nearSea bool) float64 {
	polygons, size := geom.Polygons(p.Shape), p.Area.Size()
	if len(obstacles) == 0 && len(polygons) == 1 && !nearSea {
		return size
	}
	if slices.ContainsFunc(obstacles, func(o scenario.Obstacle) bool { return o.Covers(p) }) {
		return 0
	}
	// A line without a setback takes no land, but it does divide it.
	const hairline = 0.005 // metres
	largest := func(tolerance float64) (size float64) {
		for _, piece := range geo.Pieces(polygons, tolerance, func(line orb.LineString, left []geo.Interval) []geo.Interval {
			for i := 0; i < len(obstacles) && len(left) > 0; i++ {
				left = geo.Subtract(left, obstacles[i].Within(line, left, hairline))
			}
			return left
		}) {
			if piece.Size > size && (!nearSea || !j.inSea()(piece.Inside)) {
				size = piece.Size
			}
		}
		return size
	}
	const accuracy = 2e-4
	free := largest(accuracy * size)
	if free > 0 && free < size/4 { // a small piece of a large parcel needs a closer look
		free = largest(accuracy * max(free, 100))
	}
	return free
}

// breaksSetback reports whether any part of a parcel is within the setback of one of an obstacle's objects.
func breaksSetback(p *osmgraph.Parcel, o *scenario.Obstacle) bool {
	if !o.Index().Any(p.Position, p.Radius+o.Greatest()) {
		return false
	}
	// The nearest object to the parcel's outline settles most cases.
	hit, _ := o.Index().Nearest(p.Shape)
	if hit.Distance <= o.Setback(hit.Shape) {
		return true
	}
	outlineIsClear, searchRadius := hit.Distance > o.Greatest(), p.Radius
	if !outlineIsClear {
		searchRadius += o.Greatest()
	}
	return slices.ContainsFunc(o.Near(p.Position, searchRadius), func(i int) bool {
		shape := o.Shapes.At(i)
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
