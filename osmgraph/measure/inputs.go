package measure

import (
	"context"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/travel"
)

// Inputs are what a measure is prepared from: a scenario, and the services that are built on it when they are
// first needed. They are safe for concurrent use.
type Inputs struct {
	*scenario.Model
	Travel func() *travel.Service
	// Demand returns a function that gives the demand of a region, joined to the truck roads. It needs rules with haul.
	Demand func() (DemandOf, error)

	// homes returns the source's homes. It may be called only if the rules ask for homes to be counted.
	homes  func() (*dwellers, error)
	demand work.Memo[*rule.Haul, func() (DemandOf, error)]
}

// DemandOf returns the demand that counts for the region with the given boundary, which may be nil.
type DemandOf func(boundary *osmgraph.Zone) []travel.Demand

// NewInputs returns the inputs of a scenario. It reuses those of the parent's services that are still valid for the
// scenario. The parent may be nil. The new services use ctx for all their work, even after NewInputs has returned.
func NewInputs(ctx context.Context, m *scenario.Model, parent *Inputs) *Inputs {
	in, s := &Inputs{Model: m}, m.Joined
	if parent != nil && parent.Joined == s {
		in.Travel, in.homes, in.demand = parent.Travel, parent.homes, parent.demand
	} else {
		in.Travel = sync.OnceValue(func() *travel.Service {
			return travel.New(s.Network, s.Ferries, s.Rules.Roads.Main, s.Rules.Roads.MinNetwork)
		})
		in.homes = sync.OnceValues(func() (*dwellers, error) { return countHomes(ctx, s) })
	}
	if m.Rules.Haul != nil {
		in.Demand, _ = in.demand.Get(m.Rules.Haul.ForDemand(), func(haul *rule.Haul) (func() (DemandOf, error), error) {
			return sync.OnceValues(func() (DemandOf, error) { return in.joinDemand(ctx, haul) }), nil
		})
	}
	return in
}

func (in *Inputs) joinDemand(ctx context.Context, haul *rule.Haul) (DemandOf, error) {
	all, err := demandOf(haul, in.homes)
	if err != nil {
		return nil, err
	}
	all.joining.Do(func() { all.failure = in.Travel().Join(ctx, all.positions, all.joints) })
	return func(boundary *osmgraph.Zone) (demand []travel.Demand) {
		contains := func(orb.Point) bool { return true }
		if haul.Scope == rule.WholeSource {
			boundary = nil
		} else if boundary != nil {
			contains = boundary.Area.ManyPoints()
		}
		rows := slices.DeleteFunc(all.rowsIn(boundary), func(i int32) bool { return !contains(all.positions[i]) })
		demand = slices.Grow(demand, len(rows))
		for _, i := range rows {
			demand = append(demand, travel.Demand{Position: all.positions[i], Amount: all.columns[0][i], Joint: all.joints[i]})
		}
		return demand
	}, all.failure
}

// ForMeasures returns a copy of the inputs with the same services, and the model that [scenario.Model.ForMeasures]
// returns.
func (in Inputs) ForMeasures() *Inputs {
	in.Model = in.Model.ForMeasures()
	return &in
}
