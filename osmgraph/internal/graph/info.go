package graph

import (
	"time"

	"outskirts/osmgraph/internal/keys"
)

// Info describes how a graph was made. osmgraph.Info explains its fields, and those of the types below.
type Info struct {
	Name           string     `json:"name"`
	Source         string     `json:"source"`
	OSM            bool       `json:"osm"`
	Date           time.Time  `json:"date,omitzero"`
	Joined         bool       `json:"joined"`
	Coverage       string     `json:"coverage,omitempty"`
	MaxSensitivity float64    `json:"max_sensitivity"`
	Rules          []RuleInfo `json:"rules,omitempty"`
	Counts         Counts     `json:"counts"`
	Warnings       []string   `json:"warnings,omitempty"`
	keys.Limits
	Demand      *DemandInfo `json:"demand,omitempty"`
	NoCandidate string      `json:"no_candidate,omitempty"`
}

// DemandInfo counts the demand of a region.
type DemandInfo struct {
	Points        int     `json:"points"`
	Amount        float64 `json:"amount"`
	WholeSource   bool    `json:"whole_source"`
	OffRoadPoints int     `json:"off_road_points"`
	OffRoadAmount float64 `json:"off_road_amount"`
	CutOffPoints  int     `json:"cut_off_points"`
	CutOffAmount  float64 `json:"cut_off_amount"`
}

// RuleInfo describes one rule as it was applied to the source.
type RuleInfo struct {
	Name        string  `json:"name"`
	Selects     string  `json:"selects"`
	Sensitivity float64 `json:"sensitivity,omitempty"`
	Setback     float64 `json:"setback_m"`
	Matches     int     `json:"matches"`
}

// Counts are the sizes of a graph, and of the faults found in its source.
type Counts struct {
	Vertices            int     `json:"vertices"`
	Edges               int     `json:"edges"`
	Crossings           int     `json:"crossings"`
	Sites               int     `json:"sites"`
	NetworksWithoutSite int     `json:"networks_without_site"`
	Streets             float64 `json:"streets_m"`
	BareStreets         float64 `json:"bare_streets_m"`

	DroppedNetworks  int     `json:"source_dropped_networks"`
	CutRoads         int     `json:"source_cut_roads"`
	BrokenAreas      int     `json:"source_broken_areas"`
	OutsideCoverage  float64 `json:"source_outside_coverage_m"`
	UnreadableLimits int     `json:"source_unreadable_limits,omitempty"`
}

// Warn adds a warning, unless it is empty.
func Warn(info *Info, warning string) {
	if warning != "" {
		info.Warnings = append(info.Warnings, warning)
	}
}
