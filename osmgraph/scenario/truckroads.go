package scenario

import (
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/osmgraph"
	"outskirts/solver"
)

// truckRoads returns the network as a truck sees it, under the same edge numbers.
func (s *Source) truckRoads() *solver.Graph {
	return s.cutRoads(func(r *osmgraph.Road) bool { return r.NoTrucks }, func(v *osmgraph.Vertex) bool { return v.Barrier })
}

// cutRoads returns the network without some roads and vertices, under the same edge numbers. Each edge that ends at
// a closed vertex has a vertex of its own there. A closed edge is a loop at a vertex that no open edge has.
func (s *Source) cutRoads(closedRoad func(*osmgraph.Road) bool, closedVertex func(*osmgraph.Vertex) bool) *solver.Graph {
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

// TruckNetworks tell which truck roads hang together, and which of them lead out.
//
// A truck network is a set of roads between which the truck can drive. An island is a set between which it could
// drive if every gate were opened and every ban lifted, so only the sea, a weak bridge or the like ends one.
// On each island, the long truck networks that have a main road lead out. If there are none, the network with
// the most road for candidates does. An island with no long network has none that leads out.
type TruckNetworks struct {
	source          *Source
	network, island []int32 // by edge
	leadsOut        map[int32]bool
}

// TruckNetworks finds the source's truck networks, in time linear in its edges.
func (s *Source) TruckNetworks() *TruckNetworks {
	n := &TruckNetworks{source: s, network: networksOf(s.TruckRoads()), leadsOut: map[int32]bool{}}
	n.island = networksOf(s.cutRoads(func(r *osmgraph.Road) bool { return r.Unfit }, func(v *osmgraph.Vertex) bool { return v.TooTight }))
	islands, longest := map[int32][]*truckNetwork{}, 0.0
	for _, t := range n.measure() {
		islands[t.island], longest = append(islands[t.island], t), max(longest, t.length)
	}
	isLong := func(t *truckNetwork) bool { return t.length >= min(s.Rules.Roads.MinNetwork, longest) }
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
func (n *TruckNetworks) measure() (networks []*truckNetwork) {
	byID := map[int32]*truckNetwork{}
	for i := range n.source.Edges {
		e := &n.source.Edges[i]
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
		t.hasMain = t.hasMain || slices.Contains(n.source.Rules.Roads.Main, e.Road.Highway)
	}
	return networks
}

// Of returns the number of an edge's truck network.
func (n *TruckNetworks) Of(edge int32) int32 { return n.network[edge] }

// Usable reports whether demand may join an edge: a site could join it, and it is a truck road that leads out.
func (n *TruckNetworks) Usable(edge int32) bool {
	return n.source.Edges[edge].Road.Joinable && n.leadsOut[n.network[edge]]
}

// UsableRoads returns [TruckNetworks.Usable].
func (s *Source) UsableRoads() func(edge int32) bool { return s.TruckNetworks().Usable }

// Joiner returns a function that finds where a point joins the usable roads. That is the nearest one on the island
// of the point's nearest road, or else the nearest of all. The function is safe for concurrent use.
func (n *TruckNetworks) Joiner() func(orb.Point) (geo.Hit, bool) {
	s := n.source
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
