package osmgraph_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/shape"
)

func (w *town) distanceTo(s segment, p [2]float64) float64 {
	one := town{nodes: w.nodes, segments: []segment{{a: s.a, b: s.b, joinable: true}}}
	return one.join(townSite{at: p, gap: math.Inf(1)}).gap
}

func TestPlotsOnRandomMaps(t *testing.T) {
	for seed := range fixture.Rounds(8) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(seed, 3))
			w := newTown(r, tertiary+",tunnel=yes")
			radius := 80 + 220*r.Float64()
			w.rules.PlotArea = math.Pi * radius * radius
			const low, high = 1000, 4000
			// room returns how far a plot's middle is from breaking the nearest condition.
			room := func(m [2]float64) float64 {
				least := min(m[0]-low, high-m[0], m[1]-low, high-m[1])
				for _, site := range w.sites {
					if site.at != [2]float64{} { // not one that is assumed beyond the data
						least = min(least, apart(m, site.at)-site.setback)
					}
				}
				for i := 0; i < len(w.segments) && least >= radius-1; i++ {
					if s := w.segments[i]; !strings.Contains(s.tags, "tunnel") {
						least = min(least, w.distanceTo(s, m))
					}
				}
				return least - radius
			}
			best, length := 0.0, 0.0
			w.sample(func(at spot, score float64) {
				s, f := w.segments[at.segment], at.fraction
				p, a, b := w.along(s, f), w.nodes[s.a], w.nodes[s.b]
				k := (radius + 10) / w.length(s)
				east, north := -(b[1]-a[1])*k, (b[0]-a[0])*k
				if min(p[0], p[1]) >= low && max(p[0], p[1]) <= high && (room([2]float64{p[0] + east, p[1] + north}) >= 0 || room([2]float64{p[0] - east, p[1] - north}) >= 0) {
					step := w.length(s) / math.Ceil(w.length(s)/sampleStep)
					if best = max(best, score); f == 0 || f == 1 {
						step /= 2
					}
					length += step
				}
			})
			o := searchOf(t, reread(t, regionOf(t, cover(t, w.open(t, w.rules), w.coverage), w.box(low, low, high, high))), decide.Goal{Centers: 5, Spacing: 200})
			within(t, "the candidate road", o.Candidates, length, 10+length/1000)
			within(t, "the score", o.Centers[0].Score, best+sampleStep, sampleStep+tolerance)
			for _, c := range o.Centers {
				x, y := w.xy(c.Plot.Middle)
				within(t, "the distance to the plot's middle", geo.Distance(c.Point, c.Plot.Middle), radius+10, tolerance)
				if left := room([2]float64{x, y}); left < -tolerance {
					t.Errorf("the plot lacks %.2f m", -left)
				}
			}
		})
	}
}

func TestPlotsAreCutToTenCentimetres(t *testing.T) {
	for name, origin := range map[string]orb.Point{"equator": {}, "70°S": {15, -70}, "180°": {180, 60}} {
		t.Run(name, func(t *testing.T) {
			s := &scene{sketch: newSketch(), rules: plainRules()}
			s.origin, s.rules.PlotArea = origin, math.Pi*90*90
			s.road(0, -500, 0, 300, 0, 500)
			s.home(0, -500)
			s.line("waterway=river", -150, -600, -150, 600)
			s.node("natural=water", 100+54, 500) // a point with no setback, 54 m beside the line of middles
			g := reread(t, regionOf(t, cover(t, s.open(t, s.rules), nil), nil))
			best := searchOf(t, g, decide.Goal{}).Centers[0]
			within(t, "the score", best.Score, 1000-72, tolerance)
			x, _ := s.xy(best.Plot.Middle)
			within(t, "the side of the plot", x, 100, tolerance)
			for _, corner := range best.Plot.Outline()[0] {
				within(t, "the radius", geo.Distance(corner, best.Plot.Middle), 90, 0.002)
			}
		})
	}
}

func TestAPlotMayLieAcrossTwoPartsOfABoundary(t *testing.T) {
	s := countryRoad()
	s.rules.PlotArea = 20_000
	west, east := s.box(-100, -900, 2000, 900), s.box(2000, -900, 4000, 900)
	got, _ := regionOf(t, cover(t, s.open(t, s.rules), nil), &shape.Area{Shape: append(west.Shape, east.Shape...)}).Removals()
	within(t, "the candidate road", got, 4000-math.Sqrt(20_000/math.Pi), 0.2)
}

func TestAPlotThatDoesNotFitAdvisesASmallerOne(t *testing.T) {
	s := countryRoad()
	boundary := s.box(-100, -110, 4000, 110) // room for a radius of 50 m
	s.rules.PlotArea = 20_000
	advice := searchOf(t, regionOf(t, cover(t, s.open(t, s.rules), nil), boundary), decide.Goal{}).NoCandidate
	_, flags, _ := strings.Cut(advice, "--set ")
	if _, err := fmt.Sscanf(flags, "plot.area=%g", &s.rules.PlotArea); err != nil {
		t.Fatalf("got the advice %q", advice)
	}
	if got, _ := regionOf(t, cover(t, s.open(t, s.rules), nil), boundary).Removals(); got == 0 || s.rules.PlotArea < 0.98*math.Pi*50*50 {
		t.Errorf("%q leaves %g m", advice, got)
	}
}
