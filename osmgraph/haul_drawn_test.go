package osmgraph_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

// trucking returns an empty map for a truck that obeys one-way rules. Its main roads are the secondary ones.
func trucking() *scene {
	s := &scene{sketch: newSketch(), rules: plainRules()}
	s.rules.Roads.Highway, s.rules.Roads.Main = append(s.rules.Roads.Highway, "secondary"), []string{"secondary"}
	s.rules.Roads.Oneway, s.rules.Truck, s.rules.Measured = true, &osmgraph.Truck{Weight: 26}, toMainRoad
	s.rules.Haul = &rule.Haul{From: rule.Origin{UserFile: rule.UserFile{File: "demand.csv"}}, Scope: rule.WholeSource, MinServed: 0.1}
	return s
}

// waste adds demand at a position that OSM could store, so that it can lie exactly on a node.
func (s *scene) waste(x, y, amount float64) {
	s.rules.Haul.Demand = append(s.rules.Haul.Demand, rule.Demand{Geometry: orb.Round(s.at(x, y), 1e7), Amount: amount})
}

func (s *scene) graph(t *testing.T) *osmgraph.Graph {
	t.Helper()
	return reread(t, regionOf(t, cover(t, s.open(t, s.rules), nil), s.boundary))
}

func (s *scene) liesAt(t *testing.T, what string, p orb.Point, x, y float64) {
	t.Helper()
	within(t, what+"'s distance from its place", geo.Distance(p, s.at(x, y)), 0, tolerance)
}

// figureOfEight draws two one-way loops of 4 km that meet at 0, 0, where a main road ends. The two are drawn in opposite senses.
func figureOfEight() *scene {
	s := trucking()
	s.line(tertiary+",oneway=yes", 0, 0, 1000, 0, 1000, 1000)
	s.line(tertiary+",oneway=yes", 1000, 1000, 0, 1000, 0, 0)
	s.line(tertiary+",oneway=-1", 0, 0, -1000, 0, -1000, -1000, 0, -1000, 0, 0)
	s.line("highway=secondary", 0, 0, -500, 500)
	s.home(1000, 1500)
	return s
}

func TestHaulDropsAtSinglePointsOfOneWayRoads(t *testing.T) {
	// Between two points of one loop the haul is 2 km, and between the loops it is 4 km.
	for name, c := range map[string]struct {
		demand              [][3]float64
		x, y, mean, longest float64
	}{
		"demand at the junction":         {[][3]float64{{0, 0, 1}}, 0, 0, 0, 0},
		"demand where two ways meet":     {[][3]float64{{1000, 1000, 1}}, 1000, 1000, 0, 0},
		"demand beyond a bend":           {[][3]float64{{1030, -40, 1}, {1000, -50, 1}}, 1000, 0, 50, 50},
		"demand beside a loop":           {[][3]float64{{-400, -1100, 3}, {-600, -1100, 1}}, -400, -1000, 100 + 2000/4, 2100},
		"demand on each loop":            {[][3]float64{{500, 0, 1}, {-500, 0, 1}, {0, 0, 1}}, 0, 0, 4000.0 / 3, 2000},
		"heavy demand on one of the two": {[][3]float64{{500, 0, 4}, {-500, 0, 1}}, 500, 0, 4000 / 5, 4000},
	} {
		t.Run(name, func(t *testing.T) {
			s := figureOfEight()
			for _, d := range c.demand {
				s.waste(d[0], d[1], d[2])
			}
			g := s.graph(t)
			goals := []decide.Goal{{Objective: measure.LeastHaul}, {All: limits{MaxRatio: 1}.all()}, {All: limits{MaxMean: c.mean + 1}.all()}}
			if c.longest < 2000 {
				goals = append(goals, decide.Goal{All: limits{MaxLongest: c.longest + 1}.all()})
			}
			for _, goal := range goals {
				goal.Centers, goal.Spacing = 2, 10
				o := searchOf(t, g, goal)
				if len(o.Centers) == 0 || len(o.Centers) > 1 && goal.Objective == "" {
					t.Fatalf("%+v gives %d centers", goal, len(o.Centers))
				}
				s.liesAt(t, "the center", o.Centers[0].Point, c.x, c.y)
				within(t, "the mean haul", figureOf(t, o.Centers[0], "haul_mean_m"), c.mean, tolerance)
				within(t, "the longest haul", figureOf(t, o.Centers[0], "haul_longest_m"), c.longest, tolerance)
			}
		})
	}
}

func TestThePlotOfACenterAtASinglePointPasses(t *testing.T) {
	// The last demand joins 5 cm before the end of its edge, and the center lies there.
	for _, at := range [][2]float64{{0, 0}, {1000, 1000}, {1000, 0}, {500, 0}, {-1000, -300}, {1000, 999.95}} {
		s := trucking()
		s.line(tertiary+",oneway=yes", 0, 0, 1000, 0, 1000, 1000)
		s.line(tertiary+",oneway=yes", 1000, 1000, 1000, 2000, -1000, 2000, -1000, -600)
		s.line(tertiary+",oneway=-1", 0, 0, -600, 0, -1000, -600)
		s.line("highway=secondary", 0, 0, 0, 500)
		s.home(3000, 1500)
		s.waste(at[0], at[1], 1)
		s.rules.PlotArea = 10_000
		goal := decide.Goal{Objective: measure.LeastHaul, All: limits{MaxRatio: 1}.all()}
		m := cover(t, s.open(t, s.rules), nil)
		c := searchOf(t, regionOf(t, m, nil), goal).Centers[0]
		a := assessed(t, m, nil, goal, orb.Round(c.Plot.Outline(), 1e7))[0]
		if s.liesAt(t, "the center", c.Point, at[0], at[1]); len(a.Fails) > 0 {
			t.Errorf("the plot at %v fails %q", at, a.Fails)
		}
		for _, name := range []string{"haul_mean_m", "main_road_m"} {
			within(t, fmt.Sprint(name, " of the plot at ", at), figureAmong(t, a.Measures, name), figureOf(t, c, name), tolerance)
		}
	}
}

// The far point of a loop has the best score, and two shortest routes. Rounding must not choose between them.
func TestTheQuickerOfTwoShortestRoutesCounts(t *testing.T) {
	for size := 500.0; size < 1000; size += 63 {
		s := trucking()
		s.line("highway=secondary", -1000, 0, 0, 0)
		s.line(tertiary, 0, 0, size, 0, size, size, 300, size)
		s.line(tertiary+",maxspeed=20", 300, size, 0, size, 0, 0)
		s.home(-1000, 0)
		s.waste(0, 0, 1)
		c := searchOf(t, s.graph(t), decide.Goal{}).Centers[0]
		within(t, "the minutes", figureOf(t, c, "haul_mean_min"), driven(2*size, 40)[minutes], 1e-3)
	}
}

func TestDemandJoinsNoRoadThatATruckCannotLeave(t *testing.T) {
	s := trucking()
	s.line("highway=secondary", -1000, 0, 0, 0)
	s.road(0, 0, 1000, 0, 3000, 0)
	s.line(tertiary+",oneway=yes", 1000, 0, 1000, 500)
	s.road(1000, 500, 1000, 9000)
	s.home(0, 10)
	s.waste(1000, 600, 1)
	o := searchOf(t, s.graph(t), decide.Goal{})
	s.liesAt(t, "the center", o.Centers[0].Point, 3000, 0)
	within(t, "the mean haul", figureOf(t, o.Centers[0], "haul_mean_m"), 2600, tolerance)
	within(t, "its minutes", figureOf(t, o.Centers[0], "haul_mean_min"), 0.6/15*60+2.0/40*60, 1e-3)
	within(t, "the candidates", o.Candidates, 3000, tolerance)
}

func TestHaulByFerry(t *testing.T) {
	// Each of two islands has demand at its far end, 2 km from its pier. That is 2.4 min on the western one, and 3 min
	// on the eastern one. The piers are 3 km apart, and the center is at the eastern demand.
	ferry := func(tags string) func(*scene) { return func(s *scene) { s.line("route=ferry,"+tags, 0, 0, 3000, 0) } }
	gate := func(tags string) func(*scene) {
		return func(s *scene) {
			s.placed[[2]float64{3000, 0}] = s.node(tags, 3000, 0)
			ferry("duration=30")(s)
		}
	}
	twoCrossings := func(s *scene) {
		ferry("duration=30")(s)
		s.line("route=ferry,duration=10", 0, 0, 1500, 2000, 3000, 0)
	}
	for name, c := range map[string]struct {
		draw     func(*scene)
		crossing trip // zero if there is none
	}{
		"with a duration":    {ferry("duration=00:30"), trip{3000, 30}},
		"without one":        {ferry(""), trip{3000, 12}},
		"one way only":       {ferry("oneway=yes"), trip{}},
		"too heavy for it":   {ferry("maxweight=7.5"), trip{}},
		"an open gate":       {gate("barrier=lift_gate"), trip{3000, 30}},
		"a locked gate":      {gate("barrier=gate,locked=yes"), trip{}},
		"ferries off":        {func(s *scene) { ferry("")(s); s.rules.Haul.Ferries = false }, trip{}},
		"the shorter of two": {twoCrossings, trip{3000, 30}},
		"the quicker of two": {func(s *scene) { twoCrossings(s); s.rules.Haul.By = rule.ByTime }, trip{5000, 10}},
		"one-way rules off":  {func(s *scene) { ferry("oneway=yes")(s); s.rules.Roads.Oneway = false }, trip{3000, 12}},
		"back by another ferry": {func(s *scene) {
			ferry("oneway=yes,duration=30")(s)
			s.line("route=ferry,oneway=-1,duration=50", 0, 0, 1500, 2000, 3000, 0)
		}, trip{4000, 40}},
	} {
		t.Run(name, func(t *testing.T) {
			s := trucking()
			s.rules.Haul.Ferries = true
			c.draw(s)
			s.line("highway=secondary", -2000, 0, 0, 0)
			s.road(3000, 0, 5000, 0)
			s.home(3000, 10)
			s.waste(-2000, 0, 1)
			s.waste(5000, 0, 3)
			best := searchOf(t, s.graph(t), decide.Goal{}).Centers[0]
			want := sample{served: 0.75, toMain: math.Inf(1)} // the way to a main road takes no ferry
			if c.crossing != (trip{}) {
				want.served, want.longest = 1, c.crossing.plus(trip{4000, 5.4})
				want.mean = want.longest.times(0.25)
			}
			agrees(t, best.Measures, want)
			if within(t, "the score", best.Score, 2010, tolerance); best.TruckRoute != nil {
				t.Errorf("got the route %v", best.TruckRoute)
			}
		})
	}
}

func TestATrucksRouteOutOfASmallRegion(t *testing.T) {
	// The main road is 100 m to the west, but the one-way road leads east for some kilometres, and comes back to it.
	for east, cut := range map[float64]bool{2000: false, 9000: true} {
		s := trucking()
		s.line("highway=secondary", 0, 0, 0, 500)
		for x := 0.0; x < east; x += 1000 {
			s.line(tertiary+",oneway=yes", x, 0, x+1000, 0)
			s.line(tertiary+",oneway=-1", x, 500, x+1000, 500)
		}
		s.line(tertiary+",oneway=yes", east, 0, east, 500)
		s.home(-10, 0)
		s.waste(0, 0, 1)
		s.boundary = s.box(50, -50, 100, 50)
		c := searchOf(t, s.graph(t), decide.Goal{}).Centers[0]
		within(t, "the distance to a main road", figureOf(t, c, "main_road_m"), (2*east+500)/2, tolerance)
		s.liesAt(t, "the route's start", c.TruckRoute[0], 100, 0)
		if end, length := c.TruckRoute[len(c.TruckRoute)-1], geo.Length(c.TruckRoute); c.TruckRouteCut != cut {
			t.Errorf("TruckRouteCut is %v after %g m", c.TruckRouteCut, length)
		} else if cut {
			s.liesAt(t, "the cut route's end", end, 100+length, 0)
			within(t, "its length", length, 6000, 1000)
		} else {
			s.liesAt(t, "the route's end", end, 0, 500)
			within(t, "its length", length, 2*east+400, tolerance)
		}
	}
}
