package geo

import (
	"math"
	"testing"
)

func TestParallelAgainstTheClosedForm(t *testing.T) {
	for i := -900; i <= 900; i++ {
		sin, cos := math.Sincos(float64(i) / 10 * radian)
		n := major / math.Sqrt(1-ecc2*sin*sin)
		if radius, z := parallelAt(float64(i) / 10); !(math.Hypot(radius-n*cos, z-n*(1-ecc2)*sin) < 4e-9) {
			t.Fatalf("latitude %v has radius %v and height %v", float64(i)/10, radius, z)
		}
	}
}

func TestSincosAgainstTheLibrary(t *testing.T) {
	for i := -400_000; i <= 400_000; i++ {
		degrees := float64(i) / 2000
		sin, cos := sincos(degrees)
		wantSin, wantCos := math.Sincos(degrees * radian) // the product alone errs by up to 5e-16
		if !(math.Abs(sin-wantSin) < 8e-16 && math.Abs(cos-wantCos) < 8e-16) {
			t.Fatalf("Sincos(%v) = %v, %v, want %v, %v", degrees, sin, cos, wantSin, wantCos)
		}
	}
}
