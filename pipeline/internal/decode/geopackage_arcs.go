package decode

import (
	"math"

	"github.com/paulmach/orb"
)

// arcStep is the most that an arc turns within one straight segment.
const arcStep = math.Pi / 180

// straighten returns a line that follows a string of circular arcs. Each arc has three points, and begins
// with the last point of the one before it.
func straighten(arcs orb.LineString) orb.LineString {
	line := orb.LineString{arcs[0]}
	for i := 2; i < len(arcs); i += 2 {
		start, end := arcs[i-2], arcs[i]
		toCenter, turn := circleThrough(start, arcs[i-1], end)
		if turn == 0 {
			line = append(line, arcs[i-1])
		}
		steps := math.Ceil(math.Abs(turn) / arcStep)
		for step := 1.0; step < steps; step++ {
			sin, cos := math.Sincos(turn * step / steps)
			line = append(line, orb.Point{start[0] + toCenter[0]*(1-cos) + toCenter[1]*sin, start[1] + toCenter[1]*(1-cos) - toCenter[0]*sin})
		}
		line = append(line, end)
	}
	return line
}

// circleThrough returns the vector from an arc's start to its center, and the angle by which the arc turns
// counterclockwise. The angle is 0 if the points lie on a line. An arc that ends at its start is a whole circle.
func circleThrough(start, via, end orb.Point) (toCenter orb.Point, turn float64) {
	bx, by, cx, cy := via[0]-start[0], via[1]-start[1], end[0]-start[0], end[1]-start[1]
	if start == end && start != via {
		return orb.Point{bx / 2, by / 2}, 2 * math.Pi
	}
	cross, b, c := bx*cy-by*cx, bx*bx+by*by, cx*cx+cy*cy
	if math.Abs(cross) <= 1e-9*max(b, c) {
		return orb.Point{}, 0
	}
	// An arc turns by twice the angle between the directions of its two chords.
	return orb.Point{(cy*b - by*c) / (2 * cross), (bx*c - cx*b) / (2 * cross)}, 2 * math.Atan2(cross, bx*(cx-bx)+by*(cy-by))
}
