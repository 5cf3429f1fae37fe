package decide

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

func TestPointsAFewMetresApartAreOne(t *testing.T) {
	var points []Center
	var steps []step
	for i, p := range []struct{ east, mean float64 }{{0, 900}, {500, 1000}, {505, 2000}, {510, 2005}, {515, 2010}, {900, 2011}} {
		c := Center{Score: float64(i)}
		c.Point = geo.Move(orb.Point{10, 45}, p.east, 0)
		points, steps = append(points, c), append(steps, step{mean: p.mean})
	}
	var kept []float64
	for _, c := range distinctPoints(points, steps) {
		kept = append(kept, c.Score)
	}
	// Point 1 is near the next ones, but its haul is half of theirs, as across a dual carriageway.
	if want := []float64{0, 1, 4, 5}; !slices.Equal(kept, want) {
		t.Errorf("kept %v, want %v", kept, want)
	}
}
