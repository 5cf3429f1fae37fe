package osmgraph

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph/internal/boundary"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/limit"
	"outskirts/osmgraph/internal/shape"
)

// A Parcel is a place that the caller wants scored and checked against the rules. It may be a point, a
// line or an area.
type Parcel struct {
	// ID is the caller's own number for it, from 0 to 2³¹−1.
	ID    int
	Name  string
	Shape orb.Geometry
	// Outside is true if the parcel lies in no region. It then gets no percentile. It gets a haul only if
	// the demand of the whole source counts (see [Haul]).
	Outside bool
}

// DivideParcels returns one list of parcels for each area. A parcel goes to the first area that contains
// it, judged by one point on the parcel. A nil area contains everything. A parcel that lies in no area
// goes to the first one, with Outside set.
func DivideParcels(parcels []Parcel, areas []*Area) [][]Parcel {
	divided, prepared := make([][]Parcel, len(areas)), make([]*geo.Area, len(areas))
	if len(areas) == 0 || len(parcels) == 0 {
		return divided
	}
	for i, a := range areas {
		if a != nil {
			prepared[i] = geo.NewArea(a.Shape)
		}
	}
	for _, p := range parcels {
		at := shape.PointOn(p.Shape)
		i := slices.IndexFunc(prepared, func(a *geo.Area) bool { return a == nil || a.Contains(at) })
		p.Outside = i < 0
		divided[max(i, 0)] = append(divided[max(i, 0)], p)
	}
	return divided
}

// RegionWithParcels is like [Model.Region], but also stores parcels in the graph, so that the region's
// [Outcome] includes their assessments.
func (m *Model) RegionWithParcels(ctx context.Context, name string, area *Area, parcels []Parcel) (*Graph, error) {
	return wrap(m.maker.Region(ctx, name, (*boundary.Area)(area), convert(parcels, func(p Parcel) graph.Parcel {
		return graph.Parcel{ID: p.ID, Name: p.Name, Shape: p.Shape, Outside: p.Outside}
	})))
}

// An Assessment gives a parcel's score, and the rules that it fails. A figure that does not exist for the
// parcel is +Inf.
type Assessment struct {
	Parcel
	// Entrance is the point nearest to the parcel's centroid, on the roads beside it that the truck can use.
	// It lies on Road, Gap metres from the centroid.
	Entrance orb.Point
	Road     Road
	Gap      float64
	// Score is the score of the entrance, ignoring the parcel's own homes and buildings. Site is
	// the limiting site, and Distance the road distance to it in metres. Site is nil if no road leads to a
	// site.
	Score    float64
	Site     *Site
	Distance float64
	// Percentile is the share of the region's candidate road that scores lower, from 0 to 100.
	Percentile float64
	// Measures holds the distance to a main road and the haul, where the graph has them.
	Measures []Measure
	// Free is the size in square metres of the parcel's largest connected piece that keeps every setback and
	// exclusion. Only an area has it, and only under rules with a plot.
	Free float64
	// LandUnchecked says that the rules ask for a plot, but that it is not known whether the parcel has room.
	LandUnchecked bool
	// OwnBuildings counts the mapped homes and buildings that lie wholly inside the parcel, and were set aside.
	// It is -1 if the stored graph does not say.
	OwnBuildings int
	// Fails lists every reason that rules the parcel out, named as in a [Removal]. A parcel with Free needs
	// as much of it as a plot takes. For any other, setbacks are measured from its whole shape. A parcel never
	// fails for the class of its road.
	Fails []string
}

func publicAssessment(g *graph.Graph, a limit.Assessment) Assessment {
	return Assessment{
		Parcel:   Parcel{a.ID, a.Name, a.Shape, a.Outside},
		Entrance: g.PointAt(a.Entrance.Edge, a.Entrance.Offset), Road: roadOf(&g.Edges[a.Entrance.Edge]), Gap: a.Gap,
		Score: a.Score, Site: (*Site)(a.Site), Distance: a.SiteDistance, Percentile: a.Percentile, Measures: a.Measures, Fails: a.Fails,
		Free: a.Free, LandUnchecked: g.Info.PlotArea > 0 && math.IsInf(a.Free, 1), OwnBuildings: a.OwnBuildings,
	}
}
