// Package network holds what every algorithm shares: a graph in flat arrays, Dijkstra's
// algorithm, the covering test (Proposition 3.1) and the best point of one span (Lemma 3.4).
// Numbers refer to Cabello and Rote, "Obnoxious Centers in Graphs".
package network

import (
	"cmp"
	"slices"

	"outskirts/internal/flat"
)

// An Edge is an undirected edge.
type Edge struct {
	U, V   int32
	Length float64
}

// A Site is a site as seen from the vertex that it joins: a [Line] whose distance is the access distance.
type Site struct {
	Line
	Vertex int32
	// ID is the caller's number for the site.
	ID int32
}

// An Arc is one direction of an edge.
type Arc struct {
	Head, Edge int32
	Length     float64
}

// A Network is a graph with sites. It never changes, so goroutines may share it.
type Network struct {
	Vertices int
	Edges    []Edge
	// Sites is sorted by vertex.
	Sites []Site

	arcs      []Arc
	arcStart  []int32
	siteStart []int32
	steepest  float64 // the highest sensitivity
	served    []bool  // whether some site has a path to the vertex
}

// New indexes a valid graph. It keeps edges and copies sites.
func New(vertices int, edges []Edge, sites []Site) *Network {
	n := &Network{Vertices: vertices, Edges: edges}
	n.indexArcs()
	n.indexSites(sites)
	n.markServed()
	return n
}

// Arcs returns the arcs that leave v. A loop shortens no path, so it has no arcs.
func (n *Network) Arcs(v int32) []Arc { return n.arcs[n.arcStart[v]:n.arcStart[v+1]] }

// SitesAt returns the sites that join v.
func (n *Network) SitesAt(v int32) []Site { return n.Sites[n.siteStart[v]:n.siteStart[v+1]] }

// Served reports whether some site has a path to v.
func (n *Network) Served(v int32) bool { return n.served[v] }

// Steepest returns the highest sensitivity of any site.
func (n *Network) Steepest() float64 { return n.steepest }

// Ceiling returns a value above every finite score: no site is farther from a point than its
// access distance plus all the edges.
func (n *Network) Ceiling() float64 {
	var total, ceiling float64
	for _, e := range n.Edges {
		total += e.Length
	}
	for _, s := range n.Sites {
		ceiling = max(ceiling, (total+s.Distance)/s.Sensitivity)
	}
	return 2*ceiling + 1
}

// Reduced returns the network without its redundant sites. A site is redundant if another at the same
// vertex is at least as sensitive and at least as near. Every reach and every score stays the same.
func (n *Network) Reduced() *Network {
	kept := make([]Site, 0, len(n.Sites))
	var here []Site
	for next := 0; next < len(n.Sites); next += len(here) {
		here = append(here[:0], n.SitesAt(n.Sites[next].Vertex)...)
		slices.SortFunc(here, func(a, b Site) int {
			return cmp.Or(cmp.Compare(b.Sensitivity, a.Sensitivity), cmp.Compare(a.Distance, b.Distance), cmp.Compare(a.ID, b.ID))
		})
		for i, s := range here {
			if i == 0 || s.Distance < kept[len(kept)-1].Distance {
				kept = append(kept, s)
			}
		}
	}
	if len(kept) == len(n.Sites) {
		return n
	}
	reduced := *n
	reduced.indexSites(kept)
	return &reduced
}

func (n *Network) indexArcs() {
	n.arcs, n.arcStart = flat.Group(n.Vertices, func(g *flat.Groups[Arc]) {
		for i, e := range n.Edges {
			if e.U != e.V {
				g.Add(e.U, Arc{e.V, int32(i), e.Length})
				g.Add(e.V, Arc{e.U, int32(i), e.Length})
			}
		}
	})
}

func (n *Network) indexSites(sites []Site) {
	n.Sites, n.siteStart = flat.Group(n.Vertices, func(g *flat.Groups[Site]) {
		for _, s := range sites {
			g.Add(s.Vertex, s)
			n.steepest = max(n.steepest, s.Sensitivity)
		}
	})
}

func (n *Network) markServed() {
	lowest := flat.Components(n.Vertices, len(n.Edges), func(i int) (int32, int32) { return n.Edges[i].U, n.Edges[i].V })
	n.served = make([]bool, n.Vertices)
	for _, s := range n.Sites {
		n.served[lowest[s.Vertex]] = true
	}
	for v, first := range lowest {
		n.served[v] = n.served[first]
	}
}
