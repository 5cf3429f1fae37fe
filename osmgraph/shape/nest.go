package shape

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

// frameSize is the size of a loop that is taken to hold all others.
const frameSize = math.MaxFloat64

// nest makes polygons of loops, which it sorts. It counts the inner loops that became holes, and
// those that lie in no polygon and are left out.
//
// An inner loop is a hole in the loop that parentOf finds for it. An outer loop that lies wholly in another is a hole
// as well, as it would be in a complete relation. The exception is an outer loop with no guessed part inside a loop
// that has one: it becomes a polygon of its own.
func nest(loops []loop) (area orb.MultiPolygon, holes, strayHoles int) {
	slices.SortStableFunc(loops, func(a, b loop) int { return cmp.Compare(b.size, a.size) })
	framed := len(loops) > 0 && loops[0].size == frameSize
	shapes := make([]orb.Geometry, len(loops))
	for i, l := range loops {
		shapes[i] = orb.Polygon{l.ring}
	}
	index := geo.NewIndex(shapes)
	polygonOf := slices.Repeat([]int{-1}, len(loops)) // for the shells
	for i, l := range loops {
		parent := parentOf(index, &l, i)
		if parent < 0 && framed && i > 0 && (l.inner || l.gap > 0) {
			parent = 0
		}
		inShell := parent >= 0 && polygonOf[parent] >= 0
		switch {
		case inShell && (l.inner || l.gap > 0 || loops[parent].gap == 0 && loops[parent].size != frameSize):
			area[polygonOf[parent]] = append(area[polygonOf[parent]], l.ring)
			if l.inner {
				holes++
			}
		case !l.inner:
			polygonOf[i], area = len(area), append(area, orb.Polygon{l.ring})
		case parent < 0:
			strayHoles++
		}
	}
	return area, holes, strayHoles
}

// parentOf returns the loop that holds l, which is loop number i, or -1. It looks only at the loops before i, which are
// the larger ones. For an outer loop it is the smallest that holds all of l's samples. For an inner loop it is the one
// that holds the most samples, and the smallest on a tie.
func parentOf(index *geo.Index, l *loop, i int) int {
	held := map[int]uint{} // a bit for each sample
	for k, p := range l.samples {
		index.Near(p, 0, func(other int) {
			if other < i {
				held[other] |= 1 << k
			}
		})
	}
	parent, most := -1, len(l.samples)
	if l.inner {
		most = 1
	}
	for other, samples := range held {
		if n := bits.OnesCount(samples); n > most || n == most && other > parent {
			parent, most = other, n
		}
	}
	return parent
}
