package travel

import (
	"math"
	"slices"

	"outskirts/internal/flat"
)

// A pass finds the costs between one place and the vertices of a hierarchy. It reuses its memory, so it serves one
// goroutine. Its time depends on the vertices that it reaches, not on the size of the hierarchy.
type pass struct {
	*hierarchy
	cost [][2]cost // by vertex
	heap flat.Heap
	due  []float64 // by vertex of the core: its key in the heap of fillCore, or +Inf
	// The vertices in these lists may have a cost.
	reached, wanted []int32
}

func (h *hierarchy) newPass() *pass {
	return &pass{hierarchy: h, cost: slices.Repeat([][2]cost{{noWay, noWay}}, h.size()), due: slices.Repeat([]float64{math.Inf(1)}, h.size()-int(h.core))}
}

func (p *pass) reset() {
	for _, list := range [][]int32{p.reached, p.wanted} {
		for _, v := range list {
			p.cost[v] = [2]cost{noWay, noWay}
		}
	}
	p.reached, p.wanted = p.reached[:0], nil
}

// offer lowers the cost of a vertex in one direction, and reports whether the new one is better.
func (p *pass) offer(v int32, direction int, c cost) bool {
	known := &p.cost[v]
	if !c.less(known[direction]) {
		return false
	}
	if math.IsInf(min(known[there].first, known[back].first), 1) {
		p.reached = append(p.reached, v)
	}
	known[direction] = c
	return true
}

// run finds the costs from and to one place, which is given by its arcs to the ends of its edge. It fills in the
// core and the wanted vertices. Those must be in falling order and include every contracted vertex above them, as
// descent returns them.
func (p *pass) run(wanted []int32, starts ...arc) {
	p.reset()
	p.climb(starts)
	p.fillCore()
	p.wanted = wanted
	for _, v := range wanted {
		out, home, arcs := p.cost[v][there], p.cost[v][back], p.arcsOf(v)
		for i := range arcs {
			a, above := &arcs[i], &p.cost[arcs[i].to]
			out, home = least(out, above[there].plus(a.cost[back])), least(home, above[back].plus(a.cost[there]))
		}
		p.cost[v][there], p.cost[v][back] = out, home
	}
}

// climb follows the arcs of the contracted vertices above a place, the lowest first.
func (p *pass) climb(starts []arc) {
	follow := func(from [2]cost, arcs []arc) {
		for i := range arcs {
			a, known := &arcs[i], len(p.reached)
			p.offer(a.to, there, from[there].plus(a.cost[there]))
			p.offer(a.to, back, from[back].plus(a.cost[back]))
			if len(p.reached) > known && a.to < p.core {
				p.heap.Push(float64(a.to), a.to)
			}
		}
	}
	for follow([2]cost{}, starts); p.heap.Len() > 0; {
		_, v := p.heap.Pop()
		follow(p.cost[v], p.arcsOf(v))
	}
}

// fillCore runs Dijkstra's algorithm in both directions at once, from the vertices of the core that have a cost. A
// vertex's key in the heap is the lesser of those of its costs that it has not yet passed to its neighbours. So each
// visit settles at least that cost. Most roads are two-way, so a visit mostly settles both.
func (p *pass) fillCore() {
	wait := func(v int32, first float64) {
		if first < p.due[v-p.core] {
			p.due[v-p.core] = first
			p.heap.Push(first, v)
		}
	}
	for _, v := range p.reached {
		if v >= p.core {
			wait(v, min(p.cost[v][there].first, p.cost[v][back].first))
		}
	}
	for p.heap.Len() > 0 {
		first, v := p.heap.Pop()
		if first != p.due[v-p.core] {
			continue
		}
		p.due[v-p.core] = math.Inf(1)
		out, home, arcs := p.cost[v][there], p.cost[v][back], p.arcsOf(v)
		for i := range arcs {
			a, known := &arcs[i], &p.cost[arcs[i].to]
			if c := out.plus(a.cost[there]); c.less(known[there]) && p.offer(a.to, there, c) {
				wait(a.to, c.first)
			}
			if c := home.plus(a.cost[back]); c.less(known[back]) && p.offer(a.to, back, c) {
				wait(a.to, c.first)
			}
		}
	}
}

// crossCore runs Dijkstra's algorithm in one direction, from the vertices of the core that have a cost. It calls goOn
// with the first cost of each vertex that it settles, and ends when goOn returns false.
func (p *pass) crossCore(direction int, goOn func(first float64) bool) {
	for _, v := range p.reached {
		if first := p.cost[v][direction].first; v >= p.core && !math.IsInf(first, 1) {
			p.heap.Push(first, v)
		}
	}
	for p.heap.Len() > 0 {
		first, v := p.heap.Pop()
		from, arcs := p.cost[v][direction], p.arcsOf(v)
		if first > from.first {
			continue
		} else if !goOn(first) {
			break
		}
		for i := range arcs {
			a := &arcs[i]
			if c := from.plus(a.cost[direction]); c.first <= p.cost[a.to][direction].first && p.offer(a.to, direction, c) {
				p.heap.Push(c.first, a.to)
			}
		}
	}
	p.heap.Clear()
}

// descent returns the wanted list that run needs to find the costs of some vertices. That is the contracted ones among
// them and on the climbs from them, in falling order.
func (h *hierarchy) descent(vertices []int32) []int32 {
	set := flat.NewSet(h.size())
	for waiting := slices.Clone(vertices); len(waiting) > 0; {
		v := waiting[len(waiting)-1]
		if waiting = waiting[:len(waiting)-1]; v >= h.core || set.Has(v) {
			continue
		}
		set.Add(v)
		for _, a := range h.arcsOf(v) {
			waiting = append(waiting, a.to)
		}
	}
	wanted := set.Number()
	slices.Reverse(wanted)
	return wanted
}
