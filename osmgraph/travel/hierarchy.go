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
	neighbours, place := neighbourLists(vertices, roads, costOf), slices.Repeat([]int32{-1}, vertices)
	number, order := make([]int32, vertices), make([]int32, 0, vertices)
	left, changedIn := make([]int32, vertices), make([]int32, vertices)
	for v := range left {
		left[v] = int32(v)
	}
	// Each sweep takes vertices with few neighbours, and the bound rises when it finds few of them. It takes no two
	// that are neighbours. So a climb has few steps and stays near its start, and a region needs little beyond itself.
	for bound, sweep := 1, int32(1); bound <= maxNeighbours && len(left) > 0; sweep++ {
		before := len(left)
		left = slices.DeleteFunc(left, func(v int32) bool {
			if len(neighbours[v]) > bound || changedIn[v] == sweep {
				return false
			}
			number[v], order = int32(len(order)), append(order, v)
			for _, a := range neighbours[v] {
				changedIn[a.to] = sweep
			}
			bypass(neighbours, v, place)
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
	return newWhole(neighbours, order, number, contracted), number, nil
}

// neighbourLists returns each vertex's arcs. It leaves out loops and the roads that are in no truck network, and
// makes one arc of parallel roads.
func neighbourLists(vertices int, roads []road, costOf func(road int) cost) [][]arc {
	degree, total := make([]int32, vertices), 0
	counts := func(r road) bool { return r.u != r.v && r.network != noNetwork }
	for _, r := range roads {
		if counts(r) {
			degree[r.u]++
			degree[r.v]++
			total += 2
		}
	}
	lists, free := make([][]arc, vertices), make([]arc, total)
	for v, d := range degree {
		lists[v], free = free[:0:d], free[d:]
	}
	for i, r := range roads {
		if counts(r) {
			out, home := bothWays(costOf(i), r.oneway)
			link(lists, r.u, arc{r.v, [2]cost{out, home}})
		}
	}
	return lists
}

// link adds an arc to the lists of its two ends, or improves the one that they have.
func link(lists [][]arc, from int32, a arc) {
	add := func(list []arc, a arc) []arc {
		for i := range list {
			if old := &list[i]; old.to == a.to {
				old.cost = [2]cost{least(old.cost[there], a.cost[there]), least(old.cost[back], a.cost[back])}
				return list
			}
		}
		return append(list, a)
	}
	lists[from], lists[a.to] = add(lists[from], a), add(lists[a.to], a.reversed(from))
}

// bypass contracts v. It removes v from its neighbours' lists, and links those neighbours in pairs, except
// where other routes of one or two arcs are as good. The list of v itself stays. place is scratch space
// that holds -1 for every vertex, before and after the call.
func bypass(neighbours [][]arc, v int32, place []int32) {
	own := neighbours[v]
	for _, a := range own {
		list, i := neighbours[a.to], 0
		for list[i].to != v {
			i++
		}
		list[i], neighbours[a.to] = list[len(list)-1], list[:len(list)-1]
	}
	for i := 1; i < len(own); i++ {
		a := &own[i]
		for k := range neighbours[a.to] {
			place[neighbours[a.to][k].to] = int32(k)
		}
		for k := range i {
			b := &own[k]
			through := arc{b.to, [2]cost{a.cost[back].plus(b.cost[there]), b.cost[back].plus(a.cost[there])}}
			if isNeeded(&through, neighbours[a.to], neighbours[b.to], place) {
				link(neighbours, a.to, through)
			}
		}
		for k := range neighbours[a.to] {
			place[neighbours[a.to][k].to] = -1
		}
	}
}

// isNeeded reports whether a new arc is better, in some direction, than every route of one or two arcs between its
// ends. The lists hold the arcs of its start and its end, and place tells where a vertex is in the first list.
func isNeeded(a *arc, atStart, atEnd []arc, place []int32) bool {
	best := [2]cost{noWay, noWay}
	if k := place[a.to]; k >= 0 {
		best = atStart[k].cost
	}
	needed := [2]bool{a.cost[there].less(best[there]), a.cost[back].less(best[back])}
	for i := 0; i < len(atEnd) && (needed[there] || needed[back]); i++ {
		if last := &atEnd[i]; place[last.to] >= 0 {
			first := &atStart[place[last.to]]
			needed[there] = needed[there] && a.cost[there].less(first.cost[there].plus(last.cost[back]))
			needed[back] = needed[back] && a.cost[back].less(first.cost[back].plus(last.cost[there]))
		}
	}
	return needed[there] || needed[back]
}
