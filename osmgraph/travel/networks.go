package travel

import (
	"slices"

	"outskirts/internal/flat"
	"outskirts/osmgraph"
)

// A Service knows the roads that a truck can drive on in a whole source: which of them are connected, and which lead
// out, so that demand may join them. It is safe for concurrent use.
//
// A truck network is a set of roads between which the truck can drive, there and back. An island is a set of roads
// between which it could drive without a ferry if every gate were opened and every ban and one-way rule lifted. So an
// island ends only at the sea, a weak bridge or the like. On each island, the long truck networks that have a main road
// lead out. If there are none, the network with the most road for candidates leads out. On an island with no long
// network, none does.
type Service struct {
	graph   *osmgraph.Network
	ferries []osmgraph.Ferry
	// roads has the graph's edges under their own numbers, and then the ferries.
	roads    *roadList
	vertices int
	leadsOut map[int32]bool
}

// New finds the truck networks, in time linear in the edges. main lists the classes of the main roads. A network is
// long if it has at least minNetwork metres of road, or is the longest of all.
func New(graph *osmgraph.Network, ferries []osmgraph.Ferry, main []string, minNetwork float64) *Service {
	n := &Service{graph: graph, ferries: ferries, leadsOut: map[int32]bool{}}
	roads, vertices := cutRoads(graph, ferries, func(r *osmgraph.Road) bool { return r.NoTrucks }, func(v *osmgraph.Vertex) bool { return v.Barrier })
	numberNetworks(roads, vertices)
	n.roads, n.vertices = newRoadList(graph.Edges, roads), vertices
	islands, longest := n.measure(main)
	isLong := func(t *truckNetwork) bool { return t.length >= min(minNetwork, longest) }
	for _, networks := range islands {
		best, found := networks[0], false
		for _, t := range networks {
			if t.hasMain && isLong(t) {
				n.leadsOut[t.id], found = true, true
			}
			if t.forCandidates > best.forCandidates || t.forCandidates == best.forCandidates && t.length > best.length {
				best = t
			}
		}
		if !found && slices.ContainsFunc(networks, isLong) {
			n.leadsOut[best.id] = true
		}
	}
	return n
}

// islandsOf returns the island of each edge.
func islandsOf(graph *osmgraph.Network) []int32 {
	roads, vertices := cutRoads(graph, nil, func(r *osmgraph.Road) bool { return r.Unfit }, func(v *osmgraph.Vertex) bool { return v.TooTight })
	root := flat.Components(vertices, len(roads), func(i int) (int32, int32) { return roads[i].u, roads[i].v })
	islands := make([]int32, len(roads))
	for i, r := range roads {
		islands[i] = root[r.u]
	}
	return islands
}

// A truckNetwork holds the figures that decide whether a network leads out.
type truckNetwork struct {
	id                    int32
	islands               []int32 // several, if it has a ferry
	length, forCandidates float64
	hasMain               bool
}

// measure returns the truck networks of each island, in the order of their first edges, and the longest one's length.
func (n *Service) measure(main []string) (islands map[int32][]*truckNetwork, longest float64) {
	byID, islands := map[int32]*truckNetwork{}, map[int32][]*truckNetwork{}
	for i, island := range islandsOf(n.graph) {
		e, id := &n.graph.Edges[i], n.roads.network[i]
		if id == noNetwork {
			continue
		}
		t := byID[id]
		if t == nil {
			t = &truckNetwork{id: id}
			byID[id] = t
		}
		if !slices.Contains(t.islands, island) {
			t.islands, islands[island] = append(t.islands, island), append(islands[island], t)
		}
		if t.length += e.Length; !e.Road.Barred {
			t.forCandidates += e.Length
		}
		t.hasMain, longest = t.hasMain || slices.Contains(main, e.Road.Highway), max(longest, t.length)
	}
	return islands, longest
}

// NetworkOf returns the number of an edge's truck network. Two edges have the same number if a truck can drive
// from each to the other. It is negative for an edge that is in none.
func (n *Service) NetworkOf(edge int32) int32 { return n.roads.network[edge] }

// Usable reports whether demand may join an edge: a site could join it, and it is a truck road that leads out.
func (n *Service) Usable(edge int32) bool {
	return n.graph.Edges[edge].Road.Joinable && n.leadsOut[n.NetworkOf(edge)]
}
