package draw

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/planar"

	"outskirts/internal/geom"
)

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

// clipToBox visits the parts of a line or a ring that lie in a frame. It does not modify points.
func clipToBox(frame orb.Bound, points []orb.Point, isRing bool, visit func([]orb.Point)) {
	switch b := geom.Box(points); {
	case !b.Intersects(frame):
	case frame.Contains(b.Min) && frame.Contains(b.Max):
		visit(points)
	case isRing:
		if ring := clip.Ring(frame, slices.Clone(points)); len(ring) > 0 {
			visit(ring)
		}
	default:
		for _, part := range clip.LineString(frame, points) {
			if planar.Length(part) > 0 {
				visit(part)
			}
		}
	}
}
