package osmgraph

import "strings"

// A Field describes one thing that a limit measures at a point.
type Field struct {
	// Name is the property's name in the outputs, and Label its heading for people.
	Name, Label string
	// Unit is "m" for metres, "share" for a part of 1, or "flag" for a value that is 1 (true) or 0.
	Unit string
	// Headline says that tables of centers for people show the field. They show a flag by its Label,
	// where it is true.
	Headline bool
}

// A Measure is the value of a field at one point. It is +Inf where there is nothing to measure to.
type Measure struct {
	Field
	Value float64
}

// Fields lists the fields of all limits, in the order that the outputs give them.
func Fields() []Field {
	return []Field{
		{Name: "near_data_edge", Label: "near the data edge", Unit: "flag", Headline: true},
		{Name: "bare_street_m", Label: "Streets without homes nearby", Unit: "m"},
		{Name: "thin_map", Label: "thin map", Unit: "flag", Headline: true},
	}
}

var reasons = map[string]string{
	byClass:     "Not a candidate road class",
	byTags:      "Closed by its tags",
	byStructure: "Bridge or tunnel",
	byCoverage:  "Outside the data's coverage",
	byNoSite:    "Network with no site",
}

// Reason words why a stretch of road is no candidate, given the Rule of a [Removal].
func Reason(rule string) string {
	if name, ok := strings.CutPrefix(rule, byExclusion); ok {
		return "Excluded: " + name
	}
	if name, ok := strings.CutPrefix(rule, bySetback); ok {
		return "Setback: " + name
	}
	if words, ok := reasons[rule]; ok {
		return words
	}
	return rule
}
