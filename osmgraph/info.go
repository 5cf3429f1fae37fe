package osmgraph

import (
	"time"

	"outskirts/internal/words"
)

// Info describes how a graph was made.
type Info struct {
	Name   string `json:"name"`
	Source string `json:"source"` // the file's name, without its folder; several are joined by " + "
	// Files is empty unless the source has several.
	Files []SourceFile `json:"source_files,omitempty"`
	// OSM is false for a DIMACS graph.
	OSM bool `json:"osm"`
	// Date is the date of the source's data, or zero if the source does not give one. For several files it is the
	// oldest of their dates.
	Date time.Time `json:"date,omitzero"`
	// Joined says that crossings were made junctions.
	Joined bool `json:"joined"`
	// Coverage says in words what the source was taken to cover.
	Coverage string `json:"coverage,omitempty"`
	// MaxSensitivity is the highest sensitivity that an unknown site beyond the data edge is assumed to
	// have.
	MaxSensitivity float64    `json:"max_sensitivity"`
	Rules          []RuleInfo `json:"rules,omitempty"`
	// Checked names the topics that the rules cover, such as slope. Package osmgraph leaves it to its callers to fill
	// in.
	Checked  []string        `json:"checked,omitempty"`
	Counts   Counts          `json:"counts"`
	Warnings []words.Warning `json:"warnings,omitempty"`
	// TerrainCredit is the notice that goes with a downloaded terrain.
	TerrainCredit string `json:"terrain_credit,omitempty"`
	// Limits are those of the rules.
	Limits
	// MaxMainRoad is, in a result, the job's limit on the distance to a main road. In a stored graph it is 0, except in
	// format 2, where it is the limit under which the graph's spans were cut.
	MaxMainRoad float64 `json:"max_main_road_m,omitzero"`
	// Demand is nil for a graph without haul.
	Demand *DemandInfo `json:"demand,omitempty"`
	// People is nil for a graph without Rings.
	People *PeopleInfo `json:"people,omitempty"`
	// NoCandidate is empty in a graph. In a run's result it holds the search's explanation of why there is no center or
	// plan.
	NoCandidate string `json:"no_candidate,omitempty"`
}

// A SourceFile is one of the extracts that make up a source.
type SourceFile struct {
	Name string    `json:"name"`
	Date time.Time `json:"date,omitzero"`
}

// DemandInfo counts the demand of a region, and the parts of it that no truck can fetch.
type DemandInfo struct {
	Points int     `json:"points"`
	Amount float64 `json:"amount"`
	// By is the job's haul.by: distance or time. It is "" in a graph of format 1 or 2, which has no minutes.
	By string `json:"by,omitzero"`
	// ForPlans says that the graph was made with facilities. MinServed is then the job's haul.min_served, which applies
	// to the plan and has removed no road.
	ForPlans  bool    `json:"for_plans,omitzero"`
	MinServed float64 `json:"min_served,omitzero"`
	// WholeSource says that the demand outside the region counts too.
	WholeSource bool `json:"whole_source"`
	// The off-road figures count the demand that has no truck road within 2 km.
	OffRoadPoints int     `json:"off_road_points"`
	OffRoadAmount float64 `json:"off_road_amount"`
	// The cut-off figures count the demand from which a truck cannot drive to any candidate.
	CutOffPoints int     `json:"cut_off_points"`
	CutOffAmount float64 `json:"cut_off_amount"`
}

// RuleInfo describes one rule as it was applied to the source.
type RuleInfo struct {
	Name        string  `json:"name"`
	Selects     string  `json:"selects"`               // its tags or its file, in words
	Sensitivity float64 `json:"sensitivity,omitempty"` // 0 for an exclusion
	Setback     float64 `json:"setback_m"`
	Matches     int     `json:"matches"`
	PlotOnly    bool    `json:"plot_only,omitempty"`
	// Measured says that the graph holds the rule's objects near its candidates. If it is set, a center that has no
	// clearance for the rule has none of the rule's objects in range. Otherwise a missing clearance says nothing.
	Measured bool `json:"measured,omitempty"`
}

// Counts gives the size of a graph, and the numbers of faults that were found in its source.
type Counts struct {
	Vertices  int `json:"vertices"`
	Edges     int `json:"edges"`
	Crossings int `json:"crossings"`
	Sites     int `json:"sites"`
	// NetworksWithoutSite counts the region's networks that no site joins.
	NetworksWithoutSite int `json:"networks_without_site"`
	// Streets is the length of the region's residential streets. BareStreets is the length of those that
	// are empty, which means that no mapped home is nearby.
	Streets     float64 `json:"streets_m"`
	BareStreets float64 `json:"bare_streets_m"`
	// Road is the length of the region's own road. MappedSites counts the sites that join that road, without the
	// presumed homes and the sites assumed at the data edge.
	Road        float64 `json:"road_m"`
	MappedSites int     `json:"mapped_sites"`

	// The fields below are counted over the whole source.
	DroppedNetworks int `json:"source_dropped_networks"`
	CutRoads        int `json:"source_cut_roads"`
	BrokenAreas     int `json:"source_broken_areas"`
	// OutsideCoverage is the length of the road that lies outside the coverage.
	OutsideCoverage float64 `json:"source_outside_coverage_m"`
	// UnreadableLimits counts the limits on weight, height or width that could not be read.
	UnreadableLimits int `json:"source_unreadable_limits,omitempty"`
}

// Warn adds a warning, unless it is empty.
func (info *Info) Warn(warning words.Warning) {
	if warning.Text != "" {
		info.Warnings = append(info.Warnings, warning)
	}
}
