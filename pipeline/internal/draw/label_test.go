package draw

import (
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
)

func TestMarksThatShowNeverOverlap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var b Board
	for range 150 {
		at := orb.Point{random.Float64(), random.Float64()}
		b.Place([]Mark{{At: at, Box: LabelBox(0, -10, 20+80*random.Float64(), 16)}, {At: at, Box: LabelBox(30, 0, 50, 16)}})
		b.Place([]Mark{{At: at, Box: LabelBox(0, 40, 50, 16), Until: LabelPixels(random.IntN(20))}})
	}
	for width := 100.0; width < 1e5; width *= 1.03 {
		var shown []orb.Bound
		for _, m := range b.marks {
			if m.From > width || m.Until > 0 && m.Until <= width {
				continue
			}
			x, y := m.At[0]*width, m.At[1]*width
			box := orb.Bound{Min: orb.Point{x + m.Box.Min[0], y + m.Box.Min[1]}, Max: orb.Point{x + m.Box.Max[0], y + m.Box.Max[1]}}
			for _, other := range shown {
				if other.Intersects(box) {
					t.Fatalf("at %g pixels, %v overlaps %v", width, box, other)
				}
			}
			shown = append(shown, box)
		}
		if width > 700 && len(shown) < 50 || width > 9e4 && len(shown) < 150 {
			t.Fatalf("at %g pixels, only %d marks show", width, len(shown))
		}
	}
}

// The middle of the region's bound lies in its neighbour, between its main part and an exclave.
func TestNamesLieInTheLargestPart(t *testing.T) {
	box := func(west, east float64) orb.Bound {
		return orb.Bound{Min: orb.Point{west, 0.3}, Max: orb.Point{east, 0.6}}
	}
	region := NewArea(box(0.8, 0.9).ToRing(), box(0.1, 0.3).ToRing())
	options := PointInside(region, 90, 15, []*Area{region, NewArea(box(0.3, 0.8).ToRing())})
	if len(options) == 0 {
		t.Fatal("no place")
	}
	for _, m := range options {
		if !box(0.1, 0.3).Contains(m.At) || (0.3-m.At[0])*m.From < 29.9 {
			t.Errorf("a name at %v shows from %g pixels", m.At, m.From)
		}
	}
}
