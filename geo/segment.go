package geo

import (
	"math"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

// meetTolerance is the distance in degrees, about a micrometre, within which two shapes meet. It is 200
// times the rounding error of a longitude, and a ten-thousandth of OpenStreetMap's resolution.
const meetTolerance = 1e-11

// segment is straight in longitude and latitude. Its ends have longitudes in [-180, 180].
type segment struct {
	a, b orb.Point
	turn float64 // 0 or ±360: adding it to b's longitude gives the longitude that is reached by going from a
}

// newSegment joins a to b the short way round.
func newSegment(a, b orb.Point) segment {
	s := segment{a: a, b: b}
	if d := b[0] - a[0]; math.Abs(d) > 180 {
		s.turn = math.Copysign(360, -d)
	}
	return s
}

func (s segment) dLon() float64 { return s.b[0] + s.turn - s.a[0] }

// at returns the point at fraction t, and the ends exactly.
func (s segment) at(t float64) orb.Point {
	if t >= 1 {
		return s.b
	}
	return orb.Point{geom.Wrap(s.a[0] + t*s.dLon()), s.a[1] + t*(s.b[1]-s.a[1])}
}

// onSeam reports whether s crosses or touches 180°.
func (s segment) onSeam() bool {
	return s.turn != 0 || math.Abs(s.a[0]) >= 180-meetTolerance || math.Abs(s.b[0]) >= 180-meetTolerance
}

// passesNorthOf reports whether s crosses the meridian between p and the north pole. An end on that
// meridian counts as west of it, so a ring's crossings have the right parity. It needs p west of 180°.
func (s segment) passesNorthOf(p orb.Point) bool {
	if between := (s.a[0] <= p[0]) != (s.b[0] <= p[0]); between == (s.turn != 0) {
		return false
	}
	east := p[0] - s.a[0]
	if east*s.turn < 0 {
		east += s.turn
	}
	return s.a[1]+east/s.dLon()*(s.b[1]-s.a[1]) > p[1]
}

// meet returns the fractions of s between which it lies on e. If they do not meet, from > to.
func (s segment) meet(e segment) (from, to float64) {
	from, to = 1, 0
	if apart(s.a[1], s.b[1], e.a[1], e.b[1]) {
		return from, to
	}
	if !s.onSeam() && !e.onSeam() {
		return meetFlat(s.a, s.b, e.a, e.b)
	}
	b := orb.Point{s.b[0] + s.turn, s.b[1]}
	for _, shift := range [...]float64{0, -360, 360} {
		c, d := orb.Point{e.a[0] + shift, e.a[1]}, orb.Point{e.b[0] + (e.turn + shift), e.b[1]}
		if from, to = meetFlat(s.a, b, c, d); from <= to {
			break
		}
	}
	return from, to
}

// apart reports whether the range between a and b is clear of that between c and d.
func apart(a, b, c, d float64) bool {
	if a > b {
		a, b = b, a
	}
	a, b = a-meetTolerance, b+meetTolerance
	return (c < a && d < a) || (c > b && d > b)
}

// meetFlat is meet for segments ab and cd of the plane.
func meetFlat(a, b, c, d orb.Point) (from, to float64) {
	from, to = 1, 0
	if apart(a[0], b[0], c[0], d[0]) {
		return from, to
	}
	if _, on := locate(a, c, d); on {
		from = 0
	}
	if _, on := locate(b, c, d); on {
		to = 1
	}
	for _, p := range [...]orb.Point{c, d} {
		if t, on := locate(p, a, b); on {
			from, to = min(from, t), max(to, t)
		}
	}
	if from <= to {
		return from, to
	}
	// No end is within meetTolerance of the other segment, so rounding cannot hide a crossing.
	sideA, sideB := side(c, d, a), side(c, d, b)
	if sideA*sideB < 0 && side(a, b, c)*side(a, b, d) < 0 && !apart(a[1], b[1], c[1], d[1]) {
		t := sideA / (sideA - sideB)
		return t, t
	}
	return from, to
}

// side is positive when p lies left of the line from a to b, and negative when it lies right.
func side(a, b, p orb.Point) float64 {
	return (b[0]-a[0])*(p[1]-a[1]) - (b[1]-a[1])*(p[0]-a[0])
}

// locate reports whether p is within meetTolerance of ab, and at which fraction: exactly 0 or 1 at an end.
func locate(p, a, b orb.Point) (t float64, on bool) {
	x, y := p[0]-a[0], p[1]-a[1]
	if x*x+y*y <= meetTolerance*meetTolerance {
		return 0, true
	}
	if x, y := p[0]-b[0], p[1]-b[1]; x*x+y*y <= meetTolerance*meetTolerance {
		return 1, true
	}
	dx, dy := b[0]-a[0], b[1]-a[1]
	along, across, full := x*dx+y*dy, x*dy-y*dx, dx*dx+dy*dy
	if along > 0 && along < full && across*across <= meetTolerance*meetTolerance*full {
		return along / full, true
	}
	return 0, false
}
