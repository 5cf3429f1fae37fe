package osmgraph

import (
	"context"
	"errors"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/limit"
	"outskirts/osmgraph/internal/pose"
	"outskirts/solver"
)

// A Road identifies the OSM way that a point lies on. In a DIMACS graph it is the zero value.
type Road struct {
	Way           int64
	Name, Highway string
}

// A Site is something that the facility should be far from, such as a home, a school or a well.
type Site struct {
	Class, Name string
	// OSMType is node, way or relation, or "" for a site that is not from OSM.
	OSMType     string
	OSMID       int64
	Sensitivity float64
	Shape       orb.Geometry
}

// A Limit is a limiting site, one that sets the score of a point, together with the route to it.
type Limit struct {
	Site Site
	// Distance is the length of Route, plus Gap.
	Distance float64
	// Route leads along the roads from the point to where the site joins them.
	Route orb.LineString
	// Gap is the straight-line distance from the end of Route to SitePoint, the nearest point of the site.
	Gap       float64
	SitePoint orb.Point
	// Door is the older name of SitePoint, and has the same value.
	Door orb.Point
}

// A Place is a center on the map, with the reasons for its score.
type Place struct {
	Point orb.Point
	Road  Road
	// Nodes are the OSM or DIMACS ids of the two ends of the point's edge. An id is 0 where the end is a
	// crossing that was made a junction. Offset is the distance along the edge from the first end.
	Nodes  [2]int64
	Offset float64
	// Limits lists the limiting sites. There is at least one.
	Limits []Limit
	// Straight is the straight-line distance in metres to the nearest site of any class.
	Straight float64
	// NearDataEdge is true if the point is so near the data edge that an unknown site beyond it could
	// lower the score.
	NearDataEdge bool
	// BareStreets is the length of empty street nearby: residential street with no mapped site near it.
	// ThinMap is true if there is so much that homes are probably missing from the map.
	BareStreets float64
	ThinMap     bool
	// Measures holds what the job's limits measure at the point, such as its haul, in the order of
	// [Fields].
	Measures []Measure
	// Plot is nil unless the graph was made with plots.
	Plot *Plot
}

// An Explainer turns the solver's answers into places on the map, and says why they score as they do.
type Explainer struct {
	problem *pose.Problem
	field   *solver.Field
	sites   *geo.Index
	limits  *limit.Region
}

// Explainer returns an [Explainer] for the problem. It computes the scores of all points itself, so it
// does not depend on the algorithm that found the centers.
func (p *Problem) Explainer(ctx context.Context) (*Explainer, error) {
	limits, err := limit.Open(p.body.Region)
	if err != nil {
		return nil, err
	}
	field, err := solver.NewField(ctx, p.Graph)
	if err != nil {
		return nil, err
	}
	return p.explainer(field, limits), nil
}

func (p *Problem) explainer(field *solver.Field, limits *limit.Region) *Explainer {
	var shapes []orb.Geometry
	if g := p.body.Region; g.Info.OSM { // a DIMACS graph has no straight-line distances
		shapes = make([]orb.Geometry, len(g.Sites))
		for i := range g.Sites {
			if s := &g.Sites[i]; s.Class != graph.DataEdgeClass {
				shapes[i] = s.Shape
			}
		}
	}
	return &Explainer{p.body, field, geo.NewIndex(shapes), limits}
}

// Place returns where a center lies on the map, and which sites limit its score.
func (x *Explainer) Place(c solver.Center) (Place, error) {
	g, at := x.problem.Region, x.problem.Locate(c.Edge, c.Offset)
	e := &g.Edges[at.Edge]
	place := Place{Point: g.PointAt(at.Edge, at.Offset), Road: roadOf(e), Nodes: [2]int64{g.Vertices[e.U].Node, g.Vertices[e.V].Node}, Offset: at.Offset}
	for _, found := range x.field.Limits(c.Edge, c.Offset) {
		place.Limits = append(place.Limits, x.limitingSite(place.Point, found))
	}
	if len(place.Limits) == 0 {
		return Place{}, errors.New("no site limits the center; please report this fault in Outskirts")
	}
	if hit, ok := x.sites.Nearest(place.Point); ok {
		place.Straight = hit.Distance
	}
	findings := x.limits.Measure(limit.Point{Point: at, Position: place.Point, Score: c.Score})
	place.Measures, place.Plot = findings.Measures, findings.Plot
	for _, m := range place.Measures { // these three are older than Measures
		switch m.Field {
		case limit.NearDataEdge:
			place.NearDataEdge = m.Value != 0
		case limit.EmptyStreets:
			place.BareStreets = m.Value
		case limit.ThinMap:
			place.ThinMap = m.Value != 0
		}
	}
	return place, nil
}

func (x *Explainer) limitingSite(start orb.Point, found solver.Limit) Limit {
	g := x.problem.Region
	route, l := x.problem.Route(start, found)
	site := Limit{Site: Site(g.Sites[l.Site]), Distance: found.Distance, Route: route, Gap: l.Gap, SitePoint: route[len(route)-1]}
	if l.Gap > 0 {
		if hit, ok := geo.NewIndex([]orb.Geometry{site.SitePoint}).Nearest(site.Site.Shape); ok {
			site.SitePoint = hit.From
		}
	}
	site.Door = site.SitePoint
	return site
}

func roadOf(e *graph.Edge) Road {
	return Road{Way: e.Road.Way, Name: e.Road.Name, Highway: e.Road.Highway}
}
