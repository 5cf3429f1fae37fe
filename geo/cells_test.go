package geo

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

func TestCellsFindThePointsInBoxes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, corner := range []orb.Point{{-0.1, -0.1}, {-180, -90}, {179.8, 89.8}} {
		random := func() orb.Point { return orb.Point{corner[0] + 0.2*r.Float64(), corner[1] + 0.2*r.Float64()} }
		points := make([]orb.Point, 600)
		for i := range points {
			points[i] = random()
		}
		cells := NewCells(points)
		for range 20 {
			boxes := []orb.Bound{random().Bound().Extend(random()), random().Bound().Extend(random())}
			found := cells.In(boxes)
			if !slices.IsSorted(found) || len(slices.Compact(slices.Clone(found))) < len(found) {
				t.Fatalf("%v are not in rising order", found)
			}
			for i, p := range points {
				within := func(margin float64) bool { return boxes[0].Pad(margin).Contains(p) || boxes[1].Pad(margin).Contains(p) }
				if has := slices.Contains(found, int32(i)); has && !within(0.01) || !has && within(0) {
					t.Fatalf("%v is found in %v: %v", p, boxes, has)
				}
			}
		}
	}
}
