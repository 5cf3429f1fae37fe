package solver

import (
	"errors"
	"fmt"
	"math"

	"outskirts/geo/plane"
	"outskirts/solver/internal/network"
)

// An Edge is an undirected edge between vertices U and V.
type Edge struct {
	U, V   int32
	Length float64
}

// A Site is something that the center should be far from. Its distance from a point is the length of the
// shortest path to Vertex, plus Access. That distance divided by Sensitivity is the score that the site
// gives the point, so a site with sensitivity 2 wants twice the distance of a site with 1.
type Site struct {
	Vertex              int32
	Sensitivity, Access float64
}

// A Span is the part of an edge between two offsets, both included. Offsets are measured from the edge's
// vertex U. A candidate span must have 0 ≤ From ≤ To ≤ the edge's Length. If From == To, the span is a
// single point.
type Span struct {
	Edge     int32
	From, To float64
}

// A Graph is an undirected graph with sites. Its vertices are numbered from 0 to Vertices−1. It may have
// isolated vertices, unconnected parts, loops, parallel and zero-length edges, and many sites at one
// vertex. Lengths and access distances must lie in [0, 1e75], and sensitivities in [1e-75, 1e75].
type Graph struct {
	Vertices int
	Edges    []Edge
	Sites    []Site
	// Embedding says how the graph is drawn in the plane. Planar and PlanarRandomized need it. It affects
	// how fast they run, but never changes a distance.
	Embedding *plane.Embedding
}

// A Center is a point of the graph with its score. The point lies on Edge, at Offset from that edge's
// vertex U. Score is the smallest value of distance / sensitivity over all sites.
type Center struct {
	Edge          int32
	Offset, Score float64
}

const (
	// With these limits a score stays below 1e160 and a score times a sensitivity below 1e235,
	// so that nothing overflows.
	largest  = 1e75
	smallest = 1e-75
	// maxCount leaves room to number both directions of every edge in an int32.
	maxCount = math.MaxInt32 / 2
)

// checked returns copies of g's edges and sites, if all are valid.
func (g *Graph) checked() ([]network.Edge, []network.Site, error) {
	if g == nil {
		return nil, nil, errors.New("the graph is nil")
	}
	if g.Vertices < 0 || max(g.Vertices, len(g.Edges), len(g.Sites)) > maxCount {
		return nil, nil, fmt.Errorf("the graph has %d vertices, %d edges and %d sites; each count must be from 0 to %d",
			g.Vertices, len(g.Edges), len(g.Sites), maxCount)
	}
	edges := make([]network.Edge, len(g.Edges))
	for i, e := range g.Edges {
		if err := g.checkEdge(e); err != nil {
			return nil, nil, fmt.Errorf("edge %d %w", i, err)
		}
		edges[i] = network.Edge(e)
	}
	sites := make([]network.Site, len(g.Sites))
	for i, s := range g.Sites {
		if err := g.checkSite(s); err != nil {
			return nil, nil, fmt.Errorf("site %d %w", i, err)
		}
		line := network.Line{Sensitivity: s.Sensitivity, Distance: s.Access}
		sites[i] = network.Site{Line: line, Vertex: s.Vertex, ID: int32(i)}
	}
	return edges, sites, nil
}

func (g *Graph) checkEdge(e Edge) error {
	switch {
	case !inRange(e.U, g.Vertices) || !inRange(e.V, g.Vertices):
		return fmt.Errorf("joins vertices %d and %d, but the graph has %d vertices", e.U, e.V, g.Vertices)
	case !within(e.Length, 0, largest):
		return fmt.Errorf("has length %g; give a number from 0 to %g", e.Length, largest)
	}
	return nil
}

func (g *Graph) checkSite(s Site) error {
	switch {
	case !inRange(s.Vertex, g.Vertices):
		return fmt.Errorf("is at vertex %d, but the graph has %d vertices", s.Vertex, g.Vertices)
	case !within(s.Sensitivity, smallest, largest):
		return fmt.Errorf("has sensitivity %g; give a number from %g to %g", s.Sensitivity, smallest, largest)
	case !within(s.Access, 0, largest):
		return fmt.Errorf("has access distance %g; give a number from 0 to %g", s.Access, largest)
	}
	return nil
}

// locate checks that a span is valid, and returns it together with the ends and length of its edge.
func locate(n *network.Network, s Span) (network.Span, error) {
	if !inRange(s.Edge, len(n.Edges)) {
		return network.Span{}, fmt.Errorf("is on edge %d, but the graph has %d edges", s.Edge, len(n.Edges))
	}
	e := n.Edges[s.Edge]
	if !within(s.From, 0, s.To) || s.To > e.Length {
		return network.Span{}, fmt.Errorf("runs from %g to %g on edge %d; give rising offsets from 0 to its length, %g",
			s.From, s.To, s.Edge, e.Length)
	}
	return network.Span{Edge: e, From: s.From, To: s.To, ID: s.Edge}, nil
}

// candidates checks spans and returns those that some site has a path to.
func candidates(n *network.Network, spans []Span) ([]network.Span, error) {
	kept := make([]network.Span, 0, len(spans))
	err := eachCandidate(n, spans, func(s network.Span) { kept = append(kept, s) })
	return kept, err
}

// eachCandidate is like candidates, but makes no list.
func eachCandidate(n *network.Network, spans []Span, visit func(network.Span)) error {
	missing := ErrNoCandidate
	for i, s := range spans {
		span, err := locate(n, s)
		if err != nil {
			return fmt.Errorf("span %d %w", i, err)
		}
		if n.Served(span.U) {
			missing = nil
			visit(span)
		}
	}
	return missing
}

func inRange(i int32, count int) bool { return i >= 0 && int(i) < count }

// within is false when any argument is NaN.
func within(x, lo, hi float64) bool { return lo <= x && x <= hi }
