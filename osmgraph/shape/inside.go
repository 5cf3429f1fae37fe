package shape

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/geo"
	"outskirts/internal/geom"
)

// PointOn returns one point that stands for a shape, and lies on it. For an area that is the centroid
// of its largest polygon, or a point inside that polygon if its centroid is not.
func PointOn(g orb.Geometry) orb.Point {
	switch g := g.(type) {
	case orb.Point:
		return g
	case orb.MultiPoint:
		return g[0]
	case orb.LineString:
		return geo.Along(g, geo.Length(g)/2)
	case orb.MultiLineString:
		return PointOn(largest(g, geo.Length))
	case orb.Polygon:
		return geom.NearOrigin(g, func(g orb.Geometry) orb.Point { return pointInside(g.(orb.Polygon)) })
	case orb.MultiPolygon:
		return PointOn(largest(g, func(p orb.Polygon) float64 { return planar.Area(p) }))
	case orb.Collection:
		return PointOn(largest(g, func(member orb.Geometry) float64 { return float64(member.Dimensions()) }))
	}
	return g.Bound().Center()
}

func largest[T any](parts []T, size func(T) float64) T {
	return slices.MaxFunc(parts, func(a, b T) int { return cmp.Compare(size(a), size(b)) })
}

func pointInside(polygon orb.Polygon) orb.Point {
	centroid, area := planar.CentroidArea(polygon)
	if area == 0 {
		return polygon[0][0]
	}
	if planar.PolygonContains(polygon, centroid) {
		return centroid
	}
	// Take the middle of the widest stretch of the centroid's parallel that lies inside.
	var crossings []float64
	for _, ring := range polygon {
		for i := 1; i < len(ring); i++ {
			if a, b := ring[i-1], ring[i]; (a[1] > centroid[1]) != (b[1] > centroid[1]) {
				crossings = append(crossings, a[0]+(b[0]-a[0])*(centroid[1]-a[1])/(b[1]-a[1]))
			}
		}
	}
	slices.Sort(crossings)
	best, widest := polygon[0][0], 0.0
	for i := 1; i < len(crossings); i += 2 {
		if width := crossings[i] - crossings[i-1]; width > widest {
			best, widest = orb.Point{crossings[i] - width/2, centroid[1]}, width
		}
	}
	return best
}
