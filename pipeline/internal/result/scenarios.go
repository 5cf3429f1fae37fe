package result

import (
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/layer"
)

// SamePlace is the distance in metres up to which a scenario's center counts as one of the base's.
const SamePlace = 500

// A Scenario is a change to the job, with its results. The base (the unchanged job) is not a Scenario: its results are
// the run's own Regions.
type Scenario struct {
	job.ScenarioLabel
	// Regions are in the same order as the run's. A region is missing if --region has left it out of every run of this
	// scenario.
	Regions []ScenarioRegion `json:"regions"`
	// Settings and Layouts mean the same for the scenario as the fields of a Run do for the base.
	Settings job.Settings `json:"-"`
	Layouts  []Layout     `json:"-"`
	// Labels maps a region's ID to what the scenario changes in that region, where that is known. The value is nil if
	// the scenario does not apply to the region, as when a robustness check derived it from another region's value of a
	// key.
	Labels map[string]*job.ScenarioLabel `json:"-"`
}

// ScenariosOf returns the scenarios that apply to a region, each with the label that it has there.
func (run *Run) ScenariosOf(regionID string) (all []Scenario) {
	for _, s := range run.Scenarios {
		if label, known := s.Labels[regionID]; label != nil {
			s.ScenarioLabel = *label
		} else if known {
			continue
		}
		all = append(all, s)
	}
	return all
}

// In returns what the scenario gives in the region with this ID, or nil.
func (s *Scenario) In(regionID string) *ScenarioRegion {
	if i := slices.IndexFunc(s.Regions, func(r ScenarioRegion) bool { return r.ID == regionID }); i >= 0 {
		return &s.Regions[i]
	}
	return nil
}

// A ScenarioRegion says what a scenario gives in one region. Its fields mean what those of a Region do.
type ScenarioRegion struct {
	Name   string `json:"name"`
	ID     string `json:"region_id"`
	Status string `json:"status"`
	Error  string `json:"error"`
	Reused bool   `json:"reused"`
	Stale  bool   `json:"stale,omitempty"`
	// Description and Changes are given if the region's own keys make them differ from the scenario's.
	Description string          `json:"description,omitempty"`
	Changes     []job.KeyChange `json:"changes,omitzero"`
	// Brief is the last good result if the scenario has failed here, or nil if it never had one.
	*Brief
}

// Current reports whether the region has an answer that is up to date. It is false for nil.
func (r *ScenarioRegion) Current() bool { return r != nil && r.Brief != nil && !r.Stale }

// A Brief is the part of an answer that is kept for a scenario.
type Brief struct {
	// Centers have no Clearances.
	Centers []Center `json:"centers"`
	// Plan is nil unless the scenario asks for one and one was found. It has no Steps and no Tradeoff.
	Plan *Plan `json:"plan,omitempty"`
	// NoCandidate says why there is neither a center nor a plan.
	NoCandidate string `json:"no_candidate,omitempty"`
	// Verdicts has the verdicts on the assessed places that lie in the region.
	Verdicts []Verdict `json:"assessed,omitempty"`
	// TerrainCredit names the source of the heights, if its licence requires that.
	TerrainCredit string `json:"terrain_credit,omitempty"`
}

// Found reports whether there is a center or a plan. A plan counts even if it has no new facility.
func (b *Brief) Found() bool { return len(b.Centers) > 0 || b.Plan != nil }

// Near returns the index of the best center within SamePlace of c, or -1.
func (b *Brief) Near(c Center) int {
	return slices.IndexFunc(b.Centers, func(own Center) bool { return c.DistanceTo(own) <= SamePlace })
}

// DistanceTo returns the straight distance to another center, in metres.
func (c Center) DistanceTo(other Center) float64 {
	return geo.Distance(orb.Point{c.Lon, c.Lat}, orb.Point{other.Lon, other.Lat})
}

// A Verdict says whether an assessed place passes.
type Verdict struct {
	// ID is the place's position in the input, from 0. Place is its name, or a label with its position if it has none.
	ID     int      `json:"id"`
	Place  string   `json:"place"`
	Passes bool     `json:"passes"`
	Fails  []string `json:"fails,omitempty"`
}

// Brief returns what a scenario keeps of a solution.
func (s *Solution) Brief() *Brief {
	b := &Brief{Centers: s.withCenters(func(c *Center) { c.Clearances = nil }).Centers, TerrainCredit: s.Graph.TerrainCredit}
	if s.Plan != nil {
		b.Plan = new(*s.Plan)
		b.Plan.Steps, b.Plan.Tradeoff = []PlanFigures{}, nil
	}
	if !b.Found() {
		b.NoCandidate = s.Graph.NoCandidate
	}
	for _, a := range s.Assessed {
		if a.Region != "" {
			b.Verdicts = append(b.Verdicts, Verdict{a.ID, a.Title(), a.Passes(), a.Fails})
		}
	}
	return b
}

// Robustness says how one of the base's centers fares in the scenarios. A scenario counts only if it has a
// current answer for the region: one that failed says nothing for or against the place.
type Robustness struct {
	// Held is the number of scenarios that have a center within SamePlace. First is the number in which that center has
	// rank 1.
	Held  int `json:"held"`
	First int `json:"first"`
	// UnseatedBy names the scenarios that count but have no such center. NotCounted names those that do not count.
	UnseatedBy []string `json:"unseated_by"`
	NotCounted []string `json:"not_counted,omitempty"`
}

// Counted returns the number of scenarios that count.
func (r *Robustness) Counted() int { return r.Held + len(r.UnseatedBy) }

// RobustnessColumn is Held as a share of the scenarios that count.
var RobustnessColumn = func() Column {
	column := layer.RealColumn("robustness", "Robustness", "", func(c *Center) *float64 {
		return new(float64(c.Robustness.Held) / float64(c.Robustness.Counted()))
	})
	return column.NullIf(func(c *Center) bool { return c.Robustness.Counted() == 0 })
}()

// SetScenarios gives the run its scenarios, and each of the base's centers its Robustness.
func (run *Run) SetScenarios(all []Scenario) {
	if run.Scenarios = all; len(all) == 0 {
		return
	}
	for i, r := range run.Regions {
		if r.Answer != nil {
			answer := *r.Answer
			answer.Centers = slices.Clone(answer.Centers)
			for k, c := range answer.Centers {
				answer.Centers[k].Robustness = run.robustness(r, c)
			}
			run.Regions[i].Answer = &answer
		}
	}
}

func (run *Run) robustness(r Region, c Center) *Robustness {
	tally := &Robustness{UnseatedBy: []string{}}
	for _, s := range run.ScenariosOf(r.ID) {
		there := s.In(r.ID)
		if r.Stale || !there.Current() {
			tally.NotCounted = append(tally.NotCounted, s.Name)
			continue
		}
		switch there.Near(c) {
		case -1:
			tally.UnseatedBy = append(tally.UnseatedBy, s.Name)
		case 0:
			tally.First++
			fallthrough
		default:
			tally.Held++
		}
	}
	return tally
}
