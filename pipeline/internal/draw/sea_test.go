package draw

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

var seaFrame = orb.Bound{}.Pad(100)

func isSea(s sea, p orb.Point) (wet bool) {
	for _, ring := range s.Rings {
		wet = wet != planar.RingContains(ring, p)
	}
	return wet
}

// ways cuts a line into pieces of a few points.
func ways(line []orb.Point) (pieces [][]orb.Point) {
	for i := 0; i+1 < len(line); i += 7 {
		pieces = append(pieces, line[i:min(i+8, len(line))])
	}
	return pieces
}

// A wavy mainland and an island off it are turned to every side, and their coast is whole, cut short or broken.
func TestTheSeaLiesRightOfTheCoast(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 120 {
		sin, cos := math.Sincos(random.Float64() * 2 * math.Pi)
		turned := func(x, y float64) orb.Point { return orb.Point{x*cos - y*sin, x*sin + y*cos} }
		shore := func(x float64) float64 { return 15 * math.Sin(x/9+float64(trial)) }
		toRim := []float64{200, 70, 70}[trial%3]
		var mainland, island []orb.Point
		for x := -toRim; x <= toRim; x++ {
			mainland = append(mainland, turned(x, shore(x))) // eastward, so the sea is to the south
		}
		for a := 0.0; a < 2*math.Pi; a += 0.1 {
			island = append(island, turned(8*math.Cos(a), 35-8*math.Sin(a)))
		}
		coast := ways(mainland)
		if trial%3 == 2 {
			coast[9] = coast[9][:len(coast[9])-1]
		}
		coast = append(coast, ways(append(island, island[0]))...)
		random.Shuffle(len(coast), func(i, j int) { coast[i], coast[j] = coast[j], coast[i] })
		known := []orb.Point{turned(-55, -55), turned(55, -55), turned(55, 55), turned(-55, 55), turned(-55, -55)}
		s := fillSea(seaScene{Frame: seaFrame, Coast: coast, Known: [][]orb.Point{known}, Land: []orb.Point{turned(0, -40)}})
		if s.Cut != (toRim < 100) || !s.Mainland {
			t.Fatalf("trial %d: cut is %v, and mainland %v", trial, s.Cut, s.Mainland)
		}
		for range 200 {
			x, y := 110*random.Float64()-55, 110*random.Float64()-55
			offshore, offIsland := y-shore(x), math.Hypot(x, y-35)-8
			if min(math.Abs(offshore), math.Abs(offIsland)) > 0.5 && isSea(s, turned(x, y)) != (offshore > 0 && offIsland > 0) {
				t.Fatalf("trial %d: %g, %g is on the wrong side", trial, x, y)
			}
		}
	}
}

func TestNoSeaWithoutASoundCoast(t *testing.T) {
	island := []orb.Point{{-50, -50}, {-50, 50}, {50, 50}, {50, -50}, {-50, -50}}
	if s := fillSea(seaScene{Frame: seaFrame, Coast: [][]orb.Point{island, slices.Clone(island)}}); isSea(s, orb.Point{}) || !isSea(s, orb.Point{70, 0}) || s.Cut || s.Mainland {
		t.Errorf("an island that is given twice: %+v", s)
	}
	for name, scene := range map[string]seaScene{
		"no coast":               {},
		"a coast out of sight":   {Coast: [][]orb.Point{{{200, 0}, {200, 9}}}},
		"roads in the sea":       {Coast: [][]orb.Point{island}, Land: []orb.Point{{70, 0}, {80, 0}}},
		"coasts that contradict": {Coast: [][]orb.Point{{{-200, -9}, {200, -9}}, {{-200, 9}, {200, 9}}}},
	} {
		scene.Frame = seaFrame
		if s := fillSea(scene); s.Rings != nil {
			t.Errorf("%s: the sea is %v", name, s.Rings)
		}
	}
}
