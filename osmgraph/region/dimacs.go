package region

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/extract"
)

// A NodeSite is a site at a node of a DIMACS graph.
type NodeSite struct {
	Node        int // from 1
	Sensitivity float64
	// Origin names the site's file and line in messages.
	Origin string
}

// FromDIMACS reads a DIMACS graph from NAME.gr and the NAME.co beside it. It applies no rules: every edge that a site
// can reach is a candidate, no network is dropped, and no data edge is guarded. With join, a crossing divides the
// length of each of its edges in the same ratio as it divides the drawn line. Finding the embedding keeps only one core
// busy, so readSites runs at the same time.
func FromDIMACS(ctx context.Context, path string, readSites func() ([]NodeSite, error), join bool) (*osmgraph.Graph, error) {
	file, err := extract.ReadDIMACS(path)
	if err != nil {
		return nil, err
	}
	if len(file.Ends) == 0 {
		return nil, fmt.Errorf("%s: no roads: the graph has no arcs; check the file", path)
	}
	g := &osmgraph.Graph{Info: osmgraph.Info{Source: filepath.Base(path), Joined: join}}
	addPlainGraph(g, file)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var sites []NodeSite
	nodes := len(file.Points)
	err = work.Together(func() (err error) {
		if sites, err = readSites(); err == nil {
			err = checkNodeSites(path, sites, nodes)
		}
		if err != nil {
			stop()
		} else if !join {
			addNodeSites(g, sites)
		}
		return err
	}, func() error {
		if err := g.Embed(ctx, join); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if join { // joined crossings change the edges, so they come first
		addNodeSites(g, sites)
	}
	for v := range g.Vertices {
		g.Vertices[v].Junction = true
	}
	g.DataEdge, g.EmptyStreet = slices.Repeat([]float64{math.Inf(1)}, len(g.Vertices)), make([]float64, len(g.Edges))
	g.Count()
	return g, nil
}

func checkNodeSites(path string, sites []NodeSite, nodes int) error {
	if len(sites) == 0 {
		return fmt.Errorf("%s: no sites, so no point has a score; give --sites a file with the columns node,sensitivity and at least one row", path)
	}
	for _, s := range sites {
		if s.Node < 1 || s.Node > nodes {
			return fmt.Errorf("%s: node %d is not in %s, whose nodes are 1 to %d; check that the files belong together", s.Origin, s.Node, path, nodes)
		}
	}
	return nil
}

func addPlainGraph(g *osmgraph.Graph, file *extract.DIMACS) {
	g.Vertices = make([]osmgraph.Vertex, len(file.Points))
	work.Spread(len(g.Vertices), func(from, to int) {
		for v := from; v < to; v++ {
			g.Vertices[v] = osmgraph.Vertex{Point: file.Points[v], Node: int64(v + 1)}
		}
	})
	plain := &osmgraph.Road{}
	g.Edges = make([]osmgraph.Edge, len(file.Ends))
	work.Spread(len(g.Edges), func(from, to int) {
		lines := make([][2]orb.Point, to-from)
		for i, ends := range file.Ends[from:to] {
			lines[i] = [2]orb.Point{file.Points[ends[0]], file.Points[ends[1]]}
			g.Edges[from+i] = osmgraph.Edge{U: ends[0], V: ends[1], Length: file.Lengths[from+i], Line: lines[i][:], Road: plain}
		}
	})
}

// addNodeSites links the sites, and makes a candidate of every edge that one of them can reach.
// A site on a node without arcs reaches nothing.
func addNodeSites(g *osmgraph.Graph, sites []NodeSite) {
	at, component := g.LinksAtVertices(), g.Components()
	reached := make([]bool, len(g.Vertices))
	g.Sites = make([]osmgraph.Site, 0, len(sites))
	for i, s := range sites {
		v := s.Node - 1
		g.Sites = append(g.Sites, osmgraph.Site{Class: "site", Name: "node " + strconv.Itoa(s.Node), Sensitivity: s.Sensitivity, Shape: g.Vertices[v].Point})
		g.Info.MaxSensitivity = max(g.Info.MaxSensitivity, s.Sensitivity)
		if l := at[v]; l.Edge >= 0 {
			l.Site = int32(i)
			g.Links = append(g.Links, l)
			reached[component[v]] = true
		}
	}
	if lone := len(sites) - len(g.Links); lone > 0 {
		g.Info.Warn(words.Warnf("site_without_arc", "sites on nodes that have no arc: %d; they limit no score", lone))
	}
	g.Links, _ = osmgraph.SortLinks(len(g.Edges), g.Links)
	g.Spans = make([]osmgraph.Span, len(g.Edges))
	for i := range g.Edges {
		g.Spans[i] = osmgraph.Span{Edge: int32(i), To: g.Edges[i].Length}
		if !reached[component[g.Edges[i].U]] {
			g.Spans[i].RemovedBy = osmgraph.ByNoSite
		}
	}
	reportLoneNetworks(g, func(edge int32) int32 { return component[g.Edges[edge].U] })
}
