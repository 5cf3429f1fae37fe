package network

import (
	"context"
	"math"

	"outskirts/internal/flat"
)

// PollEvery is the number of steps that a tight loop takes between two checks for cancellation.
const PollEvery = 1 << 14

// A Walker runs Dijkstra's algorithm from any number of sources, whose labels may be negative.
// A run costs in proportion to what it visits. A Walker serves one goroutine.
type Walker struct {
	net     *Network
	label   []float64
	touched []int32
	marked  []uint64 // a bit for each vertex that awaits a sweep
	heap    flat.Heap
	later   buckets
	limit   float64
	warmth  int32 // the sum of scan's prefetching reads, kept so that the compiler does not remove them
}

// NewWalker returns a Walker on n.
func NewWalker(n *Network) *Walker {
	w := &Walker{net: n, label: make([]float64, n.Vertices), touched: make([]int32, 0, n.Vertices)}
	w.marked = make([]uint64, n.Vertices/64+1)
	w.later.lists = make([]*chunk, 1+n.Vertices/verticesPerBucket)
	for v := range w.label {
		w.label[v] = math.Inf(1)
	}
	return w
}

// Start begins a run that gives no vertex a label above limit.
func (w *Walker) Start(limit float64) {
	for _, v := range w.touched {
		w.label[v] = math.Inf(1)
	}
	w.touched = w.touched[:0]
	w.heap.Clear()
	w.later.reset()
	w.limit = limit
}

// Offer lowers v's label to the given one, if that is lower and within the limit.
func (w *Walker) Offer(v int32, label float64) {
	if label < w.label[v] && label <= w.limit {
		w.lower(v, label)
	}
}

func (w *Walker) lower(v int32, label float64) {
	if w.label[v] > math.MaxFloat64 {
		w.touched = append(w.touched, v)
	}
	w.label[v] = label
	if !w.later.hold(entry{label, v}) {
		w.heap.Push(label, v)
	}
}

// Label returns v's label, or +Inf if it has none.
func (w *Walker) Label(v int32) float64 { return w.label[v] }

// Next settles and returns the open vertex with the least label, or false when none is open.
func (w *Walker) Next() (int32, bool) {
	for w.heap.Len() > 0 {
		label, v := w.heap.Pop()
		if label > w.label[v] {
			continue
		}
		for _, a := range w.net.Arcs(v) {
			w.Offer(a.Head, label+a.Length)
		}
		return v, true
	}
	return 0, false
}

// Finish settles every vertex within the limit.
func (w *Walker) Finish(ctx context.Context) error {
	for ctx.Err() == nil {
		for range PollEvery {
			if _, ok := w.Next(); !ok {
				return nil
			}
		}
	}
	return ctx.Err()
}

// scan relaxes the arcs of one bucket's vertices in any order. Few paths stay within a bucket, so
// most of these labels are final. One that is not will be lowered, which puts its vertex in the heap.
// A vertex is thus scanned at most twice, and the labels are those of Dijkstra's order.
func (w *Walker) scan(bucket []entry) {
	// Prefetch the bucket's data. These reads do not depend on each other, so the processor overlaps them. The second
	// loop then finds in the cache what it would have fetched one miss at a time.
	var warmth int32
	for _, e := range bucket {
		if arcs := w.net.Arcs(e.vertex); len(arcs) > 0 {
			warmth += arcs[0].Head + arcs[len(arcs)-1].Head + int32(bit(w.label[e.vertex] < 0))
		}
	}
	w.warmth = warmth
	for _, e := range bucket {
		if e.key == w.label[e.vertex] {
			for _, a := range w.net.Arcs(e.vertex) {
				w.Offer(a.Head, e.key+a.Length)
			}
		}
	}
}

// Spread grows the disks of the given sites to time t. Afterwards the label of a vertex is minus
// its reach, or +Inf if no disk holds it. This is Lemma 3.2 with L = 0 and no apex.
func (w *Walker) Spread(ctx context.Context, sites []Site, t float64) error {
	w.Start(0)
	var longest float64
	for _, s := range sites {
		longest = max(longest, s.Reach(t))
	}
	w.later.divide(-longest)
	for _, s := range sites {
		w.mark(s.Vertex, -s.Reach(t))
	}
	w.sweepMarked(ctx)
	for {
		if err := w.Finish(ctx); err != nil {
			return err
		}
		bucket := w.later.next()
		if bucket == nil {
			return nil
		}
		w.scan(bucket)
	}
}

// spreadBack is like Spread, but computes the reach of only a few vertices. It must follow a finished run
// that started from those vertices at label 0. It stops a disk wherever the disk's reach falls short of
// the distance back to them by more than slack. A vertex that no disk covers may get any positive label.
func (w *Walker) spreadBack(ctx context.Context, sites []Site, t, slack float64) error {
	slack = max(slack, math.SmallestNonzeroFloat64)
	for _, v := range w.touched {
		w.label[v] = slack - w.label[v]
	}
	w.limit = 0
	for _, s := range sites {
		w.Offer(s.Vertex, -s.Reach(t))
	}
	return w.Finish(ctx)
}

// Covered reports whether the disks of the last Spread hold all of s (Lemma 3.1).
func (w *Walker) Covered(s *Span) bool { return s.Held(-w.label[s.U], -w.label[s.V]) }
