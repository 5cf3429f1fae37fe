package osmgraph

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/solver"
)

// A Road names the way that a point lies on. It is zero in a DIMACS graph.
type Road struct {
	Way           int64
	Name, Highway string
}

// A Site is a place to keep away from.
type Site struct {
	Class, Name string
	// OSMType is node, way or relation, or "" for a site that is not from OSM.
	OSMType     string
	OSMID       int64
	Sensitivity float64
	Shape       orb.Geometry
}

// A Limit is a site that sets the score of a point.
type Limit struct {
	Site Site
	// Distance is the length of Route, plus Gap.
	Distance float64
	// Route leads along the roads from the point to where the site joins them.
	Route orb.LineString
	// Gap is the straight line from there to SitePoint, the site's own nearest point.
	Gap       float64
	SitePoint orb.Point
	// Door is the older name of SitePoint, and has the same value.
	Door orb.Point
}

// A Place is a center on the map, with the reasons for its score.
type Place struct {
	Point orb.Point
	Road  Road
	// Nodes are the ids of the ends of the point's edge, 0 for a joined crossing, and Offset is the
	// length from the first.
	Nodes  [2]int64
	Offset float64
	// Limits has at least one entry.
	Limits []Limit
	// Straight is the straight-line distance in metres to the nearest site of any class.
	Straight float64
	// NearDataEdge says that a site beyond the data could lower the score.
	NearDataEdge bool
	// BareStreets is the length of the residential streets nearby that have no site; with ThinMap,
	// so much that homes are likely to be missing from the map.
	BareStreets float64
	ThinMap     bool
	// Measures holds what each limit in force says about the point, in the order of [Fields].
	Measures []Measure
}

// An Explainer maps the solver's answers back to the region.
type Explainer struct {
	problem *Problem
	field   *solver.Field
	sites   *geo.Index
}

// Explainer scores every point of the problem, apart from any solver.
func (p *Problem) Explainer(ctx context.Context) (*Explainer, error) {
	field, err := solver.NewField(ctx, p.Graph)
	if err != nil {
		return nil, err
	}
	shapes := make([]orb.Geometry, len(p.region.sites))
	for i, s := range p.region.sites {
		if s.class != dataEdgeClass {
			shapes[i] = s.shape
		}
	}
	return &Explainer{p, field, geo.NewIndex(shapes)}, nil
}

// Place explains a center.
func (x *Explainer) Place(c solver.Center) (Place, error) {
	g, pt := x.problem.region, x.problem.parts[c.Edge]
	offset := pt.offset(c.Offset)
	e := &g.edges[pt.edge]
	place := Place{Point: g.point(pt.edge, offset), Road: e.road.public(), Nodes: [2]int64{g.vertices[e.u].node, g.vertices[e.v].node}, Offset: offset}
	for _, limit := range x.field.Limits(c.Edge, c.Offset) {
		place.Limits = append(place.Limits, x.limit(place.Point, limit))
	}
	if len(place.Limits) == 0 {
		return Place{}, errors.New("no site limits the center; please report this fault in Outskirts")
	}
	if g.Info.OSM {
		if hit, ok := x.sites.Nearest(place.Point); ok {
			place.Straight = hit.Distance
		}
		const rounding = 1e-9 // a center that the assumed site limits meets the bound exactly
		place.NearDataEdge = g.toDataEdge(pt.edge, offset) <= c.Score*g.Info.MaxSensitivity*(1+rounding)
		place.BareStreets = g.bareStreetsAround(place.Point)
		place.ThinMap = place.BareStreets >= thinLength
		number := map[bool]float64{true: 1}
		for i, value := range []float64{number[place.NearDataEdge], place.BareStreets, number[place.ThinMap]} {
			place.Measures = append(place.Measures, Measure{Field: Fields()[i], Value: value})
		}
	}
	return place, nil
}

func (x *Explainer) limit(start orb.Point, found solver.Limit) Limit {
	p, g := x.problem, x.problem.region
	route := orb.LineString{start}
	for _, s := range found.Route {
		pt := p.parts[s.Edge]
		route = append(route, g.line(pt.edge, pt.offset(s.From), pt.offset(s.To))...)
	}
	// The solver's site stands at a vertex; the real one may join further along the edge.
	l, stand := g.links[p.linkOf[found.Site]], p.Graph.Sites[found.Site]
	if rest := stand.Access - l.gap; rest > 0 {
		e := &g.edges[l.edge]
		if stand.Vertex == e.u && (e.u != e.v || math.Abs(rest-l.from) <= math.Abs(rest-(e.length-l.to))) {
			route = append(route, g.line(l.edge, 0, l.from)...)
		} else {
			route = append(route, g.line(l.edge, e.length, l.to)...)
		}
	}
	if route = slices.Compact(route); len(route) == 1 {
		route = append(route, start)
	}
	limit := Limit{Site: g.sites[l.site].public(), Distance: found.Distance, Route: route, Gap: l.gap, Door: route[len(route)-1]}
	if l.gap > 0 {
		if hit, ok := geo.NewIndex([]orb.Geometry{limit.Door}).Nearest(limit.Site.Shape); ok {
			limit.Door = hit.From
		}
	}
	limit.SitePoint = limit.Door
	return limit
}

// toDataEdge returns the road distance from a point to the edge of the data.
func (g *Graph) toDataEdge(edge int32, offset float64) float64 {
	e := &g.edges[edge]
	least := min(g.vertices[e.u].dataEdge+offset, g.vertices[e.v].dataEdge+e.length-offset)
	for _, l := range g.links {
		if l.edge == edge && g.sites[l.site].class == dataEdgeClass {
			least = min(least, max(0, l.from-offset, offset-l.to))
		}
	}
	return least
}

func (r *road) public() Road { return Road{Way: r.way, Name: r.name, Highway: r.highway} }

func (s *site) public() Site {
	return Site{Class: s.class, Name: s.name, OSMType: s.osmType, OSMID: s.osmID, Sensitivity: s.sensitivity, Shape: s.shape}
}
