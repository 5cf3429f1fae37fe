package geo

import (
	"math/bits"

	"outskirts/internal/flat"
)

// fillingCurve orders a number of items along a Hilbert curve through their longitudes and latitudes.
// Items in one cell of the curve keep their order. Cells are at least 10 m wide, and 40 m for
// 16 million items.
type fillingCurve struct {
	keys       []uint64 // the position on the curve in the high bits, and the item's number in the low bits
	numberBits int
}

// newFillingCurve returns a curve for n items.
func newFillingCurve(n int) fillingCurve { return fillingCurve{make([]uint64, n), bits.Len(uint(n))} }

// Place says where item i lies. Goroutines may place different items at once.
func (c fillingCurve) Place(i int, lon, lat float64) {
	const depth, scale = 24, (1<<24 - 1) / 360.0
	kept := min((64-c.numberBits)/2, 22)
	position := hilbert(uint32((lon+180)*scale), uint32((lat+90)*scale)) >> (2 * (depth - kept))
	c.keys[i] = position<<c.numberBits | uint64(i)
}

// Ranks returns each item's place in the order. Call it once, after every item has been placed.
func (c fillingCurve) Ranks() []int32 {
	ranks := make([]int32, len(c.keys))
	for rank, key := range flat.RadixSort(c.keys, c.numberBits) {
		ranks[key&(1<<c.numberBits-1)] = int32(rank)
	}
	return ranks
}

// hilbert returns the position of cell (x, y) on the curve through a grid of side 2^24.
func hilbert(x, y uint32) uint64 {
	var position uint64
	var mirror uint32
	for shift := 20; shift >= 0; shift -= 4 {
		step := uint32(hilbertSteps[(mirror|x>>shift&15<<4|y>>shift&15)&1023])
		position, mirror = position<<8|uint64(step&255), step&^255
	}
	return position
}

// hilbertSteps takes the curve down four levels. An index is two bits for how the curve is mirrored,
// four of x and four of y. An entry is the new mirroring and eight bits of the position.
var hilbertSteps = func() (steps [1024]uint16) {
	for i := range steps {
		flip, swap, position := i>>9, i>>8&1, 0
		for level := 3; level >= 0; level-- {
			east, north := i>>(4+level)&1^flip, i>>level&1^flip
			if swap == 1 {
				east, north = north, east
			}
			position = position<<2 | (3*east ^ north)
			if north == 0 { // each southern quadrant is mirrored in one diagonal
				flip, swap = flip^east, swap^1
			}
		}
		steps[i] = uint16(flip<<9 | swap<<8 | position)
	}
	return steps
}()
