package osmgraph_test

import (
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/region"
)

// cutTown draws what a tool leaves of a grid of streets when it cuts out the square from 0 to 3000 m: each street
// that leaves the square runs on for tail metres, and one road for 6 km. There is a home at every junction.
func cutTown(origin orb.Point, tail float64) *scene {
	s := &scene{sketch: newSketch(), rules: plainRules()}
	s.origin, s.rules.DataEdge = origin, 1
	for a := 0.0; a <= 3000; a += 300 {
		for b := 0.0; b <= 3000; b += 300 {
			if s.home(a, b); b > 0 {
				s.road(a, b-300, a, b)
				s.road(b-300, a, b, a)
			}
		}
		s.road(a, 0, a, -tail)
		s.road(a, 3000, a, 3000+tail)
		s.road(0, a, -tail, a)
	}
	s.road(3000, 1500, 9000, 1500)
	return s
}

func TestACutWithoutABoxIsGuarded(t *testing.T) {
	coast := func(s *scene, reach float64) {
		s.line("natural=coastline", -reach, -reach, 9500, -reach, 9500, 3000+reach, -reach, 3000+reach, -reach, -reach)
	}
	outline := func(s *scene, reach float64) {
		s.relation(adminTags("Land", 2), []int64{s.rectangle("", -reach, -reach, 3000+reach, 3000+reach)})
	}
	const dense, inTown, atRoadEnd = "where its roads are dense", 150, 6000
	for name, c := range map[string]struct {
		origin   orb.Point
		tail     float64
		draw     func(s *scene)
		coverage string
		score    float64
	}{
		"whole ways":              {orb.Point{9, 60}, 700, func(*scene) {}, dense, inTown},
		"ways that end early":     {orb.Point{9, 0}, 20, func(*scene) {}, dense, inTown},
		"across 180°":             {orb.Point{179.99, -17}, 700, func(*scene) {}, dense, inTown},
		"a lone road far out":     {orb.Point{}, 700, func(s *scene) { s.road(20_000, 0, 29_000, 0) }, dense, inTown},
		"a completed boundary":    {orb.Point{}, 700, func(s *scene) { outline(s, 20_000) }, dense, inTown},
		"a completed coastline":   {orb.Point{}, 700, func(s *scene) { coast(s, 20_000) }, dense, inTown},
		"a boundary that is full": {orb.Point{}, 20, func(s *scene) { outline(s, 100) }, "Land", inTown},
		"a whole island":          {orb.Point{}, 20, func(s *scene) { coast(s, 50) }, "", atRoadEnd},
	} {
		t.Run(name, func(t *testing.T) {
			s := cutTown(c.origin, c.tail)
			c.draw(s)
			m, err := region.DeriveDefault(t.Context(), nil, s.open(t, s.rules))
			must(t, err)
			area := m.Covered
			g := regionOf(t, m, area)
			if !strings.Contains(g.Info.Coverage, c.coverage) || (area == nil) != (c.coverage == "") {
				t.Fatalf("the coverage is %q", g.Info.Coverage)
			}
			within(t, "the best score", searchOf(t, g, decide.Goal{}).Centers[0].Score, c.score, 5)
			if c.coverage == dense {
				if covered := geo.NewArea(area.Shape); !covered.Contains(s.at(1500, 2850)) || covered.Contains(s.at(1500, 3010)) {
					t.Errorf("the coverage does not end at the cut: %v", area.Shape)
				}
			}
		})
	}
}
