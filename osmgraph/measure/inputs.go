package measure

import (
	"context"
	"sync"

	"outskirts/geo"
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
	// Homes needs rules that count them.
	Homes func() ([]scenario.Homes, error)
	// Demand returns a function that gives the demand of a region, joined to the truck roads. It needs rules with haul.
	Demand func() (DemandOf, error)
}

// DemandOf returns the demand that counts for a region. Its boundary may be nil.
type DemandOf func(boundary *osmgraph.Zone) []travel.Demand

// NewInputs returns the inputs of a scenario. The context serves for all the work that they do.
func NewInputs(ctx context.Context, m *scenario.Model) *Inputs {
	in := &Inputs{Model: m}
	in.Travel = sync.OnceValue(func() *travel.Service {
		return travel.New(m.Network, m.Ferries, m.Rules.Roads.Main, m.Rules.Roads.MinNetwork)
	})
	in.Homes = sync.OnceValues(func() ([]scenario.Homes, error) { return m.CountHomes(ctx) })
	in.Demand = sync.OnceValues(func() (DemandOf, error) {
		all, err := demandOf(in)
		if err != nil {
			return nil, err
		}
		finder := sync.OnceValue(func() func(*geo.Area) []travel.Demand { return travel.DemandFinder(all) })
		return func(boundary *osmgraph.Zone) []travel.Demand {
			if boundary == nil || m.Rules.Haul.Scope == rule.WholeSource {
				return all
			}
			return finder()(boundary.Area)
		}, in.Travel().Join(ctx, all)
	})
	return in
}
