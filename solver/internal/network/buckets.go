package network

import "math"

// verticesPerBucket keeps one bucket's vertices and arcs in the fastest cache.
const verticesPerBucket = 128

// buckets hold entries unsorted, by ranges of their keys, until Dijkstra's algorithm comes to
// them. However the keys fall, each entry still passes through the heap at most once.
type buckets struct {
	lists      [][]entry
	low, scale float64 // a key belongs in list (key − low)·scale
	due, end   int     // lists before due have been handed out; those from end on are not in use
}

// reset empties the buckets. Until divide is called, every key is due at once.
func (b *buckets) reset() {
	for i := b.due; i < b.end; i++ {
		b.lists[i] = b.lists[i][:0]
	}
	b.low, b.scale, b.due, b.end = 0, 0, 1, 1
}

// divide prepares for keys from low to 0.
func (b *buckets) divide(low float64) {
	if scale := float64(len(b.lists)-1) / -low; low < 0 && scale < math.MaxFloat64 {
		b.low, b.scale, b.end = low, scale, len(b.lists)
	}
}

// hold stores e and returns true, unless it is due already.
func (b *buckets) hold(e entry) bool {
	i := int((e.key - b.low) * b.scale)
	if i < b.due {
		return false
	}
	b.lists[i] = append(b.lists[i], e)
	return true
}

// next empties the first bucket that has entries and returns them, or nil if there is none.
func (b *buckets) next() []entry {
	for b.due < b.end {
		list := b.lists[b.due]
		b.lists[b.due] = list[:0]
		if b.due++; len(list) > 0 {
			return list
		}
	}
	return nil
}

type entry struct {
	key    float64
	vertex int32
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
