package geo

import (
	"math"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

// flatUnits is the number of units of a flat box in a degree.
const flatUnits = 1e6

// flatBox returns a box around b in longitude and latitude, with a margin for meetTolerance. A box that reaches 180° is
// widened to all longitudes, so that it meets the shapes on the other side of that meridian.
func flatBox(b orb.Bound) cuboid {
	west, south, east, north := b.Min[0], b.Min[1], b.Max[0], b.Max[1]
	if west <= -180+meetTolerance || east >= 180-meetTolerance {
		west, east = -180, 180
	}
	// One unit makes up for the truncation, and one for meetTolerance.
	return cuboid{
		Min: [3]int32{int32(west*flatUnits) - 2, int32(south*flatUnits) - 2},
		Max: [3]int32{int32(east*flatUnits) + 2, int32(north*flatUnits) + 2},
	}
}

// lineBox returns a flat box around the segments between one or more points.
func lineBox(points []orb.Point) cuboid { return flatBox(geom.LineBox(points)) }

// window is a flat box in degrees, so that points can be tested against it without conversion.
type window struct{ west, south, east, north float64 }

func windowOf(b *cuboid) window {
	const unit = 1 / flatUnits
	return window{float64(b.Min[0]) * unit, float64(b.Min[1]) * unit, float64(b.Max[0]) * unit, float64(b.Max[1]) * unit}
}

// next returns the first of a path's segments in [from, to) that may meet w, or else to.
func (w *window) next(points []orb.Point, from, to int) int {
	for i := from; i < to; i++ {
		a, b := &points[i], &points[min(i+1, len(points)-1)]
		aside := a[0] < w.west && b[0] < w.west || a[0] > w.east && b[0] > w.east
		switch {
		case aside && math.Abs(a[0]-b[0]) <= 180:
		case a[1] < w.south && b[1] < w.south || a[1] > w.north && b[1] > w.north:
		default:
			return i
		}
	}
	return to
}
