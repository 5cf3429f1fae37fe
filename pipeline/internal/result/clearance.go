package result

import (
	"strings"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/layer"
)

// The kinds of rule that keep a center clear of something.
const (
	SiteRule      = "site"
	ExclusionRule = "exclusion"
)

// A Clearance compares the distance to one rule's nearest object with the distance that the rule requires.
// The distance is measured from the edge of the center's plot, if it has one.
type Clearance struct {
	// Rule is the rule's own name, such as "home" or "water", and Kind is SiteRule or ExclusionRule.
	Rule string `json:"rule"`
	Kind string `json:"kind"`
	// Name is the name of the nearest object, and may be "".
	Name     string  `json:"name"`
	Distance float64 `json:"distance_m"`
	Required float64 `json:"required_m"`
}

// NewClearance converts a clearance of the graph, and leaves out its geometry.
func NewClearance(c osmgraph.Clearance) Clearance {
	prefix, rule, _ := strings.Cut(c.Reason, ":")
	kind := SiteRule
	if prefix == "exclude" {
		kind = ExclusionRule
	}
	return Clearance{Rule: rule, Kind: kind, Name: c.Name, Distance: c.Distance, Required: c.Setback}
}

// ClearanceColumns lists the properties of a clearance.
var ClearanceColumns = []layer.Column[Clearance]{
	layer.TextColumn("rule", "Rule", func(c *Clearance) *string { return &c.Rule }),
	layer.TextColumn("kind", "Kind of rule", func(c *Clearance) *string { return &c.Kind }),
	layer.TextColumn("name", "Nearest object", func(c *Clearance) *string { return &c.Name }),
	layer.RealColumn("distance_m", "Distance", layer.Metres, func(c *Clearance) *float64 { return &c.Distance }),
	layer.RealColumn("required_m", "Required", layer.Metres, func(c *Clearance) *float64 { return &c.Required }),
}
