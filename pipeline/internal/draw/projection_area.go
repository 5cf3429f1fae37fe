package draw

import (
	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

// An Area is the inside of some closed rings under the even-odd rule.
type Area struct {
	Rings  [][]orb.Point
	Bound  orb.Bound
	bounds []orb.Bound // of each ring
}

// NewArea returns the area of some rings.
func NewArea(rings ...[]orb.Point) *Area {
	a := &Area{Bound: geom.Box(nil)}
	for _, ring := range rings {
		a.Add(ring)
	}
	return a
}

// Add adds a ring.
func (a *Area) Add(ring []orb.Point) {
	b := geom.Box(ring)
	a.Rings, a.Bound, a.bounds = append(a.Rings, ring), a.Bound.Union(b), append(a.bounds, b)
}

// Crossings visits each place where the outline crosses a line that is parallel to an axis. level is the line's
// coordinate on the other axis, and visit gets the coordinate along the line.
func (a *Area) Crossings(axis int, level float64, visit func(float64)) {
	other := 1 - axis
	for k, ring := range a.Rings {
		if level < a.bounds[k].Min[other] || level > a.bounds[k].Max[other] {
			continue
		}
		for i := 1; i < len(ring); i++ {
			if p, q := &ring[i-1], &ring[i]; (p[other] > level) != (q[other] > level) {
				visit(p[axis] + (q[axis]-p[axis])*(level-p[other])/(q[other]-p[other]))
			}
		}
	}
}

// Holds reports whether a point lies inside.
func (a *Area) Holds(p orb.Point) (inside bool) {
	a.Crossings(0, p[1], func(x float64) { inside = inside != (x > p[0]) })
	return inside
}
