package osmgraph_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

// toSite returns the distance to the nearest site, with those that are assumed where the data ends.
func (w *town) toSite(p [2]float64) float64 {
	least := math.Inf(1)
	for _, site := range w.sites {
		if site.at == [2]float64{} {
			site.at = w.along(w.segments[site.segment], site.fraction)
		}
		least = min(least, apart(p, site.at))
	}
	return least
}

// clearance returns the clearance of a point's better plot, among those that keep some margin from every limit, or -1
// if the point has no such plot. The region lies between two values of x. A radius of 0 stands for no plot.
func (w *town) clearance(at spot, radius, west, east, margin float64) float64 {
	s := w.segments[at.segment]
	p, a, b, best := w.along(s, at.fraction), w.nodes[s.a], w.nodes[s.b], -1.0
	if radius == 0 {
		return w.toSite(p)
	}
	for _, k := range []float64{(radius + 10) / w.length(s), -(radius + 10) / w.length(s)} {
		m, room := [2]float64{p[0] - (b[1]-a[1])*k, p[1] + (b[0]-a[0])*k}, radius+margin
		if own := w.toSite(m) - radius; own > best && min(m[0]-west, east-m[0]) >= room &&
			!slices.ContainsFunc(w.sites, func(site townSite) bool { return site.at != [2]float64{} && apart(m, site.at)-site.setback < room }) &&
			!slices.ContainsFunc(w.segments, func(s segment) bool { return apart(m, w.nodes[s.a]) < 1500 && w.distanceTo(s, m) < room }) {
			best = own
		}
	}
	return best
}

func TestClearestOnRandomMaps(t *testing.T) {
	for seed := range fixture.Rounds(6) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(seed, 9))
			w, radius := newHaulTown(r, 6, metres, false), float64(seed%2)*(40+100*r.Float64())
			west, east := w.east-2200, w.east-50 // near the data edge
			w.rules.PlotArea, w.rules.Haul.Scope = math.Pi*radius*radius, rule.WholeSource
			type clearSample struct {
				at                     [2]float64
				mean, score, low, high float64
			}
			var samples []clearSample
			w.sample(func(at spot, score float64) {
				if p := w.along(w.segments[at.segment], at.fraction); p[0] >= west && p[0] <= east && w.lanes[at.segment].network >= 0 {
					if got := w.measure(at, everywhere); got.served >= 0.3 {
						samples = append(samples, clearSample{p, got.mean[metres], score, w.clearance(at, radius, west, east, tolerance), w.clearance(at, radius, west, east, -sampleStep)})
					}
				}
			}, w.demand...)
			g := reread(t, regionOf(t, cover(t, w.open(t, w.rules), w.coverage), w.box(west, -1000, east, townSize+1000)))
			// check holds a center against the samples that have some metres to spare on the limits, or lack that much.
			check := func(what string, c decide.Center, spare func(clearSample) float64) {
				t.Helper()
				low, high, got := -1.0, -1.0, c.Figure(measure.Clearance)
				for _, s := range samples {
					if spare(s) >= tolerance {
						low = max(low, s.low)
					}
					if spare(s) >= -2*sampleStep {
						high = max(high, s.high+sampleStep)
					}
				}
				if got < low-1.2*tolerance || got > high {
					t.Errorf("%s has a clearance of %.3f, want it between %.3f and %.3f", what, got, low, high)
				}
				middle := c.Point
				if radius > 0 {
					middle = c.Plot.Middle
				}
				x, y := w.xy(middle)
				within(t, "the clearance of "+what, got, w.toSite([2]float64{x, y})-radius, tolerance/5)
			}
			for _, ratio := range []float64{0, 1.1} {
				o := searchOf(t, g, decide.Goal{Objective: measure.Clearest, Centers: 3, Spacing: 400, Tradeoff: 4, All: limits{MaxRatio: ratio}.all()})
				if len(o.Centers) == 0 || len(o.Tradeoff) == 0 {
					t.Fatalf("%d centers and %d steps", len(o.Centers), len(o.Tradeoff))
				}
				for rank, c := range o.Centers {
					check(fmt.Sprint("center ", rank+1), c, func(s clearSample) float64 {
						spare := math.Inf(1)
						if ratio > 0 {
							spare = o.MeanLimit - s.mean
						}
						for _, before := range o.Centers[:rank] {
							x, y := w.xy(before.Point)
							spare = min(spare, apart(s.at, [2]float64{x, y})-400)
						}
						return spare
					})
				}
				for i, c := range o.Tradeoff {
					check(fmt.Sprint("step ", i), c, func(s clearSample) float64 { return c.HaulLimit - s.mean })
					if i > 0 && c.Figure(measure.Clearance) <= o.Tradeoff[i-1].Figure(measure.Clearance) {
						t.Errorf("step %d gains nothing", i)
					}
				}
				check("the last step", o.Tradeoff[len(o.Tradeoff)-1], func(clearSample) float64 { return 1 })
			}
		})
	}
}

func TestTheScoreBreaksATieInClearance(t *testing.T) {
	s := &scene{sketch: newSketch(), rules: plainRules()}
	s.road(0, 0, 1000, 0)
	s.home(0, 0)
	s.rectangle("building=house", -20, 300, 1500, 320) // its wall runs beside the road
	s.road(0, 0, 0, 300)
	best := searchOf(t, regionOf(t, cover(t, s.open(t, s.rules), nil), s.box(10, -10, 1010, 10)), decide.Goal{Objective: measure.Clearest}).Centers[0]
	within(t, "the clearance", best.Figure(measure.Clearance), 300, tolerance)
	within(t, "the score", best.Score, 1000, tolerance)
}

func TestAPlotLiesOnTheClearerSide(t *testing.T) {
	for _, side := range []float64{1, -1} {
		s := farmland(orb.Point{})
		// This home joins a road of its own, which the region lacks. It is nearest to one plot, but to no point of the road.
		s.rules.PlotArea = math.Pi * 2000 * 2000
		s.road(5000, side*8200, 7000, side*8200)
		s.home(6000, side*8200)
		best := searchOf(t, reread(t, regionOf(t, cover(t, s.open(t, s.rules), nil), s.box(3990, -4500, 9000, 4500))), decide.Goal{}).Centers[0]
		_, y := s.xy(best.Plot.Middle)
		within(t, "the side of the plot", y, -side*2010, tolerance)
		within(t, "the clearance", best.Figure(measure.Clearance), math.Hypot(6000, 2010)-2000, tolerance)
	}
}

func TestClearanceOfParcels(t *testing.T) {
	s := farmland(orb.Point{})
	s.home(3000, 100)
	s.home(3100, 700)
	s.node("amenity=school", 5000, 100)
	shapes := map[float64]orb.Geometry{
		500: s.field(2900, 20, 3200, 200), // without its own home
		0:   s.field(4900, 20, 5100, 200), // a school is nobody's own
		50:  s.at(3030, 140),
		300: orb.LineString{s.at(300, -100), s.at(300, 100)},
		900: s.field(900, 20, 1000, 200),
	}
	m := cover(t, s.open(t, s.rules), nil)
	for want, shape := range shapes {
		got := assessed(t, m, s.box(0, -50, 400, 300), decide.Goal{}, shape)[0]
		within(t, "the clearance", figureAmong(t, got.Measures, "clearance_m"), want, 0.3)
	}
}

func TestAdviceLeavesClearestAlone(t *testing.T) {
	s := farmland(orb.Point{})
	g := regionOf(t, cover(t, s.open(t, s.rules), nil), nil)
	for _, verticesOnly := range []bool{false, true} {
		goal := decide.Goal{Objective: measure.Clearest, VerticesOnly: verticesOnly, All: limits{MinScore: 9000}.all()}
		advice := searchOf(t, g, goal).NoCandidate
		_, flags, _ := strings.Cut(advice, "--set ")
		if _, err := fmt.Sscanf(flags, "min_score=%g", &goal.MinScore); err != nil || strings.Contains(flags, "objective") {
			t.Fatalf("got the advice %q", advice)
		}
		within(t, "the score", searchOf(t, g, goal).Centers[0].Score, 6000, tolerance)
	}
}
