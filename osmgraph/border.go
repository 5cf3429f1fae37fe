package osmgraph

import (
	"github.com/paulmach/orb"

	"outskirts/geo"
)

// Border indexes the outline of an area. Where two of its polygons touch or overlap, the segments that
// have the area on both sides are left out.
func Border(shape orb.MultiPolygon) *geo.Index {
	const probe = 0.5 // metres
	area := geo.NewArea(shape)
	insideOn := func(a, b orb.Point, side float64) bool {
		from, to, _ := geo.Beside(a, b, side*probe)
		return Length(area.Inside(orb.LineString{from, to})) > max(geo.Distance(from, to)-2*probe, 0)
	}
	var lines []orb.Geometry
	for _, polygon := range shape {
		for _, ring := range polygon {
			start := 0
			for i := 1; i < len(ring) && len(shape) > 1; i++ {
				if insideOn(ring[i-1], ring[i], 1) && insideOn(ring[i-1], ring[i], -1) {
					if i-1 > start {
						lines = append(lines, orb.LineString(ring[start:i]))
					}
					start = i
				}
			}
			if start < len(ring)-1 {
				lines = append(lines, orb.LineString(ring[start:]))
			}
		}
	}
	return geo.NewIndex(lines)
}
