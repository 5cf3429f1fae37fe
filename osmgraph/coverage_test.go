package osmgraph_test

import (
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/region"
)

func TestDefaultCoverage(t *testing.T) {
	const unknown, header = "coverage of map.osm is unknown", "the box in the file's header"
	// Each map has 5 km of road from x = 0, and most have a boundary that holds 80% of all their road.
	for name, c := range map[string]struct {
		draw     func(s *scene)
		coverage string
		covered  float64
		warnings []string
	}{
		"the largest complete boundary with 80% of the roads": {func(s *scene) {
			s.bounds(-300, 6000)
			s.district("Shire", 6, -100, 4100)
			s.district("Land", 2, -200, 4500)
			s.district("Neighbour", 2, 4500, 90_000)
			s.relation(adminTags("Union", 1), []int64{s.rectangle("", -9000, -900, 9000, 900), s.id()})
			s.relation("type=boundary,boundary=postal_code", []int64{s.rectangle("", -8000, -900, 8000, 900)})
		}, "Land (relation", 4500, []string{"500 m of road in map.osm lies outside its coverage"}},
		"the header's box limits a completed boundary": {func(s *scene) {
			s.bounds(-100, 3000)
			s.district("Land", 2, -20_000, 20_000)
		}, "within " + header, 3000, []string{"2.0 km of road"}},
		"the same across 180°": {func(s *scene) {
			*s = scene{sketch: newSketch(), rules: s.rules}
			s.origin = orb.Point{179.99, 0}
			deadEnd(s)
			s.bounds(-100, 3000)
			s.district("Land", 2, -20_000, 20_000)
		}, "within " + header, 3000, []string{"2.0 km of road"}},
		"an island with a coastline stays": {func(s *scene) {
			s.district("Land", 2, -100, 5100)
			s.road(5400, 0, 6000, 0)
			s.home(5400, 30)
			s.line("natural=coastline", 5300, -100, 6100, -100, 6100, 100)
			s.line("natural=coastline", 6100, 100, 5300, 100, 5300, -100)
		}, "islands and districts", 5600, nil},
		"a complete district beside it stays": {func(s *scene) {
			s.district("Land", 6, -100, 4500)
			s.district("Cape", 6, 4500, 5100)
		}, "islands and districts", 5000, nil},
		"far land with no outline makes the box the coverage": {func(s *scene) {
			s.bounds(-100, 30_000)
			s.district("Land", 2, -100, 5100)
			s.road(20_000, 0, 20_600, 0)
			s.home(20_000, 30)
		}, header, 5600, nil},
		"and with no box leaves none": {func(s *scene) {
			s.district("Land", 2, -100, 5100)
			s.road(20_000, 0, 20_600, 0)
			s.home(20_000, 30)
		}, "", 5600, []string{unknown}},
		"the header's box": {func(s *scene) {
			s.bounds(-100, 3000)
			s.district("Shire", 6, -100, 3900)
		}, header, 3000, []string{"2.0 km of road"}},
		"a box that is not the data's": {func(s *scene) { s.bounds(50_000, 60_000) }, "", 5000, []string{unknown}},
		"a box that leaves out homes":  {func(s *scene) { s.bounds(-100, 1000); s.home(4900, 30) }, "", 5000, []string{unknown}},
		"nothing":                      {func(*scene) {}, "", 5000, []string{unknown}},
		"nothing, and no guard":        {func(s *scene) { s.rules.DataEdge = 0 }, "", 5000, nil},
	} {
		t.Run(name, func(t *testing.T) {
			s := countryRoad()
			s.rules.DataEdge = 1
			c.draw(s)
			source := s.open(t, s.rules)
			m, err := region.DeriveDefault(t.Context(), nil, source)
			must(t, err)
			area := m.Covered
			g := regionOf(t, m, area)
			if !strings.Contains(g.Info.Coverage, c.coverage) || (area == nil) != (c.coverage == "") {
				t.Errorf("the coverage is %q", g.Info.Coverage)
			}
			covered, _ := g.Removals()
			within(t, "the covered road", covered, c.covered, tolerance)
			warned(t, g, c.warnings...)
			warned(t, regionOf(t, cover(t, source, nil), nil)) // asked for, no coverage is no surprise
		})
	}
}

func TestARegionOutsideTheCoverageSaysSo(t *testing.T) {
	s := countryRoad()
	s.rules.DataEdge = 1
	g := regionOf(t, cover(t, s.open(t, s.rules), s.box(-100, -900, 3000, 900)), s.box(4000, -900, 6000, 900))
	warned(t, g, "the region lies outside the source's coverage, where no road is a candidate. Details: 1.0 km of its 1.0 km")
	within(t, "the road outside the coverage", g.Info.Counts.OutsideCoverage, 2000, tolerance)
}

func TestOnlyTheSourcesOwnBrokenDistrictsAreReported(t *testing.T) {
	s := countryRoad()
	s.district("Land", 2, -100, 5100)
	s.district("West", 6, -100, 2000)
	s.relation(adminTags("East", 6), []int64{s.line("", 5100, 900, 2000, 900), s.line("", 2000, 900, 2000, -900), s.id()})
	s.relation(adminTags("Abroad", 6), []int64{s.line("", 5100, 900, 5100, -900), s.id()})
	source := s.open(t, s.rules)
	_, warning, err := source.Districts(6)
	if must(t, err); !strings.Contains(warning, "East") || strings.Contains(warning, "Abroad") {
		t.Errorf("got the warning %q", warning)
	}
	if broken := source.BrokenDistricts(6); len(broken) != 2 || !broken[0].Inside || broken[1].Inside {
		t.Errorf("got the broken districts %v", broken)
	}
}
