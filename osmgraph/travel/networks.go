package travel

import (
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/osmgraph"
	"outskirts/solver"
)

// cutRoads returns the network without some roads and vertices, under the same edge numbers. Each edge that ends at
// a closed vertex has a vertex of its own there. A closed edge is a loop at a vertex that no open edge has.
func cutRoads(s *osmgraph.Network, closedRoad func(*osmgraph.Road) bool, closedVertex func(*osmgraph.Vertex) bool) *solver.Graph {
	g := &solver.Graph{Vertices: len(s.Vertices) + 1, Edges: s.SolverEdges()}
	nowhere := int32(len(s.Vertices))
	for i := range g.Edges {
		for _, end := range []*int32{&g.Edges[i].U, &g.Edges[i].V} {
			if closedRoad(s.Edges[i].Road) {
				*end = nowhere
			} else if closedVertex(&s.Vertices[*end]) {
				*end = int32(g.Vertices)
				g.Vertices++
			}
		}
	}
	return g
}

// networksOf returns, for each edge of a graph, the lowest vertex of its network.
func networksOf(g *solver.Graph) []int32 {
	root := flat.Components(g.Vertices, len(g.Edges), func(i int) (int32, int32) { return g.Edges[i].U, g.Edges[i].V })
	networks := make([]int32, len(g.Edges))
	for i, e := range g.Edges {
		networks[i] = root[e.U]
	}
	return networks
}

// A Service knows the roads that a truck can drive on in a whole source: which of them hang together, and which
// lead out. It is safe for concurrent use.
//
// A truck network is a set of roads between which the truck can drive. An island is a set between which it could
// drive if every gate were opened and every ban lifted, so only the sea, a weak bridge or the like ends one.
// On each island, the long truck networks that have a main road lead out. If there are none, the network with
// the most road for candidates does. An island with no long network has none that leads out.
type Service struct {
	graph *osmgraph.Network
	// roads is the network as a truck sees it, under the same edge numbers.
	roads           *solver.Graph
	network, island []int32 // by edge
	leadsOut        map[int32]bool
}

// New finds the truck networks, in time linear in the edges. main lists the classes of the main roads, and a network
// is long from minNetwork metres.
func New(graph *osmgraph.Network, main []string, minNetwork float64) *Service {
	n := &Service{graph: graph, leadsOut: map[int32]bool{}}
	n.roads = cutRoads(graph, func(r *osmgraph.Road) bool { return r.NoTrucks }, func(v *osmgraph.Vertex) bool { return v.Barrier })
	n.network = networksOf(n.roads)
	n.island = networksOf(cutRoads(graph, func(r *osmgraph.Road) bool { return r.Unfit }, func(v *osmgraph.Vertex) bool { return v.TooTight }))
	islands, longest := map[int32][]*truckNetwork{}, 0.0
	for _, t := range n.measure(main) {
		islands[t.island], longest = append(islands[t.island], t), max(longest, t.length)
	}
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

// A truckNetwork holds the figures that decide whether a network leads out.
type truckNetwork struct {
	id, island            int32
	length, forCandidates float64
	hasMain               bool
}

// measure returns the truck networks, in the order of their first edges.
func (n *Service) measure(main []string) (networks []*truckNetwork) {
	byID := map[int32]*truckNetwork{}
	for i := range n.graph.Edges {
		e := &n.graph.Edges[i]
		if e.Road.NoTrucks {
			continue
		}
		t := byID[n.network[i]]
		if t == nil {
			t = &truckNetwork{id: n.network[i], island: n.island[i]}
			byID[t.id], networks = t, append(networks, t)
		}
		if t.length += e.Length; e.Road.Barred == "" {
			t.forCandidates += e.Length
		}
		t.hasMain = t.hasMain || slices.Contains(main, e.Road.Highway)
	}
	return networks
}

// NetworkOf returns the number of an edge's truck network. Two edges have the same number if a truck can drive
// from one to the other.
func (n *Service) NetworkOf(edge int32) int32 { return n.network[edge] }

// Usable reports whether demand may join an edge: a site could join it, and it is a truck road that leads out.
func (n *Service) Usable(edge int32) bool {
	return n.graph.Edges[edge].Road.Joinable && n.leadsOut[n.network[edge]]
}

// joiner returns a function that finds where a point joins the usable roads. That is the nearest one on the island
// of the point's nearest road, or else the nearest of all. The function is safe for concurrent use.
func (n *Service) joiner() func(orb.Point) (geo.Hit, bool) {
	s := n.graph
	usable, _ := s.Index(n.Usable)
	others, _ := s.Index(func(e int32) bool { return s.Edges[e].Road.Joinable && !n.Usable(e) })
	usableOn := map[int32]func() *geo.Index{}
	for e, island := range n.island {
		if usableOn[island] == nil && n.Usable(int32(e)) {
			usableOn[island] = sync.OnceValue(func() *geo.Index {
				index, _ := s.Index(func(e int32) bool { return n.island[e] == island && n.Usable(e) })
				return index
			})
		}
	}
	return func(p orb.Point) (geo.Hit, bool) {
		hit, ok := usable.Nearest(p)
		if !ok || len(usableOn) == 1 {
			return hit, ok
		}
		if other, found := others.Nearest(p); found && other.Distance < hit.Distance {
			if island := n.island[other.Shape]; island != n.island[hit.Shape] && usableOn[island] != nil {
				return usableOn[island]().Nearest(p)
			}
		}
		return hit, true
	}
}
