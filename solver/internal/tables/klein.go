package tables

import (
	"context"
	"errors"
	"fmt"
)

// errKleinRange marks a length that is negative, not a number, or above 1e290. Any mix of other lengths
// is within the error bound.
var errKleinRange = errors.New("length out of range")

// pollOps is roughly the number of operations between two checks for cancellation.
const pollOps = 1 << 14

// kleinGraph is a connected, embedded, undirected multigraph. It may have loops, parallel and zero-length
// edges. Darts 2e and 2e+1 are the two directions of edge e.
type kleinGraph struct {
	Vertices int
	// Tail holds the vertex that each dart leaves, and Next the following dart counter-clockwise
	// around that vertex.
	Tail, Next []int32
	// Length is indexed by edge.
	Length []float64
}

// A kleinRunner runs Klein's algorithm. It reuses its buffers, so it serves one goroutine. The zero value is ready.
type kleinRunner struct {
	// Ops counts elementary operations over all calls: darts scanned, heap steps, splay rotations,
	// pivots and queries.
	Ops int64
	// Pivots counts the pivots alone. A call makes at most one for each dart and band.
	Pivots int64

	face    []int32 // by dart
	scales  []scale
	bands   []band
	planter planter
}

// Around moves the source once around the face of dart start, whose darts are start, Next[start^1],
// and so on. Vertices may recur along it. For the i-th dart it calls visit, during which distance(v)
// is the distance from Tail[dart] to any vertex v, in O(log n) amortized time.
func (r *kleinRunner) Around(ctx context.Context, g *kleinGraph, start int32, visit func(i int, dart int32, distance func(v int32) float64)) error {
	if err := r.prepare(ctx, g, start); err != nil {
		return err
	}
	defer r.count()
	distance, polled := r.distance, int64(0)
	for i, d := 0, start; ; i++ {
		visit(i, d, distance)
		next := g.Next[d^1]
		if next == start {
			return nil
		}
		ops := r.Ops + int64(i)
		for k := range r.bands {
			r.bands[k].slide(g, r.face, d)
			ops += r.bands[k].ops()
		}
		if d = next; ops >= polled {
			if err := ctx.Err(); err != nil {
				return err
			}
			polled = ops + pollOps
		}
	}
}

func (r *kleinRunner) prepare(ctx context.Context, g *kleinGraph, start int32) (err error) {
	if err = ctx.Err(); err != nil {
		return err
	}
	if start < 0 || int(start) >= len(g.Next) {
		return fmt.Errorf("the starting dart %d does not exist", start)
	}
	if err = r.traceFaces(g); err != nil {
		return err
	}
	if r.scales, err = appendScales(r.scales[:0], g); err != nil {
		return err
	}
	r.bands = resized(r.bands, len(r.scales))
	for k, s := range r.scales {
		r.bands[k].scale = s
		if err = r.planter.plant(ctx, &r.bands[k], g, r.face, start); err != nil {
			return err
		}
	}
	return nil
}

// traceFaces numbers the faces, and checks the embedding on the way.
func (r *kleinRunner) traceFaces(g *kleinGraph) error {
	darts := len(g.Next)
	if len(g.Tail) != darts || 2*len(g.Length) != darts {
		return fmt.Errorf("%d tails, %d successors and %d lengths make no graph", len(g.Tail), darts, len(g.Length))
	}
	for d, next := range g.Next {
		if v := g.Tail[d]; v < 0 || int(v) >= g.Vertices || next < 0 || int(next) >= darts || g.Tail[next] != v {
			return fmt.Errorf("dart %d and its successor do not leave one vertex of the graph", d)
		}
	}
	r.face = filled(r.face, darts, -1)
	var faces int32
	for first := range int32(darts) {
		if r.face[first] >= 0 {
			continue
		}
		d := first
		for ; r.face[d] < 0; d = g.Next[d^1] {
			r.face[d] = faces
		}
		if d != first {
			return fmt.Errorf("dart %d is the successor of two darts", d)
		}
		faces++
	}
	if g.Vertices-len(g.Length)+int(faces) != 2 {
		return fmt.Errorf("%d vertices, %d edges and %d faces break Euler's formula for a connected plane graph", g.Vertices, len(g.Length), faces)
	}
	return nil
}

func (r *kleinRunner) distance(v int32) (length float64) {
	for k := range r.bands {
		r.Ops++
		b := &r.bands[k]
		if length = b.tree.Depth(v); length < b.ceiling/2 {
			break
		}
	}
	return length
}

// count adds the work of one call to the totals.
func (r *kleinRunner) count() {
	r.Ops, r.planter.steps = r.Ops+r.planter.steps, 0
	for k := range r.bands {
		r.Ops += r.bands[k].ops()
		r.Pivots += r.bands[k].pivots
	}
}
