package solver

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"
	"unsafe"

	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/solver/internal/network"
)

const (
	// fewSensitivities is the largest number of distinct sensitivities for which horizons would cost more
	// time than they save.
	fewSensitivities = 6
	// bandRatio is the greatest ratio of two sensitivities that share their horizons.
	bandRatio = 4
	// pagesPerCheck is the number of pages that are allocated between two checks of the memory limit.
	pagesPerCheck = 64
)

// newField builds a field. It uses horizons if the number of distinct sensitivities exceeds few.
func newField(ctx context.Context, net *network.Network, few int) (*Field, error) {
	f := &Field{net: net, sensitivity: make([]float64, len(net.Sites))}
	for _, s := range net.Sites {
		f.sensitivity[s.ID] = s.Sensitivity
	}
	unreached := progress{best: trail{distance: math.Inf(1), next: none}, score: math.Inf(1)}
	b := fieldBuilder{Field: f, at: slices.Repeat([]progress{unreached}, net.Vertices)}
	groups, spread := bySensitivity(net.Sites), b.spreadAll
	if len(groups) > few {
		spread, b.horizons = b.spreadInBands, make([]horizons, net.Vertices)
		f.unbounded = sync.OnceValues(func() (*Field, error) { return newField(context.WithoutCancel(ctx), net, math.MaxInt) })
	}
	if err := spread(ctx, groups); err != nil {
		return nil, err
	}
	f.first = make([]int32, net.Vertices)
	for v := range f.first {
		f.first[v] = b.at[v].best.next
	}
	return f, nil
}

// spreadAll calls spread for each group of sites. If horizons are in use, the groups must all lie in the
// current band of sensitivities.
func (b *fieldBuilder) spreadAll(ctx context.Context, groups [][]network.Site) error {
	for _, sites := range groups {
		if b.highest > b.lowest {
			b.rise = (sites[0].Sensitivity - b.lowest) / (b.highest - b.lowest)
		}
		if err := b.spread(ctx, sites); err != nil {
			return err
		}
	}
	return nil
}

// spreadInBands is like spreadAll, but stops each site at the horizons. It divides the sensitivities into
// bands, and measures the horizons only at the two ends of each band.
func (b *fieldBuilder) spreadInBands(ctx context.Context, groups [][]network.Site) error {
	h, err := newHorizon(ctx, b.net)
	for len(groups) > 0 && err == nil {
		// A band starts where the previous one ended, unless a wide gap separates it from the next sensitivity.
		if top := groups[0][0].Sensitivity; b.lowest == 0 || top*bandRatio < b.lowest {
			if err := b.lowerBand(ctx, h, top); err != nil {
				return err
			}
		}
		n := 1
		for n < len(groups) && groups[n][0].Sensitivity*bandRatio >= b.lowest {
			n++
		}
		if err = b.lowerBand(ctx, h, groups[n-1][0].Sensitivity); err == nil {
			err = b.spreadAll(ctx, groups[:n])
		}
		groups = groups[n:]
	}
	return err
}

// lowerBand moves on to the next band, which runs from the lowest sensitivity of the current band down to
// the given one.
func (b *fieldBuilder) lowerBand(ctx context.Context, h *horizon, sensitivity float64) (err error) {
	if sensitivity != b.lowest {
		err = h.measure(ctx, sensitivity)
	}
	b.lowest, b.highest = sensitivity, b.lowest
	for v := range b.horizons {
		b.horizons[v] = horizons{h.at(int32(v)), b.horizons[v].low}
	}
	return err
}

// bySensitivity groups the sites, the most sensitive first, and keeps their order within a group.
func bySensitivity(sites []network.Site) [][]network.Site {
	sizes := make(map[float64]int)
	for _, s := range sites {
		sizes[-s.Sensitivity]++
	}
	levels := slices.Sorted(maps.Keys(sizes))
	groups, free, place := make([][]network.Site, len(levels)), make([]network.Site, len(sites)), sizes
	for i, level := range levels {
		groups[i], free = free[:0], free[sizes[level]:]
		place[level] = i // its size is no longer needed
	}
	for _, s := range sites {
		i := place[-s.Sensitivity]
		groups[i] = append(groups[i], s)
	}
	return groups
}

type fieldBuilder struct {
	*Field
	count    int32 // of trails
	heap     flat.Heap
	at       []progress // by vertex
	horizons []horizons // by vertex, or nil
	warmth   int32      // the sum of spread's prefetching reads, kept so that the compiler does not remove them
	// The current band runs from lowest to highest, and rise places the current sensitivity in it, from 0 to 1.
	lowest, highest, rise float64
}

// progress holds what the builder knows about a vertex. It fits in half a cache line, because the builder spends most
// of its time waiting for memory.
type progress struct {
	best  trail   // the shortest offered so far; its next is the head of the vertex's list
	score float64 // over the trails kept so far
}

// horizons holds a vertex's horizon for the lowest and for the highest sensitivity of the current band. A horizon is a
// convex function of the sensitivity, so linear interpolation between these two gives an upper bound.
type horizons struct{ low, high float64 }

// admits reports whether a trail is worth offering to v. A trail that only ties for the score is admitted
// too, so that Limits can name its site.
func (b *fieldBuilder) admits(v int32, distance, sensitivity float64) bool {
	p := &b.at[v]
	return distance < p.best.distance && distance <= p.score*sensitivity*(1+tolerance) &&
		(b.horizons == nil || distance <= b.horizons[v].low+b.rise*(b.horizons[v].high-b.horizons[v].low))
}

// spread runs Dijkstra's algorithm from sites of one sensitivity.
func (b *fieldBuilder) spread(ctx context.Context, sites []network.Site) error {
	sensitivity := sites[0].Sensitivity
	for _, s := range sites {
		if p := &b.at[s.Vertex]; b.admits(s.Vertex, s.Distance, sensitivity) {
			p.best = trail{distance: s.Distance, site: s.ID, edge: none, rest: none, next: p.best.next}
			b.heap.Push(s.Distance, s.Vertex)
		}
	}
	type entry struct {
		distance float64
		vertex   int32
	}
	var room [32]entry
	for b.heap.Len() > 0 {
		batch := room[:min(len(room), (b.heap.Len()+7)/8)]
		for i := range batch {
			batch[i].distance, batch[i].vertex = b.heap.Pop()
		}
		// Prefetch the batch's data. These reads do not depend on each other, so the processor overlaps them. Otherwise
		// the search would spend most of its time on one cache miss after another.
		for _, e := range batch {
			if arcs := b.net.Arcs(e.vertex); len(arcs) > 0 {
				b.warmth += b.at[e.vertex].best.next + b.at[arcs[0].Head].best.next + b.at[arcs[len(arcs)-1].Head].best.next
			}
		}
		for len(batch) > 0 {
			e := batch[0]
			if b.heap.Least() < e.distance {
				e.distance, e.vertex = b.heap.Pop()
			} else {
				batch = batch[1:]
			}
			if e.distance > b.at[e.vertex].best.distance {
				continue
			}
			if err := b.settle(ctx, e.vertex, sensitivity); err != nil {
				return err
			}
		}
	}
	return nil
}

// settle keeps the best trail of v, and offers it to the neighbours.
func (b *fieldBuilder) settle(ctx context.Context, v int32, sensitivity float64) error {
	p, id := &b.at[v], b.count
	if id%pageSize == 0 {
		if err := b.addPage(ctx); err != nil {
			return err
		}
	}
	b.count++
	*b.trail(id) = p.best
	p.best.next, p.score = id, min(p.score, p.best.distance/sensitivity)
	for _, a := range b.net.Arcs(v) {
		farther, next := p.best.distance+a.Length, &b.at[a.Head]
		if !b.admits(a.Head, farther, sensitivity) {
			continue
		}
		next.best = trail{distance: farther, site: p.best.site, edge: a.Edge, rest: id, next: next.best.next}
		if len(b.net.Arcs(a.Head)) > 1 {
			b.heap.Push(farther, a.Head)
		} else if err := b.settle(ctx, a.Head, sensitivity); err != nil { // a dead end can get no better offer
			return err
		}
	}
	return nil
}

func (b *fieldBuilder) addPage(ctx context.Context) error {
	if b.count > math.MaxInt32-pageSize {
		return errors.New("too many sites matter at each vertex to score every edge; use fewer distinct sensitivities")
	}
	if len(b.trails)%pagesPerCheck == pagesPerCheck-1 {
		// Ask for room to grow by a quarter. Then this check fails before any other does, and the error
		// names the right cause.
		cause := fmt.Sprintf("scoring the roads, where %d sites matter at a vertex on average (rounding the sensitivities would make that fewer)", int(b.count)/len(b.at)+1)
		if err := work.CheckMemory(ctx, int64(b.count/4)*int64(unsafe.Sizeof(trail{})), cause); err != nil {
			return err
		}
	}
	b.trails = append(b.trails, new([pageSize]trail))
	return ctx.Err()
}
