package label

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/pipeline/internal/output/report/flat"
)

// An Area is the inside of some rings under the even-odd rule.
type Area struct {
	Bound orb.Bound
	// rings has the rings as they are, and with x and y swapped.
	rings [2][][]orb.Point
}

// NewArea takes rings in parts of the first view's width.
func NewArea(rings [][]orb.Point) *Area {
	a := &Area{Bound: flat.Nowhere, rings: [2][][]orb.Point{rings}}
	for _, ring := range rings {
		swapped := make([]orb.Point, len(ring))
		for i, p := range ring {
			swapped[i] = orb.Point{p[1], p[0]}
		}
		a.Bound, a.rings[1] = flat.Extend(a.Bound, ring...), append(a.rings[1], swapped)
	}
	return a
}

// crossings visits the places where the outline crosses a line along an axis, at a level on the other.
func (a *Area) crossings(axis int, level float64, visit func(float64)) {
	if a.Bound.Min[1-axis] <= level && level <= a.Bound.Max[1-axis] {
		for _, ring := range a.rings[axis] {
			flat.Crossings(ring, level, visit)
		}
	}
}

// room returns the distance along an axis from a point to the nearest outline of some areas.
func room(p orb.Point, axis int, areas ...*Area) float64 {
	least := math.Inf(1)
	for _, a := range areas {
		a.crossings(axis, p[1-axis], func(at float64) { least = min(least, math.Abs(at-p[axis])) })
	}
	return least
}

// largest returns the inside of the area's largest ring.
func (a *Area) largest() *Area {
	if len(a.rings[0]) == 0 {
		return a
	}
	size := func(ring []orb.Point) float64 { return math.Abs(planar.Area(orb.Ring(ring))) }
	return NewArea([][]orb.Point{slices.MaxFunc(a.rings[0], func(p, q []orb.Point) int { return cmp.Compare(size(p), size(q)) })})
}

// Inside returns places for a label of a given size within the area's largest part, those farthest from
// its outline first. A place shows once the map is so large that the middle two thirds of the label
// overlap none of the other areas. The label may overhang ground that belongs to no area, since it cannot
// be taken for that ground's name.
func (a *Area) Inside(width, height float64, all []*Area) (options []Mark) {
	const rows, most = 17, 40
	type place struct {
		at    orb.Point
		depth float64
	}
	var places []place
	main := a.largest()
	for row := 0.5; row < rows && !main.Bound.IsEmpty(); row++ {
		y := main.Bound.Min[1] + (main.Bound.Max[1]-main.Bound.Min[1])*row/rows
		var xs []float64
		a.crossings(0, y, func(x float64) { xs = append(xs, x) })
		slices.Sort(xs)
		for i := 1; i < len(xs); i += 2 {
			for _, part := range []float64{0.5, 0.35, 0.65} {
				p := orb.Point{xs[i-1] + part*(xs[i]-xs[i-1]), y}
				if planar.RingContains(main.rings[0][0], p) {
					places = append(places, place{p, min(room(p, 0, a)/width, room(p, 1, a)/(2*height))})
				}
			}
		}
	}
	slices.SortStableFunc(places, func(p, q place) int { return cmp.Compare(q.depth, p.depth) })
	others := slices.DeleteFunc(slices.Clone(all), func(b *Area) bool { return b == a || !b.Bound.Intersects(a.Bound.Pad(width/Pixels(0))) })
	for _, p := range places[:min(len(places), most)] {
		if p.depth < places[0].depth/2 {
			break
		}
		from := max(width/3/room(p.at, 0, others...), height/3/room(p.at, 1, others...))
		options = append(options, Mark{p.at, Box(0, 0, width, height), from})
	}
	return options
}
