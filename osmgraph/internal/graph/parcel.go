package graph

import (
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

// Verge is the distance in metres between a road's center line and the rim of a plot beside it.
const Verge = 10

// A Parcel is a given place that is to be assessed.
type Parcel struct {
	ID    int
	Name  string
	Shape orb.Geometry
	// Outside says that no region holds the parcel.
	Outside bool
	// Position is the parcel's centroid. Entrance is the nearest point to it that a site could join, Gap metres away.
	Position orb.Point
	Entrance Point
	Gap      float64

	// Area is nil unless the parcel has an area. It is set only while the parcel is judged at ingest.
	Area *geo.Area
}

// Owns reports whether a site's shape lies wholly inside the parcel, and so is one of its own buildings.
func (p *Parcel) Owns(shape orb.Geometry) bool {
	if p.Area == nil {
		return false
	}
	for line := range Lines(shape) {
		if !p.Area.Contains(line[0]) || len(line) > 1 && Length(p.Area.Inside(line)) < geo.Length(line)-1e-3 {
			return false
		}
	}
	return true
}

// Lines yields the lines and rings of a shape, and each of its lone points as a line of one point.
func Lines(shape orb.Geometry) iter.Seq[orb.LineString] {
	return func(yield func(orb.LineString) bool) { eachLine(shape, yield) }
}

func eachLine(shape orb.Geometry, yield func(orb.LineString) bool) bool {
	switch shape := shape.(type) {
	case orb.Point:
		return yield(orb.LineString{shape})
	case orb.LineString:
		return len(shape) == 0 || yield(shape)
	case orb.Ring:
		return eachLine(orb.LineString(shape), yield)
	case orb.MultiPoint:
		return eachPart(shape, yield)
	case orb.MultiLineString:
		return eachPart(shape, yield)
	case orb.Polygon:
		return eachPart(shape, yield)
	case orb.MultiPolygon:
		return eachPart(shape, yield)
	case orb.Collection:
		return eachPart(shape, yield)
	}
	return true
}

func eachPart[Part orb.Geometry](parts []Part, yield func(orb.LineString) bool) bool {
	return !slices.ContainsFunc(parts, func(part Part) bool { return !eachLine(part, yield) })
}

// Polygons returns the polygons among the parts of a shape.
func Polygons(shape orb.Geometry) (polygons orb.MultiPolygon) {
	switch shape := shape.(type) {
	case orb.Polygon:
		return orb.MultiPolygon{shape}
	case orb.MultiPolygon:
		return shape
	case orb.Collection:
		for _, member := range shape {
			polygons = append(polygons, Polygons(member)...)
		}
	}
	return polygons
}
