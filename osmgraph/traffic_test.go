package osmgraph_test

import (
	"testing"

	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
)

// How a truck may drive a road that runs from west to east.
const (
	both   = "both"
	east   = "east"
	west   = "west"
	closed = "closed"
)

func heading(s *scenario.Source, e osmgraph.Edge) string {
	switch eastward := s.Vertices[e.U].Point.Lon() < s.Vertices[e.V].Point.Lon(); {
	case e.Road.NoTrucks:
		return closed
	case e.Road.Oneway == osmgraph.BothWays:
		return both
	case eastward == (e.Road.Oneway == osmgraph.Forward):
		return east
	}
	return west
}

func TestDirections(t *testing.T) {
	for _, c := range []struct {
		tags, twin string // the twin runs from east to west
		// These are with a truck, with none, and with a truck but roads.oneway: false.
		want [3]string
	}{
		{"", "", [3]string{both, both, both}},
		{"oneway=yes", "", [3]string{east, east, both}},
		{"oneway=-1", "", [3]string{west, west, both}},
		{"oneway=reversible", "", [3]string{both, both, both}},
		{"junction=roundabout", "", [3]string{east, east, both}},
		{"oneway=yes,oneway:hgv=no", "", [3]string{both, both, both}},
		{"oneway:hgv=-1", "", [3]string{west, west, both}},
		{"hgv:forward=no", "", [3]string{west, both, west}},
		{"maxweight:backward=7.5", "", [3]string{east, both, east}},
		{"hgv:forward=no,maxheight:backward=3", "", [3]string{closed, both, closed}},
		{"oneway=yes,hgv:forward=no", "", [3]string{closed, east, closed}},
		{"oneway=yes,motor_vehicle:backward=no", "", [3]string{east, east, both}},
		{"oneway=yes", "oneway=yes", [3]string{both, both, both}},
		{"oneway=yes", "oneway=-1", [3]string{east, east, both}},
		{"hgv=no", "oneway=yes", [3]string{west, both, both}},
		{"oneway=yes", "maxweight=3", [3]string{east, both, both}},
	} {
		s, rules := newSketch(), plainRules()
		s.road(-900, 500, -800, 500) // dropped, so that the others' numbers change
		s.line(tertiary+","+c.tags, 0, 0, 2000, 0)
		if c.twin != "" {
			s.line(tertiary+","+c.twin, 2000, 0, 0, 0)
		}
		s.home(0, 10)
		rules.Roads.MinNetwork, rules.Roads.Oneway = 1000, true
		plain := s.open(t, rules)
		rules.Truck = &osmgraph.Truck{Weight: 26, Height: 4}
		truck := s.open(t, rules)
		eased := truck.WithoutTruck()
		rules.Roads.Oneway = false
		free := s.open(t, rules)
		if got := [3]string{heading(truck, truck.Edges[0]), heading(plain, plain.Edges[0]), heading(free, free.Edges[0])}; got != c.want {
			t.Errorf("%s with the twin %q: got %v, want %v", c.tags, c.twin, got, c.want)
		}
		if got := heading(eased, eased.Edges[0]); got != c.want[1] {
			t.Errorf("%s with the twin %q: got %s once the truck is waived, want %s", c.tags, c.twin, got, c.want[1])
		}
	}
}

func TestSpeeds(t *testing.T) {
	s, rules, want := newSketch(), plainRules(), map[int64]float64{}
	rules.Roads.Highway = append(rules.Roads.Highway, "track")
	rules.Haul = &rule.Haul{Speeds: map[string]float64{"residential": 35}}
	s.home(0, 10)
	for tags, speed := range map[string]float64{
		"tertiary": 40, "motorway": 80, "track": 15, "residential": 35, "residential,maxspeed=30": 30, "tertiary,area=yes": 15,
		"tertiary,maxspeed=100": 40, "tertiary,maxspeed=20 mph": 32.18688, "tertiary,maxspeed=10 knots": 18.52, "tertiary,maxspeed=30 km/h": 30,
		"tertiary,maxspeed=50;30": 30, "motorway,maxspeed=50,maxspeed:hgv=60": 60, "motorway,maxspeed=50,maxspeed:hgv=signals": 50,
		"tertiary,maxspeed=walk": 40, "tertiary,maxspeed=DE:rural": 40, "tertiary,maxspeed=DE:zone30": 40, "tertiary,maxspeed=none": 40,
		"tertiary,maxspeed=0": 40, "tertiary,maxspeed=-5": 40, "tertiary,maxspeed=NaN": 40, "tertiary,maxspeed=5 t": 40,
	} {
		y := 100 * float64(len(want))
		want[s.line("highway="+tags+",name="+tags, 0, y, 500, y)] = speed
	}
	edges := s.open(t, rules).Edges
	if len(edges) != len(want) {
		t.Fatalf("got %d edges", len(edges))
	}
	for _, e := range edges {
		within(t, "the speed of a "+e.Road.Name, e.Road.Speed, want[e.Road.Way], 1e-9)
	}
}

func TestASegmentDrawnTwiceHasTheSpeedOfTheFasterOpenCopy(t *testing.T) {
	for copies, want := range map[[2]string]float64{
		{"motorway", "residential,area=yes"}: 80,
		{"tertiary,maxspeed=20", "tertiary"}: 40,
		{"motorway,hgv=no", "residential"}:   25,
	} {
		for first := range copies {
			s, rules := newSketch(), plainRules()
			rules.Truck = &osmgraph.Truck{}
			s.line("highway="+copies[first], 0, 0, 500, 0)
			s.line("highway="+copies[1-first], 0, 0, 500, 0)
			s.home(0, 10)
			within(t, "the speed of "+copies[first]+" under "+copies[1-first], s.open(t, rules).Edges[0].Road.Speed, want, 1e-9)
		}
	}
}

func ferryRules() *rule.Set {
	rules := plainRules()
	rules.Roads.Oneway, rules.Haul = true, &rule.Haul{Ferries: true}
	return rules
}

func TestWhichFerriesCarryHaul(t *testing.T) {
	// The crossing is 3 km long. These are its minutes with no truck and with one, or 0 if it carries none.
	for tags, want := range map[string][2]float64{
		"":                                  {12, 12},
		"motor_vehicle=yes,duration=00:30":  {30, 30},
		"hgv=yes,foot=yes,duration=1:05:30": {65.5, 65.5},
		"motorcar=yes,foot=yes,duration=45": {45, 45},
		"access=customers,duration=PT1H15M": {75, 75},
		"duration=P1DT30S":                  {1440.5, 1440.5},
		"duration=soon":                     {12, 12},
		"duration=00:00":                    {12, 12},
		"motor_vehicle=no,hgv=yes":          {12, 12},
		"motorcar=yes,hgv=no":               {12, 0},
		"motor_vehicle=yes,maxweight=7.5":   {12, 0},
		"motor_vehicle=no":                  {},
		"motor_vehicle=yes,motorcar=no":     {},
		"access=private":                    {},
		"foot=yes,bicycle=yes":              {},
	} {
		s, rules := newSketch(), ferryRules()
		s.road(-1000, 0, 0, 0)
		s.road(3000, 0, 4000, 0)
		s.line("route=ferry,"+tags, 0, 0, 1000, 0, 3000, 0)
		s.home(0, 10)
		rules.Truck = &osmgraph.Truck{Weight: 26}
		source := s.open(t, rules)
		for i, source := range []*scenario.Source{source.WithoutTruck(), source} {
			minutes := 0.0
			for _, f := range source.Ferries {
				minutes += f.Minutes
			}
			within(t, "the time on a ferry with "+tags, minutes, want[i], 1e-3)
		}
	}
}

func TestFerriesAreCutWhereTheyMeetRoadsAndFerries(t *testing.T) {
	s, rules := newSketch(), ferryRules()
	rules.Roads.MinNetwork = 1000
	s.road(0, -1000, 0, 0, 0, 1000)       // met at a mere bend
	s.road(1000, 0, 1000, 100)            // dropped
	s.road(4000, 0, 6000, 0, 6000, 10000) // met at an end
	s.line("route=ferry,duration=40,oneway=yes", 0, 0, 500, 0, 1000, 0, 3000, 0, 4000, 0)
	s.way("route=ferry,duration=600", s.shared(3000, 0), s.shared(3000, 1500), s.id()) // it leaves the extract
	s.home(0, 10)
	for _, crossings := range []string{"separate", rule.Join} {
		rules.Roads.Crossings, rules.Haul.Ferries = crossings, true
		source := s.open(t, rules)
		vertexAt := func(x float64) int32 {
			for v, vertex := range source.Vertices {
				if vertex.Node == s.shared(x, 0) {
					return int32(v)
				}
			}
			return -1
		}
		n := int32(len(source.Vertices))
		want := []osmgraph.Ferry{
			{U: vertexAt(0), V: n, Length: 1000, Minutes: 10, Oneway: osmgraph.Forward},
			{U: n, V: n + 1, Length: 2000, Minutes: 20, Oneway: osmgraph.Forward},
			{U: n + 1, V: vertexAt(4000), Length: 1000, Minutes: 10, Oneway: osmgraph.Forward},
			{U: n + 1, V: n + 2, Length: 1500, Minutes: 6},
		}
		if len(source.Ferries) != len(want) {
			t.Fatalf("got the ferries %v", source.Ferries)
		}
		for i, got := range source.Ferries {
			if got.U != want[i].U || got.V != want[i].V || got.Oneway != want[i].Oneway {
				t.Errorf("got %v, want %v", got, want[i])
			}
			within(t, "a leg's length", got.Length, want[i].Length, tolerance)
			within(t, "a leg's time", got.Minutes, want[i].Minutes, 1e-3)
		}
		rules.Haul.Ferries = false
		if off := s.open(t, rules); len(off.Ferries) > 0 || len(off.Vertices) != int(n) || len(off.Edges) != 3 {
			t.Errorf("without ferries there are %d of them, %d vertices and %d edges", len(off.Ferries), len(off.Vertices), len(off.Edges))
		}
	}
}
