// Package travel says where a truck can drive, and how far and how long that is.
//
// Haul needs the trips between hundreds of points and all of a region's roads, in both directions. A contraction
// hierarchy makes the pass from each point cheap. A region stores only a small part of the source's hierarchy,
// which still gives exact trips where trucks must leave the region and come back.
package travel

import (
	"context"
	"slices"
)

// maxNeighbours is the most neighbours that a vertex may have when it is contracted. Contracting it links
// its neighbours in pairs, so a higher figure gives a smaller core but more arcs. The passes over a grid are
// quickest at about this figure, and those over Delaware gain little from a higher one.
const maxNeighbours = 12

// A hierarchy holds the routes of a network in a form that is quick to search.
//
// The vertices numbered below core have been contracted, in the order of their numbers. To contract a
// vertex is to remove it, and to add an arc between each two of its neighbours whose best route, in either
// direction, led through it. A contracted vertex keeps the arcs that it had at that moment, which all lead to
// higher numbers. The remaining vertices form the core, and keep all arcs among themselves.
//
// So any best route is found by climbing to ever higher numbers, crossing the core, and descending again.
type hierarchy struct {
	first []int32 // by vertex: where its arcs begin
	arcs  []arc
	core  int32
}

func (h *hierarchy) size() int            { return len(h.first) - 1 }
func (h *hierarchy) arcsOf(v int32) []arc { return h.arcs[h.first[v]:h.first[v+1]] }

// contract builds the hierarchy of some roads, and returns the new number of each vertex.
func contract(ctx context.Context, vertices int, roads []road, costOf func(road int) cost) (*whole, []int32, error) {
	c, place := newContraction(vertices, roads, costOf), slices.Repeat([]int32{-1}, vertices)
	number, order := make([]int32, vertices), make([]int32, 0, vertices)
	left, changedIn := make([]int32, vertices), make([]int32, vertices)
	for v := range left {
		left[v] = int32(v)
	}
	// Each sweep contracts the vertices that have at most bound neighbours, and the bound rises when a sweep finds few
	// of them. One sweep never contracts two vertices that are neighbours. So a climb has few steps and stays near its
	// start, and a region needs few vertices outside itself.
	for bound, sweep := 1, int32(1); bound <= maxNeighbours && len(left) > 0; sweep++ {
		before := len(left)
		left = slices.DeleteFunc(left, func(v int32) bool {
			if len(c.links[v]) > bound || changedIn[v] == sweep {
				return false
			}
			number[v], order = int32(len(order)), append(order, v)
			for _, a := range c.links[v] {
				changedIn[a.to] = sweep
			}
			c.bypass(v, place)
			return true
		})
		if 50*(before-len(left)) <= before {
			bound++
		}
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
	}
	contracted := int32(len(order))
	for _, v := range left {
		number[v], order = int32(len(order)), append(order, v)
	}
	return newWhole(c, order, number, contracted), number, nil
}

// A contraction is a hierarchy while it is made.
type contraction struct {
	links [][]link // by vertex
	costs []cost   // the first is noWay
}

// A link is an [arc] in a third of the memory. In place of its costs it holds their indices in contraction.costs. So
// the links at both ends of an arc share the costs, and mostly both directions share one too.
type link struct {
	to   int32
	cost [2]int32
}

// newContraction links the vertices. It leaves out loops and the roads that are in no truck network, and
// makes one link of parallel roads.
func newContraction(vertices int, roads []road, costOf func(road int) cost) *contraction {
	degree, total := make([]int32, vertices), 0
	counts := func(r road) bool { return r.u != r.v && r.network != noNetwork }
	for _, r := range roads {
		if counts(r) {
			degree[r.u]++
			degree[r.v]++
			total += 2
		}
	}
	// Contracting adds about one cost for each road.
	c, free := &contraction{make([][]link, vertices), append(make([]cost, 0, total+total/8), noWay)}, make([]link, total)
	for v, d := range degree {
		c.links[v], free = free[:0:d], free[d:]
	}
	for i, r := range roads {
		if counts(r) {
			out, home := bothWays(costOf(i), r.oneway)
			c.add(r.u, arc{r.v, [2]cost{out, home}})
		}
	}
	return c
}

func (c *contraction) arcOf(l link) arc {
	return arc{l.to, [2]cost{c.costs[l.cost[there]], c.costs[l.cost[back]]}}
}

// add links the two ends of an arc, or improves the link that they have.
func (c *contraction) add(from int32, a arc) {
	numberOf := func(value cost) int32 {
		if value == noWay {
			return 0
		}
		if value != c.costs[len(c.costs)-1] {
			c.costs = append(c.costs, value)
		}
		return int32(len(c.costs) - 1)
	}
	out, home := c.link(from, a.to), c.link(a.to, from)
	for direction, value := range a.cost {
		if value.less(c.costs[out.cost[direction]]) {
			out.cost[direction] = numberOf(value)
		}
	}
	home.cost = [2]int32{out.cost[back], out.cost[there]}
}

// link returns the link between two vertices. If there is none, it adds one that is closed.
func (c *contraction) link(from, to int32) *link {
	list := c.links[from]
	for i := range list {
		if list[i].to == to {
			return &list[i]
		}
	}
	c.links[from] = append(list, link{to: to})
	return &c.links[from][len(list)]
}

// bypass contracts v. It removes v from its neighbours' lists, and links those neighbours in pairs, except
// where other routes of one or two arcs are as good. The list of v itself stays. place is scratch space
// that holds -1 for every vertex, before and after the call.
func (c *contraction) bypass(v int32, place []int32) {
	own := make([]arc, 0, maxNeighbours)
	for _, l := range c.links[v] {
		list, i := c.links[l.to], 0
		for list[i].to != v {
			i++
		}
		list[i], c.links[l.to] = list[len(list)-1], list[:len(list)-1]
		own = append(own, c.arcOf(l))
	}
	for i := 1; i < len(own); i++ {
		a := &own[i]
		for k, l := range c.links[a.to] {
			place[l.to] = int32(k)
		}
		for k := range i {
			b := &own[k]
			through := arc{b.to, [2]cost{a.cost[back].plus(b.cost[there]), b.cost[back].plus(a.cost[there])}}
			if c.isNeeded(a.to, &through, place) {
				c.add(a.to, through)
			}
		}
		for _, l := range c.links[a.to] {
			place[l.to] = -1
		}
	}
}

// isNeeded reports whether a new arc is better, in some direction, than every route of one or two arcs between its
// ends. place holds each vertex's index among the links of from, or -1.
func (c *contraction) isNeeded(from int32, a *arc, place []int32) bool {
	atStart, atEnd, costs := c.links[from], c.links[a.to], c.costs
	var direct link
	if k := place[a.to]; k >= 0 {
		direct = atStart[k]
	}
	needed := [2]bool{a.cost[there].less(costs[direct.cost[there]]), a.cost[back].less(costs[direct.cost[back]])}
	for i := 0; i < len(atEnd) && (needed[there] || needed[back]); i++ {
		if last := &atEnd[i]; place[last.to] >= 0 {
			first := &atStart[place[last.to]]
			needed[there] = needed[there] && a.cost[there].less(costs[first.cost[there]].plus(costs[last.cost[back]]))
			needed[back] = needed[back] && a.cost[back].less(costs[first.cost[back]].plus(costs[last.cost[there]]))
		}
	}
	return needed[there] || needed[back]
}
