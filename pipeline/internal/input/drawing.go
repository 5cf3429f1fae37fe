package input

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// closedLinesAsAreas turns each line that ends at its start into a polygon, since that is how a drawing
// shows an area.
func closedLinesAsAreas(g orb.Geometry) orb.Geometry {
	const gap = 1e-9 // degrees; the two ends of a circle differ by rounding
	switch g := g.(type) {
	case orb.LineString:
		if last := len(g) - 1; last >= 3 && planar.Distance(g[0], g[last]) <= gap && planar.Area(orb.Ring(g)) != 0 {
			g[last] = g[0]
			return orb.Polygon{orb.Ring(g)}
		}
	case orb.MultiLineString: // a block in a CAD drawing, which may mix open and closed lines
		var parts orb.Collection
		var open orb.MultiLineString
		var areas orb.MultiPolygon
		for _, line := range g {
			if area, closed := closedLinesAsAreas(line).(orb.Polygon); closed {
				areas = append(areas, area)
			} else {
				open = append(open, line)
			}
		}
		if areas != nil {
			parts = append(parts, areas)
		}
		if open != nil {
			parts = append(parts, open)
		}
		return collect(parts)
	case orb.Collection:
		var parts orb.Collection
		for _, member := range g {
			for part := range (Record{Geometry: closedLinesAsAreas(member)}).parts {
				parts = append(parts, part)
			}
		}
		return parts
	}
	return g
}
