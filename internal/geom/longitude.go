package geom

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"
)

// Wrap brings a longitude, or a difference of two, into [-180, 180].
func Wrap(lon float64) float64 {
	if math.Abs(lon) <= 180 {
		return lon
	}
	return math.Remainder(lon, 360)
}

// Crosses180 reports whether a line jumps from one side of the meridian of 180° to the other, or has a
// longitude beyond it.
func Crosses180(line []orb.Point) bool {
	for i := range line {
		if math.Abs(line[i][0]) > 180 || i > 0 && math.Abs(line[i][0]-line[i-1][0]) > 180 {
			return true
		}
	}
	return false
}

// NearOrigin calls find on a copy of a shape that is moved to around 0, 0, and moves the result back. Near
// the origin no digits are lost, and the shape does not cross 180°.
func NearOrigin(shape orb.Geometry, find func(orb.Geometry) orb.Point) orb.Point {
	origin := shape.Bound().Min
	p := find(project.Geometry(orb.Clone(shape), func(p orb.Point) orb.Point {
		return orb.Point{Wrap(p[0] - origin[0]), p[1] - origin[1]}
	}))
	return orb.Point{Wrap(p[0] + origin[0]), p[1] + origin[1]}
}

// Centroid returns the center of mass of a shape's areas, or else of its lines or its points.
func Centroid(shape orb.Geometry) orb.Point {
	if p, isPoint := shape.(orb.Point); isPoint {
		return p
	}
	return NearOrigin(shape, func(moved orb.Geometry) orb.Point {
		centroid, _ := planar.CentroidArea(moved)
		return centroid
	})
}
