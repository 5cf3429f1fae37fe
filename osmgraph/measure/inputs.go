package measure

import (
	"context"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/shape"
	"outskirts/osmgraph/travel"
)

// Inputs are what a measure is prepared from: a scenario, and the services that are built on it when they are
// first needed. They are safe for concurrent use.
type Inputs struct {
	*scenario.Model
	Travel func() *travel.Service
	// Demand returns all the demand, joined to the truck roads. It needs rules with haul.
	Demand func() ([]travel.Demand, error)
}

// NewInputs returns the inputs of a scenario. The context serves for all the work that they do.
func NewInputs(ctx context.Context, m *scenario.Model) *Inputs {
	in := &Inputs{Model: m}
	in.Travel = sync.OnceValue(func() *travel.Service { return travel.New(m.Network, m.Rules.Roads.Main, m.Rules.Roads.MinNetwork) })
	in.Demand = sync.OnceValues(func() ([]travel.Demand, error) {
		demand, err := demandOf(ctx, m.Source)
		if err != nil {
			return nil, err
		}
		return demand, in.Travel().Join(ctx, demand)
	})
	return in
}

// DemandOf returns the demand that counts for a region. Its boundary may be nil.
func (in *Inputs) DemandOf(all []travel.Demand, boundary *osmgraph.Zone) []travel.Demand {
	if boundary == nil || in.Rules.Haul.Scope == rule.WholeSource {
		return all
	}
	return travel.DemandIn(all, boundary.Area)
}

// demandOf returns the features of the job's file. Without a file it returns the homes.
func demandOf(ctx context.Context, s *scenario.Source) (demand []travel.Demand, err error) {
	if s.Rules.Haul.From.File != "" {
		for _, d := range s.Rules.Haul.Demand {
			points, several := d.Geometry.(orb.MultiPoint)
			if !several {
				points = orb.MultiPoint{shape.PointOn(d.Geometry)}
			}
			for _, p := range points {
				demand = append(demand, travel.Demand{Position: p, Amount: d.Amount / float64(len(points))})
			}
		}
		return slices.DeleteFunc(demand, func(d travel.Demand) bool { return !(d.Amount > 0) }), nil
	}
	homes, err := s.CountHomes(ctx)
	demand = make([]travel.Demand, len(homes))
	for i, h := range homes {
		demand[i] = travel.Demand{Position: h.Position, Amount: h.Amount}
	}
	return demand, err
}
