package region

import (
	"outskirts/geo"
	"outskirts/osmgraph"
)

// judge returns every reason for which the limits rule out a parcel at ingest. A limit that has no judge
// function of its own rules out a parcel if it would remove the parcel's entrance from the candidates.
func judge(p *osmgraph.Parcel, n *osmgraph.Network, cutters []Cutter) (reasons []string) {
	at := p.Entrance
	for _, c := range cutters {
		if c.Judge != nil {
			reasons = append(reasons, c.Judge(p)...)
		} else if c.Cut != nil {
			e := Edge{Edge: &n.Edges[at.Edge], ID: at.Edge}
			e.Left = []geo.Interval{{From: max(0, at.Offset-osmgraph.Accuracy), To: min(e.Length, at.Offset+osmgraph.Accuracy)}}
			if c.Cut(&e); len(e.Left) == 0 {
				reasons = append(reasons, e.lastReason)
			}
		}
	}
	return reasons
}
