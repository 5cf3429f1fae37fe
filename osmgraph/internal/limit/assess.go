package limit

import (
	"context"

	"outskirts/geo"
	"outskirts/osmgraph/internal/graph"
)

// ByNoRoad is the reason that rules out a parcel which is too far from any road that could take its entrance.
const ByNoRoad = "no_road"

// Accuracy is the distance in metres to which a parcel's entrance is judged. Files round their coordinates, and
// a center's own plot often lies exactly on a limit.
const Accuracy = 0.1

// Judge returns every reason for which the limits rule out a parcel at ingest. A limit that has no Judge
// function of its own rules out a parcel if it would remove the parcel's entrance from the candidates.
func Judge(p *graph.Parcel, n *graph.Network, cutters []Cutter) (reasons []string) {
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

// An Assessment says how a parcel fares. osmgraph.Assessment explains its fields.
type Assessment struct {
	graph.Parcel
	Score, Percentile float64
	Site              *graph.Site
	SiteDistance      float64
	Findings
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
