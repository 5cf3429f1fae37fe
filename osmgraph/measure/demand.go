package measure

import (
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

// demandOf returns the features of the job's file. Without a file it returns the homes.
func demandOf(haul *rule.Haul, countHomes func() ([]scenario.Homes, error)) (demand []travel.Demand, err error) {
	if haul.From.File != "" {
		for _, d := range haul.Demand {
			points := pointsOf(d.Geometry)
			for _, p := range points {
				demand = append(demand, travel.Demand{Position: p, Amount: d.Amount / float64(len(points))})
			}
		}
		return slices.DeleteFunc(demand, func(d travel.Demand) bool { return !(d.Amount > 0) }), nil
	}
	homes, err := countHomes()
	demand = make([]travel.Demand, len(homes))
	for i, h := range homes {
		demand[i] = travel.Demand{Position: h.Position, Amount: h.Amount}
	}
	return demand, err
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
