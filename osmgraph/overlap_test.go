package osmgraph_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/rule"
)

// A town of areas has streets every 100 m, and square sites that overlap. The sides of the squares lie
// between the streets.
type areaTown struct {
	*sketch
	squares []square
}

type square struct{ west, south, size, sensitivity float64 }

const areaTownSize = 2000

func newAreaTown(r *rand.Rand) *areaTown {
	w := &areaTown{sketch: newSketch()}
	for a := 0.0; a <= areaTownSize; a += 100 {
		for b := 0.0; b < areaTownSize; b += 100 {
			w.road(a, b, a, b+100)
			w.road(b, a, b+100, a)
		}
	}
	side := func() float64 { return 100*float64(r.IntN(9)) + 10 + 80*r.Float64() }
	for i := range 500 {
		q := square{side(), side(), 100 * float64(2+r.IntN(5)), float64(1 + r.IntN(3))}
		if i%5 == 4 {
			earlier := w.squares[r.IntN(i)]
			q.west, q.south, q.size = earlier.west, earlier.south, earlier.size
		}
		w.squares = append(w.squares, q)
	}
	return w
}

// score is that of a junction, without the squares that lie in the given one.
func (w *areaTown) score(x, y float64, parcel square) float64 {
	least := math.Inf(1)
	for _, q := range w.squares {
		if q.west > parcel.west && q.south > parcel.south && max(q.west-parcel.west, q.south-parcel.south)+q.size < parcel.size {
			continue
		}
		// A path reaches the square along a street that crosses it.
		to := func(at, low float64) (side, street float64) {
			return max(low-at, at-low-q.size, 0), max(math.Ceil(low/100)*100-at, at-math.Floor((low+q.size)/100)*100, 0)
		}
		sideX, streetX := to(x, q.west)
		sideY, streetY := to(y, q.south)
		least = min(least, min(sideX+streetY, streetX+sideY)/q.sensitivity)
	}
	return least
}

func TestAreasThatOverlap(t *testing.T) {
	for seed := range fixture.Rounds(2) {
		r := rand.New(rand.NewPCG(seed, 18))
		w, rules := newAreaTown(r), plainRules()
		rules.Sites = nil
		outline := func(q square) orb.Geometry { return w.field(q.west, q.south, q.west+q.size, q.south+q.size) }
		for i, q := range w.squares { // each has a rule that takes houses too, so that it can be a parcel's own
			name := fmt.Sprint(i)
			rules.Sites = append(rules.Sites, rule.Rule{Name: name, Tags: rule.Tags{"farm": {name}, "building": {"house"}}, Sensitivity: q.sensitivity})
			w.rectangle("farm="+name, q.west, q.south, q.west+q.size, q.south+q.size)
		}
		var shapes []orb.Geometry
		var want []float64
		for i := range 45 {
			x, y, half := 100*float64(r.IntN(21)), 100*float64(r.IntN(21)), 1.0
			if i%3 > 0 { // a parcel that holds many of the sites
				x, y, half = 100*float64(4+r.IntN(8)), 100*float64(4+r.IntN(8)), 100*float64(4+r.IntN(6))+5
			}
			parcel := square{west: x - half, south: y - half, size: 2 * half}
			shapes, want = append(shapes, outline(parcel)), append(want, w.score(x, y, parcel))
		}
		m := cover(t, w.open(t, rules), nil)
		for i, a := range assessed(t, m, w.box(1500, 1500, 2100, 2100), decide.Goal{}, shapes...) {
			if a.Score != want[i] { // both are +Inf if the parcel holds every site
				within(t, fmt.Sprintf("seed %d: the score of parcel %d", seed, i), a.Score, want[i], tolerance)
			}
		}
		best := searchOf(t, regionOf(t, m, nil), decide.Goal{Centers: 1}).Centers[0]
		within(t, "the best score", best.Score, w.score(areaTownSize, areaTownSize, square{}), tolerance)
	}
}
