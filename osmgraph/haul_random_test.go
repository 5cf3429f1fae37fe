package osmgraph_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/travel"
	"outskirts/solver"
)

func TestHaulOnRandomMaps(t *testing.T) {
	for seed := range fixture.Rounds(16) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(seed, 2))
			points, by, west, east := 2+r.IntN(30), int(seed%2), 1000.0, 4000.0
			// A limit is judged a little tighter and a little looser, for what lies between the samples.
			step := driven(sampleStep+tolerance, 20)[by]
			slack := func(float64) float64 { return step }
			if seed%16 >= 14 { // above 256 points the demand is merged
				points, east, slack = 500, 2000, func(limit float64) float64 { return 0.02 * limit }
			}
			w, maxMainRoad := newHaulTown(r, points, by, seed%16 != 5), 300+1500*r.Float64()
			if points > 256 {
				w.rules.Haul.Scope = rule.WholeSource
			}
			inside := func(p [2]float64) bool { return p[0] >= west && p[0] <= east }
			counts := func(p [2]float64) bool { return w.rules.Haul.Scope == rule.WholeSource || inside(p) }
			var samples []sample
			w.sample(func(at spot, score float64) {
				if to, from := w.mainRoad(at); (to+from)/2 <= maxMainRoad+2*sampleStep && inside(w.along(w.segments[at.segment], at.fraction)) && w.lanes[at.segment].network >= 0 {
					if got := w.measure(at, counts); got.served >= 0.3 {
						got.score = score
						samples = append(samples, got)
					}
				}
			}, w.demand...)
			made := regionOf(t, cover(t, w.open(t, w.rules), w.coverage), w.box(west, -1000, east, townSize+1000))
			g := reread(t, made)
			near := func(s sample, sign float64) bool { return s.toMain <= maxMainRoad+sign*(sampleStep+tolerance) }
			// between checks that a figure lies between the best of the samples that surely pass and that may.
			between := func(what string, got, rise float64, of func(sample) float64, passes func(sample, float64) bool) {
				t.Helper()
				best := [2]float64{math.Inf(-1), math.Inf(-1)}
				for i, sign := range []float64{-1, 1} {
					for _, s := range samples {
						if near(s, sign) && passes(s, sign) {
							best[i] = max(best[i], of(s))
						}
					}
				}
				if got < best[0]-rise || got > best[1]+rise {
					t.Errorf("%s is %.3f, want it between %.3f and %.3f", what, got, best[0], best[1])
				}
			}
			score, lessMean := func(s sample) float64 { return s.score }, func(s sample) float64 { return -s.mean[by] }
			unit := []string{"_m", "_min"}[by]
			meanOf := func(c decide.Center) float64 { return figureOf(t, c, "haul_mean"+unit) }
			// search checks the figures and the route of every center that it finds.
			search := func(goal decide.Goal, l limits) *decide.Outcome {
				t.Helper()
				l.MaxMainRoad = maxMainRoad
				goal.All = l.in(by)
				o := searchOf(t, g, goal)
				for _, c := range slices.Concat(o.Centers, o.Tradeoff) {
					at := w.spotAt(t, c.Point)
					agrees(t, c.Measures, w.measure(at, counts))
					w.drives(t, c.TruckRoute, at)
					for name, most := range map[string]float64{"haul_mean" + unit: l.MaxMean, "haul_longest" + unit: l.MaxLongest, "main_road_m": l.MaxMainRoad} {
						if got := figureOf(t, c, name); most > 0 && got > most+step/50 {
							t.Errorf("%s is %g, over its limit of %g", name, got, most)
						}
					}
				}
				return o
			}
			bestOf := func(o *decide.Outcome) float64 { return append(o.Centers, decide.Center{Score: math.Inf(-1)})[0].Score }
			const rise = sampleStep/0.5 + tolerance

			free := search(decide.Goal{Tradeoff: 5}, limits{})
			between("the free score", bestOf(free), rise, score, func(sample, float64) bool { return true })
			if len(free.Centers) == 0 {
				t.Skip("the town has no candidate")
			}
			unstored := searchOf(t, made, decide.Goal{Tradeoff: 5, All: limits{MaxMainRoad: maxMainRoad}.all()})
			if !slices.EqualFunc(unstored.Tradeoff, free.Tradeoff, sameHaul) {
				t.Errorf("got %+v, and from the stored graph %+v", unstored.Tradeoff, free.Tradeoff)
			}
			least, top := trip{free.LeastMean, free.LeastMinutes}[by], free.Centers[0]
			between("the least mean", -least, slack(least), lessMean, func(sample, float64) bool { return true })
			for i, s := range free.Tradeoff {
				between("a step's score", s.Score, rise, score, func(at sample, sign float64) bool { return at.mean[by] <= s.HaulLimit+sign*slack(at.mean[by]) })
				if i > 0 && (s.Score <= free.Tradeoff[i-1].Score || s.HaulLimit <= free.Tradeoff[i-1].HaulLimit) {
					t.Errorf("step %d does not rise", i)
				}
				if meanOf(s) > s.HaulLimit+step/50 {
					t.Errorf("step %d has a mean of %g, over its limit of %g", i, meanOf(s), s.HaulLimit)
				}
			}
			within(t, "the last step's score", free.Tradeoff[len(free.Tradeoff)-1].Score, top.Score, 1e-5)
			within(t, "the first step's limit", free.Tradeoff[0].HaulLimit, least, 1e-5)

			// The tightest limits leave little more than single points of the one-way roads.
			for i, mean := range []float64{(least+meanOf(top))/2 + step, least + 5*step} {
				o := solver.Options{Algorithm: []solver.Algorithm{solver.Planar, solver.Randomized}[i]}
				between("the score under max_mean", bestOf(search(decide.Goal{Solver: o, Centers: 3, Spacing: 100}, limits{MaxMean: mean})), rise, score,
					func(s sample, sign float64) bool { return s.mean[by] <= mean+sign*slack(mean) })
			}
			for _, ratio := range []float64{1, 1.1} {
				o := search(decide.Goal{}, limits{MaxRatio: ratio})
				between("the score under max_ratio", bestOf(o), rise, score, func(s sample, sign float64) bool { return s.mean[by] <= ratio*least+sign*slack(least) })
				if len(o.Centers) == 0 {
					t.Errorf("a ratio of %g leaves no center", ratio)
				}
			}
			tightest := math.Inf(1)
			for _, s := range samples {
				tightest = min(tightest, s.longest[by]+2*step)
			}
			for _, longest := range []float64{figureOf(t, top, "haul_longest"+unit) * 0.85, tightest} {
				between("the score under max_longest", bestOf(search(decide.Goal{Centers: 3, Spacing: 100}, limits{MaxLongest: longest})), rise, score,
					func(s sample, sign float64) bool { return s.longest[by] <= longest+sign*step })
			}

			cheap := search(decide.Goal{Objective: measure.LeastHaul, Centers: 5, Spacing: 300}, limits{MinScore: top.Score / 2})
			if bestOf(cheap) < top.Score/2 {
				t.Fatalf("the cheapest center scores %g, under half of %g", bestOf(cheap), top.Score)
			}
			between("the least haul", -meanOf(cheap.Centers[0]), slack(least), lessMean, func(s sample, sign float64) bool { return s.score >= top.Score/2-sign*rise })
			if !slices.IsSortedFunc(cheap.Centers, func(a, b decide.Center) int { return int((meanOf(a) - meanOf(b)) / step) }) {
				t.Error("the centers are not in the order of their haul")
			}
			nearest := search(decide.Goal{Objective: "nearest_main_road"}, limits{MinScore: top.Score * 0.8})
			between("the least distance to a main road", -figureOf(t, nearest.Centers[0], "main_road_m"), sampleStep+tolerance, func(s sample) float64 { return -s.toMain },
				func(s sample, sign float64) bool { return s.score >= top.Score*0.8-sign*rise })
			followAdvice(t, g, by)
		})
	}
}

func sameHaul(a, b decide.Center) bool {
	return a.Point == b.Point && slices.Equal(a.Measures, b.Measures) && reflect.DeepEqual(a.TruckRoute, b.TruckRoute)
}

// followAdvice sets limits that leave nothing, and checks that the advised value leaves a center and a
// slightly tighter one does not.
func followAdvice(t *testing.T, g *osmgraph.Graph, by int) {
	t.Helper()
	for key, c := range map[string]struct {
		limits          func(float64) limits
		hopeless, worse float64
	}{
		"haul.max_mean":    {func(x float64) limits { return limits{MaxMean: x} }, 0.01, 0.9},
		"haul.max_longest": {func(x float64) limits { return limits{MaxLongest: x} }, 0.01, 0.9},
		"min_score":        {func(x float64) limits { return limits{MinScore: x} }, 1e6, 1.11},
	} {
		search := func(x float64) *decide.Outcome { return searchOf(t, g, decide.Goal{All: c.limits(x).in(by)}) }
		var value float64
		advice := search(c.hopeless).NoCandidate
		_, flags, _ := strings.Cut(advice, "add ")
		if _, err := fmt.Sscanf(flags, "--set "+key+"=%g", &value); err != nil || strings.HasSuffix(flags, "min") != (by == minutes && key != "min_score") {
			t.Fatalf("got the advice %q: %v", advice, err)
		}
		if len(search(value).Centers) != 1 || len(search(value*c.worse).Centers) != 0 {
			t.Errorf("%q is not the value at which a center appears", advice)
		}
	}
}

// A region of 300 m about a center of the whole source holds few of the roads that its haul depends on.
func TestARegionHasTheHaulOfTheWholeSource(t *testing.T) {
	for seed := range fixture.Rounds(4) {
		w := newHaulTown(rand.New(rand.NewPCG(seed, 7)), 40, int(seed%2), true)
		w.rules.Haul.Scope, w.rules.Haul.MinServed = rule.WholeSource, 0.05
		m := cover(t, w.open(t, w.rules), w.coverage)
		for _, goal := range []decide.Goal{{}, {Objective: measure.LeastHaul}} {
			want := searchOf(t, regionOf(t, m, nil), goal).Centers[0]
			x, y := w.xy(want.Point)
			got := searchOf(t, reread(t, regionOf(t, m, w.box(x-150, y-150, x+150, y+150))), goal).Centers[0]
			within(t, "the score", got.Score, want.Score, 1e-5)
			agrees(t, got.Measures, w.measure(w.spotAt(t, want.Point), everywhere))
			w.drives(t, got.TruckRoute, w.spotAt(t, got.Point))
		}
	}
}

func TestHaulAlongEverySpan(t *testing.T) {
	for seed := range fixture.Rounds(4) {
		r := rand.New(rand.NewPCG(seed, 8))
		w := newHaulTown(r, 40, int(seed%2), true)
		w.rules.Haul.Scope, w.rules.Haul.MinServed = rule.WholeSource, 0.001
		g := reread(t, regionOf(t, cover(t, w.open(t, w.rules), w.coverage), w.box(0, 0, 4000, 4000)))
		var points []osmgraph.Point
		for _, s := range g.Spans {
			for _, offset := range []float64{s.From, s.From + r.Float64()*(s.To-s.From), s.To} {
				if s.RemovedBy == "" {
					points = append(points, osmgraph.Point{Edge: s.Edge, Offset: offset})
				}
			}
		}
		slack := driven(tolerance, 20)[w.by]
		region, err := travel.Open(g, w.by == minutes)
		must(t, err)
		groups, amounts := region.Groups(len(w.demand)), region.Amounts()
		rows, err := region.Table(t.Context(), groups, points)
		table := slices.Repeat([][]float64{slices.Repeat([]float64{math.Inf(1)}, len(points))}, len(w.demand))
		for i, g := range groups {
			table[g.Row] = rows[i]
		}
		if must(t, err); !slices.Equal(amounts, w.amount) || len(points) == 0 {
			t.Fatalf("seed %d: got the amounts %v for %d points, want %v", seed, amounts, len(points), w.amount)
		}
		for k, p := range points {
			at := w.spotAt(t, g.PointAt(p.Edge, p.Offset))
			for i, d := range w.demand {
				if want := w.haul(d, at)[w.by]; table[i][k] != want {
					within(t, fmt.Sprintf("seed %d: the haul from %d to %v", seed, i, p), table[i][k], want, slack)
				}
			}
		}
		means, err := region.Means(t.Context(), g.Spans)
		must(t, err)
		for _, s := range g.Spans {
			if s.RemovedBy != "" {
				continue
			}
			// The mean is concave between the places where demand joins, so its least is at one of those or at an end.
			meanAt := func(offset float64) float64 {
				return w.measure(w.spotAt(t, g.PointAt(s.Edge, offset)), everywhere).mean[w.by]
			}
			want, span := min(meanAt(s.From), meanAt(s.To)), geo.NewIndex([]orb.Geometry{g.LineOf(s.Edge, s.From, s.To)})
			for _, d := range w.demand {
				p := w.along(w.segments[d.segment], d.fraction)
				if hit, _ := span.Nearest(w.at(p[0], p[1])); hit.Distance < 0.02 {
					want = min(want, w.measure(spot{d.segment, d.fraction}, everywhere).mean[w.by])
				}
			}
			at, least := means.LeastIn(s.Edge, geo.Interval{From: s.From, To: s.To})
			within(t, "the least mean of a span", least, want, slack)
			within(t, "the mean at that point", meanAt(at.Offset), want, slack)
		}
	}
}
