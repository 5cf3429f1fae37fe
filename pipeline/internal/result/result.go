// Package result holds what a run finds, in the form of run.json and of each region's result.json.
// docs/outputs.md describes the fields.
package result

import (
	"slices"
	"time"

	"github.com/paulmach/orb"

	"outskirts/internal/checked"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/pipeline/internal/job"
	"outskirts/solver"
)

// The statuses of a region.
const (
	Solved      = "solved"
	NoCandidate = "no_candidate"
	Failed      = "failed"
	// Ingested is the status after ingest alone, so it appears in no run.json.
	Ingested = "ingested"
)

// A Run is the content of run.json.
type Run struct {
	Version string    `json:"version"`
	Started time.Time `json:"started"`
	Seconds float64   `json:"seconds"`
	// Previous is the start of the folder's run before this one, and Changes the differences from it.
	Previous time.Time `json:"previous,omitzero"`
	Changes  []Change  `json:"changes"`
	// Material says that one of the changes is material.
	Material bool `json:"material"`
	// History has the rows of history.csv, including those of this run.
	History []Event `json:"-"`
	// NotCompared names the regions that have no current result to compare.
	NotCompared []string `json:"not_compared,omitempty"`
	Regions     []Region `json:"regions"`
	// Scenarios is empty for a job without any. See [Run.SetScenarios].
	Scenarios []Scenario `json:"scenarios,omitempty"`
	// Sums has the checksums of the other files that span all regions.
	Sums checked.Sums `json:"sha256,omitempty"`
	// GeoPackageKey changes whenever the GeoPackage must be rewritten. It is "" for a run without one.
	GeoPackageKey string `json:"geopackage_key,omitempty"`
	// Assessed has one row for each given place, in the input's order. It is too long for run.json:
	// export.ReadAssessed merges it from the regions' files.
	Assessed []Assessed `json:"-"`
	// Layouts has a Layout for each entry of the job, and Settings are the settings in effect. Together they decide the
	// layers and their fields.
	Layouts  []Layout     `json:"-"`
	Settings job.Settings `json:"-"`
}

// A Region says what a run did with one region.
type Region struct {
	Name   string `json:"name"`
	ID     string `json:"region_id"`
	Status string `json:"status"`
	Error  string `json:"error"`
	// Notices are all of the region's warnings, with their codes. Warnings has only their texts, and leaves out the
	// remote ones, which are about something far from every result.
	Warnings []string        `json:"warnings"`
	Notices  []words.Warning `json:"notices"`
	// Reused says that nothing was computed, and GraphReused that the source was not read for it.
	Reused      bool `json:"reused"`
	GraphReused bool `json:"graph_reused"`
	// Skipped marks a region that --region left out. Its files are as an earlier run wrote them.
	Skipped bool `json:"skipped,omitempty"`
	// Stale says that the folder holds results of an earlier run that are out of date: the region has
	// failed since, or its Answer no longer matches the job or the data.
	Stale bool `json:"stale,omitempty"`
	// Folder is the region's subfolder, or "" if it has no files.
	Folder string `json:"folder"`
	// AssessList identifies the list of places that the region assesses. It is 0 for the job's own list. Otherwise it
	// is the number of the first entry under the job's regions key that has the same list as this region.
	AssessList int `json:"assess_list,omitzero"`
	// Damaged names the files of a kept result that are gone or have changed, and so must not be read.
	Damaged []string `json:"-"`
	// Provenance says what the Answer was made from. It is nil if that is not known.
	Provenance *Provenance `json:"-"`
	// Baseline is nil if the Answer itself is the baseline.
	Baseline *Baseline `json:"-"`
	// Answer is the last good one if the region has failed, or nil if it never had one.
	*Answer
}

// An Answer is what solving one region gives. It depends on the graph and the settings alone.
type Answer struct {
	// RegionID goes into the rows of the answer's layers. It is not stored, so it must be set again before an answer is
	// marked as stale.
	RegionID string   `json:"-"`
	Centers  []Center `json:"centers"`
	// Tradeoff has the best candidate under each of several limits on the mean haul, by rising haul.
	Tradeoff []Center `json:"tradeoff,omitempty"`
	// Plan is nil unless the job asks for a plan and one was found. With a plan, Tradeoff is empty, and LeastMean is
	// the least mean haul found for any plan.
	Plan *Plan `json:"plan,omitempty"`
	// LeastMean and LeastMinutes are the mean haul, in metres and in minutes, of one candidate: the one with the least
	// mean haul in the unit of haul.by. MetresLimit or MinutesLimit is the limit on the mean that was in force. Each
	// field is 0 if there is no such figure.
	LeastMean    float64      `json:"least_haul_mean_m,omitempty"`
	LeastMinutes float64      `json:"least_haul_mean_min,omitempty"`
	MetresLimit  float64      `json:"haul_limit_m,omitempty"`
	MinutesLimit float64      `json:"haul_limit_min,omitempty"`
	Settings     job.Settings `json:"settings"`
	// Candidates is the length of the candidate spans, and Removed that of the region's other roads.
	Candidates float64            `json:"candidates_m"`
	Removed    []osmgraph.Removal `json:"removed"`
	// HasBoundary says that the region is not its whole source.
	HasBoundary bool `json:"has_boundary,omitzero"`
	// AssessedCount is the number of given places that the region has assessed.
	AssessedCount int `json:"assessed,omitzero"`
	// Graph describes the region's graph. Its warnings are left out, since Region.Warnings has them.
	Graph  osmgraph.Info `json:"graph"`
	Solver solver.Stats  `json:"solver"`
}

// MarkedStale returns a copy of the answer whose centers and trade-off have its RegionID, and are marked as
// out of date.
func (a Answer) MarkedStale() *Answer {
	return a.withCenters(func(c *Center) { c.RegionID, c.Stale = a.RegionID, true })
}

// withCenters returns a copy of the answer with a change to each center and each point of the trade-off.
func (a Answer) withCenters(change func(*Center)) *Answer {
	a.Centers, a.Tradeoff = slices.Clone(a.Centers), slices.Clone(a.Tradeoff)
	for _, centers := range [][]Center{a.Centers, a.Tradeoff} {
		for i := range centers {
			change(&centers[i])
		}
	}
	return &a
}

// WithStaleCenters returns a copy of the run in which each center has the ID and the Stale flag of its region.
func (run *Run) WithStaleCenters() *Run {
	marked := *run
	marked.Regions = slices.Clone(run.Regions)
	for i, r := range run.Regions {
		if r.Answer != nil {
			marked.Regions[i].Answer = r.withCenters(func(c *Center) { c.RegionID, c.Stale = r.ID, r.Stale })
		}
	}
	return &marked
}

// Credit names the source of the run's data, if its licence requires that.
func (run *Run) Credit() string {
	for _, form := range run.Forms() {
		if credit := form.Kind().Credit; credit != "" {
			return credit
		}
	}
	return ""
}

// TerrainCredit returns the notice that goes with the run's terrain, or "".
func (run *Run) TerrainCredit() string {
	for _, r := range run.Regions {
		if r.Answer != nil && r.Graph.TerrainCredit != "" {
			return r.Graph.TerrainCredit
		}
	}
	for _, s := range run.Scenarios {
		for _, r := range s.Regions {
			if r.Brief != nil && r.TerrainCredit != "" {
				return r.TerrainCredit
			}
		}
	}
	return ""
}

// Count returns the number of regions that have a status.
func (run *Run) Count(status string) (n int) {
	for _, r := range run.Regions {
		if r.Status == status {
			n++
		}
	}
	return n
}

// A Solution is an answer together with the data that its layers and its map are drawn from. Only the Answer is stored.
type Solution struct {
	*Answer
	// Boundary may be nil.
	Boundary orb.MultiPolygon
	// Stretches are all the region's roads.
	Stretches []decide.Stretch
	// Sites include those outside the boundary, and those assumed at the data edge.
	Sites []osmgraph.Site
	// Places explain the answer's centers, and TradeoffPlaces the points of its trade-off.
	Places, TradeoffPlaces []decide.Center
	// Backdrop is the base map. It is empty for a DIMACS graph, and for a graph that release 0.1 stored.
	Backdrop []osmgraph.MapFeature
	// Assessed has the given places that this region has assessed. A place that lies outside this region has no Region,
	// and another region's row may replace its row in Run.Assessed.
	Assessed []Assessed
	// Allocation says which of the plan's Facilities each point or group of demand goes to.
	Allocation []decide.Allocation
}

// Route returns the line from a center along the roads, and then straight to a site that limits it.
func Route(l decide.LimitingSite) orb.LineString {
	if l.Gap > 0 {
		return append(slices.Clip(l.Route), l.SitePoint)
	}
	return l.Route
}
