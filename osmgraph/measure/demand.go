package measure

import (
	"context"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/shape"
	"outskirts/osmgraph/travel"
)

// demandOf returns the demand: the features of the job's haul.from, or the homes if that names no file.
func demandOf(haul *rule.Haul, homes func() (*dwellers, error)) (*dwellers, error) {
	if haul.From.File == "" {
		return homes()
	}
	demand := newDwellers(1)
	for _, d := range haul.Demand {
		points := pointsOf(d.Geometry)
		for _, p := range points {
			if amount := d.Amount / float64(len(points)); amount > 0 {
				demand.add(p, nil, 1, amount)
			}
		}
	}
	demand.joints = slices.Repeat([]travel.Joint{travel.NoJoint}, len(demand.positions))
	return demand, nil
}

// countHomes returns the homes of a source, which serve both as demand and as people.
func countHomes(ctx context.Context, s *scenario.Source) (*dwellers, error) {
	homes, err := s.CountHomes(ctx)
	d := newDwellers(1)
	d.positions, d.columns[0] = make([]orb.Point, 0, len(homes)), make([]float64, 0, len(homes))
	d.joints = slices.Repeat([]travel.Joint{travel.NoJoint}, len(homes))
	for i, h := range homes {
		d.add(h.Position, nil, 1, h.Amount)
		if l := h.Link; l != nil {
			d.joints[i] = travel.Joint{Point: osmgraph.Point{Edge: l.Edge, Offset: l.From}, Gap: l.Gap}
		}
	}
	return d, err
}

// pointsOf returns the points of a MultiPoint, or one point on any other shape.
func pointsOf(g orb.Geometry) orb.MultiPoint {
	if points, several := g.(orb.MultiPoint); several {
		return points
	}
	return orb.MultiPoint{shape.PointOn(g)}
}

// reportDemand counts a region's demand, and warns of what cannot get to a candidate.
func reportDemand(g *osmgraph.Graph, demand []travel.Demand, fromFile bool, arrives func(travel.Demand) bool) {
	all := &osmgraph.DemandInfo{Points: len(demand)}
	g.Info.Demand = all
	for _, d := range demand {
		all.Amount += d.Amount
		if d.Edge < 0 || d.Gap > osmgraph.FarthestRoad {
			all.OffRoadPoints, all.OffRoadAmount = all.OffRoadPoints+1, all.OffRoadAmount+d.Amount
		}
		if d.Edge < 0 || !arrives(d) {
			all.CutOffPoints, all.CutOffAmount = all.CutOffPoints+1, all.CutOffAmount+d.Amount
		}
	}
	part := func(points int, amount float64) string {
		return fmt.Sprintf("%d of %d demand points, with %s of the amount,", points, all.Points, words.Percent(amount/all.Amount))
	}
	if all.Points == 0 {
		g.Info.Warn(words.Warnf("no_demand", "the region has no demand, so its haul cannot be measured; check haul.from, or set haul.scope: source"))
	}
	const brief = "some demand reaches no truck road, or none that leads to a candidate"
	// Every map has a few huts far from any road, but a row of the user's own file matters.
	matters := func(amount float64) bool { return amount > 0 && (fromFile || amount >= all.Amount/100) }
	if matters(all.OffRoadAmount) {
		g.Info.Warn(words.Warnf("demand_off_road", brief).With("%s lie over %s from any truck road; each joins the nearest, if there is one, and its gap counts as haul",
			part(all.OffRoadPoints, all.OffRoadAmount), words.GivenLength(osmgraph.FarthestRoad)))
	}
	if matters(all.CutOffAmount) {
		g.Info.Warn(words.Warnf("demand_cut_off", brief).With("%s cannot reach any candidate by truck, and are left out of the haul", part(all.CutOffPoints, all.CutOffAmount)))
	}
}
