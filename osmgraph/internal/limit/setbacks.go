package limit

import (
	"context"

	"outskirts/geo"
	"outskirts/internal/parallel"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/rule"
	"outskirts/osmgraph/internal/source"
)

// setbacks removes the road in or near an exclusion or a site.
type setbacks struct{ unmeasured }

func (setbacks) Describe() Description {
	return Description{Reasons: map[string]string{rule.ByExclusion: "Excluded: ", rule.BySetback: "Setback: "}}
}

func (setbacks) Prepare(ctx context.Context, m *source.Model) (Prepared, error) {
	near := make([][]bool, len(m.Obstacles)) // by obstacle and block of edges
	for i := range near {
		near[i] = make([]bool, len(m.Blocks.Boxes))
	}
	err := parallel.For(ctx, len(m.Blocks.Boxes), func(b int) {
		for i, o := range m.Obstacles {
			near[i][b] = o.MayReach(m.Blocks.Boxes[b], 0)
		}
	})
	return everywhere(Cutter{Cut: func(e *Edge) {
		for i, o := range m.Obstacles {
			if len(e.Left) > 0 && near[i][graph.BlockOf(e.ID)] {
				e.Remove(o.Within(e.Line, e.Left, 0), o.Reason)
			}
		}
		// A site that lies along the road is at distance 0 all the way, with or without a setback.
		for _, l := range m.LinksOn(e.ID) {
			if site := m.Site(l.Site); l.From < l.To && len(e.Left) > 0 && site.Sensitivity > 0 {
				e.Remove(geo.Intersect(e.Left, []geo.Interval{{From: l.From, To: l.To}}), rule.BySetback+site.Class)
			}
		}
	}}), err
}
