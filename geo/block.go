package geo

import (
	"math"

	"github.com/paulmach/orb"
)

// Side returns +1 if all of b lies in the area, -1 if none of it does, and 0 if b is near the border or
// Side cannot tell. It returns 0 for every box over 180° wide, so it is safe to pass the ordinary Bound of
// a line that crosses 180°.
func (a *Area) Side(b orb.Bound) int {
	if !plainBox(b) {
		return 0
	}
	box, crossed := flatBox(b), false
	a.tree.Meeting(box, func(i int) {
		if !crossed {
			a.outlines[i].near(&box, func(s segment) { crossed = crossed || s.mayCross(b) })
		}
	})
	switch {
	case crossed:
		return 0
	case a.Contains(b.Min):
		return 1
	}
	return -1
}

// MayReach is a quick test of whether a shape may be within radius of some point of b. If it returns
// false, none is. A polygon includes its interior. For a box over 180° wide it returns true, unless the
// index is empty.
func (x *Index) MayReach(b orb.Bound, radius float64) bool {
	if len(x.leaves) == 0 || !(radius >= 0) {
		return false
	}
	if !plainBox(b) {
		return true
	}
	// If no outline comes near the box, it lies in a polygon exactly if one of its points does.
	return x.anyLeafNear(b, maxChord(radius)) || x.polygons && x.contains(b.Min, radius)
}

// anyLeafNear reports whether the box of some leaf is within a straight distance of the box around b.
func (x *Index) anyLeafNear(b orb.Bound, chord float64) bool {
	probe, found := boxProbe{Box: patchBox(b)}, false
	probe.SetRange(chord * boxUnits)
	x.tree.Search(&probe, func(int) {
		found = true
		probe.Stop()
	})
	return found
}

// plainBox reports whether b is a box on Earth that holds every segment between two of its points.
func plainBox(b orb.Bound) bool {
	return -180 <= b.Min[0] && b.Min[0] <= b.Max[0] && b.Max[0] <= min(180, b.Min[0]+180) &&
		-90 <= b.Min[1] && b.Min[1] <= b.Max[1] && b.Max[1] <= 90
}

// mayCross reports false only if s is more than meetTolerance from b.
func (s segment) mayCross(b orb.Bound) bool {
	if s.onSeam() {
		end := s.b[0] + s.turn
		misses := func(shift float64) bool { return apart(s.a[0], end, b.Min[0]+shift, b.Max[0]+shift) }
		return !misses(0) || !misses(-360) || !misses(360)
	}
	// The value of side at a corner of b differs from its value at the centre by at most spread.
	const margin = 100 * meetTolerance
	spread := math.Abs(s.b[0]-s.a[0])*((b.Max[1]-b.Min[1])/2+margin) +
		math.Abs(s.b[1]-s.a[1])*((b.Max[0]-b.Min[0])/2+margin)
	return math.Abs(side(s.a, s.b, b.Center())) <= spread
}

// ManyPoints returns a quicker [Area.Contains] for many points, most of them far from the border. The function serves
// one goroutine.
func (a *Area) ManyPoints() func(orb.Point) bool {
	const cellsPerDegree = 128 // a power of two, so that no rounding can put a point in the wrong cell
	sides := map[[2]int32]int{}
	return func(p orb.Point) bool {
		x, y := math.Floor(p[0]*cellsPerDegree), math.Floor(p[1]*cellsPerDegree)
		side, known := sides[[2]int32{int32(x), int32(y)}]
		if !known {
			side = a.Side(orb.Bound{Min: orb.Point{x / cellsPerDegree, y / cellsPerDegree}, Max: orb.Point{(x + 1) / cellsPerDegree, (y + 1) / cellsPerDegree}})
			sides[[2]int32{int32(x), int32(y)}] = side
		}
		return side > 0 || side == 0 && a.Contains(p)
	}
}
