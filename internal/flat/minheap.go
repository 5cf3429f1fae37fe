package flat

import "math"

// This file holds the priority queue of the shortest-path searches.

// A Heap is a four-way min-heap of vertices. A key is lowered by pushing the vertex again;
// the caller skips the stale entry. The zero value is empty.
type Heap struct {
	// Past size every key is +Inf, so that Pop can always compare four children.
	entries []entry
	size    int
}

type entry struct {
	key    float64
	vertex int32
}

var vacant = entry{key: math.Inf(1)}

// Len returns the number of entries.
func (h *Heap) Len() int { return h.size }

// Least returns the least key, or +Inf if the heap has become empty.
func (h *Heap) Least() float64 { return h.entries[0].key }

// Clear removes every entry.
func (h *Heap) Clear() {
	for i := range h.entries[:h.size] {
		h.entries[i] = vacant
	}
	h.size = 0
}

// Push adds an entry with a finite key.
func (h *Heap) Push(key float64, vertex int32) {
	for len(h.entries) < h.size+5 {
		h.entries = append(h.entries, vacant)
	}
	h.size++
	h.rise(h.size-1, entry{key, vertex})
}

// Pop removes an entry with the least key.
func (h *Heap) Pop() (key float64, vertex int32) {
	entries := h.entries
	top := entries[0]
	h.size--
	size := h.size
	last := entries[size]
	entries[size] = vacant
	if size == 0 {
		return top.key, top.vertex
	}
	// The gap sinks to the bottom without a branch that depends on the keys. The last entry
	// seldom has far to rise from there.
	gap := 0
	for child := 1; child < size; child = 4*gap + 1 {
		four := (*[4]entry)(entries[child:])
		a := bit(four[1].key < four[0].key)
		b := 2 + bit(four[3].key < four[2].key)
		least := a + (b-a)*bit(four[b&3].key < four[a&3].key)
		entries[gap] = four[least&3]
		gap = child + least
	}
	h.rise(gap, last)
	return top.key, top.vertex
}

func (h *Heap) rise(gap int, e entry) {
	entries := h.entries
	for gap > 0 {
		parent := (gap - 1) >> 2
		if entries[parent].key <= e.key {
			break
		}
		entries[gap] = entries[parent]
		gap = parent
	}
	entries[gap] = e
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
