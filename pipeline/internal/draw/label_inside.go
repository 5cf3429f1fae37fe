package draw

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/internal/geom"
)

// room returns the distance along an axis from a point to the nearest outline of some areas.
func room(p orb.Point, axis int, areas ...*Area) float64 {
	least := math.Inf(1)
	for _, a := range areas {
		a.Crossings(axis, p[1-axis], func(at float64) { least = min(least, math.Abs(at-p[axis])) })
	}
	return least
}

// PointInside returns the possible places for a label of a given size within an area's largest part, those farthest
// from its outline first. A place shows once the map is so large that the middle two thirds of the label overlap none
// of the other areas. The label may overhang ground that belongs to no area, since nobody can mistake it for the name
// of that ground. The areas are in fractions of the first view's width.
func PointInside(a *Area, width, height float64, all []*Area) (options []Mark) {
	if len(a.Rings) == 0 {
		return nil
	}
	const rows, most = 17, 40
	type place struct {
		at    orb.Point
		depth float64
	}
	var places []place
	size := func(ring []orb.Point) float64 { return math.Abs(planar.Area(orb.Ring(ring))) }
	largest := slices.MaxFunc(a.Rings, func(p, q []orb.Point) int { return cmp.Compare(size(p), size(q)) })
	bound := geom.Box(largest)
	for row := 0.5; row < rows; row++ {
		y := bound.Min[1] + (bound.Max[1]-bound.Min[1])*row/rows
		var xs []float64
		a.Crossings(0, y, func(x float64) { xs = append(xs, x) })
		slices.Sort(xs)
		for i := 1; i < len(xs); i += 2 {
			for _, part := range []float64{0.5, 0.35, 0.65} {
				p := orb.Point{xs[i-1] + part*(xs[i]-xs[i-1]), y}
				if planar.RingContains(largest, p) {
					places = append(places, place{p, min(room(p, 0, a)/width, room(p, 1, a)/(2*height))})
				}
			}
		}
	}
	slices.SortStableFunc(places, func(p, q place) int { return cmp.Compare(q.depth, p.depth) })
	others := slices.DeleteFunc(slices.Clone(all), func(b *Area) bool { return b == a || !b.Bound.Intersects(a.Bound.Pad(width/LabelPixels(0))) })
	for _, p := range places[:min(len(places), most)] {
		if p.depth < places[0].depth/2 {
			break
		}
		from := max(width/3/room(p.at, 0, others...), height/3/room(p.at, 1, others...))
		options = append(options, Mark{At: p.at, Box: LabelBox(0, 0, width, height), From: from})
	}
	return options
}
