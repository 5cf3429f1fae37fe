package osmgraph

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph/internal/boundary"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/limit"
	"outskirts/osmgraph/internal/shape"
)

// A Parcel is a given place to assess: a point, a line or an area.
type Parcel struct {
	// ID is the caller's own number for it, from 0 to 2³¹−1.
	ID    int
	Name  string
	Shape orb.Geometry
	// Outside says that no region holds the parcel. It then has no percentile, and no haul unless all of
	// the source's demand counts.
	Outside bool
}

// DivideParcels gives each parcel to the first area that holds it. A nil area holds everything. Those that
// none holds go to the first area, marked Outside.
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

// RegionWithParcels is [Model.Region] for a region whose [Outcome] is to assess some parcels.
func (m *Model) RegionWithParcels(ctx context.Context, name string, area *Area, parcels []Parcel) (*Graph, error) {
	return wrap(m.maker.Region(ctx, name, (*boundary.Area)(area), convert(parcels, func(p Parcel) graph.Parcel {
		return graph.Parcel{ID: p.ID, Name: p.Name, Shape: p.Shape, Outside: p.Outside}
	})))
}

// An Assessment says how a parcel fares. A figure is +Inf where there is none.
type Assessment struct {
	Parcel
	// Entrance is the nearest point to the parcel's centroid on a road that a site could join. It lies
	// on Road, Gap metres from the centroid.
	Entrance orb.Point
	Road     Road
	Gap      float64
	// Score is that of the entrance, without the sites that lie wholly inside the parcel. Site sets it,
	// from Distance metres away by road. Site is nil if none can be reached.
	Score    float64
	Site     *Site
	Distance float64
	// Percentile is the share of the region's candidate road that scores lower, from 0 to 100.
	Percentile float64
	// Measures holds the distance to a main road and the haul, where the graph has them.
	Measures []Measure
	// Fails lists every reason that rules the parcel out, as in a [Removal]. Setbacks count from its whole
	// shape. The class of its road and the room for a plot are no reasons.
	Fails []string
}

func publicAssessment(g *graph.Graph, a limit.Assessment) Assessment {
	return Assessment{
		Parcel:   Parcel{a.ID, a.Name, a.Shape, a.Outside},
		Entrance: g.PointAt(a.Entrance.Edge, a.Entrance.Offset), Road: roadOf(&g.Edges[a.Entrance.Edge]), Gap: a.Gap,
		Score: a.Score, Site: (*Site)(a.Site), Distance: a.SiteDistance, Percentile: a.Percentile, Measures: a.Measures, Fails: a.Fails,
	}
}
