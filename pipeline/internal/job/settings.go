package job

import (
	"errors"

	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/solver"
)

// Settings are the keys of a job that change the search, but not the graph. Output folders store them, so
// a field that is added here must be omitzero.
type Settings struct {
	Algorithm  string  `job:"algorithm,word" json:"algorithm" see:"algorithms.md" help:"The algorithm that finds the centers; all give the same scores."`
	Tables     string  `job:"tables,word" json:"tables" see:"algorithms.md#planar" help:"How 'planar' builds its distance tables."`
	Centers    int     `job:"centers" json:"centers" range:"1,10000" help:"The number of ranked centers for each region, from 1 to 10,000."`
	Spacing    float64 `job:"spacing" unit:"length" json:"spacing" help:"The least straight-line distance from a center to those ranked above it."`
	Placement  string  `job:"placement,word" json:"placement" help:"With 'vertices' a center lies only at a junction or a road's end."`
	RoadsLayer bool    `job:"roads_layer" json:"roads_layer" help:"Whether each region gets a 'roads.geojson' and a 'removed.geojson'."`
	// GeoPackage asks for outskirts.gpkg. It is made from the results, and has no bearing on them.
	GeoPackage bool `job:"geopackage" json:"geopackage,omitzero" help:"Whether every layer is also written to 'outskirts.gpkg'."`
	// Objective is one of measure.Objectives, decide.MostCovered, or "" for the farthest.
	Objective string `job:"objective,word" json:"objective,omitzero" default:"'farthest'" help:"What ranks the centers: the score for 'farthest', the clearance for 'clearest', and otherwise what the name says; 'least_haul' needs 'haul', and 'most_covered' needs 'facilities'."`
	measure.All
	// Tradeoff is the number of points on the trade-off. Each is solved with its own limit on the mean
	// haul.
	Tradeoff int `job:"tradeoff,off" json:"tradeoff,omitzero" default:"8 with 'haul'" range:"0,100" see:"model.md#the-trade-off" help:"The number of points in the trade-off against haul, up to 100, or 0 for none."`
	// Plan is nil for a job without facilities.
	Plan *decide.Planning `job:"facilities,off" json:"facilities,omitzero" see:"#facilities" help:"Several new facilities that are chosen together as one plan, beside the existing ones; it needs 'haul'."`
	// Alerts has no JSON form here, so that it is part of no cache key.
	Alerts Alerts `job:"alerts" json:"-" help:"Which changes since the last run are material." see:"outputs.md#material-changes"`
	// Preset is nil for a job that says nothing about where its figures are from.
	Preset *Preset `job:"about" json:"preset,omitzero" default:"The preset's" help:"What the report says about where the job's figures come from."`
}

// Farthest is the objective that ranks centers by their score.
const Farthest = "farthest"

// A Preset says where a job's figures come from. It holds the key about, which a preset or the job file
// may give.
type Preset struct {
	// Name is that of the built-in preset that the job starts from, or "".
	Name       string   `job:"name" json:"name,omitzero" help:"The name of the preset that the job starts from."`
	Title      string   `job:"title" json:"title,omitzero" help:"What the report calls the job's rules."`
	Sources    []string `job:"sources,prose" json:"sources,omitzero" help:"Sentences that say where the figures come from."`
	NotChecked []string `job:"not_checked,prose" json:"not_checked,omitzero" help:"What the job does not check, for the report to list."`
}

// Goal returns what the settings ask of a search.
func (s Settings) Goal() decide.Goal {
	return decide.Goal{
		Solver:  solver.Options{Algorithm: solver.Algorithm(s.Algorithm), Tables: solver.Tables(s.Tables)},
		Centers: s.Centers, Spacing: s.Spacing, VerticesOnly: s.Placement == "vertices",
		All: s.All, Objective: s.Objective, Tradeoff: s.Tradeoff, Plan: s.Plan,
	}
}

// ForSolving returns the settings without those that only say what to export.
func (s Settings) ForSolving() Settings {
	s.GeoPackage = false
	return s
}

// DefaultTradeoff is the value of the key tradeoff in a job that has haul and does not give that key.
const DefaultTradeoff = 8

// Check returns an error if the settings need something that a graph was made without.
func (s Settings) Check(info *osmgraph.Info) error {
	if s.Tradeoff != 0 && info.Demand == nil {
		return errors.New("tradeoff needs haul, which the graph was made without; give that key with the job file or the extract instead")
	}
	return s.Goal().Check(info)
}
