package measure

import (
	"context"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/scenario"
	"outskirts/solver"
)

// dataEdge removes the road outside the coverage, and tells whether a site beyond the data could
// lower a point's score.
type dataEdge struct{}

// ByCoverage is the reason for removing road that lies outside the coverage.
const ByCoverage = "outside_coverage"

// NearDataEdge is set where a site just beyond the data could lower the score.
var NearDataEdge = Field{Name: "near_data_edge", Label: "near the data edge", Unit: "flag", Headline: true}

func (dataEdge) Describe() Description {
	return Description{Reasons: map[string]string{ByCoverage: "Outside the data's coverage"}, Fields: []Field{NearDataEdge}}
}

func (dataEdge) Prepare(ctx context.Context, m *scenario.Model) (Prepared, error) {
	g := &solver.Graph{Vertices: len(m.Vertices), Edges: m.SolverEdges()}
	for _, l := range m.Exits {
		g.Sites = osmgraph.AppendAtEnds(g.Sites, g.Edges[l.Edge], l, 1)
	}
	distance, err := osmgraph.DistancesToSites(ctx, g)
	return everywhere(Cutter{
		Cut: func(e *Edge) {
			if !m.Coverage.HoldsAllOf(e.ID) {
				e.KeepOnly(m.Blocks.Inside(m.Coverage, e.ID, new([1]geo.Interval)), ByCoverage)
			}
		},
		Judge: func(p *osmgraph.Parcel) []string {
			if m.Coverage != nil && !m.Coverage.Area.Contains(p.Position) {
				return []string{ByCoverage}
			}
			return nil
		},
		Store: func(g *osmgraph.Graph, sourceEdges []int32) error {
			for i, id := range sourceEdges {
				g.Vertices[g.Edges[i].U].DataEdge, g.Vertices[g.Edges[i].V].DataEdge = distance[m.Edges[id].U], distance[m.Edges[id].V]
			}
			reportOutside(g, m)
			return nil
		},
	}), err
}

// reportOutside warns of road that holds no candidate only because it lies outside the coverage.
func reportOutside(g *osmgraph.Graph, m *scenario.Model) {
	const advice = "if the source is complete there, give the region a coverage"
	if m.Covered == nil {
		return
	}
	if orb.Equal(g.Boundary, m.Covered.Shape) { // then the region's own table of removed road cannot show it
		if outside := g.Info.Counts.OutsideCoverage; outside >= 1 {
			g.Info.Warn(words.Warnf("road_outside_coverage", "%s of road in %s lies outside its coverage, and was not searched", words.Length(outside), g.Info.Source).
				With("the coverage is %s; %s", g.Info.Coverage, advice))
		}
		return
	}
	if m.Coverage == nil {
		return
	}
	all, outside := osmgraph.SpanLength(g.Spans), g.Info.Counts.OutsideCoverage
	if g.Boundary != nil {
		outside -= osmgraph.SpanLength(m.Blocks.Without(m.Outside, geo.NewArea(g.Boundary)))
	}
	// Two drawings of one border never quite agree, so a sliver gets no warning. The table of removed road
	// still shows it.
	if outside >= 1 && outside > all/100 {
		brief := "part of the region lies outside the source's coverage, where no road is a candidate"
		if all-outside < 1 {
			brief = "the region lies outside the source's coverage, where no road is a candidate"
		}
		g.Info.Warn(words.Warnf("region_outside_coverage", "%s", brief).
			With("%s of its %s of road is outside %s; %s", words.Length(outside), words.Length(all), g.Info.Coverage, advice))
	}
}

func (dataEdge) Open(g *Region) (Gauge, error) {
	return func(p Point, f *Findings) {
		e := &g.Edges[p.Edge]
		least := min(g.Vertices[e.U].DataEdge+p.Offset, g.Vertices[e.V].DataEdge+e.Length-p.Offset)
		for _, l := range g.Links {
			if l.Edge == p.Edge && g.Sites[l.Site].Class == osmgraph.DataEdgeClass {
				least = min(least, max(0, l.From-p.Offset, p.Offset-l.To))
			}
		}
		const rounding = 1e-9 // if the assumed site is what limits the center, the two sides are equal
		f.flag(NearDataEdge, least <= p.Score*g.Info.MaxSensitivity*(1+rounding))
	}, nil
}
