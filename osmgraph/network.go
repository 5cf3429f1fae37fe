package osmgraph

import (
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo/plane"
	"outskirts/internal/flat"
	"outskirts/solver"
)

// A Network is a drawn graph with its embedding. In that embedding, the At of each passage through a crossing is an
// offset along the passage's edge. Along one edge, a passage with a higher Order never has a lower At.
type Network struct {
	Vertices  []Vertex
	Edges     []Edge
	Embedding *plane.Embedding
}

// A Vertex is an end of one or more edges.
type Vertex struct {
	Point    orb.Point
	Node     int64 // OSM or DIMACS id; 0 for a crossing that was made a junction
	Junction bool  // a junction or a road end, as opposed to a place where two ways merely meet
	Barrier  bool  // it stops the job's truck; not stored
	TooTight bool  // the barrier is a limit on size or weight, which nobody can open; not stored
	Clipped  bool  // a road goes on from here to a node that the source lacks; not stored
}

// An Edge is a road between two vertices.
type Edge struct {
	U, V   int32
	Length float64
	Line   orb.LineString
	Road   *Road
}

// A Direction says which way a truck may go between two vertices, U and V.
type Direction int8

// The directions.
const (
	BothWays Direction = 0
	Forward  Direction = 1  // only from U to V
	Backward Direction = -1 // only from V to U
)

// A Ferry is a stretch of a ferry's route that carries the truck. It holds no candidate, and the distances behind a
// score do not run along it.
type Ferry struct {
	// U and V are vertices of the roads. A number from len(Vertices) up is a node that only ferries have.
	U, V            int32
	Length, Minutes float64
	Oneway          Direction
}

// A Road holds what the edges of one way have in common.
type Road struct {
	Way           int64
	Name, Highway string
	// The fields below are used only at ingest, and are not stored.
	Speed float64 // of a truck, in km/h
	// Oneway says which way a truck may drive along its edges, unless it is closed altogether.
	Oneway   Direction
	Barred   bool // it holds no candidates
	Tunnel   bool
	Yard     bool // it is the outline of an area, such as a lorry park
	Closed   bool // its tags rule out a center, whatever its class
	NoTrucks bool // it is closed to the job's truck in every direction
	Unfit    bool // it cannot take that truck even with its owner's permission
	Joinable bool // sites may join it
}

// IsStreet reports whether a road's class says that people live along it.
func (r *Road) IsStreet() bool { return r.Highway == "residential" || r.Highway == "living_street" }

// Tails returns the vertex that each dart leaves. Dart 2e runs along edge e from U to V, and dart 2e+1 runs back.
func (n *Network) Tails() []int32 {
	tail := make([]int32, 2*len(n.Edges))
	for i := range n.Edges {
		tail[2*i], tail[2*i+1] = n.Edges[i].U, n.Edges[i].V
	}
	return tail
}

// Components returns, for each vertex, the lowest vertex of its network.
func (n *Network) Components() []int32 {
	return flat.Components(len(n.Vertices), len(n.Edges), n.Ends)
}

// Ends returns the two vertices of an edge.
func (n *Network) Ends(edge int) (u, v int32) { return n.Edges[edge].U, n.Edges[edge].V }

// DropSmallNetworks drops every network shorter than least, except the longest. It returns the former numbers of the
// edges that are left, and the number of dropped networks. It calls visit for each edge that it drops.
func (n *Network) DropSmallNetworks(least float64, visit func(*Edge)) (keep []int32, dropped int) {
	root := n.Components()
	total := make([]float64, len(root))
	for i := range n.Edges {
		total[root[n.Edges[i].U]] += n.Edges[i].Length
	}
	least = min(least, slices.Max(total))
	for v, r := range root {
		if int32(v) == r && total[r] < least {
			dropped++
		}
	}
	keep = make([]int32, 0, len(n.Edges))
	for i := range n.Edges {
		if total[root[n.Edges[i].U]] >= least {
			keep = append(keep, int32(i))
		} else {
			visit(&n.Edges[i])
		}
	}
	*n = *n.copyTo(keep, n.Vertices[:0], n.Edges[:0])
	return keep, dropped
}

// Subgraph returns the network of the given edges, which must be sorted. It includes their vertices, and their
// embedding if there is one. Edges and vertices keep their order.
func (n *Network) Subgraph(keep []int32) *Network { return n.copyTo(keep, nil, nil) }

// copyTo is like Subgraph, but appends to two empty slices. They may share memory with the network's own,
// since no element moves to a later index.
func (n *Network) copyTo(keep []int32, vertices []Vertex, edges []Edge) *Network {
	used := flat.NewSet(len(n.Vertices))
	for _, e := range keep {
		used.Add(n.Edges[e].U)
		used.Add(n.Edges[e].V)
	}
	numbers := used.Number()
	sub := &Network{Vertices: slices.Grow(vertices, len(numbers)), Edges: slices.Grow(edges, len(keep))}
	if n.Embedding != nil {
		sub.Embedding = n.Embedding.Subgraph(keep)
	}
	for _, v := range numbers {
		sub.Vertices = append(sub.Vertices, n.Vertices[v])
	}
	for _, id := range keep {
		e := n.Edges[id]
		e.U, e.V = used.Rank(e.U), used.Rank(e.V)
		sub.Edges = append(sub.Edges, e)
	}
	return sub
}

// MarkJunctions marks the vertices that are junctions or road ends.
func (n *Network) MarkJunctions() {
	degree := make([]int32, len(n.Vertices))
	for i := range n.Edges {
		degree[n.Edges[i].U]++
		degree[n.Edges[i].V]++
	}
	for v := range n.Vertices {
		n.Vertices[v].Junction = degree[v] != 2
	}
}

// LinksAtVertices returns for each vertex a link to it, by way of one of its edges. The edge is -1
// for a vertex that has none.
func (n *Network) LinksAtVertices() []Link {
	at := slices.Repeat([]Link{{Edge: -1}}, len(n.Vertices))
	for i := range n.Edges {
		e := &n.Edges[i]
		at[e.V] = Link{Edge: int32(i), From: e.Length, To: e.Length}
		at[e.U] = Link{Edge: int32(i)}
	}
	return at
}

// SolverEdges returns the edges as the solver takes them.
func (n *Network) SolverEdges() []solver.Edge {
	edges := make([]solver.Edge, len(n.Edges))
	for i := range n.Edges {
		edges[i] = solver.Edge{U: n.Edges[i].U, V: n.Edges[i].V, Length: n.Edges[i].Length}
	}
	return edges
}
