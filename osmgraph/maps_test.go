package osmgraph_test

import (
	"math"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
)

// overpass draws a road that loops round and passes over itself at 1000, 0.
func overpass(s *scene) {
	s.road(0, 0, 2000, 0, 2000, -500, 1000, -500)
	s.line(tertiary+",bridge=yes", 1000, -500, 1000, 500)
	s.road(1000, 500, 1000, 800)
	s.home(0, 30)
}

// twoHomes draws a road with a home 30 m from one end and another 50 m from the other.
func twoHomes(s *scene) {
	s.road(-1500, 0, -500, 0, 500, 0, 1500, 0)
	s.home(-1500, 30)
	s.home(1500, -50)
}

var betweenTwoHomes = []center{{score: (30 + 3000 + 50) / 2, x: 10}}

func missingNode(s *scene) {
	s.way(tertiary, s.shared(0, 0), s.shared(1000, 0), s.id(), s.shared(3000, 0), s.shared(5000, 0))
	s.home(0, 30)
}

func TestMapsThatMustComeOutRight(t *testing.T) {
	runMaps(t, []mapCase{{
		name: "an overpass",
		draw: overpass,
		want: []center{{score: 30 + 2000 + 500 + 1000 + 1000 + 300, x: 1000, y: 800}},
		more: func(t *testing.T, g *osmgraph.Graph, _ answer) {
			within(t, "the number of crossings", float64(len(g.Embedding.Crossings)), 1, 0)
		},
	}, {
		name:     "a node missing in mid-way",
		draw:     missingNode,
		want:     []center{{score: 1030, x: 1000, nearEdge: true}},
		warnings: []string{"networks that no site joins: 1, with 2.0 km"},
		more: func(t *testing.T, g *osmgraph.Graph, _ answer) {
			within(t, "the number of cut roads", float64(g.Info.Counts.CutRoads), 1, 0)
		},
	}, {
		name: "ways before nodes",
		draw: func(s *scene) { s.waysFirst = true; twoHomes(s) },
		want: betweenTwoHomes,
	}, {
		name: "negative ids and ids past 2^32",
		draw: func(s *scene) {
			// Cut to 32 bits or stripped of their signs, the three roads' nodes would be the same.
			s.road(0, 0, 1000, 0)
			s.last = 1 << 32
			s.road(2000, 0, 1000, 0)
			s.last, s.step = 0, -1
			s.road(3000, 0, 2000, 0)
			s.last = -1 << 40
			s.home(0, 30)
		},
		want: []center{{score: 3030, x: 3000}},
		more: func(t *testing.T, _ *osmgraph.Graph, best answer) {
			if site := best.Limits[0].Site; best.Road.Way != -2 || site.OSMID != -1<<40-1 || site.OSMType != "node" {
				t.Errorf("got the road %v and the site %v", best.Road, site)
			}
		},
	}, {
		name: "a node repeated in a way",
		draw: func(s *scene) {
			// Once at once, and once after a loop of 2000 m.
			s.road(0, 0, 500, 0, 500, 0, 1000, 0, 1500, 0, 1500, 500, 1000, 500, 1000, 0, 1000, -300)
			s.home(0, 30)
		},
		want: []center{{score: 30 + 1000 + 1000, x: 1500, y: 500}},
	}, {
		name: "two nodes at one position",
		draw: func(s *scene) {
			// The first pair is joined by its way. The second pair is joined by nothing.
			s.way(tertiary, s.shared(0, 0), s.node("", 400, 0), s.node("", 400, 0), s.shared(1000, 0))
			s.way(tertiary, s.node("", 1000, 0), s.shared(4000, 0))
			s.home(0, 30)
		},
		want:     []center{{score: 1030, x: 1000}},
		warnings: []string{"networks that no site joins: 1, with 3.0 km"},
	}, {
		name: "a way drawn twice",
		draw: func(s *scene) {
			s.road(0, 0, 600, 0, 2000, 0)
			s.road(2000, 0, 600, 0, 0, 0)
			s.home(1100, 30) // were it to join one copy only, the other's middle would score 730
			s.home(0, 10)
			s.home(2000, 10)
		},
		want: []center{{score: (10 + 1100 + 30) / 2, x: 560}},
		more: removes(map[string]float64{"": 2000}),
	}, {
		name: "a closed loop",
		draw: func(s *scene) { s.rectangle(tertiary, 0, 0, 1000, 600); s.home(300, -30) },
		want: []center{{score: 30 + 3200/2, x: 700, y: 600}},
	}, {
		name: "parallel ways",
		draw: func(s *scene) {
			s.road(0, 0, 1000, 0)
			s.road(0, 0, 0, 400, 1000, 400, 1000, 0)
			s.home(-30, 0)
		},
		want: []center{{score: 30 + (1000+1800)/2, x: 1000, y: 400}},
	}, {
		name:     "an island with no site",
		draw:     func(s *scene) { twoHomes(s); s.road(0, 5000, 9000, 5000) },
		want:     betweenTwoHomes,
		warnings: []string{"networks that no site joins: 1, with 9.0 km"},
		more:     removes(map[string]float64{"": 3000, osmgraph.ByNoSite: 9000}),
	}, {
		name: "a home beside an isolated stub",
		draw: func(s *scene) {
			s.rules.Roads.MinNetwork = 5000 // which the longest network falls short of too
			s.road(0, 0, 3000, 0)
			s.line("highway=service", 2950, 190, 3050, 190)
			s.home(0, 30)
			s.home(3000, 200)
		},
		want: []center{{score: (30 + 3000 + 200) / 2, x: 1585}},
		more: func(t *testing.T, g *osmgraph.Graph, _ answer) {
			within(t, "the number of dropped networks", float64(g.Info.Counts.DroppedNetworks), 1, 0)
		},
	}, {
		name: "a home above a tunnel",
		draw: func(s *scene) {
			s.road(0, 0, 1000, 0)
			s.line(tertiary+",tunnel=yes", 1000, 0, 3000, 0)
			s.road(3000, 0, 3500, 0)
			s.home(1400, 0) // joins at the western portal
		},
		want: []center{{score: 400 + 2500, x: 3500}},
		more: removes(map[string]float64{"": 1500, rule.ByStructure: 2000}),
	}, {
		name: "a road that leaves the region and returns",
		draw: func(s *scene) {
			s.road(0, 0, 3000, 0, 3000, 500, 200, 500)
			s.home(0, -30)
			s.boundary = s.box(-100, -100, 1000, 600)
		},
		want: []center{{score: 30 + 3000 + 500 + 2800, x: 200, y: 500}},
		more: removes(map[string]float64{"": 1000 + 800}),
	}, {
		name: "a home across a river",
		draw: func(s *scene) {
			s.line("waterway=river", -500, 100, 5000, 100)
			s.line("highway=service", 0, 200, 4000, 200)
			s.line(tertiary+",bridge=yes", 4000, 200, 4000, 0)
			s.road(4000, 0, 0, 0)
			s.home(0, 230)
			s.rules.Sites[homes].Setback = 460 // reaches over the river, to x = 230√3
		},
		want: []center{{score: 30 + 4000 + 200 + 4000 - 398.372, x: 398.372}},
		more: func(t *testing.T, _ *osmgraph.Graph, best answer) {
			within(t, "the straight distance", best.Straight, 460, tolerance)
		},
	}, {
		name: "a school drawn as an area",
		draw: func(s *scene) {
			s.road(0, 0, 5000, 0)
			s.rectangle("amenity=school,name=Hill & Dale", 500, -100, 1500, 700)
		},
		want: []center{{score: 3500 / 2, x: 5000, class: "school"}},
		more: func(t *testing.T, g *osmgraph.Graph, best answer) {
			removes(map[string]float64{"": 4000, "setback:school": 1000})(t, g, best)
			if site := best.Limits[0].Site; site.Name != "Hill & Dale" || site.OSMType != "way" {
				t.Errorf("got the site %v", site)
			}
		},
	}, {
		name: "a road across 180°",
		draw: func(s *scene) {
			s.origin = orb.Point{180, -16.8}
			twoHomes(s)
			s.line("highway=service,bridge=yes", 200, -100, 200, 100)
			s.boundary = s.box(-700, -500, 700, 500)
		},
		want: betweenTwoHomes,
		more: func(t *testing.T, g *osmgraph.Graph, _ answer) {
			within(t, "the number of crossings", float64(len(g.Embedding.Crossings)), 1, 0)
		},
	}, {
		name: "the far north",
		draw: func(s *scene) {
			s.origin = orb.Point{15, 80}
			s.road(0, 0, 1000, 0, 1000, 2000)
			s.home(900, 200) // in degrees the road to the south is nearer; in metres, the one to the east
		},
		want: []center{{score: 100 + 1800, x: 1000, y: 2000}},
	}})
}

func TestCrossingsAndPlacements(t *testing.T) {
	fork := func(s *scene) {
		s.road(0, 0, 900, 0, 1400, 0) // two ways that merely meet at 1400 make no junction
		s.road(1400, 0, 3000, 0)
		s.line("highway=service", 900, 0, 900, 50)
		s.home(0, 30)
		s.home(3000, 30)
	}
	runMaps(t, []mapCase{{
		name: "a joined overpass",
		draw: func(s *scene) { overpass(s); s.rules.Roads.Crossings = rule.Join },
		want: []center{{score: 30 + 1000 + 3000/2, x: 2000, y: -500}},
		more: func(t *testing.T, g *osmgraph.Graph, _ answer) {
			within(t, "the number of crossings", float64(len(g.Embedding.Crossings)), 0, 0)
		},
	}, {
		name: "a joined crossing is a junction",
		draw: func(s *scene) {
			twoHomes(s)
			s.line("highway=service,bridge=yes", 200, -100, 200, 100)
			s.rules.Roads.Crossings, s.verticesOnly = rule.Join, true
		},
		want: []center{{score: 1300 + 50, x: 200}},
	}, {
		name: "anywhere",
		draw: fork,
		want: []center{{score: 1530, x: 1500}},
		more: func(t *testing.T, _ *osmgraph.Graph, best answer) {
			within(t, "the number of limits", float64(len(best.Limits)), 2, 0)
		},
	}, {
		name: "vertices",
		draw: func(s *scene) { fork(s); s.verticesOnly = true },
		want: []center{{score: 930, x: 900}},
	}, {
		name: "vertices, limited from inside an edge",
		draw: func(s *scene) { s.road(0, 0, 3000, 0); s.home(1000, 30); s.verticesOnly = true },
		want: []center{{score: 2030, x: 3000}},
	}, {
		name: "a loop has no vertex",
		draw: func(s *scene) { s.rectangle(tertiary, 0, 0, 1000, 600); s.home(300, -30); s.verticesOnly = true },
	}})
}

func TestRanks(t *testing.T) {
	runMaps(t, []mapCase{{
		name: "along a road",
		draw: func(s *scene) { s.road(0, 0, 2500, 0, 5000, 0); s.home(0, 30); s.spacing = 2000 },
		want: []center{{score: 5030, x: 5000}, {score: 3030, x: 3000}, {score: 1030, x: 1000}},
	}, {
		name: "spacing is by air",
		draw: func(s *scene) { s.road(0, 0, 3000, 0, 3000, 600, 0, 600); s.home(0, -30); s.spacing = 2000 },
		// The second is 2000 m along the upper road, and the two disks leave nothing of the lower.
		want: []center{{score: 6630, y: 600}, {score: 4630, x: 2000, y: 600}},
	}})
}

func TestAttachment(t *testing.T) {
	runMaps(t, []mapCase{{
		name: "no site joins a motorway",
		draw: func(s *scene) {
			s.road(0, 0, 3000, 0)
			s.line("highway=motorway", 3000, 0, 3000, 500, 0, 500)
			s.home(0, 480)
		},
		want: []center{{score: 3480, x: 3000}},
	}, {
		name: "routes follow the bends past other sites",
		draw: func(s *scene) {
			s.road(0, 0, 500, 400, 1000, 0, 2000, 0, 3000, 0, 3500, 400, 4000, 0)
			s.node("amenity=school", -30, 0)
			s.node("amenity=school", 4030, 0)
			s.home(1000, -10)
			s.home(3000, -10)
			s.rules.Sites[homes].Sensitivity = 0.5
		},
		want: []center{{score: (30 + 2*math.Hypot(500, 400) + 1000) / 2, x: 2000, class: "school"}},
	}, {
		name: "an area joins from its nearest point",
		draw: func(s *scene) { s.road(0, 0, 3000, 0); s.line("building=yes", 500, 40, 2900, 900, 100, 900, 500, 40) },
		want: []center{{score: 40 + 2500, x: 3000}},
	}, {
		name: "an area joins every road that touches it",
		draw: func(s *scene) {
			s.road(0, 0, 2000, 0, 2000, 400, 0, 400)
			s.rectangle("building=yes", -50, -50, 100, 450)
		},
		want: []center{{score: 1900 + 200, x: 2000, y: 200}},
	}, {
		name: "a shed is no home, and a square holds no center",
		draw: func(s *scene) {
			twoHomes(s)
			s.node("building=shed", 0, 10)
			s.rectangle(tertiary+",area=yes", 500, 0, 900, 4000)
		},
		want: betweenTwoHomes,
	}, {
		name: "each point of a MultiPoint is a site",
		draw: func(s *scene) {
			s.road(-1500, 0, 1500, 0)
			s.rules.Sites = []rule.Rule{{Name: "home", UserFile: rule.UserFile{File: "homes.geojson"}, Sensitivity: 1, Features: []rule.Feature{
				{Geometry: orb.MultiPoint{s.at(-1500, 30), s.at(1500, -50)}},
			}}}
		},
		want: betweenTwoHomes,
	}, {
		name: "a feature's sensitivity beats its rule's",
		draw: func(s *scene) {
			s.road(0, 0, 3000, 0)
			s.rules.Sites = []rule.Rule{{Name: "well", UserFile: rule.UserFile{File: "wells.csv"}, Sensitivity: 2, Features: []rule.Feature{
				{Geometry: s.at(0, 0)}, {Geometry: s.at(3000, 0), Sensitivity: 4},
			}}}
		},
		want: []center{{score: 500, x: 1000, class: "well"}},
	}})
}
