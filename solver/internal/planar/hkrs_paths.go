package planar

import (
	"context"
	"math"

	"outskirts/solver/internal/network"
)

// HKRSPaths finds shortest paths on a Division. It reuses its buffers, so it serves one goroutine.
type HKRSPaths struct {
	*Division
	// Operations counts the queue operations so far. Steps counts those too, plus the moves of entries within the
	// queues.
	Operations, Steps int64

	label   []float64
	touched []int32
	// limit is the highest label to be given. It may fall during a run.
	limit float64
	// lowered, unless nil, is called with each new label.
	lowered func(v int32, label float64)

	// A region's queue is a binary heap of the children that hold an arc to relax. An arc's key is
	// its tail's label, and a region's the least in its queue.
	heaps []entry
	size  []int32 // by region
	place []int32 // by node: its index in its parent's heap, or -1
}

type entry struct {
	key  float64
	node int32
}

// NewHKRSPaths returns an HKRSPaths on d.
func NewHKRSPaths(d *Division) *HKRSPaths {
	p := &HKRSPaths{
		Division: d, label: make([]float64, d.vertices),
		heaps: make([]entry, len(d.parent)), size: make([]int32, len(d.regions)), place: make([]int32, len(d.parent)),
	}
	for v := range p.label {
		p.label[v] = math.Inf(1)
	}
	p.emptyQueues()
	return p
}

func (p *HKRSPaths) emptyQueues() {
	clear(p.size)
	for i := range p.place {
		p.place[i] = -1
	}
}

// start begins a run that gives no vertex a label above limit.
func (p *HKRSPaths) start(limit float64) {
	for _, v := range p.touched {
		p.label[v] = math.Inf(1)
	}
	p.touched, p.limit = p.touched[:0], limit
}

// offer lowers v's label, if the given one is lower and within the limit, and reports whether it did.
func (p *HKRSPaths) offer(v int32, label float64) bool {
	if label >= p.label[v] || label > p.limit {
		return false
	}
	if p.label[v] > math.MaxFloat64 {
		p.touched = append(p.touched, v)
	}
	p.label[v] = label
	if p.lowered != nil {
		p.lowered(v, label)
	}
	return true
}

// finish runs the search from the vertices that were offered labels, until every label is final.
func (p *HKRSPaths) finish(ctx context.Context) error {
	if len(p.touched) == 1 {
		p.wake(p.touched[0])
	} else {
		p.wakeAll()
	}
	for turn := 0; p.size[0] > 0; turn++ {
		if turn%(network.PollEvery/64) == 0 && ctx.Err() != nil {
			p.emptyQueues()
			return ctx.Err()
		}
		p.process(0)
	}
	return ctx.Err()
}

// process spends the steps that a region gets. Each step goes to the child with the least key.
func (p *HKRSPaths) process(r int32) {
	arcs := int32(len(p.arcs))
	for step := p.regions[r].attention; step > 0 && p.size[r] > 0; step-- {
		least := p.heaps[p.regions[r].queue]
		if least.node >= arcs {
			child := least.node - arcs
			p.process(child)
			p.raise(r, least.node, p.minKey(child))
			continue
		}
		p.raise(r, least.node, math.Inf(1))
		if a := p.arcs[least.node]; p.offer(a.head, least.key+a.length) {
			p.wake(a.head)
		}
	}
}

// wake queues the arcs that leave v, and carries each key up for as long as it is a region's least.
func (p *HKRSPaths) wake(v int32) {
	for a := p.firstArc[v]; a < p.firstArc[v+1]; a++ {
		for node := a; p.parent[node] >= 0 && p.lower(p.parent[node], node, p.label[v]); {
			node = int32(len(p.arcs)) + p.parent[node]
		}
	}
}

// wakeAll queues the arcs that leave all labelled vertices, in linear time: from the bottom up,
// each queue is filled first and put in order afterwards.
func (p *HKRSPaths) wakeAll() {
	for _, v := range p.touched {
		for a := p.firstArc[v]; a < p.firstArc[v+1]; a++ {
			p.append(p.parent[a], entry{p.label[v], a})
		}
	}
	for r := int32(len(p.regions)) - 1; r >= 0; r-- {
		heap := p.heap(r)
		for i := len(heap)/2 - 1; i >= 0; i-- {
			p.sink(heap, i, heap[i])
		}
		if node := int32(len(p.arcs)) + r; r > 0 && len(heap) > 0 {
			p.append(p.parent[node], entry{heap[0].key, node})
		}
	}
}
