package export

import (
	"slices"

	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

var scenarioField = layer.Field{Name: "scenario", Label: "Scenario", Type: layer.Text}

var scenariosStyle = layer.Style{Title: "Centers of all scenarios", Level: 9, Symbol: layer.Symbol{Color: "#9c36b5", Marker: 2.4}}

// withScenarios adds the robustness column to the merged layer of centers, which is merged[0]. It also appends a layer
// with the centers of every scenario. It changes nothing in a run without scenarios.
func withScenarios(run *result.Run, merged []*layer.Layer) []*layer.Layer {
	if len(run.Scenarios) == 0 {
		return merged
	}
	named := func(l *layer.Layer, scenario string) *layer.Layer {
		return l.With(scenarioField, layer.Value{State: layer.Set, Text: scenario})
	}
	forms := []*layer.Layer{{Name: "scenarios", Geometry: layer.Point, Tabular: true, Style: scenariosStyle, Fields: []layer.Field{scenarioField}}}
	addForms := func(of *result.Run) {
		for _, form := range of.Forms() {
			l := named(centers(form), "")
			l.Fields = slices.DeleteFunc(l.Fields, func(f layer.Field) bool { return f == scenarioField || f == result.RobustnessColumn.Field })
			forms = append(forms, l)
		}
	}
	addForms(run)
	parts := []*layer.Layer{named(merged[0], job.BaseScenario)}
	for _, s := range run.Scenarios {
		addForms(&result.Run{Settings: s.Settings, Layouts: s.Layouts, Regions: run.Regions})
		for _, r := range s.Regions {
			if r.Brief != nil {
				parts = append(parts, named(centers(&result.Answer{Centers: r.Centers}), s.Name))
			}
		}
	}

	var own []*layer.Layer
	for _, r := range run.Regions {
		if r.Answer != nil {
			own = append(own, centers(r.Answer))
		}
	}
	added := &layer.Layer{Fields: []layer.Field{result.RobustnessColumn.Field, result.RegionIDColumn.Field}} // puts robustness before region_id
	merged[0] = layer.Merge([]*layer.Layer{merged[0], added}, own)
	return append(merged, layer.Merge(forms, parts))
}
