package region

import (
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
)

// A parcelJudge checks parcels against the setbacks and exclusions.
type parcelJudge struct {
	*scenario.Model
	// An exclusion that takes the coastline rules out the open sea too. seaReason is the reason of that exclusion, or
	// "" if there is none.
	seaReason string
	toCoast   func(orb.Point) float64
}

// judgeSetbacks returns a function that lists the setbacks and exclusions that rule out a parcel. In a job with plots,
// a parcel that is an area may break them as long as it has enough free land for a plot. If it has too little, its
// reasons are the rules that took its land, and [osmgraph.ByPlot].
func judgeSetbacks(m *scenario.Model) func(*osmgraph.Parcel) []string {
	j := parcelJudge{Model: m, toCoast: m.ToCoast()}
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
		breach, breaks := breachOf(p, &rest)
		if breaks {
			broken, p.Breaches = append(broken, rest), append(p.Breaches, breach)
		}
		if breaks || o.Reason == j.seaReason && j.toCoast(p.Position) < 0 {
			reasons = append(reasons, o.Reason)
		}
	}
	slope := slopeLimitOf(j.Rules)
	if p.OwnBuildings = len(own); !byLand {
		return append(reasons, slope.judge(p.Slope)...)
	}
	const enough = 0.99
	if p.Free = j.freeLand(p, broken, slices.Contains(reasons, j.seaReason)); p.Free >= enough*j.Rules.PlotArea {
		p.Breaches = nil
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
			if piece.Size > size && (!nearSea || j.toCoast(piece.Inside) >= 0) {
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

// breachOf reports whether any part of a parcel is within the setback of one of an obstacle's objects. If so, it
// returns the distance to such an object, and that object's setback.
func breachOf(p *osmgraph.Parcel, o *scenario.Obstacle) (_ osmgraph.Breach, breaks bool) {
	if !o.TakesUpRoad() || !o.Index().Any(p.Position, p.Radius+o.Greatest()) {
		return osmgraph.Breach{}, false
	}
	breach := func(object int, distance float64) (osmgraph.Breach, bool) {
		return osmgraph.Breach{Reason: o.Reason, Distance: distance, Setback: o.Setback(object)}, distance <= o.Setback(object)
	}
	if p.Area != nil {
		for _, i := range o.Near(p.Position, p.Radius) {
			for line := range geom.Lines(o.Shapes.At(i)) {
				if p.Area.Contains(line[0]) {
					return breach(i, 0)
				}
			}
		}
	}
	// Otherwise the object nearest to the parcel's outline decides, unless a farther one has a greater setback.
	hit, _ := o.Index().Nearest(p.Shape)
	if b, breaks := breach(hit.Shape, hit.Distance); breaks || hit.Distance > o.Greatest() {
		return b, breaks
	}
	for _, i := range o.Near(p.Position, p.Radius+o.Greatest()) {
		to, _ := geo.NewIndex([]orb.Geometry{o.Shapes.At(i)}).Nearest(p.Shape)
		if b, breaks := breach(i, to.Distance); breaks {
			return b, true
		}
	}
	return osmgraph.Breach{}, false
}
