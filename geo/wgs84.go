package geo

import "math"

// The files wgs84*.go measure on the WGS84 ellipsoid. Angles are degrees and lengths are metres.

const (
	// radian is the number of radians in a degree.
	radian = math.Pi / 180
	// maxRadius is the largest radius of curvature, that at the poles, rounded up.
	maxRadius = 6399594.0

	major      = 6378137.0
	flattening = 1 / 298.257223563
	minor      = major * (1 - flattening)
	ecc2       = flattening * (2 - flattening) // squared eccentricity
	meanRadius = (2*major + minor) / 3
)

// parallelAt returns the radius of the parallel at lat, and its height above the equator's plane.
func parallelAt(lat float64) (radius, z float64) {
	sin, cos := sincos(lat)
	n := curvatureAcross(sin)
	return n * cos, n * (1 - ecc2) * sin
}

// curvatureAcross returns the radius of curvature across the meridian, given the sine of the latitude.
func curvatureAcross(sin float64) float64 {
	// The series of 1/√(1-x), cut below 2e-16, is quicker than a root and a division.
	x := ecc2 * sin * sin
	xx := x * x
	return major + major*x*(1.0/2+3.0/8*x+xx*(5.0/16+35.0/128*x+xx*(63.0/256+231.0/1024*x)))
}

// inSpace returns the Earth-centred coordinates of a longitude and latitude.
func inSpace(lon, lat float64) vec {
	radius, z := parallelAt(lat)
	sin, cos := sincos(lon)
	return vec{X: radius * cos, Y: radius * sin, Z: z}
}

// A rover is a quicker [inSpace] for a series of points that lie close together, and errs by under 2 mm. It
// extrapolates from an earlier point, to the second order. The zero rover is ready for use.
type rover struct {
	lon, lat, radius, z float64 // of the earlier point
	sin, cos            float64 // of its longitude
	inward, upward      float64 // the rates at which the radius falls and z rises, per radian of latitude
}

// Position returns the Earth-centred coordinates of a longitude and latitude.
func (r *rover) Position(lon, lat float64) vec {
	const near = 0.01 // degrees
	if !(math.Abs(lon-r.lon) < near && math.Abs(lat-r.lat) < near) || r.sin == 0 && r.cos == 0 {
		r.moveTo(lon, lat)
	}
	east, north := (lon-r.lon)*radian, (lat-r.lat)*radian
	radius, cos := r.radius-north*(r.inward+north/2*r.upward), 1-east*east/2
	return vec{X: radius * (r.cos*cos - r.sin*east), Y: radius * (r.sin*cos + r.cos*east), Z: r.z + north*(r.upward-north/2*r.inward)}
}

func (r *rover) moveTo(lon, lat float64) {
	sin, cos := sincos(lat)
	across := curvatureAcross(sin)
	along := across * across * across * ((1 - ecc2) / (major * major))
	r.lon, r.lat, r.radius, r.z, r.inward, r.upward = lon, lat, across*cos, across*(1-ecc2)*sin, along*sin, along*cos
	r.sin, r.cos = sincos(lon)
}

// chordOf returns the straight distance between the ends of a geodesic of the given length. It takes
// the mean radius of curvature, which is within 0.6% of every other, so it errs by 1.2% of
// length³/24R²: under 2 mm at 50 km and 2 m at 500 km.
func chordOf(length float64) float64 {
	if length >= math.Pi*meanRadius {
		return 2 * maxRadius
	}
	return 2 * meanRadius * math.Sin(length/(2*meanRadius))
}

// maxChord bounds the straight distance between the ends of any geodesic of at most this length.
func maxChord(length float64) float64 {
	return 2 * maxRadius * math.Sin(min(length/(2*maxRadius), math.Pi/2))
}

// capArea returns a point of the surface and a geodesic distance, such that all of the surface inside the
// given ball is within that distance of the point.
func capArea(centre vec, radius float64) (p [2]float64, length float64) {
	p[0] = math.Atan2(centre.Y, centre.X) / radian
	p[1] = math.Atan2(centre.Z, (1-ecc2)*math.Hypot(centre.X, centre.Y)) / radian
	// No geodesic bends more than the meridian at the equator.
	const minRadius = major * (1 - ecc2)
	chord := radius + inSpace(p[0], p[1]).Sub(centre).Norm()
	if chord >= minRadius {
		return p, math.Inf(1)
	}
	return p, 2 * minRadius * math.Asin(chord/(2*minRadius))
}

// zoneArea returns the signed area between the equator and lat, for one degree of longitude.
func zoneArea(lat float64) float64 {
	sin, ecc := math.Sin(lat*radian), math.Sqrt(ecc2)
	return minor * minor / 2 * radian * (sin/(1-ecc2*sin*sin) + math.Atanh(ecc*sin)/ecc)
}
