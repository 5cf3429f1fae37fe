package geom

import (
	"math"

	"github.com/paulmach/orb"
)

// Box returns the box around some points. The box of no points is empty, and adds nothing to a [Union].
func Box(points []orb.Point) orb.Bound {
	west, south, east, north := math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)
	for i := range points {
		x, y := points[i][0], points[i][1]
		west, south, east, north = min(west, x), min(south, y), max(east, x), max(north, y)
	}
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}
}

// LineBox returns a box that holds the segments of a line. The box spans all longitudes if a segment may cross 180°.
func LineBox(line []orb.Point) orb.Bound {
	box := Box(line)
	if box.Max[0]-box.Min[0] > 180 {
		box.Min[0], box.Max[0] = -180, 180
	}
	return box
}

// Bound is a quicker shape.Bound().
func Bound(shape orb.Geometry) orb.Bound {
	switch s := shape.(type) {
	case orb.LineString:
		if len(s) > 0 {
			return Box(s)
		}
	case orb.Polygon:
		if len(s) > 0 && len(s[0]) > 0 {
			return Box(s[0])
		}
	}
	return shape.Bound()
}

// Union is a quicker a.Union(b). An empty box must come from [Box].
func Union(a, b orb.Bound) orb.Bound {
	return orb.Bound{
		Min: orb.Point{min(a.Min[0], b.Min[0]), min(a.Min[1], b.Min[1])},
		Max: orb.Point{max(a.Max[0], b.Max[0]), max(a.Max[1], b.Max[1])},
	}
}
