package geo

import "math"

// flatLimit is the largest step, in degrees, that is measured in the tangent plane at its middle.
// The relative error is below the square of the step in radians over 8: 4e-9.
const flatLimit = 0.01

// geodesicLength returns the length of the shortest geodesic between two latitudes that lie dLon apart,
// with |dLon| <= 180. It is right to a millimetre, and the same bit for bit in both directions.
func geodesicLength(lat1, lat2, dLon float64) float64 {
	dLon = math.Abs(dLon)
	if dLat := lat2 - lat1; dLon <= flatLimit && math.Abs(dLat) <= flatLimit {
		cos := math.Cos((lat1 + lat2) * (radian / 2))
		w := 1 / (1 - ecc2 + ecc2*cos*cos)
		east, north := dLon*cos, dLat*(1-ecc2)*w
		return major * radian * math.Sqrt(w*(east*east+north*north))
	}
	// By symmetry the start is the end farther from the equator, and lies south of it.
	if math.Abs(lat1) < math.Abs(lat2) {
		lat1, lat2 = lat2, lat1
	}
	if lat1 > 0 {
		lat1, lat2 = -lat1, -lat2
	}
	// Within 0.1 mm of the equator, the geodesic follows the equator, unless the ends are so nearly opposite that a
	// path toward a pole is shorter.
	if lat1 > -1e-9 && dLon <= 180*(1-flattening) {
		return major * radian * dLon
	}
	return aim(reduce(min(lat1, -1e-12)), reduce(lat2), dLon*radian)
}

// angle holds a sine and a cosine.
type angle struct{ sin, cos float64 }

func direction(y, x float64) angle {
	h := math.Sqrt(x*x + y*y)
	return angle{y / h, x / h}
}

// until returns the turn from a to b, which must be between 0 and π.
func (a angle) until(b angle) float64 {
	return math.Atan2(math.Abs(a.cos*b.sin-a.sin*b.cos), a.cos*b.cos+a.sin*b.sin)
}

// reduce returns a latitude on the auxiliary sphere, where geodesics are great circles.
func reduce(lat float64) angle {
	sin, cos := math.Sincos(lat * radian)
	return direction((1-flattening)*sin, max(cos, 1e-16))
}

// aim finds the geodesic that gains dLon radians between two reduced latitudes, and returns its
// length. The gain falls from π to 0 as the heading turns from south through east to north, so a
// bracket keeps Newton's method safe, even for antipodes. Headings count from east, where the gain
// is most sensitive and floating point is finest.
func aim(from, to angle, dLon float64) float64 {
	lo, hi := -math.Pi/2, math.Pi/2
	sin, cos := math.Sincos(dLon)
	heading := math.Atan2(from.cos*to.sin-from.sin*to.cos*cos, to.cos*sin)
	const newtonSteps, allSteps = 12, 120
	for step := 0; ; step++ {
		gain, slope, length := shoot(from, to, heading)
		miss := gain - dLon
		if !(math.Abs(miss) > 1e-13) || step == allSteps {
			return length
		}
		if miss > 0 {
			lo = heading
		} else {
			hi = heading
		}
		heading += miss / slope
		if step >= newtonSteps || !(heading > lo && heading < hi) {
			heading = (lo + hi) / 2
		}
	}
}

// shoot follows a geodesic until it first reaches latitude to on a northward course. It returns the
// longitude gained, the rate at which that falls with the heading on a sphere, and the length.
// The series in the flattening are Vincenty's.
func shoot(from, to angle, heading float64) (gain, slope, length float64) {
	north, east := math.Sincos(heading)
	sinAz := east * from.cos // the azimuth at the equator, by Clairaut's relation
	cos2Az := 1 - sinAz*sinAz
	widening := (from.sin - to.sin) * (from.sin + to.sin)
	if from.cos < -from.sin {
		widening = (to.cos - from.cos) * (to.cos + from.cos) // the same, but precise near a pole
	}
	x1 := north * from.cos
	x2 := math.Sqrt(max(x1*x1+widening, 0))

	start, end := direction(from.sin, x1), direction(to.sin, x2) // arcs from the equator
	arc := start.until(end)
	sin, cos := math.Sincos(arc)
	mid := start.cos*end.cos - start.sin*end.sin // cosine of twice the arc to the midpoint

	c := flattening / 16 * cos2Az * (4 + flattening*(4-3*cos2Az))
	gain = angle{sinAz * from.sin, x1}.until(angle{sinAz * to.sin, x2}) -
		(1-c)*flattening*sinAz*(arc+c*sin*(mid+c*cos*(2*mid*mid-1)))

	u := cos2Az * ecc2 / (1 - ecc2)
	a := 1 + u/16384*(4096+u*(-768+u*(320-175*u)))
	b := u / 1024 * (256 + u*(-128+u*(74-47*u)))
	lag := b * sin * (mid + b/4*(cos*(2*mid*mid-1)-b/6*mid*(4*sin*sin-3)*(4*mid*mid-3)))
	return gain, sin / x2, minor * a * (arc - lag)
}
