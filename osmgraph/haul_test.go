package osmgraph_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

func searchOf(t *testing.T, g *osmgraph.Graph, goal decide.Goal) *decide.Outcome {
	t.Helper()
	goal.Centers = max(goal.Centers, 1)
	o, err := decide.NewSearcher(g).Search(t.Context(), goal)
	must(t, err)
	return o
}

// limits holds the keys of several measures side by side.
type limits struct{ MaxMainRoad, MinScore, MaxMean, MaxLongest, MaxRatio float64 }

func (l limits) all() (keys measure.All) {
	keys.MaxMainRoad, keys.MinScore, keys.MaxMean.Value, keys.MaxLongest.Value, keys.MaxRatio = l.MaxMainRoad, l.MinScore, l.MaxMean, l.MaxLongest, l.MaxRatio
	return keys
}

// in is all, with the limits on haul in metres or in minutes.
func (l limits) in(unit int) measure.All {
	keys := l.all()
	keys.MaxMean.Minutes, keys.MaxLongest.Minutes = unit == minutes, unit == minutes
	return keys
}

// toMainRoad is what a job has measured if it limits the distance to a main road.
var toMainRoad = []string{measure.ToMainRoad.Name}

func figureOf(t *testing.T, c decide.Center, name string) float64 {
	t.Helper()
	return figureAmong(t, c.Measures, name)
}

func figureAmong(t *testing.T, figures []measure.Figure, name string) float64 {
	t.Helper()
	i := slices.IndexFunc(figures, func(m measure.Figure) bool { return m.Name == name })
	if i < 0 {
		t.Fatalf("no %s among %v", name, figures)
	}
	return figures[i].Value
}

func TestTrucksOfARegionMayLeaveIt(t *testing.T) {
	s := &scene{sketch: newSketch(), rules: plainRules()}
	s.road(0, 0, 1000, 0)
	s.line(tertiary+",maxheight=3", 1000, 0, 1100, 0)
	s.road(1100, 0, 2000, 0)
	s.line("highway=service", 1000, 0, 1000, 8000, 1100, 8000, 1100, 0)
	s.home(0, 30)
	s.rules.Truck, s.rules.Haul = &osmgraph.Truck{Height: 4}, &rule.Haul{MinServed: 0.5}
	g := reread(t, regionOf(t, cover(t, s.open(t, s.rules), nil), s.box(-100, -100, 2100, 100)))
	best := searchOf(t, g, decide.Goal{}).Centers[0]
	within(t, "the score", best.Score, 2030, tolerance)
	within(t, "the haul", figureOf(t, best, "haul_mean_m"), 30+1000+8000+100+8000+900, tolerance)
}

func TestDemand(t *testing.T) {
	for name, c := range map[string]struct {
		draw         func(s *scene)
		mean, served float64
		warnings     []string
	}{
		"presumed homes count, and schools do not": {func(s *scene) {
			s.rules.PresumeHomes = true
			s.line("highway=residential", 0, 0, 0, -480)
			s.node("amenity=school", -10, 20)
		}, 5000 + (30+240+336+432)/4.0, 1, nil},
		"an area stands at a point inside it": {func(s *scene) {
			ring := orb.Ring{s.at(0, 100), s.at(1000, 100), s.at(1000, 900), s.at(900, 900), s.at(900, 200), s.at(200, 200), s.at(200, 900), s.at(0, 900), s.at(0, 100)}
			s.rules.Haul.From.File, s.rules.Haul.Demand = "d.csv", []rule.Demand{{Geometry: orb.Polygon{ring}, Amount: 3}}
		}, 4900 + (100_000*150+210_000*550)/310_000.0, 1, nil},
		"an island's demand is left out": {func(s *scene) {
			s.line("highway=service", 0, 3000, 500, 3000)
			s.rules.Haul.From.File, s.rules.Haul.Demand = "d.csv", []rule.Demand{{Geometry: s.at(1000, 0), Amount: 3}, {Geometry: s.at(0, 3000), Amount: 1}, {Geometry: s.at(0, 0), Amount: 0}}
		}, 4000, 0.75, []string{"1 of 2 demand points, with 25% of the amount, cannot reach any candidate"}},
		"a short truck network is not joined": {func(s *scene) {
			s.rules.Roads.MinNetwork, s.rules.Truck = 1000, &osmgraph.Truck{}
			s.line("highway=service,access=private", 0, 0, 0, 2500)
			s.line("highway=service", 0, 2500, 0, 3000)
			s.rules.Haul.From.File, s.rules.Haul.Demand = "d.csv", []rule.Demand{{Geometry: s.at(0, 3000), Amount: 1}}
		}, 8000, 1, []string{"1 of 1 demand points, with 100% of the amount, lie over 2 km from any truck road"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := &scene{sketch: newSketch(), rules: plainRules()}
			deadEnd(s)
			s.rules.Haul = &rule.Haul{MinServed: 0.5}
			c.draw(s)
			g := reread(t, regionOf(t, cover(t, s.open(t, s.rules), nil), nil))
			warned(t, g, c.warnings...)
			best := searchOf(t, g, decide.Goal{}).Centers[0]
			within(t, "the mean haul", figureOf(t, best, "haul_mean_m"), c.mean, tolerance)
			within(t, "the served share", figureOf(t, best, "served_share"), c.served, 1e-12)
		})
	}
}

func TestARegionWithoutDemandSaysSo(t *testing.T) {
	s := countryRoad()
	s.rules.Haul = &rule.Haul{MinServed: 0.5}
	g := reread(t, regionOf(t, cover(t, s.open(t, s.rules), nil), s.box(1000, -100, 2000, 100)))
	warned(t, g, "the region has no demand")
	if o := searchOf(t, g, decide.Goal{Tradeoff: 8, All: limits{MaxRatio: 1.2}.all()}); len(o.Centers) > 0 || !strings.HasSuffix(o.NoCandidate, " --set haul.min_served=0 --set haul.max_ratio=off") {
		t.Errorf("got %d centers, and %q", len(o.Centers), o.NoCandidate)
	}
	s.rules.Haul.MinServed = 0
	g = reread(t, regionOf(t, cover(t, s.open(t, s.rules), nil), s.box(1000, -100, 2000, 100)))
	if mean := figureOf(t, searchOf(t, g, decide.Goal{Tradeoff: 8}).Centers[0], "haul_mean_m"); !math.IsInf(mean, 1) {
		t.Errorf("the mean haul is %g", mean)
	}
	for set, goal := range map[string]decide.Goal{
		"objective=farthest": {Objective: measure.LeastHaul}, "haul.max_ratio=off": {All: limits{MaxRatio: 2}.all()},
		"haul.max_mean=off": {All: limits{MaxMean: 1e5}.all()}, "haul.max_longest=off": {All: limits{MaxLongest: 1e5}.all()},
	} {
		if o := searchOf(t, g, goal); len(o.Centers) > 0 || !strings.HasSuffix(o.NoCandidate, "add --set "+set) {
			t.Errorf("%+v gives %d centers, and %q", goal, len(o.Centers), o.NoCandidate)
		}
	}
}
