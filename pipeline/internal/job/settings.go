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
	Algorithm  string  `job:"algorithm,word" json:"algorithm"`
	Tables     string  `job:"tables,word" json:"tables"`
	Centers    int     `job:"centers" json:"centers"`
	Spacing    float64 `job:"spacing" unit:"length" json:"spacing"`
	Placement  string  `job:"placement,word" json:"placement"`
	RoadsLayer bool    `job:"roads_layer" json:"roads_layer"`
	// GeoPackage asks for outskirts.gpkg. It is made from the results, and has no bearing on them.
	GeoPackage bool `job:"geopackage" json:"geopackage,omitzero"`
	// Objective is one of measure.Objectives, decide.MostCovered, or "" for the farthest.
	Objective string `job:"objective,word" json:"objective,omitzero"`
	measure.All
	// Tradeoff is the number of points on the trade-off. Each is solved with its own limit on the mean
	// haul.
	Tradeoff int `job:"tradeoff,off" json:"tradeoff,omitzero"`
	// Plan is nil for a job without facilities.
	Plan *decide.Planning `job:"facilities,off" json:"facilities,omitzero"`
	// Preset is nil for a job that says nothing about where its figures are from.
	Preset *Preset `job:"about" json:"preset,omitzero"`
}

// Farthest is the objective that ranks centers by their score.
const Farthest = "farthest"

// A Preset says where a job's figures come from. It holds the key about, which a preset or the job file
// may give.
type Preset struct {
	// Name is that of the built-in preset that the job starts from, or "".
	Name       string   `job:"name" json:"name,omitzero"`
	Title      string   `job:"title" json:"title,omitzero"`
	Sources    []string `job:"sources,prose" json:"sources,omitzero"`
	NotChecked []string `job:"not_checked,prose" json:"not_checked,omitzero"`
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

// DefaultTradeoff is the tradeoff of a job that has haul and gives none.
const DefaultTradeoff = 8

// Check returns an error if the settings need something that a graph was made without.
func (s Settings) Check(info *osmgraph.Info) error {
	if s.Tradeoff != 0 && info.Demand == nil {
		return errors.New("tradeoff needs haul, which the graph was made without; give that key with the job file or the extract instead")
	}
	return s.Goal().Check(info)
}
