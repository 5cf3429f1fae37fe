package region

import (
	"context"
	"fmt"
	"math"

	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

const minServed = "haul.min_served"

// byDemandServed removes the networks that too little of the demand can reach. A plan may use several
// networks, so it is judged as a whole instead.
func byDemandServed(_ context.Context, m *measure.Inputs) (prepared, error) {
	if m.Rules.Haul == nil || m.Rules.Facilities != nil {
		return nil, nil
	}
	demandOf, err := m.Demand()
	return func(_ context.Context, boundary *osmgraph.Zone) (Cutter, error) {
		roads, demand := m.Travel(), demandOf(boundary)
		total, onNetwork := 0.0, map[int32]float64{}
		for _, d := range demand {
			if total += d.Amount; d.Edge >= 0 {
				onNetwork[roads.NetworkOf(d.Edge)] += d.Amount
			}
		}
		served := func(edge int32) float64 {
			return onNetwork[roads.NetworkOf(edge)] / max(total, math.SmallestNonzeroFloat64)
		}
		given := m.Rules.Haul.MinServed
		tooLittle := func(edge int32, least float64) bool { return served(edge) < least*(1-1e-12) }
		return Cutter{
			Dials: []advice.Dial{advice.Scale{
				Key: minServed, Kind: "the share of the demand", Subject: "the share of the demand that must be able to reach it is",
				Unit: func(share float64) string { return fmt.Sprintf("%.4g%%", 100*share) },
				Off:  advice.Change{Words: "no demand need be able to reach it", Set: []string{minServed + "=0"}},
			}.Dial(given, min(given, 0.001))},
			CutUnder: func(t advice.Trial) func(*Edge) {
				least := t.ValueOr(minServed, given)
				return func(e *Edge) {
					if tooLittle(e.ID, least) {
						e.RemoveAll(osmgraph.ByUnserved)
					}
				}
			},
			Judge: func(p *osmgraph.Parcel) []string {
				if tooLittle(p.Entrance.Edge, given) && (!p.Outside || m.Rules.Haul.Scope == rule.WholeSource) {
					return []string{osmgraph.ByUnserved}
				}
				return nil
			},
		}, nil
	}, err
}
