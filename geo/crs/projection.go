package crs

import (
	"math"
	"math/cmplx"
)

// origin places a projection: its central meridian in radians, and the false easting and northing
// in metres.
type origin struct{ lon, east, north float64 }

// An inverse undoes a projection. It takes x and y in metres from the origin. It returns the longitude, measured from
// the central meridian, and the latitude, both in radians. For a point off the map, at least one of them is NaN.
type inverse func(x, y float64) (lon, lat float64)

// ellipsoid has a semi-major axis in metres, and a flattening close to the Earth's.
type ellipsoid struct{ a, f float64 }

var wgs84 = ellipsoid{6378137, 1 / 298.257223563}

func (el ellipsoid) e2() float64 { return el.f * (2 - el.f) }

// parallelRadius returns the radius of the parallel at lat, as a fraction of the semi-major axis.
func (el ellipsoid) parallelRadius(lat float64) float64 {
	sin, cos := math.Sincos(lat)
	return cos / math.Sqrt(1-el.e2()*sin*sin)
}

// isometric returns the isometric latitude, which is infinite at the poles.
func (el ellipsoid) isometric(lat float64) float64 {
	e, sin := math.Sqrt(el.e2()), math.Sin(lat)
	return math.Atanh(sin) - e*math.Atanh(e*sin)
}

// fromIsometric inverts isometric, to about a micrometre. It corrects the conformal latitude by a series in the third
// flattening n.
func (el ellipsoid) fromIsometric(psi float64) float64 {
	n, conformal := el.f/(2-el.f), math.Atan(math.Sinh(psi))
	terms := [...]float64{
		n * (2 + n*(-2./3+n*(-2+n*116/45))), n * n * (7./3 + n*(-8./5-n*227/45)), n * n * n * (56./15 - n*136/35), n * n * n * n * 4279 / 630,
	}
	sin, cos := math.Sincos(2 * conformal)
	var b1, b2 float64
	for j := len(terms) - 1; j >= 0; j-- { // Clenshaw's recurrence sums terms[j] sin(2(j+1) conformal)
		b1, b2 = terms[j]+2*cos*b1-b2, b1
	}
	return conformal + b1*sin
}

// zoneArea returns the area between the equator and lat, in units of πa².
func (el ellipsoid) zoneArea(lat float64) float64 {
	e2, sin := el.e2(), math.Sin(lat)
	e := math.Sqrt(e2)
	return (1 - e2) * (sin/(1-e2*sin*sin) + math.Atanh(e*sin)/e)
}

// fromAuthalic converts a latitude on the sphere of equal area to one on the ellipsoid, to within 2 mm.
func (el ellipsoid) fromAuthalic(beta float64) float64 {
	e2 := el.e2()
	e4, e6 := e2*e2, e2*e2*e2
	return beta + (e2/3+31*e4/180+517*e6/5040)*math.Sin(2*beta) +
		(23*e4/360+251*e6/3780)*math.Sin(4*beta) + 761*e6/45360*math.Sin(6*beta)
}

// asin is like math.Asin, but accepts a sine that rounding has pushed just beyond ±1, as happens at the poles.
func asin(sin float64) float64 {
	if math.Abs(sin) < 1+1e-12 {
		sin = max(-1, min(sin, 1))
	}
	return math.Asin(sin)
}

// withinTurn returns the angle unchanged if it is at most half a turn either way, and NaN otherwise.
func withinTurn(angle float64) float64 {
	if math.Abs(angle) > math.Pi+1e-9 {
		return math.NaN()
	}
	return angle
}

// transverseMercator uses Krüger's series, to the sixth order in the third flattening n.
func transverseMercator(el ellipsoid, lat0, scale float64) inverse {
	n := el.f / (2 - el.f)
	n2 := n * n
	radius := scale * el.a / (1 + n) * (1 + n2*(1./4+n2*(1./64+n2/256)))
	beta := [...]float64{
		n * (1./2 + n*(-2./3+n*(37./96+n*(-1./360+n*(-81./512+n*96199/604800))))),
		n2 * (1./48 + n*(1./15+n*(-437./1440+n*(46./105-n*1118711/3870720)))),
		n2 * n * (17./480 + n*(-37./840+n*(-209./4480+n*5569/90720))),
		n2 * n2 * (4397./161280 + n*(-11./504-n*830251/7257600)),
		n2 * n2 * n * (4583./161280 - n*108847/3991680),
		n2 * n2 * n2 * 20648693 / 638668800,
	}
	// series sums beta[j] sin(2(j+1)z) by Clenshaw's recurrence.
	series := func(z complex128) complex128 {
		var b1, b2 complex128
		twoCos := 2 * cmplx.Cos(2*z)
		for j := len(beta) - 1; j >= 0; j-- {
			b1, b2 = complex(beta[j], 0)+twoCos*b1-b2, b1
		}
		return b1 * cmplx.Sin(2*z)
	}
	conformal0 := math.Atan(math.Sinh(el.isometric(lat0)))
	rectifying0 := conformal0
	for range 6 {
		rectifying0 = conformal0 + real(series(complex(rectifying0, 0)))
	}
	return func(x, y float64) (lon, lat float64) {
		z := complex(withinTurn(y/radius+rectifying0), x/radius)
		if math.Abs(imag(z)) > 2.6 { // 16,500 km from the central meridian, where the series fails
			return math.NaN(), math.NaN()
		}
		z -= series(z)
		sin, cos := math.Sincos(real(z))
		sinh := math.Sinh(imag(z))
		return math.Atan2(sinh, cos), el.fromIsometric(math.Asinh(sin / math.Hypot(sinh, cos)))
	}
}

// unrollCone returns the longitude of a point on a cone with constant n, and its distance from the
// apex. That distance, and rho0 for the origin, have the sign of n.
func unrollCone(x, y, n, rho0 float64) (lon, rho float64) {
	sign := math.Copysign(1, n)
	rho = math.Hypot(x, rho0-y)
	if rho == 0 {
		return 0, sign * rho
	}
	return withinTurn(math.Atan2(sign*x, sign*(rho0-y)) / n), sign * rho
}

// minCone is the smallest cone constant accepted. A cone flatter than this loses precision.
const minCone = 1e-6

// degenerate is the projection whose parameters describe no map.
func degenerate(_, _ float64) (lon, lat float64) { return math.NaN(), math.NaN() }

func lambertConic(el ellipsoid, lat0, lat1, lat2, scale float64) inverse {
	m1, psi1 := el.parallelRadius(lat1), el.isometric(lat1)
	n := math.Sin((lat1 + lat2) / 2)
	if math.Abs(lat1-lat2) > 1e-6 {
		n = math.Log(m1/el.parallelRadius(lat2)) / (el.isometric(lat2) - psi1)
	}
	if math.Abs(n) < minCone {
		return degenerate
	}
	rho1 := scale * el.a * m1 / n
	rho0 := rho1 * math.Exp(n*(psi1-el.isometric(lat0)))
	return func(x, y float64) (lon, lat float64) {
		lon, rho := unrollCone(x, y, n, rho0)
		return lon, el.fromIsometric(psi1 - math.Log(rho/rho1)/n)
	}
}

func albers(el ellipsoid, lat0, lat1, lat2 float64) inverse {
	m1, m2 := el.parallelRadius(lat1), el.parallelRadius(lat2)
	n := math.Sin((lat1 + lat2) / 2)
	if math.Abs(lat1-lat2) > 1e-6 {
		n = (m1*m1 - m2*m2) / (el.zoneArea(lat2) - el.zoneArea(lat1))
	}
	if math.Abs(n) < minCone {
		return degenerate
	}
	c, polar := m1*m1+n*el.zoneArea(lat1), el.zoneArea(math.Pi/2)
	rho0 := el.a * math.Sqrt(c-n*el.zoneArea(lat0)) / n
	return func(x, y float64) (lon, lat float64) {
		lon, rho := unrollCone(x, y, n, rho0)
		r := rho * n / el.a
		return lon, el.fromAuthalic(asin((c - r*r) / n / polar))
	}
}

func lambertAzimuthal(el ellipsoid, lat0 float64) inverse {
	polar := el.zoneArea(math.Pi / 2)
	radius := el.a * math.Sqrt(polar/2)
	sin0, cos0 := math.Sincos(asin(el.zoneArea(lat0) / polar))
	stretch := 1.0 // makes the scale at the origin the same in all directions
	if cos0 > 1e-7 {
		stretch = el.a * el.parallelRadius(lat0) / (radius * cos0)
	}
	return func(x, y float64) (lon, lat float64) {
		x, y = x/stretch/radius, y*stretch/radius
		// The point as a unit vector, in the frame of the origin.
		chord2 := x*x + y*y
		k := math.Sqrt(1 - chord2/4)
		east, north, up := k*x, k*y, 1-chord2/2
		outward := up*cos0 - north*sin0
		return math.Atan2(east, outward), el.fromAuthalic(math.Atan2(up*sin0+north*cos0, math.Hypot(east, outward)))
	}
}

// webMercator accepts one more world on each side, as web maps draw across the antimeridian.
func webMercator(x, y float64) (lon, lat float64) {
	if math.Abs(x) > 3*math.Pi*wgs84.a {
		return math.NaN(), math.NaN()
	}
	return x / wgs84.a, math.Atan(math.Sinh(y / wgs84.a))
}
