package osmgraph

import (
	"github.com/paulmach/orb"

	"outskirts/osmgraph/internal/surroundings"
)

// An Object is a site or an exclusion, with the setback that one rule gives it.
type Object struct {
	// Reason names the rule as a [Removal] does, such as "setback:home" or "exclude:water".
	Reason, Name string
	Setback      float64
	Shape        orb.Geometry
}

// A Clearance is the shortest straight line from a center, or from the rim of its plot, to the nearest
// object of one rule.
type Clearance struct {
	Object
	Distance float64
	From, To orb.Point
}

// ClearanceRange is the distance in metres beyond which a rule gives no [Clearance].
const ClearanceRange = surroundings.Farthest

// A MapFeature is one thing on a base map.
type MapFeature struct {
	// Kind is one of these:
	//   - "coast": lines that have the land on their left, and go on where another ends
	//   - "water": an area, or lines where the extract lacks part of its outline
	//   - "river" or "main_road": lines
	//   - "city", "town", "village", "suburb" or "hamlet": a point
	Kind, Name string
	Shape      orb.Geometry
}

// Backdrop returns a base map of the region and its margin, with points 5 to 55 m apart. It is empty
// unless the graph was made with [Rules.Surroundings].
func (g *Graph) Backdrop() []MapFeature {
	return convert(surroundings.Backdrop(&g.body), func(f surroundings.MapFeature) MapFeature { return MapFeature(f) })
}

// surround fills in what lies around a center.
func (c *Center) surround(objects *surroundings.Objects) {
	middle, radius := c.Point, 0.0
	if c.Plot != nil {
		middle, radius = c.Plot.Middle, c.Plot.Radius
	}
	clearances, near := objects.Around(middle, radius)
	c.Nearby = convert(near, func(o surroundings.Object) Object { return Object(o) })
	c.Clearances = convert(clearances, func(c surroundings.Clearance) Clearance {
		return Clearance{Object(c.Object), c.Distance, c.From, c.To}
	})
}
