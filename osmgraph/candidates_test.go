package osmgraph_test

import (
	"math"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

func TestSetbacksAreCutToTenCentimetres(t *testing.T) {
	for name, origin := range map[string]orb.Point{"equator": {}, "80°N": {15, 80}, "180°": {180, -16.8}, "80°N at 180°": {180, 80}} {
		t.Run(name, func(t *testing.T) {
			s, rules := newSketch(), plainRules()
			s.origin, rules.Sites[homes].Setback = origin, 500
			s.road(-1000, 0, -200, 0, 1000, 0)
			s.home(100, 300)
			// Half the chord is 400 m, stretched because the parallels shorten toward the pole.
			_, parallel := s.radii()
			half := 400 / math.Sqrt(1-300*math.Sin(origin[1]*math.Pi/180)/parallel)

			g := reread(t, regionOf(t, cover(t, s.open(t, rules), nil), nil))
			if len(g.Spans) != 3 {
				t.Fatalf("got the stretches %v", g.Spans)
			}
			for _, st := range g.Spans {
				if st.RemovedBy != "" {
					from, _ := s.xy(g.PointAt(st.Edge, st.From))
					to, _ := s.xy(g.PointAt(st.Edge, st.To))
					within(t, "the western cut", from, 100-half, tolerance/2)
					within(t, "the eastern cut", to, 100+half, tolerance/2)
				}
			}
			removes(map[string]float64{"": 2000 - 2*half, "setback:home": 2 * half})(t, g, answer{})
		})
	}
}

// deadEnd draws 5 km of road with a home at its start.
func deadEnd(s *scene) {
	s.road(0, 0, 5000, 0)
	s.home(0, 30)
}

// lake covers the dead end from 2000 on, with a shore of two ways, and an island from 3000 to 4000.
func lake(s *scene) {
	deadEnd(s)
	s.relation("type=multipolygon,natural=water", []int64{
		s.line("", 2000, -800, 6000, -800, 6000, 800),
		s.line("", 2000, -800, 2000, 800, 6000, 800),
	}, s.line("", 3000, -400, 4000, -400, 4000, 400), s.line("", 4000, 400, 3000, 400, 3000, -400))
}

func TestExclusions(t *testing.T) {
	runMaps(t, []mapCase{{
		name: "a hole and split rings",
		draw: lake,
		want: []center{{score: 4030, x: 4000}},
		more: removes(map[string]float64{"": 3000, "exclude:water": 2000}),
	}, {
		name: "a setback reaches into the hole",
		draw: func(s *scene) { lake(s); s.rules.Exclude[0].Setback = 100 },
		want: []center{{score: 3930, x: 3900}},
		more: removes(map[string]float64{"": 1900 + 800, "exclude:water": 1100 + 1200}),
	}, {
		name: "a hole across 180°",
		draw: func(s *scene) { s.origin = orb.Point{179.97, 0}; lake(s) },
		want: []center{{score: 4030, x: 4000}},
	}, {
		name: "a moat is a line",
		draw: func(s *scene) {
			deadEnd(s)
			s.rectangle("waterway=river", 2000, -800, 6000, 800)
			s.rules.Exclude[0].Setback = 100
		},
		want: []center{{score: 5030, x: 5000}},
		more: removes(map[string]float64{"": 4800, "exclude:water": 200}),
	}, {
		name: "a line along the road needs no setback",
		draw: func(s *scene) {
			deadEnd(s)
			s.rules.Exclude = []rule.Rule{{Name: "parade", UserFile: rule.UserFile{File: "parade.geojson"}, Features: []rule.Feature{
				{Geometry: orb.LineString{s.at(3000, 0), s.at(6000, 0)}},
			}}}
		},
		want:     []center{{score: 3030, x: 3000}},
		warnings: []string{"parade.geojson: 1 of its 1 features are points or lines with no setback"},
	}, {
		name: "an object takes the highest sensitivity and every setback",
		draw: func(s *scene) {
			s.road(0, 0, 5000, 0)
			s.node("building=yes,amenity=library;school,natural=water", 0, 0)
			s.rules.Exclude[0].Setback, s.rules.Sites[homes].Setback, s.rules.Sites[schools].Setback = 100, 700, 300
		},
		want: []center{{score: 2500, x: 5000, class: "school"}},
		more: func(t *testing.T, g *osmgraph.Graph, best answer) {
			removes(map[string]float64{"": 4300, "exclude:water": 100, "setback:home": 600})(t, g, best)
			within(t, "the number of sites", float64(g.Info.Counts.Sites), 1, 0)
		},
	}, {
		name: "broken areas are reported, and count by what is there",
		draw: func(s *scene) {
			deadEnd(s)
			s.rules.Exclude[0].Setback = 100
			s.last = 100
			s.relation("type=multipolygon,natural=water", []int64{s.line("", 5000, -800, 5000, 800)})
			s.relation("type=multipolygon,natural=water", []int64{s.rectangle("", 1000, -50, 1300, 50), s.id()})
			s.way("natural=water", s.shared(0, 2000), s.id(), s.shared(100, 2100), s.shared(0, 2000))
		},
		want:     []center{{score: 4930, x: 4900}},
		warnings: []string{"closed by a guess: relation 111 (water), way 115 (water) and 1 more"},
		more: func(t *testing.T, g *osmgraph.Graph, best answer) {
			removes(map[string]float64{"": 4400, "exclude:water": 100 + 500})(t, g, best)
			within(t, "the number of broken areas", float64(g.Info.Counts.BrokenAreas), 3, 0)
		},
	}, {
		name: "removals add up to the region's road",
		draw: func(s *scene) {
			s.road(-1000, 0, 1000, 0)
			s.line("highway=service", 1000, 0, 1110, 0)
			s.line(tertiary+",access=private", 1110, 0, 1330, 0)
			s.line(tertiary+",bridge=viaduct", 1330, 0, 1660, 0)
			s.line(tertiary+",bridge=no", 1660, 0, 5000, 0)
			s.road(0, 600, 440, 600)
			s.rectangle("natural=water", 1500, -50, 2210, 50)
			s.home(0, 0)
			s.rules.Sites[homes].Setback, s.rules.DataEdge = 250, 1
			s.boundary, s.coverage = s.box(-100, -900, 4000, 900), s.box(-2000, -900, 3340, 900)
		},
		want:     []center{{score: 3340 - 2210, x: 2210, class: osmgraph.DataEdgeClass, nearEdge: true}},
		warnings: []string{"660 m of its 4.5 km of road is outside", "networks that no site joins: 1"},
		more: removes(map[string]float64{ // 4100 + 440 in all
			"": 750 + 1130, rule.ByClass: 110, rule.ByTags: 220, rule.ByStructure: 330, osmgraph.ByNoSite: 440,
			"exclude:water": 550, osmgraph.ByCoverage: 660, "setback:home": 350,
		}),
	}, {
		name: "nothing is left",
		draw: func(s *scene) { deadEnd(s); s.rules.Sites[homes].Setback = 6000 },
		more: removes(map[string]float64{"setback:home": 5000}),
	}, {
		name:     "a boundary without roads",
		draw:     func(s *scene) { deadEnd(s); s.boundary = s.box(20_000, 20_000, 21_000, 21_000) },
		warnings: []string{"holds none of the kept roads of map.osm"},
	}})
}

func TestDataEdge(t *testing.T) {
	covered := func(guard, east float64) func(*scene) {
		return func(s *scene) { deadEnd(s); s.rules.DataEdge, s.coverage = guard, s.box(-100, -900, east, 900) }
	}
	runMaps(t, []mapCase{{
		name:     "a road leaves the coverage",
		warnings: []string{"part of the region lies outside the source's coverage"},
		draw:     covered(1, 4000),
		want:     []center{{score: 4030 / 2, x: 1985, class: osmgraph.DataEdgeClass, nearEdge: true}},
		more: func(t *testing.T, g *osmgraph.Graph, best answer) {
			removes(map[string]float64{"": 4000, osmgraph.ByCoverage: 1000})(t, g, best)
			within(t, "the straight distance", best.Straight, math.Hypot(1985, 30), tolerance)
		},
	}, {
		name:     "a more sensitive edge",
		warnings: []string{"part of the region lies outside the source's coverage"},
		draw:     covered(3, 3970),
		want:     []center{{score: 1000, x: 970, class: osmgraph.DataEdgeClass, nearEdge: true}},
	}, {
		name:     "a road leaves at a node of the border",
		warnings: []string{"part of the region lies outside the source's coverage"},
		draw: func(s *scene) {
			s.road(-4000, 0, 0, 0)
			s.road(0, 0, 9000, 0)
			s.home(-4000, 30)
			s.rules.DataEdge, s.coverage = 1, s.box(-5000, -900, 0, 900)
		},
		want: []center{{score: 4030 / 2, x: -2015, class: osmgraph.DataEdgeClass, nearEdge: true}},
	}, {
		name: "a dead end inside the coverage is no edge",
		draw: covered(1, 5100),
		want: []center{{score: 5030, x: 5000}},
	}, {
		name: "a missing node",
		draw: func(s *scene) { missingNode(s); s.rules.DataEdge = 1 },
		want: []center{{score: 2000, x: 5000, class: osmgraph.DataEdgeClass, nearEdge: true}},
	}, {
		name: "no guard",
		draw: covered(0, 4000),
		want: []center{{score: 5030, x: 5000, nearEdge: true}},
		more: removes(map[string]float64{"": 5000}),
	}, {
		name: "no guard, and a center far outside",
		draw: func(s *scene) {
			s.road(0, 0, 9000, 0)
			s.line("highway=service", 9000, 0, 20_000, 0)
			s.home(0, 0)
			s.home(7000, 0)
			s.boundary, s.coverage = s.box(6000, -900, 9500, 900), s.box(-100, -900, 1000, 900)
		},
		want: []center{{score: 2000, x: 9000, nearEdge: true}},
	}, {
		// A school at the edge, with sensitivity 2, would score 3100/2 and 2900/2 there.
		name: "an edge just too far to matter",
		draw: func(s *scene) { beforeTheEdge(s, 3100) },
		want: []center{{score: 1500, x: 1500}},
	}, {
		name: "an edge at which a school would matter",
		draw: func(s *scene) { beforeTheEdge(s, 2900) },
		want: []center{{score: 1500, x: 1500, nearEdge: true}},
	}})
}

// beforeTheEdge puts the best candidate 1500 m from a home, and a distance from the edge of the data.
func beforeTheEdge(s *scene, distance float64) {
	s.road(0, 0, 1500, 0)
	s.line("highway=service", 1500, 0, 9000, 0)
	s.home(0, 0)
	s.rules.DataEdge, s.coverage, s.boundary = 1, s.box(-100, -900, 1500+distance, 900), s.box(-100, -900, 1600, 900)
}

func TestThinMap(t *testing.T) {
	// A street 3 km long runs north from 100 m beyond the center.
	street := func(s *scene) {
		deadEnd(s)
		s.line("highway=service", 5000, 0, 5000, 100)
		s.line("highway=residential", 5000, 100, 5000, 3099.9)
	}
	around := func(empty float64, thin bool) func(*testing.T, *osmgraph.Graph, answer) {
		return func(t *testing.T, _ *osmgraph.Graph, best answer) {
			within(t, "the empty street around the center", best.Figure(measure.EmptyStreets), empty, tolerance)
			if (best.Figure(measure.ThinMap) == 1) != thin {
				t.Errorf("ThinMap is %v", (best.Figure(measure.ThinMap) == 1))
			}
		}
	}
	runMaps(t, []mapCase{{
		name:     "a street without homes",
		draw:     street,
		want:     []center{{score: 5030, x: 5000}},
		warnings: []string{"100% of the region's 3 km"},
		more:     around(1900, true),
	}, {
		name: "a street just outside the region",
		draw: func(s *scene) { street(s); s.boundary = s.box(-100, -50, 5100, 50) },
		want: []center{{score: 5030, x: 5000}},
		more: around(1900, true),
	}, {
		name: "a street with homes",
		draw: func(s *scene) {
			street(s)
			for y := 200.0; y < 3100; y += 300 {
				s.home(5020, y)
			}
		},
		want: []center{{score: (30 + 5000 + 220) / 2, x: 2595}},
		more: around(0, false),
	}})
}
