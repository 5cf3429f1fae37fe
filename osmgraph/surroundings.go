package osmgraph

import (
	"outskirts/osmgraph/internal/surroundings"
)

type (
	// An Object is a site or an exclusion, with its Name and Shape, and the Setback that one rule gives it.
	// Reason names that rule as a [Removal] does, such as "setback:home" or "exclude:water".
	Object = surroundings.Object
	// A Clearance is the shortest straight line From a center, or from the rim of its plot, To the nearest
	// Object of one rule. Distance is its length.
	Clearance = surroundings.Clearance
	// A MapFeature is one thing on a base map, with its Name and Shape. Its Kind is one of these:
	//   - "coast": lines that have the land on their left, and go on where another ends
	//   - "water": an area, or lines where the extract lacks part of its outline
	//   - "river" or "main_road": lines
	//   - "city", "town", "village", "suburb" or "hamlet": a point
	MapFeature = surroundings.MapFeature
)

// ClearanceRange is the distance in metres beyond which a rule gives no [Clearance].
const ClearanceRange = surroundings.Farthest

// Backdrop returns a base map of the region and its margin, with points 5 to 55 m apart. It is empty
// unless the graph was made with [Rules.Surroundings].
func (g *Graph) Backdrop() []MapFeature { return surroundings.Backdrop(&g.body) }
