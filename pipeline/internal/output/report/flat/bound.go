package flat

import (
	"math"

	"github.com/paulmach/orb"
)

// Nowhere is the bound that holds no point.
var Nowhere = orb.Bound{Min: orb.Point{math.Inf(1), math.Inf(1)}, Max: orb.Point{math.Inf(-1), math.Inf(-1)}}

// Extend returns the bound of b and some points.
func Extend(b orb.Bound, points ...orb.Point) orb.Bound {
	left, top, right, bottom := b.Min[0], b.Min[1], b.Max[0], b.Max[1]
	for i := range points {
		x, y := points[i][0], points[i][1]
		left, top, right, bottom = min(left, x), min(top, y), max(right, x), max(bottom, y)
	}
	return orb.Bound{Min: orb.Point{left, top}, Max: orb.Point{right, bottom}}
}

// Width returns the longer side of a bound.
func Width(b orb.Bound) float64 { return max(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1], 0) }

// Square returns a square with the same center as b. Its side is factor times b's longer side, and no less
// than least.
func Square(b orb.Bound, factor, least float64) orb.Bound {
	var c orb.Point
	if !b.IsEmpty() {
		c = b.Center()
	}
	return c.Bound().Pad(max(Width(b)*factor, least) / 2)
}

// Crossings visits the x of each point where a line crosses the level y.
func Crossings(line []orb.Point, y float64, visit func(x float64)) {
	for i := 1; i < len(line); i++ {
		if a, b := line[i-1], line[i]; (a[1] > y) != (b[1] > y) {
			visit(a[0] + (b[0]-a[0])*(y-a[1])/(b[1]-a[1]))
		}
	}
}
