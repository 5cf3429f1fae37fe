package osmgraph_test

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/scenario"
)

// covered reads files as one source, and returns it with its own coverage and the places where the data ends.
func covered(t *testing.T, paths ...string) (m *scenario.Model, exits []orb.Point) {
	t.Helper()
	rules := plainRules()
	rules.DataEdge = 1
	b, err := base.ReadAll(t.Context(), paths, base.Options{}, rules)
	must(t, err)
	s, err := scenario.Derive(t.Context(), nil, b, rules)
	must(t, err)
	m, err = s.Cover(t.Context(), s.Coverage())
	must(t, err)
	for _, exit := range m.Exits {
		exits = append(exits, geo.Along(m.Edges[exit.Edge].Line, exit.From))
	}
	return m, exits
}

func TestTheDataEndsWhereNoFileCovers(t *testing.T) {
	for name, c := range map[string]struct {
		byBoundary bool
		second     float64 // where the second file starts; the first ends at 5000
		want       []float64
	}{
		"abutting boxes":      {false, 5000, []float64{0, 9000}},
		"overlapping boxes":   {false, 3000, []float64{0, 9000}},
		"boxes with a gap":    {false, 5010, []float64{0, 5000, 5010, 9000}},
		"abutting districts":  {true, 5000, []float64{0, 9000}},
		"districts and a gap": {true, 5200, []float64{0, 5000, 5200, 9000}},
	} {
		var paths []string
		var s *sketch
		for i, ends := range [][2]float64{{0, 5000}, {c.second, 9000}} {
			s = newSketch()
			s.road(4000, 100, 6000, 300) // the one way that both files have
			s.last = int64(1000 * (i + 1))
			if s.road(4000+2000*float64(i), 100+200*float64(i), -100+9200*float64(i), 0); c.byBoundary {
				s.district(fmt.Sprint("State ", i), 4, ends[0], ends[1])
				s.road(4000+2000*float64(i), 100+200*float64(i), 300+8400*float64(i), -500, 4000+2000*float64(i), -600)
			} else {
				s.bounds(ends[0], ends[1])
			}
			s.home(ends[0]+500, 50)
			paths = append(paths, s.save(t))
		}
		_, exits := covered(t, paths...)
		var got []float64
		for _, p := range exits {
			x, _ := s.xy(p)
			got = append(got, math.Round(x))
		}
		if slices.Sort(got); !slices.Equal(got, c.want) {
			t.Errorf("%s: the data ends at %v, want %v", name, got, c.want)
		}
	}
}

// Halves that osmium cuts say nothing of their extent unless it is asked to, and neither has the whole border.
func TestHalvesOfACountryAreTheWhole(t *testing.T) {
	osmium, s := fixture.Tool(t, "osmium"), newSketch()
	for x := 0.0; x < 6000; x += 120 {
		for y := -600.0; y < 600; y += 120 {
			s.road(x, y, x+120, y)
			s.road(x, y, x, y+120)
		}
	}
	for y := -600.0; y < 600; y += 120 { // long roads, which stick out of a half
		s.road(2400, y, 2950, y+70, 3600, y)
	}
	s.home(100, 100)
	s.relation(adminTags("Land", 2), []int64{s.line("", 3000, 900, -200, 900, -200, -900, 2800, -900), s.line("", 2800, -900, 6200, -900, 6200, 900), s.line("", 6200, 900, 3000, 900)})
	path := s.save(t)
	whole, _ := covered(t, path)
	for _, flags := range [][]string{{"-s", "simple"}, {"-s", "complete_ways"}, {"-s", "smart"}, {"--set-bounds"}} {
		half := func(west, east float64) string {
			low, high, out := s.at(west, -2000), s.at(east, 2000), filepath.Join(t.TempDir(), "half.osm.pbf")
			args := append([]string{"extract", path, "-o", out, fmt.Sprintf("--bbox=%.7f,%.7f,%.7f,%.7f", low[0], low[1], high[0], high[1])}, flags...)
			must(t, exec.CommandContext(t.Context(), osmium, args...).Run())
			return out
		}
		west := half(-1000, 2900)
		if _, exits := covered(t, west, half(3500, 7000)); len(exits) == 0 {
			t.Errorf("%v: a gap has no data edge", flags)
		}
		for _, from := range []float64{2900, 2000} {
			if m, exits := covered(t, west, half(from, 7000)); len(exits) > 0 || len(m.Edges) != len(whole.Edges) || m.Info.Coverage != whole.Info.Coverage {
				t.Errorf("%v from %v: %d exits, %d of %d edges, coverage %s", flags, from, len(exits), len(m.Edges), len(whole.Edges), m.Info.Coverage)
			}
		}
	}
}
