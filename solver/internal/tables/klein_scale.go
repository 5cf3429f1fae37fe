package tables

import (
	"fmt"
	"math"
	"math/bits"
)

const (
	// pathBits bounds the units in a path. Slacks, at most twice an edge, then stay below 2¹²⁷.
	pathBits = 125
	// accuracyBits bounds the relative excess of a chosen path over the shortest.
	accuracyBits = 40
	// maxLength keeps the length of every path finite.
	maxLength = 1e290
)

// A scale turns lengths into whole units. It moves a length below its ceiling up by at most a unit,
// so a path of such edges exceeds the shortest by at most a unit for each vertex of the graph.
type scale struct {
	unit    int     // the binary exponent of the unit
	ceiling float64 // longer edges count as this long
}

// units converts a length to a positive whole number of units, rounding up by at most one unit.
func (s scale) units(length float64) wide {
	fraction, exponent := math.Frexp(min(length, s.ceiling))
	mantissa := uint64(int64(fraction * (1 << 53)))
	var w wide
	switch shift := exponent - 53 - s.unit; {
	case mantissa == 0:
	case shift <= 0:
		w.Lo = mantissa >> -shift
	case shift < 64:
		w.Hi, w.Lo = mantissa>>(64-shift), mantissa<<shift
	default:
		w.Hi = mantissa << (shift - 64)
	}
	if w == (wide{}) || exponent-53 < s.unit {
		w = w.Plus(wide{Lo: 1})
	}
	return w
}

// appendScales appends the scales of the bands of g, finest first. A distance is read from the first band that finds a
// path shorter than half its ceiling. If none does, it is read from the last band, which has no ceiling.
func appendScales(scales []scale, g *kleinGraph) ([]scale, error) {
	var longest float64
	for e, length := range g.Length {
		if !(length >= 0 && length <= maxLength) {
			return nil, fmt.Errorf("%w: edge %d has length %g, outside [0, %g]", errKleinRange, e, length, maxLength)
		}
		longest = max(longest, length)
	}
	hopBits := bits.Len(uint(g.Vertices))
	edgeBits := pathBits - hopBits
	_, top := math.Frexp(longest)
	// Every positive distance that is left to the band is at least floor.
	for floor := shortestAbove(g.Length, 0, longest); ; {
		_, exponent := math.Frexp(floor)
		unit := exponent - 1 - accuracyBits - hopBits
		if top <= unit+edgeBits {
			return append(scales, scale{top - edgeBits, math.Inf(1)}), nil
		}
		ceiling := math.Ldexp(1, unit+edgeBits)
		scales = append(scales, scale{unit, ceiling})
		// This band settles all distances up to ceiling/4. A longer path has a long edge, which lets
		// the next band skip a gap in the lengths.
		floor = max(ceiling/4, shortestAbove(g.Length, math.Ldexp(ceiling/4, -hopBits), longest))
	}
}

// shortestAbove returns the least length between low and high, or high if there is none.
func shortestAbove(lengths []float64, low, high float64) float64 {
	for _, length := range lengths {
		if length > low && length < high {
			high = length
		}
	}
	return high
}
