// Package osmgraph turns an OpenStreetMap extract into a road graph for each region, with its sites and
// candidates.
//
// First [Open] reads the extract, and [Source.Cover] or [Source.DefaultCover] says where its data is
// complete. Then [Model.Region] cuts out one [Graph] for each region. [Graph.Write] stores a graph, and
// [Read] loads it again. [Graph.Problem] converts it to the form that package solver takes.
//
// Positions are WGS84 degrees. Lengths are metres, except in a DIMACS graph, where they keep the file's
// unit.
package osmgraph

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/region"
)

// A Graph holds one region's roads, sites and candidates. It also holds the roads and sites outside the
// region that are needed to make the scores inside it exact.
type Graph struct {
	Info Info
	// Boundary is nil for a region that has none.
	Boundary orb.MultiPolygon

	body graph.Graph
}

func wrap(g *graph.Graph, err error) (*Graph, error) {
	if err != nil {
		return nil, err
	}
	return &Graph{publicInfo(g.Info), g.Boundary, *g}, nil
}

// unwrap returns the graph with any changes that the caller has made to its exported fields.
func (g *Graph) unwrap() *graph.Graph {
	body := g.body
	body.Info, body.Boundary = g.Info.inner(), g.Boundary
	return &body
}

// A NodeSite is a site with a Sensitivity, at a Node of a DIMACS graph, counted from 1. Origin names the
// site's file and line in messages.
type NodeSite region.NodeSite

// ReadDIMACS reads a DIMACS graph from NAME.gr and the file NAME.co beside it. It takes the graph as it
// is: every edge is a candidate, no network is dropped, and no guard is placed at the data edge.
//
// If join is true, every crossing becomes a junction. It then divides the length of each edge in the same
// proportion as it divides the edge's drawn line.
func ReadDIMACS(ctx context.Context, path string, sites []NodeSite, join bool) (*Graph, error) {
	return ReadDIMACSFunc(ctx, path, func() ([]NodeSite, error) { return sites, nil }, join)
}

// ReadDIMACSFunc is [ReadDIMACS] for sites that take time to read. It calls readSites at most once, while it
// works on the graph.
func ReadDIMACSFunc(ctx context.Context, path string, readSites func() ([]NodeSite, error), join bool) (*Graph, error) {
	return wrap(region.FromDIMACS(ctx, path, func() ([]region.NodeSite, error) {
		sites, err := readSites()
		return convert(sites, func(s NodeSite) region.NodeSite { return region.NodeSite(s) }), err
	}, join))
}

// A Removal is the length of road that one rule or limit removed from a region's candidates.
type Removal struct {
	Rule   string  `json:"rule"`
	Length float64 `json:"length_m"`
}

// Removals returns the total length of the region's candidate spans, and the length of road that each rule
// or limit removed, the longest first.
func (g *Graph) Removals() (candidates float64, removed []Removal) { return removals(g.body.Spans) }

func removals(spans []graph.Span) (candidates float64, removed []Removal) {
	for _, s := range spans {
		if s.RemovedBy == "" {
			candidates += s.To - s.From
			continue
		}
		i := slices.IndexFunc(removed, func(r Removal) bool { return r.Rule == s.RemovedBy })
		if i < 0 {
			i, removed = len(removed), append(removed, Removal{Rule: s.RemovedBy})
		}
		removed[i].Length += s.To - s.From
	}
	slices.SortStableFunc(removed, func(a, b Removal) int { return cmp.Compare(b.Length, a.Length) })
	return candidates, removed
}

// Sites returns the graph's sites. They include sites outside the region that can affect its scores, and
// the guards that are assumed at the data edge.
func (g *Graph) Sites() []Site {
	return slices.DeleteFunc(convert(g.body.Sites, func(s graph.Site) Site { return Site(s) }), func(s Site) bool { return s.Sensitivity == 0 })
}
