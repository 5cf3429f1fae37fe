package flat

import (
	"math/bits"
	"slices"
)

// This file sorts integer keys in linear time.

const (
	width = 11 // bits in a digit
	mask  = 1<<width - 1
	few   = 256 // up to this many keys, a comparison sort is faster
)

// RadixSort returns the keys in order, in the same slice or a new one. None may be negative. To save time it ignores
// the low bits of each key; skipped says how many. Keys that differ only in those bits must be in order already.
func RadixSort[K ~uint64 | int32](keys []K, skipped int) []K {
	if len(keys) <= few {
		slices.Sort(keys)
		return keys
	}
	var varying K // the bits in which keys differ
	for _, key := range keys {
		varying |= key ^ keys[0]
	}
	spare := make([]K, len(keys))
	for shift := uint(skipped); varying>>shift != 0; shift += width {
		shift += uint(bits.TrailingZeros64(uint64(varying >> shift)))
		var place [mask + 1]int
		for _, key := range keys {
			place[key>>(shift&63)&mask]++
		}
		total := 0
		for digit, count := range &place {
			place[digit], total = total, total+count
		}
		for _, key := range keys {
			next := &place[key>>(shift&63)&mask]
			spare[*next] = key
			*next++
		}
		keys, spare = spare, keys
	}
	return keys
}
