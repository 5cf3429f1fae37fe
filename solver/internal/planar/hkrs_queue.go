package planar

import "math"

func (p *HKRSPaths) heap(r int32) []entry {
	start := p.regions[r].queue
	return p.heaps[start : start+p.size[r]]
}

func (p *HKRSPaths) minKey(r int32) float64 {
	if p.size[r] == 0 {
		return math.Inf(1)
	}
	return p.heaps[p.regions[r].queue].key
}

func (p *HKRSPaths) count() {
	p.Operations++
	p.Steps++
}

// append adds an entry at the end of a region's queue, out of order.
func (p *HKRSPaths) append(r int32, e entry) {
	p.count()
	p.heaps[p.regions[r].queue+p.size[r]], p.place[e.node] = e, p.size[r]
	p.size[r]++
}

// lower queues a child, or lowers its key, and reports whether that key is then the least in the region. While a child
// is being processed, its key may be lower than every key that it still holds. Such a key stays as it is until raise
// corrects it.
func (p *HKRSPaths) lower(r, node int32, key float64) bool {
	e := entry{key, node}
	if p.place[node] < 0 {
		p.append(r, e)
	} else if p.count(); key >= p.heap(r)[p.place[node]].key {
		return false
	}
	heap, i := p.heap(r), int(p.place[node])
	for ; i > 0 && key < heap[(i-1)/2].key; i = (i - 1) / 2 {
		p.put(heap, i, heap[(i-1)/2])
		p.Steps++
	}
	p.put(heap, i, e)
	return i == 0
}

// raise gives a queued child a key that is no lower than it had. An infinite one removes the child.
func (p *HKRSPaths) raise(r, node int32, key float64) {
	p.count()
	heap, i := p.heap(r), int(p.place[node])
	if key <= math.MaxFloat64 {
		p.sink(heap, i, entry{key, node})
		return
	}
	last := heap[len(heap)-1]
	heap, p.place[node] = heap[:len(heap)-1], -1
	if p.size[r]--; i == len(heap) {
		return
	}
	for ; i > 0 && last.key < heap[(i-1)/2].key; i = (i - 1) / 2 {
		p.put(heap, i, heap[(i-1)/2])
		p.Steps++
	}
	p.sink(heap, i, last)
}

// sink puts an entry at index i or below it.
func (p *HKRSPaths) sink(heap []entry, i int, e entry) {
	for child := 2*i + 1; child < len(heap); child = 2*i + 1 {
		if child+1 < len(heap) && heap[child+1].key < heap[child].key {
			child++
		}
		if e.key <= heap[child].key {
			break
		}
		p.put(heap, i, heap[child])
		p.Steps++
		i = child
	}
	p.put(heap, i, e)
}

func (p *HKRSPaths) put(heap []entry, i int, e entry) { heap[i], p.place[e.node] = e, int32(i) }
