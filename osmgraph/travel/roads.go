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

// cutRoads returns a road for each edge, under the edge's own number, and then one for each ferry. It disconnects the
// closed roads and vertices. A road that ends at a closed vertex gets a new vertex of its own there. A closed edge
// becomes a loop at a spare vertex that no open road touches.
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

// A roadList holds what cutRoads returns in a third of the memory, since most roads are just like their edges.
type roadList struct {
	edges   []osmgraph.Edge
	network []int32
	// isOther marks the ferries and the roads whose ends differ from their edge's. others holds those roads, in order.
	isOther *flat.Set
	others  []road
}

func newRoadList(edges []osmgraph.Edge, roads []road) *roadList {
	l := &roadList{edges: edges, network: make([]int32, len(roads)), isOther: flat.NewSet(len(roads))}
	for i, r := range roads {
		if l.network[i] = r.network; i >= len(edges) || r.u != edges[i].U || r.v != edges[i].V {
			l.isOther.Add(int32(i))
		}
	}
	for _, i := range l.isOther.Number() {
		l.others = append(l.others, roads[i])
	}
	return l
}

func (l *roadList) at(i int32) road {
	if l.isOther.Has(i) {
		return l.others[l.isOther.Rank(i)]
	}
	e := &l.edges[i]
	return road{e.U, e.V, l.network[i], e.Road.Oneway}
}

// all returns a plain list, which is quicker for work on the whole source.
func (l *roadList) all() []road {
	roads := make([]road, len(l.network))
	for i := range roads {
		roads[i] = l.at(int32(i))
	}
	return roads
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
