package osmgraph

import (
	"slices"
	"time"

	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/limit"
)

// Info describes how a graph was made.
type Info struct {
	Name   string `json:"name"`
	Source string `json:"source"` // the file's name, without its folder
	// OSM is false for a DIMACS graph.
	OSM bool `json:"osm"`
	// Date is the date of the source's data, or zero if the source does not give one.
	Date time.Time `json:"date,omitzero"`
	// Joined says that crossings were made junctions.
	Joined bool `json:"joined"`
	// Coverage says in words what the source was taken to cover.
	Coverage string `json:"coverage,omitempty"`
	// MaxSensitivity is the highest sensitivity that an unknown site beyond the data edge is assumed to
	// have.
	MaxSensitivity float64    `json:"max_sensitivity"`
	Rules          []RuleInfo `json:"rules,omitempty"`
	// Checked names the topics that the rules cover, such as slope. It is the caller's to fill in.
	Checked  []string `json:"checked,omitempty"`
	Counts   Counts   `json:"counts"`
	Warnings []string `json:"warnings,omitempty"`
	// Limits are those of the [Rules].
	Limits
	// Demand is nil for a graph without haul.
	Demand *DemandInfo `json:"demand,omitempty"`
	// NoCandidate is empty in a graph. A run's result sets it to that of the [Outcome].
	NoCandidate string `json:"no_candidate,omitempty"`
}

type (
	// DemandInfo counts the demand of a region, and the parts of it that no truck can fetch.
	DemandInfo = graph.DemandInfo
	// RuleInfo describes one rule as it was applied to the source.
	RuleInfo graph.RuleInfo
	// Counts gives the size of a graph, and the numbers of faults that were found in its source.
	Counts graph.Counts
)

func publicInfo(in graph.Info) Info {
	return Info{
		Name: in.Name, Source: in.Source, OSM: in.OSM, Date: in.Date, Joined: in.Joined, Coverage: in.Coverage,
		MaxSensitivity: in.MaxSensitivity, Limits: in.Limits, Demand: in.Demand, NoCandidate: in.NoCandidate,
		Counts: Counts(in.Counts), Warnings: in.Warnings, Checked: in.Checked,
		Rules: convert(in.Rules, func(r graph.RuleInfo) RuleInfo { return RuleInfo(r) }),
	}
}

func (in Info) inner() graph.Info {
	return graph.Info{
		Name: in.Name, Source: in.Source, OSM: in.OSM, Date: in.Date, Joined: in.Joined, Coverage: in.Coverage,
		MaxSensitivity: in.MaxSensitivity, Limits: in.Limits, Demand: in.Demand, NoCandidate: in.NoCandidate,
		Counts: graph.Counts(in.Counts), Warnings: in.Warnings, Checked: in.Checked,
		Rules: convert(in.Rules, func(r RuleInfo) graph.RuleInfo { return graph.RuleInfo(r) }),
	}
}

// convert turns a list of one type into a list of another. The types of the first release cannot be
// aliases of inner ones, since apidiff counts a type that moves to another package as a break.
func convert[From, To any](list []From, one func(From) To) []To {
	converted := slices.Grow([]To(nil), len(list))
	for _, item := range list {
		converted = append(converted, one(item))
	}
	return converted
}

// ThinMapWarning returns the brief part of the warning for a place among empty streets. The wording
// depends on whether the rules looked for homes, and whether they presumed any.
func (in Info) ThinMapWarning() string {
	inner := in.inner()
	return limit.ThinMapWarning(&inner)
}
