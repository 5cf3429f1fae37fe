package geo

import "math"

// wholeDegrees holds the sine and cosine of each whole degree from 0 to 180.
var wholeDegrees = func() (table [181]angle) {
	for d := range 91 {
		sin, cos := math.Sin(float64(d)*radian), math.Sin(float64(90-d)*radian)
		table[180-d] = angle{sin, -cos}
		table[d] = angle{sin, cos}
	}
	return table
}()

// sincos returns the sine and cosine of an angle in degrees, within 3e-16, in a fraction of the time of
// math.Sincos. It looks up the nearest whole degree, and corrects for the remainder with short power
// series.
func sincos(degrees float64) (sin, cos float64) {
	size := math.Abs(degrees)
	if !(size <= 180) {
		return math.Sincos(degrees * radian)
	}
	whole := int(size + 0.5)
	base, r := wholeDegrees[whole], (size-float64(whole))*radian
	rr := r * r
	s, c := r+r*rr*(-1.0/6+rr*(1.0/120)), rr*(-0.5+rr*(1.0/24-rr*(1.0/720))) // c is the cosine less 1
	sin, cos = base.sin+(base.sin*c+base.cos*s), base.cos+(base.cos*c-base.sin*s)
	if degrees < 0 {
		sin = -sin
	}
	return sin, cos
}
