package measure

import (
	"context"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph"
)

// ByNoRoad is the reason that rules out a parcel which is too far from any road that could take its entrance.
const ByNoRoad = "no_road"

// Accuracy is the distance in metres to which a parcel's entrance is judged. Files round their coordinates, and
// a center's own plot often lies exactly on a limit.
const Accuracy = 0.1

// Judge returns every reason for which the limits rule out a parcel at ingest. A limit that has no Judge
// function of its own rules out a parcel if it would remove the parcel's entrance from the candidates.
func Judge(p *osmgraph.Parcel, n *osmgraph.Network, cutters []Cutter) (reasons []string) {
	at := p.Entrance
	for _, c := range cutters {
		if c.Judge != nil {
			reasons = append(reasons, c.Judge(p)...)
		} else if c.Cut != nil {
			e := Edge{Edge: &n.Edges[at.Edge], ID: at.Edge}
			e.Left = []geo.Interval{{From: max(0, at.Offset-Accuracy), To: min(e.Length, at.Offset+Accuracy)}}
			if c.Cut(&e); len(e.Left) == 0 {
				reasons = append(reasons, e.lastReason)
			}
		}
	}
	return reasons
}

// An Assessment gives a parcel's score, and the rules that it fails. A figure that does not exist for the
// parcel is +Inf.
type Assessment struct {
	osmgraph.Parcel
	// Point and Road are those of the entrance.
	Point orb.Point
	Road  osmgraph.Road
	// Score is the score of the entrance, ignoring the parcel's own homes and buildings. Site is the limiting
	// site, and Distance the road distance to it. Site is nil if no road leads to a site.
	Score    float64
	Site     *osmgraph.Site
	Distance float64
	// Percentile is the share of the region's candidate road that scores lower, from 0 to 100.
	Percentile float64
	Findings
	// LandUnchecked says that the rules ask for a plot, but that it is not known whether the parcel has room.
	LandUnchecked bool
	// Fails lists every reason that rules the parcel out, named as in a [osmgraph.Removal].
	Fails []string
}

// An assessor is a limit that measures or judges parcels when their region is solved.
type assessor interface {
	Assess(ctx context.Context, s *Search, parcels []Assessment) error
}

// Assess has the limits measure the parcels, and add to the reasons that rule them out.
func (s *Search) Assess(ctx context.Context, parcels []Assessment) error {
	for _, l := range all {
		if a, ok := l.(assessor); ok && s.Info.OSM {
			if err := a.Assess(ctx, s, parcels); err != nil {
				return err
			}
		}
	}
	return nil
}
