package pipeline

import (
	"math"
	"slices"

	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/run"
)

// SamePlace is the distance in metres up to which a scenario's center counts as one of the base's.
const SamePlace = result.SamePlace

// A Scenario is what one change to the job gives in one region. run.json has the details.
type Scenario struct {
	Name string
	// Description says what it changes, as a clause that can follow "when".
	Description string
	// Status is Solved, NoCandidate or Failed. A scenario that fails leaves its Region's own Status as it is.
	Status Status
	Error  string
	// Reused says that it was up to date.
	Reused bool
	// Centers are as in a Region.
	Centers []Center
	// Moved is the distance in metres from the region's first center to the scenario's. If both are plans, it
	// is the greatest distance from one of the region's new facilities to the nearest of the scenario's.
	// It is NaN unless both have a center.
	Moved float64
}

// addScenarios fills in a region's Scenarios, and the Robustness of its centers. Ingest solves only the scenarios that
// change the rules, so after Ingest the other scenarios are left out.
func addScenarios(o *Region, planned *run.Plan, r run.Region) {
	base := result.Region{Name: r.Name, ID: r.ID}
	if r.Result != nil {
		base.Answer = r.Result.Answer
	}
	whole := &result.Run{Regions: []result.Region{base}}
	whole.SetScenarios(planned.DescribeScenarios(whole.Regions, nil))
	base = whole.Regions[0]
	for i := range o.Centers {
		if c := base.Centers[i]; c.Robustness != nil {
			o.Centers[i].Robustness = &Robustness{c.Robustness.Held, c.Robustness.UnseatedBy, whole.DescribeRobustness(base, c)}
		}
	}
	for _, s := range whole.Scenarios {
		there := s.In(r.ID)
		if there == nil || there.Stale && there.Error == "" {
			continue
		}
		own := Scenario{Name: s.Name, Description: s.Description, Status: Status(there.Status), Error: there.Error, Reused: there.Reused, Moved: math.NaN()}
		if there.Current() {
			if own.Centers = centersOf(there.Centers); len(own.Centers) > 0 && len(o.Centers) > 0 {
				own.Moved = moved(base.Answer, there.Brief)
			}
		}
		o.Scenarios = append(o.Scenarios, own)
	}
}

// Robustness says how a center fares in the scenarios that have a current result for its region.
type Robustness struct {
	// Held counts the scenarios that have a center within 500 m of this one. UnseatedBy names the other scenarios.
	Held       int
	UnseatedBy []string
	// Summary says so for people to read, as in "holds in 22 of 26 changes; lost when ...".
	Summary string
}

// moved returns the distance that [Scenario.Moved] describes. Both answers must have a center.
func moved(base *result.Answer, scenario *result.Brief) (most float64) {
	if base.Plan == nil || scenario.Plan == nil {
		return base.Centers[0].DistanceTo(scenario.Centers[0])
	}
	for _, c := range base.Centers {
		var distances []float64
		for _, other := range scenario.Centers {
			distances = append(distances, c.DistanceTo(other))
		}
		most = max(most, slices.Min(distances))
	}
	return most
}
