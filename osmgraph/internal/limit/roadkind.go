package limit

import (
	"context"

	"outskirts/osmgraph/internal/graph"

	"outskirts/osmgraph/internal/rule"
	"outskirts/osmgraph/internal/source"
)

// roadKind removes the roads whose own tags rule out a center.
type roadKind struct{ unmeasured }

func (roadKind) Describe() Description {
	return Description{Reasons: map[string]string{
		rule.ByClass:     "Not a candidate road class",
		rule.ByYard:      "Outline of a yard",
		rule.ByTags:      "Closed by its tags",
		rule.ByStructure: "Bridge or tunnel",
	}}
}

func (roadKind) Prepare(_ context.Context, m *source.Model) (Prepared, error) {
	judge := func(p *graph.Parcel) []string { // a parcel can be given a better road, but not a right of way
		if m.Edges[p.Entrance.Edge].Road.Closed {
			return []string{rule.ByTags}
		}
		return nil
	}
	return everywhere(Cutter{Judge: judge, Order: []string{rule.ByClass, rule.ByYard, rule.ByTags, rule.ByStructure}, Cut: func(e *Edge) {
		if e.Road.Barred != "" {
			e.RemoveAll(e.Road.Barred)
		}
	}}), nil
}
