package network

import "math"

const (
	// verticesPerBucket keeps one bucket's vertices and arcs in the fastest cache.
	verticesPerBucket = 128
	// chunkEntries makes a chunk four cache lines long.
	chunkEntries = 15
)

// buckets hold entries unsorted, by ranges of their keys, until Dijkstra's algorithm comes to
// them. However the keys fall, each entry still passes through the heap at most once.
type buckets struct {
	lists      []*chunk // the latest chunk of each bucket
	low, scale float64  // a key belongs in list (key − low)·scale
	due, end   int      // lists before due have been handed out; those from end on are not in use
	// spare lists the emptied chunks. Reusing them keeps the memory proportional to the number of waiting entries.
	spare *chunk
	out   []entry
}

// A chunk holds some of a bucket's entries.
type chunk struct {
	earlier *chunk
	count   int
	entries [chunkEntries]entry
}

// reset empties the buckets. Until divide is called, every key is due at once.
func (b *buckets) reset() {
	for b.next() != nil {
		continue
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
	c := b.lists[i]
	if c == nil || c.count == chunkEntries {
		if c = b.spare; c == nil {
			c = new(chunk)
		}
		b.spare, c.earlier, c.count, b.lists[i] = c.earlier, b.lists[i], 0, c
	}
	c.entries[c.count] = e
	c.count++
	return true
}

// next empties the first bucket that has entries and returns them, or nil if there is none. The slice is valid until
// the next call.
func (b *buckets) next() []entry {
	for b.out = b.out[:0]; b.due < b.end; {
		for c := b.lists[b.due]; c != nil; c = b.lists[b.due] {
			b.out = append(b.out, c.entries[:c.count]...)
			b.lists[b.due], c.earlier, b.spare = c.earlier, b.spare, c
		}
		if b.due++; len(b.out) > 0 {
			return b.out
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
