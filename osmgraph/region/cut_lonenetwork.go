package region

import (
	"context"
	"fmt"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
)

// byLoneNetworks removes the networks that no site joins, since they have no finite score.
func byLoneNetworks(_ context.Context, m *measure.Inputs) (prepared, error) {
	return everywhere(Cutter{
		Cut: func(e *Edge) {
			if !m.Served.Has(m.Component[e.U]) {
				e.RemoveAll(osmgraph.ByNoSite)
			}
		},
		Store: func(g *osmgraph.Graph, sourceEdges []int32) error {
			reportLoneNetworks(g, func(edge int32) int32 { return m.Component[m.Edges[sourceEdges[edge]].U] })
			return nil
		},
	}), nil
}

// reportLoneNetworks warns of the networks whose candidates were removed because no site joins them.
func reportLoneNetworks(g *osmgraph.Graph, networkOf func(edge int32) int32) {
	lone, length := map[int32]bool{}, 0.0
	for _, st := range g.Spans {
		if st.RemovedBy == osmgraph.ByNoSite {
			lone[networkOf(st.Edge)] = true
			length += st.To - st.From
		}
	}
	g.Info.Counts.NetworksWithoutSite = len(lone)
	if len(lone) == 0 {
		return
	}
	size := ""
	if g.Info.OSM {
		size = fmt.Sprintf(", with %.1f km of candidate road", length/1000)
	}
	g.Info.Warn(words.Warnf("network_without_site", "some road networks have no site, so they have no finite score and hold no center").
		With("networks that no site joins: %d%s", len(lone), size))
}
