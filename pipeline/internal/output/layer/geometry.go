package layer

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

// StepsPerDegree is the precision of positions in every format. A step is about a millimetre.
const StepsPerDegree = 1e8

// Degrees rounds a longitude or latitude to a whole step.
func Degrees(x float64) float64 { return math.Round(x*StepsPerDegree)/StepsPerDegree + 0 }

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
