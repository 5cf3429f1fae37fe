package decide

import (
	"errors"
	"math"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/solver"
)

// A LimitingSite is a site that sets the score of a point, together with the route to it.
type LimitingSite struct {
	Site osmgraph.Site
	// Distance is the length of Route, plus Gap.
	Distance float64
	// Route leads along the roads from the point to where the site joins them.
	Route orb.LineString
	// Gap is the straight-line distance from the end of Route to SitePoint, the nearest point of the site.
	Gap       float64
	SitePoint orb.Point
}

// A Place is a center on the map, with the reasons for its score.
type Place struct {
	Point orb.Point
	Road  osmgraph.Road
	// Nodes are the OSM or DIMACS ids of the two ends of the point's edge. An id is 0 where the end is a
	// crossing that was made a junction. Offset is the distance along the edge from the first end.
	Nodes  [2]int64
	Offset float64
	// Limits lists the limiting sites. There is at least one.
	Limits []LimitingSite
	// Straight is the straight-line distance in metres to the nearest site of any class.
	Straight float64
	// Measures holds the point's figures, such as its haul, in the order of [measure.Fields].
	Measures []measure.Figure
	// Plot is nil unless the graph was made with plots.
	Plot *osmgraph.Plot
	// TruckRoute is a truck's route to the nearest main road, if the graph stores such routes. TruckRouteCut says that
	// the route stops short of the main road, at the point where it leaves the roads that are stored for the region.
	TruckRoute    orb.LineString
	TruckRouteCut bool
}

// Figure returns the value of one of the place's measures, or +Inf if it has none.
func (p *Place) Figure(field measure.Field) float64 {
	for _, m := range p.Measures {
		if m.Field == field {
			return m.Value
		}
	}
	return math.Inf(1)
}

// An Explainer turns the solver's answers into places on the map, and says why they score as they do.
type Explainer struct {
	*Region
	sites *geo.Index
}

// NewExplainer returns an [Explainer] for a region, whose Scores must be set. The explanations come from those scores,
// so they do not depend on the algorithm that found the centers.
func NewExplainer(r *Region) *Explainer {
	if !r.Info.OSM { // a DIMACS graph has no straight-line distances
		return &Explainer{r, geo.NewIndex(nil)}
	}
	m, _ := r.measureOf(measure.Clearance)
	return &Explainer{r, m.Sites()}
}

// Place returns where a center lies on the map, and which sites limit its score.
func (x *Explainer) Place(c solver.Center) (Place, error) {
	g, at := x.Graph, x.pointOf(c)
	e := &g.Edges[at.Edge]
	place := Place{Point: at.Position, Plot: at.Plot, Road: *e.Road, Nodes: [2]int64{g.Vertices[e.U].Node, g.Vertices[e.V].Node}, Offset: at.Offset}
	for _, found := range x.Scores.Limits(c.Edge, c.Offset) {
		place.Limits = append(place.Limits, x.limitingSite(place.Point, found))
	}
	if len(place.Limits) == 0 {
		return Place{}, errors.New("no site limits the center; please report this fault in Outskirts")
	}
	if hit, ok := x.sites.Nearest(place.Point); ok {
		place.Straight = hit.Distance
	}
	for _, m := range x.Measures {
		place.Measures = append(place.Measures, m.Figures(m.At(at))...)
		if m.Route != nil {
			place.TruckRoute, place.TruckRouteCut = m.Route(at.Point)
		}
	}
	return place, nil
}

func (x *Explainer) limitingSite(start orb.Point, found solver.Limit) LimitingSite {
	g := x.Graph
	route, l := x.Problem.Route(start, found)
	site := LimitingSite{Site: g.Sites[l.Site], Distance: found.Distance, Route: route, Gap: l.Gap, SitePoint: route[len(route)-1]}
	if l.Gap > 0 {
		if hit, ok := geo.NewIndex([]orb.Geometry{site.SitePoint}).Nearest(site.Site.Shape); ok {
			site.SitePoint = hit.From
		}
	}
	return site
}
