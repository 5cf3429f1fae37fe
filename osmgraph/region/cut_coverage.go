package region

import (
	"context"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/scenario"
)

// byCoverage removes the road outside the coverage.
func byCoverage(_ context.Context, m *measure.Inputs) (prepared, error) {
	return everywhere(Cutter{
		Cut: func(e *Edge) {
			if !m.Coverage.HoldsAllOf(e.ID) {
				e.KeepOnly(m.Blocks.Inside(m.Coverage, e.ID, new([1]geo.Interval)), osmgraph.ByCoverage)
			}
		},
		Judge: func(p *osmgraph.Parcel) []string {
			if m.Coverage != nil && !m.Coverage.Area.Contains(p.Position) {
				return []string{osmgraph.ByCoverage}
			}
			return nil
		},
		Store: func(g *osmgraph.Graph, _ []int32) error {
			reportOutside(g, m.Model)
			return nil
		},
	}), nil
}

// reportOutside warns of road that holds no candidate only because it lies outside the coverage.
func reportOutside(g *osmgraph.Graph, m *scenario.Model) {
	const advice = "if the source is complete there, give the region a coverage"
	if m.Covered == nil {
		return
	}
	if orb.Equal(g.Boundary, m.Covered.Shape) { // then the region's own table of removed road cannot show the road outside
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
