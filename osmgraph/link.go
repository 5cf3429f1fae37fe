package osmgraph

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/solver"
)

// A Link joins a site to a part of an edge. Every point between the two offsets is at distance Gap from
// the site.
type Link struct {
	Site, Edge    int32
	From, To, Gap float64
}

// Index returns an index of the lines of the edges that keep accepts, under the edges' own numbers. found reports
// whether keep accepted any.
func (n *Network) Index(keep func(edge int32) bool) (index *geo.Index, found bool) {
	index = geo.IndexLines(func(yield func(int32, orb.LineString) bool) {
		for i := range int32(len(n.Edges)) {
			if keep(i) {
				if found = true; !yield(i, n.Edges[i].Line) {
					return
				}
			}
		}
	})
	return index, found
}

// SortLinks returns the links sorted by edge, and for each edge the index of its first link.
func SortLinks(edges int, lists ...[]Link) (sorted []Link, first []int32) {
	sorted, first = flat.Group(edges, func(g *flat.Groups[Link]) {
		for _, links := range lists {
			for _, l := range links {
				g.Add(l.Edge, l)
			}
		}
	})
	work.Spread(edges, func(from, to int) {
		for e := from; e < to; e++ {
			SortAlong(sorted[first[e]:first[e+1]])
		}
	})
	return sorted, first
}

// SortAlong sorts the links to one edge by their offsets.
func SortAlong(links []Link) {
	if len(links) > 1 {
		slices.SortFunc(links, func(a, b Link) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.Site, b.Site)) })
	}
}

// AppendAtEnds appends two solver sites in place of a link, one at each end of its edge. They give exact
// distances to every point except those inside that edge.
func AppendAtEnds(sites []solver.Site, e solver.Edge, l Link, sensitivity float64) []solver.Site {
	return append(sites,
		solver.Site{Vertex: e.U, Sensitivity: sensitivity, Access: l.Gap + l.From},
		solver.Site{Vertex: e.V, Sensitivity: sensitivity, Access: l.Gap + max(0, e.Length-l.To)})
}
