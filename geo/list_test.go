package geo

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

// hamlet returns points and polygons of many sizes on OpenStreetMap's grid, and some shapes off it.
func hamlet(r *rand.Rand, middle orb.Point) (shapes []orb.Geometry, somewhere func() orb.Point) {
	onGrid := func(p orb.Point) orb.Point {
		return orb.Point{math.Round(geom.Wrap(p[0])*1e7) / 1e7, math.Round(p[1]*1e7) / 1e7}
	}
	somewhere = func() orb.Point { return onGrid(Move(middle, 600*r.Float64()-300, 600*r.Float64()-300)) }
	for range 80 {
		at, ring := somewhere(), make(orb.Ring, 3+r.IntN(35))
		radius := []float64{5, 20, 40, 90}[r.IntN(4)]
		for k := range ring {
			north, east := math.Sincos(2 * math.Pi * float64(k) / float64(len(ring)))
			ring[k] = onGrid(Move(at, radius*east, radius*north))
		}
		closed := orb.Polygon{append(ring, ring[0])}
		choices := []orb.Geometry{at, Move(at, 1, 1), nil, orb.LineString(ring), orb.Polygon{ring}, closed, closed, closed}
		shapes = append(shapes, choices[r.IntN(len(choices))])
	}
	return shapes, somewhere
}

func listOf(shapes []orb.Geometry) *List {
	l := &List{}
	for _, g := range shapes {
		l.Add(g)
	}
	return l
}

func TestListGivesBackWhatItWasGiven(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	shapes := []orb.Geometry{orb.Point{math.Copysign(0, -1), 1}, orb.Point{500, 1}, orb.Point{180, 90}, orb.Polygon{}, orb.Polygon{{}}}
	for range 80 { // enough for several pages
		more, _ := hamlet(r, orb.Point{14, 36})
		shapes = append(shapes, more...)
	}
	l := listOf(shapes)
	if l.Len() != len(shapes) || len(l.pages) < 2 || l.isPacked(0) {
		t.Fatalf("got %d of %d shapes in %d pages", l.Len(), len(shapes), len(l.pages))
	}
	for i, want := range shapes {
		if got := l.At(i); !reflect.DeepEqual(got, want) {
			t.Fatalf("shape %d: got %v, want %v", i, got, want)
		}
	}
}

// The other tests compare NewIndex with brute force.
func TestListIndexAnswersLikeNewIndex(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, middle := range []orb.Point{{-75, 39}, {180, -17}, {0, 0}, {20, 70}} {
		shapes, somewhere := hamlet(r, middle)
		packed, plain := listOf(shapes).Index(), NewIndex(shapes)
		if len(packed.paths) > len(plain.paths)-10 {
			t.Fatalf("only %d of %d paths are packed", len(plain.paths)-len(packed.paths), len(plain.paths))
		}
		for range rounds(300) {
			p, radius := somewhere(), []float64{0, 3, 45, 60, 200}[r.IntN(5)]
			if at, ok := shapes[r.IntN(len(shapes))].(orb.Point); ok {
				p = at
			}
			line := orb.LineString{p, Move(p, 9*r.Float64(), 9), Move(p, 100*r.Float64(), 50)}[:2+r.IntN(2)]
			all := []Interval{{0, Length(line)}}
			type answers struct {
				near    []int
				any     bool
				nearest [2]Hit
				within  []Interval
				touches []Touch
			}
			ask := func(x *Index) (a answers) {
				x.Near(p, radius, func(shape int) { a.near = append(a.near, shape) })
				a.near, a.any = slices.Compact(slices.Sorted(slices.Values(a.near))), x.Any(p, radius)
				a.nearest[0], _ = x.Nearest(p)
				a.nearest[1], _ = x.Nearest(line)
				a.within, a.touches = x.Within(line, all, radius), x.Touches(line)
				return a
			}
			got, want := ask(packed), ask(plain)
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("within %g m of %v: got %+v, want %+v", radius, line, got, want)
			}
			if want.any && !packed.MayReach(p.Bound(), radius) {
				t.Fatalf("MayReach denies a shape within %g m of %v", radius, p)
			}
		}
	}
}
