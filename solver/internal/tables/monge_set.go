package tables

import (
	"math"
	"math/bits"
)

// A set holds numbers below a size, and finds the neighbors of any number in O(log size) steps.
// Level 0 has a bit for each number, and each other level a bit for each nonzero word below it.
type set struct {
	levels [6][]uint64 // 64⁶ exceeds every int32
	height int
}

// reset empties s, and allows queries up to size itself.
func (s *set) reset(size int) {
	for s.height = 0; s.height == 0 || size > 0; s.height++ {
		size >>= 6
		s.levels[s.height] = filled(s.levels[s.height], size+1, 0)
	}
}

func (s *set) add(x int32) {
	for _, level := range s.levels[:s.height] {
		level[x>>6] |= 1 << (x & 63)
		x >>= 6
	}
}

func (s *set) remove(x int32) {
	for _, level := range s.levels[:s.height] {
		if level[x>>6] &^= 1 << (x & 63); level[x>>6] != 0 {
			return
		}
		x >>= 6
	}
}

// before returns the greatest member below x, or -1.
func (s *set) before(x int32) int32 {
	for k := range s.height {
		if word := s.levels[k][x>>6] & (1<<(x&63) - 1); word != 0 {
			x = x&^63 + int32(bits.Len64(word)-1)
			for k--; k >= 0; k-- {
				x = x<<6 + int32(bits.Len64(s.levels[k][x])-1)
			}
			return x
		}
		x >>= 6
	}
	return -1
}

// from returns the least member that is at least x, or the greatest int32.
func (s *set) from(x int32) int32 {
	mask := ^uint64(0)
	for k := range s.height {
		if word := s.levels[k][x>>6] & (mask << (x & 63)); word != 0 {
			x = x&^63 + int32(bits.TrailingZeros64(word))
			for k--; k >= 0; k-- {
				x = x<<6 + int32(bits.TrailingZeros64(s.levels[k][x]))
			}
			return x
		}
		x, mask = x>>6, ^uint64(1) // x's own word has been seen
	}
	return math.MaxInt32
}
