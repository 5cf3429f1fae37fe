package layer

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"

	"outskirts/geo"
	"outskirts/internal/geom"
)

// StepsPerDegree is the precision of positions in every format. A step is about a millimetre.
const StepsPerDegree = 1e8

// Degrees rounds a longitude or latitude to a whole step.
func Degrees(x float64) float64 { return math.Round(x*StepsPerDegree)/StepsPerDegree + 0 }

// commonType returns the Geometry and the Mix of a layer, given the set of GeoJSON types of its shapes.
func commonType(has map[string]bool) (geometry string, mix []string) {
	for _, single := range []string{Point, LineString, Polygon} {
		if multi := "Multi" + single; has[multi] {
			geometry, mix = multi, append(mix, single)
		} else if has[single] {
			geometry, mix = single, append(mix, single)
		}
	}
	switch {
	case len(mix) == 0:
		return Mixed, []string{Point, LineString, Polygon}
	case len(mix) > 1 || has[orb.Collection{}.GeoJSONType()]:
		return Mixed, mix
	}
	return geometry, nil
}

// A partVisitor is called with each part of a shape. For a part of a line, share is its share of the line's length.
type partVisitor func(part orb.Geometry, share float64) error

// eachPart visits the features that a shape becomes.
func eachPart(shape orb.Geometry, visit partVisitor) error {
	switch whole := shape.(type) {
	case orb.LineString:
		if len(whole) > 1 && !geom.Crosses180(whole) && !roundsToPoint(whole) {
			return visit(shape, 1) // nearly all roads take this path, which allocates nothing
		}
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
	case orb.MultiLineString:
		var parts orb.MultiLineString
		for _, line := range whole {
			parts = append(parts, validParts(line)...)
		}
		if len(parts) == 1 {
			return visit(parts[0], 1)
		}
		return visit(parts, 1)
	case orb.Polygon:
		for _, part := range polygonParts(whole) {
			if err := visit(part, 1); err != nil {
				return err
			}
		}
	case orb.MultiPolygon:
		var parts orb.MultiPolygon
		for _, polygon := range whole {
			parts = append(parts, polygonParts(polygon)...)
		}
		return visit(parts, 1)
	default:
		return visit(shape, 1)
	}
	return nil
}

// polygonParts cuts a polygon at 180°, and drops a part that rounding would shrink to a line. If the cut
// leaves several parts on one side, as it may for a concave polygon, they stay joined along 180°.
func polygonParts(polygon orb.Polygon) (parts orb.MultiPolygon) {
	if !geom.Crosses180(polygon[0]) {
		return orb.MultiPolygon{polygon}
	}
	for _, side := range []float64{180, -180} {
		part := polygon.Clone()
		for _, ring := range part {
			for i := range ring {
				ring[i][0] = side + math.Remainder(ring[i][0]-side, 360)
			}
		}
		part = clip.Polygon(orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}, part)
		if len(part) > 0 && slices.ContainsFunc(part[0], func(p orb.Point) bool { return Degrees(p[0]) != side }) {
			parts = append(parts, part)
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
