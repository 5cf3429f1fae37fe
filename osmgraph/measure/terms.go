package measure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
)

// A Term puts into words what a limit demands.
type Term struct {
	// Sentence states the limit as a fact about a center, as in "A main road is at most 5 km away."
	Sentence string
	// Label and Value say it in a table, as in "Main road" and "5 km". Label is "" for a term
	// that needs no row of its own.
	Label, Value string
	// Field names the measured field that Value limits, if there is one.
	Field string
}

// Terms returns the terms of all limits that are on, in the order that they apply.
func Terms(info *osmgraph.Info, keys All) (terms []Term) {
	cut := info.Limits
	if truck := cut.Truck; truck != nil {
		var sizes []string
		for i, size := range []float64{truck.Weight, truck.Height, truck.Width} {
			if size > 0 {
				sizes = append(sizes, fmt.Sprint(size, []string{" t", " m high", " m wide"}[i]))
			}
		}
		size := cmp.Or(strings.Join(sizes, ", "), "of any size")
		terms = append(terms, Term{Sentence: "Its roads are open to a truck (" + size + ").", Label: "Truck", Value: size})
	}
	if area := words.Area(cut.PlotArea); cut.PlotArea > 0 {
		across := words.Length(2 * osmgraph.PlotRadius(cut.PlotArea))
		terms = append(terms, Term{Sentence: "A plot of " + area + " fits beside it.", Label: "Plot", Value: area + ", " + across + " across"})
	}
	if most := fmt.Sprint(cut.MaxSlope, "%"); cut.MaxSlope > 0 {
		terms = append(terms, Term{Sentence: "The plot's mean slope is at most " + most + ".", Label: "Slope", Value: most, Field: Slope.Name})
	}
	for _, l := range Limits(keys, info) {
		terms = append(terms, l.Term)
	}
	return terms
}

// labels has the labels of the reasons that do not come from a measure. A reason that ends in a colon is followed by a
// rule's name.
var labels = map[string]string{
	rule.ByClass:         "Not a candidate road class",
	rule.ByYard:          "Outline of a yard",
	rule.ByTags:          "Closed by its tags",
	rule.ByStructure:     "Bridge or tunnel",
	rule.ByExclusion:     "Excluded: ",
	rule.BySetback:       "Setback: ",
	osmgraph.ByCoverage:  "Outside the data's coverage",
	osmgraph.ByNoSite:    "Network with no site",
	osmgraph.ByTruck:     "Closed to the truck",
	osmgraph.ByPlot:      "No room for the plot",
	osmgraph.BySlope:     "Too steep for the plot",
	osmgraph.ByNoTerrain: "No heights for the plot",
	osmgraph.ByUnserved:  "Too little of the demand can reach it",
	osmgraph.ByNoRoad:    "Over " + words.GivenLength(osmgraph.FarthestRoad) + " from a usable road",
}

// Label returns the label of a reason for removing road, or the reason itself if it is unknown.
func Label(reason string) string {
	if kind, name, named := strings.Cut(reason, ":"); named && labels[kind+":"] != "" {
		return labels[kind+":"] + name
	}
	return cmp.Or(labels[reason], limitLabels()[reason], reason)
}

// ReasonOf returns the reason that is recorded for road that is removed because of its value of a field.
func ReasonOf(field Field) string {
	for _, d := range withoutGraph() {
		_, hasIt := d.field(field.Name)
		limitsIt := slices.ContainsFunc(d.Limits, func(l Limit) bool { return l.Field == field })
		if len(d.Limits) > 0 && (limitsIt || hasIt) {
			return d.Limits[0].Reason
		}
	}
	return field.Name
}

// limitLabels has the labels of the measures' reasons.
var limitLabels = sync.OnceValue(func() map[string]string {
	labels := map[string]string{}
	for _, d := range (All{}).described(&osmgraph.Info{}) {
		for _, l := range d.Limits {
			labels[l.Reason] = l.Label
		}
	}
	return labels
})
