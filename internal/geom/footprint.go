package geom

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Footprint returns the ground that a 3D surface covers, given its faces without their heights. Walls cover no ground,
// so they are left out. If the surface has only walls, the result is their lines. It returns nil if there are no faces.
// The polygons of the result may overlap.
func Footprint(faces []orb.Polygon) orb.Geometry {
	var flat orb.MultiPolygon
	var walls orb.MultiLineString
	for _, face := range faces {
		area, box := planar.Area(face[0]), face.Bound()
		// Rounding gives a wall a sliver of area.
		if math.Abs(area) <= 1e-6*planar.DistanceSquared(box.Min, box.Max) {
			walls = append(walls, orb.LineString(face[0]))
			continue
		}
		flat = append(flat, face)
	}
	// Seen from above, a solid's roof and floor wind opposite ways and cover the same ground. One is enough.
	if isSolid(faces) {
		flat = slices.DeleteFunc(flat, func(face orb.Polygon) bool { return planar.Area(face[0]) < 0 })
	}
	switch {
	case len(flat) > 0:
		return flat
	case walls != nil:
		return walls
	}
	return nil
}

// isSolid reports whether the faces form a closed surface: their rings run along each side equally often in both
// directions.
func isSolid(faces []orb.Polygon) bool {
	open := map[[2]orb.Point]int{}
	for _, face := range faces {
		for _, ring := range face {
			for i, a := range ring {
				b := ring[(i+1)%len(ring)]
				open[[2]orb.Point{a, b}]++
				open[[2]orb.Point{b, a}]--
			}
		}
	}
	for _, n := range open {
		if n != 0 {
			return false
		}
	}
	return true
}
