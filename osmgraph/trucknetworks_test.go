package osmgraph_test

import (
	"testing"

	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/rule"
)

// haulOf returns the share of the homes that trucks can bring to the end of a main road, at 6000, 0, and their mean
// haul. A home stands at its start, and draw adds the rest.
func haulOf(t *testing.T, draw func(s *scene)) (served, mean float64) {
	t.Helper()
	s := &scene{sketch: newSketch(), rules: plainRules()}
	s.line("highway=secondary", 0, 0, 1000, 0, 5999, 0)
	s.road(5999, 0, 6000, 0)
	s.home(0, 0)
	draw(s)
	s.rules.Roads.Highway, s.rules.Roads.Main = append(s.rules.Roads.Highway, "secondary"), []string{"secondary"}
	s.rules.Truck, s.rules.Haul, s.rules.Roads.MinNetwork = &osmgraph.Truck{Weight: 26, Height: 4}, &rule.Haul{MinServed: 0.01, Scope: rule.WholeSource}, 5000
	best := searchOf(t, regionOf(t, cover(t, s.open(t, s.rules), nil), s.box(5990, -10, 6010, 10)), decide.Goal{}).Centers[0]
	return figureOf(t, best, "served_share"), figureOf(t, best, "haul_mean_m")
}

func TestDemandJoinsARoadThatLeadsOut(t *testing.T) {
	// An estate has 9 km of street, which is more than the public road, and a home 400 m from that road.
	estate := func(linkTags, nodeTags string) func(s *scene) {
		return func(s *scene) {
			s.way("highway=service,"+linkTags, s.shared(1000, 0), s.node(nodeTags, 1000, 50), s.shared(1000, 100))
			s.line("highway=residential", 1000, 100, 1000, 400, 1000, 9100)
			s.home(1000, 400)
		}
	}
	const both = (6000 + 5400) / 2
	for name, c := range map[string]struct {
		draw         func(s *scene)
		served, mean float64
	}{
		"a private gate":       {estate("", "barrier=gate,access=private"), 1, both},
		"a locked gate":        {estate("", "barrier=lift_gate,locked=yes"), 1, both},
		"a private drive":      {estate("access=private", ""), 1, both},
		"beyond a weak bridge": {estate("bridge=yes,maxweight=7.5", ""), 0.5, 6000},
		"beyond a low arch":    {estate("", "barrier=gate,access=private,maxheight=3"), 0.5, 6000},
		"a town with a main road of its own": {func(s *scene) {
			estate("", "barrier=border_control,access=no")(s)
			s.line("highway=secondary", 1000, 9100, 1000, 9900)
		}, 0.5, 6000},
		"an island": {func(s *scene) {
			s.line("highway=residential", 1000, 100, 1000, 9100)
			s.home(1000, 400)
		}, 0.5, 6000},
		"an island's estate, which is nearer to the mainland than to its own gate": {func(s *scene) {
			s.way("highway=residential", s.shared(1000, 100), s.node("barrier=gate,access=private", 1000, 9000), s.shared(1000, 9100))
			s.road(1000, 9100, 3000, 9100)
			s.home(1000, 400)
		}, 0.5, 6000},
	} {
		t.Run(name, func(t *testing.T) {
			served, mean := haulOf(t, c.draw)
			within(t, "the served share", served, c.served, 1e-9)
			within(t, "the mean haul", mean, c.mean, tolerance)
		})
	}
}

func TestAClosedTwinCutsNoRoad(t *testing.T) {
	for _, twins := range [][2]string{
		{tertiary + ",bridge=yes", tertiary + ",access=private"},
		{"highway=service,tunnel=yes", "highway=service,area=yes,access=private"},
		{"highway=service", tertiary + ",maxweight=3"},
	} {
		for first := range twins {
			served, mean := haulOf(t, func(s *scene) {
				s.line(twins[first], 0, 0, 0, 50, 0, 100)
				s.line(twins[1-first], 0, 100, 0, 50, 0, 0)
				s.line("highway=secondary", 0, 100, 0, 6000, 3000, 6000)
				s.home(3000, 6000)
			})
			within(t, twins[first]+": the served share", served, 1, 1e-9)
			within(t, twins[first]+": the mean haul", mean, (6000+15_000)/2, tolerance)
		}
	}
}
