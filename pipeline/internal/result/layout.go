package result

import (
	"cmp"
	"slices"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/job"
)

// A Layout holds what one entry of a job says about the layers and their fields, apart from the job's
// settings. It is known before any source is read, so the outputs have the same form whatever happens in the run.
type Layout struct {
	// OSM is false for a DIMACS graph, to which the other fields do not apply.
	OSM bool `json:"osm"`
	osmgraph.Limits
	// Haul is the job's haul.by, or "" if it has no haul.
	Haul   string `json:"haul,omitzero"`
	Assess bool   `json:"assess,omitzero"`
	// AssessList has the same meaning as Region.AssessList.
	AssessList int `json:"assess_list,omitzero"`
	// Settings are those in effect for the entry.
	Settings *job.Settings `json:"-"`
}

// Forms returns at least one answer. Together these answers have every layer and field of the run, and no other. They
// are blank answers made from the run's layouts. Graphs that were stored without their job have no layouts, so for
// those Forms returns the regions' own answers.
func (run *Run) Forms() (forms []*Answer) {
	for _, l := range run.Layouts {
		form := &Answer{Settings: *cmp.Or(l.Settings, &run.Settings), Graph: osmgraph.Info{OSM: l.OSM, Limits: l.Limits}}
		if l.Haul != "" {
			form.Graph.Demand = &osmgraph.DemandInfo{By: l.Haul}
		}
		forms = append(forms, form)
	}
	for _, r := range run.Regions {
		if r.Answer != nil && len(run.Layouts) == 0 {
			forms = append(forms, r.Answer)
		}
	}
	if len(forms) == 0 {
		return []*Answer{{}}
	}
	return forms
}

// Assesses reports whether the run has a layer of assessed places, which may have no rows.
func (run *Run) Assesses() bool {
	if len(run.Layouts) == 0 {
		return len(run.Assessed) > 0
	}
	return slices.ContainsFunc(run.Layouts, func(l Layout) bool { return l.Assess })
}
