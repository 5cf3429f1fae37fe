package decide

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
)

// An Assessment gives a parcel's score, and the rules that it fails. A figure that does not exist for the
// parcel is +Inf.
type Assessment struct {
	osmgraph.Parcel
	// Point and Road are those of the entrance.
	Point orb.Point
	Road  osmgraph.Road
	// Score is that of the entrance. Site is the limiting site, or nil if no road leads to a site.
	Score float64
	Site  *osmgraph.Site
	// Percentile is the share of the region's candidate road that has a lower score, from 0 to 100.
	Percentile float64
	Measures   []measure.Figure
	// LandUnchecked says that the rules ask for a plot, but that it is not known whether the parcel has room.
	LandUnchecked bool
}

// assess returns an Assessment for each of the region's parcels. It adds the limits that a parcel breaks to the
// failures that ingest found. The region must already have been narrowed by those limits.
func (r *Region) assess(ctx context.Context, limits []measure.Limit) ([]Assessment, error) {
	parcels, err := r.ReadParcels()
	if len(parcels) == 0 {
		return nil, err
	}
	all, entrances := make([]Assessment, len(parcels)), make([]measure.Point, len(parcels))
	for i, p := range parcels {
		a := &all[i]
		a.Parcel, a.Point, a.Road = p, r.PointAt(p.Entrance.Edge, p.Entrance.Offset), *r.Edges[p.Entrance.Edge].Road
		a.Score, a.LandUnchecked = math.Inf(1), r.Info.PlotArea > 0 && math.IsInf(p.Free, 1)
		if p.LimitingSite >= 0 {
			a.Site = &r.Sites[p.LimitingSite]
			a.Score = p.Distance / a.Site.Sensitivity
		}
		entrances[i] = measure.Point{Point: p.Entrance, Position: a.Point, Score: a.Score, Outside: p.Outside, Parcel: &a.Parcel}
	}
	setPercentiles(r, all)
	valueOf := map[measure.Field]func(parcel int) float64{measure.Score: func(i int) float64 { return all[i].Score }}
	for _, m := range r.Measures {
		if !m.AtPlaces {
			continue
		}
		values, err := m.AtEach(ctx, entrances)
		if err != nil {
			return nil, err
		}
		for i := range all {
			all[i].Measures = append(all[i].Measures, m.Figures(values[i])...)
		}
		for k, field := range m.Fields {
			valueOf[field] = func(i int) float64 { return values[i][k] }
		}
	}
	for _, l := range limits {
		for i := 0; i < len(all) && valueOf[l.Field] != nil; i++ {
			unsure := valueOf[l.Unsure] != nil && valueOf[l.Unsure](i) != 0
			if a := &all[i]; (unsure || r.breaks(l, valueOf[l.Field](i), a.Outside)) && !slices.Contains(a.Fails, l.Reason) {
				a.Fails = append(a.Fails, l.Reason)
			}
		}
	}
	return all, nil
}

// breaks reports whether a value breaks a limit. NaN breaks no limit. A ratio is measured against the least value in
// the region, so a parcel outside the region cannot break it.
func (r *Region) breaks(l measure.Limit, value float64, outside bool) bool {
	switch c := r.cutOf(l.Field); {
	case l.Floor:
		return value+l.Field.Accuracy() < l.Value
	case l.Ratio:
		return c != nil && !outside && value > l.Value*c.least+l.Field.Accuracy()
	}
	return value > l.Value+l.Field.Accuracy()
}
