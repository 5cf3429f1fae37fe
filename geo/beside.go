package geo

import (
	"math"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

// Move returns the point that lies the given numbers of metres east and north of p, in the plane that touches the
// ellipsoid at p. Below 80° of latitude and up to 1 km, its distance from p is right to 2 mm.
func Move(p orb.Point, east, north float64) orb.Point {
	perLon, perLat := degreeLengths(p[1])
	// A straight line that starts eastward bends toward the equator, so its direction is turned by half of that bend.
	// The lengths of a degree of longitude and of latitude are taken at the middle of the line.
	sin, cos := sincos(p[1])
	turn := east / perLon * radian * sin / 2
	if cos < 1e-6 {
		turn = 0
	}
	east, north = east+north*turn, north-east*turn
	perLon, perLat = degreeLengths(p[1] + north/perLat/2)
	return orb.Point{geom.Wrap(p[0] + east/perLon), min(90, max(-90, p[1]+north/perLat))}
}

// Beside returns the segment that runs parallel to the one from a to b, the given number of metres to its left, or to
// its right if that number is negative. It reports false if a and b are the same point.
func Beside(a, b orb.Point, metres float64) (from, to orb.Point, ok bool) {
	perLon, perLat := degreeLengths((a[1] + b[1]) / 2)
	east, north := geom.Wrap(b[0]-a[0])*perLon, (b[1]-a[1])*perLat
	length := math.Hypot(east, north)
	if length == 0 {
		return a, b, false
	}
	east, north = -north*metres/length, east*metres/length
	return Move(a, east, north), Move(b, east, north), true
}

// degreeLengths returns the metres in a degree of longitude and of latitude.
func degreeLengths(lat float64) (perLon, perLat float64) {
	sin, cos := sincos(lat)
	w := math.Sqrt(1 - ecc2*sin*sin)
	return max(1e-6, major*cos/w*radian), major * (1 - ecc2) / (w * w * w) * radian
}
