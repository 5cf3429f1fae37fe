package limit

import (
	"context"
	"fmt"
	"math"

	"outskirts/geo"
	"outskirts/internal/parallel"
	"outskirts/internal/words"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/source"
)

// thinMap removes nothing, but measures how far the map can be trusted. People live along residential
// streets. Where such streets have no site near them, the map has the roads but not the homes, and
// "far from homes" may only mean "homes not mapped".
type thinMap struct{}

const (
	// A street is empty where no site lies within emptyRadius, which is sampled every emptyStep.
	emptyRadius = 200
	emptyStep   = 100
	// A region is thin when this share of its streets is empty.
	thinShare = 0.25
	// A center is on a thin map when thinLength of empty street lies within thinRadius of it.
	thinLength = 1000
	thinRadius = 2000
)

// The fields of thinMap.
var (
	EmptyStreets = Field{Name: "bare_street_m", Label: "Streets without homes nearby", Unit: "m"}
	ThinMap      = Field{Name: "thin_map", Label: "thin map", Unit: "flag", Headline: true}
)

func (thinMap) Describe() Description { return Description{Fields: []Field{EmptyStreets, ThinMap}} }

func (thinMap) Prepare(ctx context.Context, m *source.Model) (Prepared, error) {
	empty := make([]float64, len(m.Edges))
	err := parallel.For(ctx, len(m.Edges), func(i int) {
		e := &m.Edges[i]
		if !e.Road.IsStreet() || e.Length == 0 {
			return
		}
		steps := max(1, math.Ceil(e.Length/emptyStep))
		for k := 0.5; k < steps; k++ {
			if !m.SiteIndex.HoldsAny(geo.Along(e.Line, e.Length*k/steps), emptyRadius) {
				empty[i] += e.Length / steps
			}
		}
	})
	return func(_ context.Context, boundary *graph.Zone) (Cutter, error) {
		return Cutter{
			Keep: func(edges *graph.Set) { // streets outside the region count for a center near its boundary
				if boundary == nil {
					return
				}
				for _, id := range m.Blocks.EdgesNear(m.Blocks.ZoneOf(boundary.Area, thinRadius)) {
					if empty[id] > 0 && !edges.Has(id) && boundary.Area.Side(graph.Padded(m.Edges[id].Bound(), thinRadius)) >= 0 {
						edges.Add(id)
					}
				}
			},
			Store: func(g *graph.Graph, sourceEdges []int32) error {
				for i, id := range sourceEdges {
					g.Edges[i].EmptyStreet = empty[id]
				}
				reviewStreets(g)
				return nil
			},
		}, nil
	}, err
}

// reviewStreets adds up the region's streets, and warns if it is thin.
func reviewStreets(g *graph.Graph) {
	c := &g.Info.Counts
	for _, st := range g.Spans {
		if e := &g.Edges[st.Edge]; e.Road.IsStreet() && e.Length > 0 {
			c.Streets += st.To - st.From
			c.BareStreets += e.EmptyStreet * (st.To - st.From) / e.Length
		}
	}
	if c.BareStreets >= thinLength && c.BareStreets >= thinShare*c.Streets {
		graph.Warn(&g.Info, words.Warning(words.ThinMap, fmt.Sprintf("%.0f%% of the region's %.0f km of residential streets have no site within %d m; "+
			"check the centers on aerial images, or add a file of addresses",
			100*c.BareStreets/c.Streets, c.Streets/1000, emptyRadius)))
	}
}

func (thinMap) Open(g *graph.Graph) (Gauge, error) {
	return func(p Point) []Measure {
		around := graph.NewDisk(p.Position, thinRadius)
		total := 0.0
		for i := range g.Edges {
			if e := &g.Edges[i]; e.EmptyStreet > 0 {
				for _, part := range around.Cut(e.Line, e.Length, geo.Interval{To: e.Length}) {
					total += e.EmptyStreet * (part.To - part.From) / e.Length
				}
			}
		}
		return []Measure{{EmptyStreets, total}, flag(ThinMap, total >= thinLength)}
	}, nil
}
