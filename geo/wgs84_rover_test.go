package geo

import (
	"math/rand/v2"
	"testing"
)

func TestARoverStaysWithinTwoMillimetres(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, lat := range []float64{-90, -60, 0, 30, 45, 89.99} {
		for _, lon := range []float64{-180, 0, 77} {
			var rover rover
			for x, y, step := lon, lat, 0; step < 2000; step++ {
				if miss := rover.Position(x, y).Sub(inSpace(x, y)).Norm(); !(miss < 0.002) {
					t.Fatalf("%g m off at %g, %g", miss, x, y)
				}
				x, y = x+r.Float64()/100-0.005, min(90, max(-90, y+r.Float64()/100-0.005))
			}
		}
	}
}
