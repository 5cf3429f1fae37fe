package decide

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/solver"
)

// Locate returns the point of the region's graph that lies at an offset along an edge of the solver's.
func (p *Problem) Locate(edge int32, offset float64) osmgraph.Point {
	return osmgraph.Point{Edge: p.parts[edge].edge, Offset: p.parts[edge].offset(offset)}
}

// Route returns the roads from a point to where a limiting site joins them, and that site's link.
func (p *Problem) Route(start orb.Point, found solver.Limit) (orb.LineString, osmgraph.Link) {
	g := p.Region
	route := orb.LineString{start}
	for _, s := range found.Route {
		pt := p.parts[s.Edge]
		route = append(route, g.LineOf(pt.edge, pt.offset(s.From), pt.offset(s.To))...)
	}
	// The solver's site is at a vertex, but the real site may join the road further along the edge.
	l, stand := g.Links[p.linkOf[found.Site]], p.Graph.Sites[found.Site]
	if rest := stand.Access - l.Gap; rest > 0 {
		e := &g.Edges[l.Edge]
		if stand.Vertex == e.U && (e.U != e.V || math.Abs(rest-l.From) <= math.Abs(rest-(e.Length-l.To))) {
			route = append(route, g.LineOf(l.Edge, 0, l.From)...)
		} else {
			route = append(route, g.LineOf(l.Edge, e.Length, l.To)...)
		}
	}
	if route = slices.Compact(route); len(route) == 1 {
		route = append(route, start)
	}
	return route, l
}
