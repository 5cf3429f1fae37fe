package travel

import (
	"slices"

	"outskirts/internal/flat"
	"outskirts/osmgraph"
)

// A road is an edge or a leg of a ferry, as a truck sees it.
type road struct {
	u, v int32
	// network is the number of its truck network.
	network int32
	oneway  osmgraph.Direction
}

// noNetwork is the network of a road that is closed, or from which a truck cannot come back to where it entered.
const noNetwork = -1

// paceOf returns the minutes that a metre of road takes.
func paceOf(r *osmgraph.Road) float64 { return 60 / (1000 * r.Speed) }

// leads reports whether a truck may leave a vertex by the road. In the direction back, it is whether it may arrive.
func (r *road) leads(from int32, direction int) bool {
	return r.oneway == osmgraph.BothWays || r.oneway == osmgraph.Forward == (from == r.u) == (direction == there)
}

// cutRoads returns the edges under their own numbers and then the ferries, without some roads and vertices. Each one
// that ends at a closed vertex has a vertex of its own there. A closed edge is a loop at a vertex that no open one has.
func cutRoads(s *osmgraph.Network, ferries []osmgraph.Ferry, closedRoad func(*osmgraph.Road) bool, closedVertex func(*osmgraph.Vertex) bool) (roads []road, vertices int) {
	nowhere := int32(len(s.Vertices))
	for _, f := range ferries {
		nowhere = max(nowhere, f.U+1, f.V+1)
	}
	roads, vertices = make([]road, 0, len(s.Edges)+len(ferries)), int(nowhere)+1
	end := func(v int32) int32 {
		if int(v) < len(s.Vertices) && closedVertex(&s.Vertices[v]) {
			v, vertices = int32(vertices), vertices+1
		}
		return v
	}
	for i := range s.Edges {
		e := &s.Edges[i]
		r := road{u: nowhere, v: nowhere, network: noNetwork}
		if !closedRoad(e.Road) {
			r.u, r.v, r.network, r.oneway = end(e.U), end(e.V), 0, e.Road.Oneway
		}
		roads = append(roads, r)
	}
	for _, f := range ferries {
		roads = append(roads, road{u: end(f.U), v: end(f.V), oneway: f.Oneway})
	}
	return roads, vertices
}

// numberNetworks gives each open road the number of its strongly connected part, by Kosaraju's algorithm. It first
// joins the ends of the two-way roads, which leaves it few vertices to visit.
func numberNetworks(roads []road, vertices int) {
	root := flat.Components(vertices, len(roads), func(i int) (int32, int32) {
		if roads[i].oneway != osmgraph.BothWays {
			return 0, 0
		}
		return roads[i].u, roads[i].v
	})
	var oneways []road
	for _, r := range roads {
		if r.u, r.v = root[r.u], root[r.v]; r.u != r.v {
			oneways = append(oneways, r)
		}
	}
	at := osmgraph.NewIncidence(vertices, len(oneways), func(i int) (int32, int32) { return oneways[i].u, oneways[i].v })
	seen := [2]*flat.Set{flat.NewSet(vertices), flat.NewSet(vertices)}
	// search returns the new vertices that a depth-first search reaches, in the order that it finishes them.
	search := func(start int32, direction int) (finished []int32) {
		for stack := []int32{start}; len(stack) > 0; {
			v := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; v < 0 {
				finished = append(finished, ^v)
			} else if !seen[direction].Has(v) {
				seen[direction].Add(v)
				stack = append(stack, ^v)
				for _, i := range at.Edges(v) {
					if r := &oneways[i]; r.leads(v, direction) {
						stack = append(stack, r.u^r.v^v)
					}
				}
			}
		}
		return finished
	}
	var order []int32
	for _, r := range oneways {
		order = append(append(order, search(r.u, there)...), search(r.v, there)...)
	}
	part := slices.Clone(root)
	for _, start := range slices.Backward(order) {
		for _, v := range search(start, back) {
			part[v] = start
		}
	}
	for i := range roads {
		if r := &roads[i]; r.network != noNetwork && part[root[r.u]] == part[root[r.v]] {
			r.network = part[root[r.u]]
		} else {
			r.network = noNetwork
		}
	}
}
