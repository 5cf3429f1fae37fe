package measure

import (
	"context"

	"outskirts/osmgraph"
	"outskirts/solver"
)

// EdgeOfData measures whether a site just beyond the edge of the data could lower a point's score.
type EdgeOfData struct{}

// NearDataEdge is the flag that is set where such a site could lower the score.
var NearDataEdge = Field{Name: "near_data_edge", Label: "near the data edge", Unit: "flag", Headline: true}

// Describe implements [Measure].
func (EdgeOfData) Describe(*osmgraph.Info) Description {
	return Description{Fields: []Field{NearDataEdge}}
}

// Prepare finds the road distance from each vertex to the edge of the data.
func (EdgeOfData) Prepare(ctx context.Context, in *Inputs) (Storer, error) {
	g := &solver.Graph{Vertices: len(in.Vertices), Edges: in.SolverEdges()}
	for _, l := range in.Exits {
		g.Sites = osmgraph.AppendAtEnds(g.Sites, g.Edges[l.Edge], l, 1)
	}
	distance, err := osmgraph.DistancesToSites(ctx, g)
	return Storer{Store: func(g *osmgraph.Graph, _ *osmgraph.Zone, sourceEdges []int32) {
		g.DataEdge = make([]float64, len(g.Vertices))
		for i, id := range sourceEdges {
			g.DataEdge[g.Edges[i].U], g.DataEdge[g.Edges[i].V] = distance[in.Edges[id].U], distance[in.Edges[id].V]
		}
	}}, err
}

// Open implements [Measure].
func (EdgeOfData) Open(g *osmgraph.Graph) (Gauge, error) {
	return Gauge{At: func(p Point) []float64 {
		e := &g.Edges[p.Edge]
		least := min(g.DataEdge[e.U]+p.Offset, g.DataEdge[e.V]+e.Length-p.Offset)
		for _, l := range g.Links {
			if l.Edge == p.Edge && g.Sites[l.Site].Class == osmgraph.DataEdgeClass {
				least = min(least, max(0, l.From-p.Offset, p.Offset-l.To))
			}
		}
		const rounding = 1e-9 // if the assumed site is what limits the center, the two sides are equal
		return []float64{flag(least <= p.Score*g.Info.MaxSensitivity*(1+rounding))}
	}}, nil
}
