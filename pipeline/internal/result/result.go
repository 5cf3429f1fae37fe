// Package result holds what a run finds, in the form of run.json and of each region's result.json.
// docs/outputs.md describes the fields.
package result

import (
	"slices"
	"time"

	"outskirts/osmgraph"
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
	Regions  []Region  `json:"regions"`
}

// A Region says what a run did with one region.
type Region struct {
	Name     string   `json:"name"`
	Status   string   `json:"status"`
	Error    string   `json:"error"`
	Warnings []string `json:"warnings"`
	// Reused says that nothing was computed, and GraphReused that the source was not read for it.
	Reused      bool `json:"reused"`
	GraphReused bool `json:"graph_reused"`
	// Skipped marks a region that --region left as an earlier run wrote it.
	Skipped bool `json:"skipped,omitempty"`
	// Stale says that the folder holds results of an earlier run that are out of date: the region has
	// failed since, or its Answer no longer matches the job or the data.
	Stale bool `json:"stale,omitempty"`
	// Folder is the region's subfolder, or "" if it has no files.
	Folder string `json:"folder"`
	// Answer is nil for a failed region.
	*Answer
}

// An Answer is what solving one region gives. It depends on the graph and the settings alone.
type Answer struct {
	Centers  []Center     `json:"centers"`
	Settings job.Settings `json:"settings"`
	// Candidates is the length of the candidate spans, and Removed that of the region's other roads.
	Candidates float64            `json:"candidates_m"`
	Removed    []osmgraph.Removal `json:"removed"`
	// Graph has no warnings; they are the region's.
	Graph  osmgraph.Info `json:"graph"`
	Solver solver.Stats  `json:"solver"`
}

// MarkedStale returns a copy of the answer whose centers are marked as out of date.
func (a Answer) MarkedStale() *Answer {
	a.Centers = slices.Clone(a.Centers)
	for i := range a.Centers {
		a.Centers[i].Stale = true
	}
	return &a
}

// A Center is one ranked point.
type Center struct {
	Lon float64 `json:"lon"`
	Lat float64 `json:"lat"`
	Properties
}

// Properties are a center's properties in GeoJSON. It has Reasons on OSM roads, and a
// Position in a DIMACS graph.
type Properties struct {
	Region    string `json:"region"`
	Rank      int    `json:"rank"`
	Score     Real   `json:"score"`
	Algorithm string `json:"algorithm"`
	Verified  bool   `json:"verified"`
	*Reasons
	*Position
	Stale bool `json:"stale,omitempty"`
}

// A Position places a center in a DIMACS graph.
type Position struct {
	FromNode int64 `json:"from_node"`
	ToNode   int64 `json:"to_node"`
	Offset   Real  `json:"offset"`
}

// Reasons explain a center on OSM roads.
type Reasons struct {
	Way      int64  `json:"osm_way"`
	RoadName string `json:"road_name"`
	Highway  string `json:"highway"`
	Site
	Straight     Real `json:"straight_distance_m"`
	NearDataEdge bool `json:"near_data_edge"`
	BareStreets  Real `json:"bare_street_m"`
	ThinMap      bool `json:"thin_map"`
}

// A Site is a site that limits a center.
type Site struct {
	SiteClass       string `json:"site_class"`
	SiteName        string `json:"site_name"`
	SiteOSMType     string `json:"site_osm_type"`
	SiteOSMID       *int64 `json:"site_osm_id"` // nil for a site that is not from OSM
	SiteSensitivity Real   `json:"site_sensitivity"`
	RoadDistance    Real   `json:"road_distance_m"`
}

// SiteOf describes a limit.
func SiteOf(l osmgraph.Limit) Site {
	s := Site{
		SiteClass: l.Site.Class, SiteName: l.Site.Name, SiteOSMType: l.Site.OSMType,
		SiteSensitivity: Real(l.Site.Sensitivity), RoadDistance: Real(l.Distance),
	}
	if l.Site.OSMType != "" {
		s.SiteOSMID = &l.Site.OSMID
	}
	return s
}
