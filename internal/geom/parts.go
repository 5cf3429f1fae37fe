// Package geom has the small operations on orb's shapes that several packages need. It treats longitude
// and latitude as plain x and y; package geo measures on the ellipsoid.
package geom

import (
	"iter"
	"slices"

	"github.com/paulmach/orb"
)

// Parts yields the separate points, lines and polygons of a shape. A lone ring comes as a polygon.
func Parts(shape orb.Geometry) iter.Seq[orb.Geometry] {
	return func(yield func(orb.Geometry) bool) { eachPart(shape, yield) }
}

func eachPart(shape orb.Geometry, yield func(orb.Geometry) bool) bool {
	switch whole := shape.(type) {
	case orb.Ring:
		return yield(orb.Polygon{whole})
	case orb.MultiPoint:
		return eachOf(whole, yield)
	case orb.MultiLineString:
		return eachOf(whole, yield)
	case orb.MultiPolygon:
		return eachOf(whole, yield)
	case orb.Collection:
		return eachOf(whole, yield)
	}
	return yield(shape)
}

func eachOf[Member orb.Geometry](members []Member, yield func(orb.Geometry) bool) bool {
	return !slices.ContainsFunc(members, func(member Member) bool { return !eachPart(member, yield) })
}

// Lines yields the lines and rings of a shape that are not empty, and each of its lone points as a line of
// one point.
func Lines(shape orb.Geometry) iter.Seq[orb.LineString] {
	return func(yield func(orb.LineString) bool) {
		eachPart(shape, func(part orb.Geometry) bool {
			switch part := part.(type) {
			case orb.Point:
				return yield(orb.LineString{part})
			case orb.LineString:
				return len(part) == 0 || yield(part)
			case orb.Polygon:
				return !slices.ContainsFunc(part, func(ring orb.Ring) bool { return len(ring) > 0 && !yield(orb.LineString(ring)) })
			}
			return true
		})
	}
}

// Polygons returns the polygons among the parts of a shape.
func Polygons(shape orb.Geometry) (polygons orb.MultiPolygon) {
	for part := range Parts(shape) {
		if polygon, ok := part.(orb.Polygon); ok {
			polygons = append(polygons, polygon)
		}
	}
	return polygons
}

// Wound returns a polygon's ring i so that the shell runs counterclockwise and the holes clockwise. A ring
// that must be turned is copied.
func Wound(polygon orb.Polygon, i int) orb.Ring {
	ring, wrong := polygon[i], orb.CCW
	if i == 0 {
		wrong = orb.CW
	}
	if len(ring) > 0 && ring.Orientation() == wrong {
		ring = ring.Clone()
		ring.Reverse()
	}
	return ring
}
