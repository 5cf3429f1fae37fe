// Package osmgraph provides the road graphs of regions, with their sites and candidates.
//
// The steps are [Open], [Source.Cover] and [Model.Region], which give one [Graph] for each region;
// [Graph.Write] and [Read]; and [Graph.Problem]. Positions are WGS84 degrees. Lengths are metres,
// except in a DIMACS graph, where they keep the file's unit.
package osmgraph

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/region"
)

// A Graph holds one region's roads, and as much of their surroundings as exact scores need.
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

// A NodeSite is a site at a node of a DIMACS graph.
type NodeSite struct {
	Node        int // from 1
	Sensitivity float64
	// Origin names the site's file and line in messages.
	Origin string
}

// ReadDIMACS reads a DIMACS graph, NAME.gr with NAME.co beside it, as it stands: every edge is a
// candidate, and nothing is dropped or guarded. With join, a crossing divides the lengths of its
// edges as it divides their drawn lines.
func ReadDIMACS(ctx context.Context, path string, sites []NodeSite, join bool) (*Graph, error) {
	return wrap(region.FromDIMACS(ctx, path, convert(sites, func(s NodeSite) region.NodeSite { return region.NodeSite(s) }), join))
}

// A Removal is the length of road that one rule took out of a region's candidates.
type Removal struct {
	Rule   string  `json:"rule"`
	Length float64 `json:"length_m"`
}

// Removals returns the length of the region's candidate spans, and what each rule removed from the
// rest of its roads, the most first.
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

// Sites returns the graph's sites, which include those outside the region that bear on it, and those
// assumed where the data ends.
func (g *Graph) Sites() []Site {
	return slices.DeleteFunc(convert(g.body.Sites, func(s graph.Site) Site { return Site(s) }), func(s Site) bool { return s.Sensitivity == 0 })
}
