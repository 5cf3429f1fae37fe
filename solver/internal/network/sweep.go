package network

import (
	"context"
	"math"
	"math/bits"
)

// mostSweeps bounds the sweeps before one run of Dijkstra's algorithm, so that they take linear time.
const mostSweeps = 12

// mark is like Offer, but leaves v to a sweep.
func (w *Walker) mark(v int32, label float64) {
	if old := w.label[v]; label < old && label <= w.limit {
		if old > math.MaxFloat64 {
			w.touched = append(w.touched, v)
		}
		w.label[v] = label
		w.marked[v>>6] |= 1 << (v & 63)
	}
}

// sweepMarked relaxes the arcs of the marked vertices in the order of their numbers, alternately ascending and
// descending. It repeats this as long as the number of marked vertices keeps falling, and hands those that remain to
// Dijkstra's algorithm.
//
// A sweep reads memory in order, so it scans a vertex several times as fast as Dijkstra's algorithm does. If
// the disks are small and neighbours have close numbers, a few sweeps leave almost nothing to do. The final
// labels are the same in any case, bit for bit, since a rounded sum never falls when one of its terms rises.
func (w *Walker) sweepMarked(ctx context.Context) {
	for i, before := 0, 0; i < mostSweeps && ctx.Err() == nil; i++ {
		scans := w.sweep(i%2 == 1)
		if scans == 0 || i > 1 && scans > before-before/8 {
			break
		}
		before = scans
	}
	for i, word := range w.marked {
		for w.marked[i] = 0; word != 0; word &= word - 1 {
			v := int32(i<<6 + bits.TrailingZeros64(word))
			w.lower(v, w.label[v])
		}
	}
}

// sweep scans each marked vertex once, including those that become marked ahead of it. It returns how many it scanned.
func (w *Walker) sweep(down bool) (scans int) {
	for i := range w.marked {
		if down {
			i = len(w.marked) - 1 - i
		}
		for ahead := ^uint64(0); w.marked[i]&ahead != 0; scans++ {
			var b int
			if down {
				b = bits.Len64(w.marked[i]&ahead) - 1
				ahead = 1<<b - 1
			} else {
				b = bits.TrailingZeros64(w.marked[i] & ahead)
				ahead = ^uint64(1) << b
			}
			w.marked[i] &^= 1 << b
			v := int32(i<<6 + b)
			for _, a := range w.net.Arcs(v) {
				w.mark(a.Head, w.label[v]+a.Length)
			}
		}
	}
	return scans
}
