package layer

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"

	"outskirts/geo"
)

// StepsPerDegree is the precision of positions in every format. A step is about a millimetre.
const StepsPerDegree = 1e8

// Degrees rounds a longitude or latitude to a whole step.
func Degrees(x float64) float64 { return math.Round(x*StepsPerDegree)/StepsPerDegree + 0 }

// eachPart visits the features that a shape becomes. A part of a line comes with its share of the length.
func eachPart(shape orb.Geometry, visit func(part orb.Geometry, share float64) error) error {
	switch whole := shape.(type) {
	case orb.LineString:
		parts := validParts(whole)
		for _, part := range parts {
			share := 1.0
			if len(parts) > 1 {
				share = geo.Length(part) / geo.Length(whole)
			}
			if err := visit(part, share); err != nil {
				return err
			}
		}
	case orb.Polygon:
		for _, part := range polygonParts(whole) {
			if err := visit(part, 1); err != nil {
				return err
			}
		}
	default:
		return visit(shape, 1)
	}
	return nil
}

// polygonParts cuts a polygon at 180°, and drops a part that rounding would shrink to a line. One that
// crosses 180° must be convex and have no holes.
func polygonParts(polygon orb.Polygon) (parts orb.MultiPolygon) {
	if b := polygon.Bound(); b.Max[0]-b.Min[0] <= 180 {
		return orb.MultiPolygon{polygon}
	}
	for _, side := range []float64{180, -180} {
		ring := polygon[0].Clone()
		for i := range ring {
			ring[i][0] = side + math.Remainder(ring[i][0]-side, 360)
		}
		ring = clip.Ring(orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}, ring)
		if slices.ContainsFunc(ring, func(p orb.Point) bool { return Degrees(p[0]) != side }) {
			parts = append(parts, orb.Polygon{ring})
		}
	}
	return parts
}

// validParts cuts a line at 180°, and drops the parts that rounding would shrink to a point, since GEOS
// calls those invalid. If that leaves nothing, the feature stays as a line of one step.
func validParts(line orb.LineString) orb.MultiLineString {
	parts := slices.DeleteFunc(geo.CutAntimeridian(line), roundsToPoint)
	if len(parts) > 0 || len(line) == 0 {
		return parts
	}
	lon, lat := math.Remainder(line[0][0], 360), Degrees(line[0][1])
	return orb.MultiLineString{{{lon, lat}, {lon, lat - math.Copysign(1/StepsPerDegree, lat)}}}
}

func roundsToPoint(line orb.LineString) bool {
	lon, lat := Degrees(line[0][0]), Degrees(line[0][1])
	return !slices.ContainsFunc(line[1:], func(p orb.Point) bool { return Degrees(p[0]) != lon || Degrees(p[1]) != lat })
}
