package export

import (
	"maps"
	"math"
	"slices"
	"strings"

	"outskirts/internal/words"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
)

// closeUp is the map scale, 1:200,000, from which the lines around each center are drawn. Zoomed out
// further, they would hide the roads.
const closeUp = 200000

// The styles of the layers, from the uppermost down. The colours are those of the report's maps.
var (
	centersStyle = layer.Style{
		Title: "Centers, by rank", Level: 11, Symbol: layer.Symbol{Color: "#1c2530", Marker: 5}, Label: `"rank"`, LabelInside: true,
	}
	facilitiesStyle = layer.Style{Title: "Facilities", Level: 10, By: "existing", Classify: newOrExisting, Label: `"name"`}
	tradeoffStyle   = layer.Style{
		Title: "Trade-off between score and haul", Level: 9, Symbol: layer.Symbol{Color: "#1864ab", Marker: 5.5, Shape: "diamond"},
		Label: `if("rank" <= 26, char(64 + "rank"), "rank")`, LabelInside: true,
	}
	assessedStyle = layer.Style{Title: "Assessed places", Level: 8, By: "passes", Classify: passOrFail, Label: `"name"`, LabelScale: 250000}

	clearancesStyle = layer.Style{
		Title: "Distance to each rule's nearest object", Level: 7, Symbol: layer.Symbol{Color: "#495057", Width: 0.25, Dashed: true},
		Label: `replace("rule", '_', ' ') || ' ' || round("distance_m") || ' m'`, LabelScale: 50000, Scale: closeUp,
	}
	plotsStyle      = layer.Style{Title: "Plots", Level: 6, Symbol: layer.Symbol{Color: "#c2255c", Width: 0.4}}
	allocationStyle = layer.Style{Title: "Demand to its facility", Level: 5, Symbol: layer.Symbol{Color: "#748ffc", Width: 0.15}}
	roadsStyle      = layer.Style{Title: "Candidate road, by score", Level: 4, By: "score", Classify: scoreClasses}
	routesStyle     = layer.Style{Title: "Routes to the limiting sites", Level: 3, Symbol: layer.Symbol{Color: "#ffb877", Width: 1.9}, Scale: closeUp}
	removedStyle    = layer.Style{Title: "Removed road, by reason", Level: 2, By: "removed_by", Classify: reasonClasses}
	boundaryStyle   = layer.Style{Title: "Regions", Level: 1, Symbol: layer.Symbol{Color: "#66717e", Width: 0.35, Hollow: true}}
)

// passOrFail returns two classes that differ in shape as well as colour, for those who cannot tell red
// from green.
func passOrFail(*layer.Survey) []layer.Class {
	return []layer.Class{
		{Label: "Passes", Value: "true", Symbol: layer.Symbol{Color: "#2b8a3e", Marker: 3.2, Width: 0.6}},
		{Label: "Ruled out", Value: "false", Symbol: layer.Symbol{Color: "#c92a2a", Marker: 2.8, Width: 0.6, Shape: "square", Dashed: true}},
	}
}

// newOrExisting draws a new facility as a ring around its center's disc, and an existing one as a square.
func newOrExisting(*layer.Survey) []layer.Class {
	return []layer.Class{
		{Label: "New", Value: "false", Symbol: layer.Symbol{Color: "#e8590c", Marker: 7}},
		{Label: "Existing", Value: "true", Symbol: layer.Symbol{Color: "#5f3dc4", Marker: 4, Shape: "square"}},
	}
}

// scoreClasses divides the scores into classes of one round width. The highest is the darkest and widest.
func scoreClasses(s *layer.Survey) []layer.Class {
	ramp := []string{"#d3c62a", "#6cc65a", "#22a085", "#2a748e", "#414487", "#440154"}
	least := max(s.Greatest, 1e-9) / float64(len(ramp))
	power := math.Pow(10, math.Floor(math.Log10(least)))
	factors := []float64{1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15}
	width := power * factors[slices.IndexFunc(factors, func(f float64) bool { return f*power >= least })]
	classes := make([]layer.Class, min(len(ramp), max(1, int(math.Ceil(s.Greatest/width)))))
	for i := range classes {
		from, to := float64(i)*width, float64(i+1)*width
		shade := int(math.Round(float64(i*(len(ramp)-1)) / float64(max(1, len(classes)-1))))
		classes[i] = layer.Class{
			Label: words.GroupedScore(from) + " to " + words.GroupedScore(to), From: from, To: to,
			Symbol: layer.Symbol{Color: ramp[shade], Width: 0.45 + 0.17*float64(shade)},
		}
	}
	last := &classes[len(classes)-1]
	last.To = max(last.To, s.Greatest)
	return classes
}

// reasonClasses gives each reason a pale colour, so that removed road stands out less than the candidates. The
// commonest reason comes first, in grey.
func reasonClasses(s *layer.Survey) (classes []layer.Class) {
	pale := []string{"#c4c9cf", "#e8b4b8", "#cdb8e3", "#e6c79c", "#9ec5e8", "#f0a6d0", "#a3d5d3", "#c9a98f", "#a5abe8", "#f5a98e", "#b9c9a3", "#8fa9bd"}
	reasons := slices.Sorted(maps.Keys(s.Values))
	slices.SortStableFunc(reasons, func(a, b string) int { return s.Values[b] - s.Values[a] })
	for i, reason := range reasons {
		classes = append(classes, layer.Class{
			Label: strings.ReplaceAll(measure.Label(reason), "_", " "), Value: reason,
			Symbol: layer.Symbol{Color: pale[i%len(pale)], Width: 0.26, Dashed: i >= len(pale)},
		})
	}
	return classes
}
