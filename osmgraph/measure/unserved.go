package measure

import (
	"context"
	"fmt"
	"math"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/travel"
)

// unserved removes the networks that too little of the demand can reach. It also stores what haulLimits
// needs, since haul must be measured on the whole source.
type unserved struct{ unmeasured }

const byUnserved, minServed = "unserved", "haul.min_served"

// farFromTruckRoads is a gap in metres. Demand that lies farther than this from any truck road is
// reported.
const farFromTruckRoads = 2000

func (unserved) Describe() Description {
	return Description{Reasons: map[string]string{byUnserved: "Too little of the demand can reach it"}}
}

func (unserved) Prepare(ctx context.Context, m *scenario.Model) (Prepared, error) {
	if m.Rules.Haul == nil {
		return nil, nil
	}
	whole, err := travel.NewSource(ctx, m.Source)
	return func(_ context.Context, boundary *osmgraph.Zone) (Cutter, error) {
		var scope *geo.Area
		if boundary != nil && m.Rules.Haul.Scope != rule.WholeSource {
			scope = boundary.Area
		}
		demand := whole.DemandIn(scope)
		total, onNetwork := 0.0, map[int32]float64{}
		for _, d := range demand {
			if total += d.Amount; d.Edge >= 0 {
				onNetwork[whole.NetworkOf(d.Edge)] += d.Amount
			}
		}
		served := func(edge int32) float64 {
			return onNetwork[whole.NetworkOf(edge)] / max(total, math.SmallestNonzeroFloat64)
		}
		given := m.Rules.Haul.MinServed
		tooLittle := func(edge int32, least float64) bool { return served(edge) < least*(1-1e-12) }
		return Cutter{
			Dials: []Dial{scale{
				key: minServed, kind: "the share of the demand", subject: "the share of the demand that must be able to reach it is",
				unit: func(share float64) string { return fmt.Sprintf("%.4g%%", 100*share) },
				off:  Change{"no demand need be able to reach it", []string{minServed + "=0"}},
			}.dial(given, min(given, 0.001))},
			CutUnder: func(t Trial) func(*Edge) {
				least := t.valueOr(minServed, given)
				return func(e *Edge) {
					if tooLittle(e.ID, least) {
						e.RemoveAll(byUnserved)
					}
				}
			},
			Judge: func(p *osmgraph.Parcel) []string {
				if tooLittle(p.Entrance.Edge, given) && (!p.Outside || m.Rules.Haul.Scope == rule.WholeSource) {
					return []string{byUnserved}
				}
				return nil
			},
			Store: func(g *osmgraph.Graph, sourceEdges []int32) error {
				measured, networks := flat.NewSet(len(g.Edges)), map[int32]bool{}
				for _, s := range g.Spans {
					if s.RemovedBy == "" {
						measured.Add(s.Edge)
						networks[whole.NetworkOf(sourceEdges[s.Edge])] = true
					}
				}
				for _, p := range g.Parcels {
					measured.Add(p.Entrance.Edge)
				}
				whole.Region(g, sourceEdges, measured, demand).Store()
				reportDemand(g, demand, m.Rules.Haul.From.File != "", func(d travel.Demand) bool { return len(networks) == 0 || networks[whole.NetworkOf(d.Edge)] })
				g.Info.Demand.WholeSource = m.Rules.Haul.Scope == rule.WholeSource
				return nil
			},
		}, nil
	}, err
}

// reportDemand counts a region's demand, and warns of what cannot get to a candidate.
func reportDemand(g *osmgraph.Graph, demand []travel.Demand, fromFile bool, arrives func(travel.Demand) bool) {
	all := &osmgraph.DemandInfo{Points: len(demand)}
	g.Info.Demand = all
	for _, d := range demand {
		all.Amount += d.Amount
		if d.Edge < 0 || d.Gap > farFromTruckRoads {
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
			part(all.OffRoadPoints, all.OffRoadAmount), words.Length(farFromTruckRoads)))
	}
	if matters(all.CutOffAmount) {
		g.Info.Warn(words.Warnf("demand_cut_off", brief).With("%s cannot reach any candidate by truck, and are left out of the haul", part(all.CutOffPoints, all.CutOffAmount)))
	}
}
