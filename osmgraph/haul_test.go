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
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
	"outskirts/solver"
)

func searchOf(t *testing.T, g *osmgraph.Graph, goal decide.Goal) *decide.Outcome {
	t.Helper()
	goal.Centers = max(goal.Centers, 1)
	o, err := decide.Search(t.Context(), g, goal)
	must(t, err)
	return o
}

// limits holds the keys of several measures side by side.
type limits struct{ MaxMainRoad, MinScore, MaxMean, MaxLongest, MaxRatio float64 }

func (l limits) all() (keys measure.All) {
	keys.MaxMainRoad, keys.MinScore, keys.MaxMean.Value, keys.MaxLongest.Value, keys.MaxRatio = l.MaxMainRoad, l.MinScore, l.MaxMean, l.MaxLongest, l.MaxRatio
	return keys
}

// toMainRoad is what a job has measured if it limits the distance to a main road.
var toMainRoad = []string{measure.ToMainRoad.Name}

func figureOf(t *testing.T, c decide.Center, name string) float64 {
	t.Helper()
	i := slices.IndexFunc(c.Measures, func(m measure.Figure) bool { return m.Name == name })
	if i < 0 {
		t.Fatalf("no %s among %v", name, c.Measures)
	}
	return c.Measures[i].Value
}

// A haulTown is a random town with roads that are closed to the truck, main roads and demand.
type haulTown struct {
	maxMainRoad float64
	*town
	trucks *town // the same without the closed segments
	demand []townSite
	amount []float64
}

func newHaulTown(r *rand.Rand, points int) *haulTown {
	w := &haulTown{town: newTown(r, "highway=secondary", tertiary+",maxweight=7.5", "highway=residential,maxweightrating:hgv=3.5")}
	w.rules.Roads.Highway, w.rules.Roads.Main = append(w.rules.Roads.Highway, "secondary"), []string{"secondary", "motorway"}
	w.rules.Truck, w.rules.Measured, w.maxMainRoad = &osmgraph.Truck{Weight: 26}, toMainRoad, 300+1500*r.Float64()
	w.rules.Haul = &rule.Haul{From: rule.Origin{UserFile: rule.UserFile{File: "demand.csv"}}, Scope: []string{rule.WholeSource, "region"}[r.IntN(2)], MinServed: 0.3}
	w.trucks = &town{scene: w.scene, nodes: w.nodes, segments: slices.DeleteFunc(slices.Clone(w.segments), segment.closed)}
	for range points {
		at, amount := w.snap(townSize*r.Float64(), townSize*r.Float64()), 1+9*r.Float64()
		w.demand, w.amount = append(w.demand, w.trucks.join(townSite{at: at, gap: math.Inf(1)})), append(w.amount, amount)
		w.rules.Haul.Demand = append(w.rules.Haul.Demand, rule.Demand{Geometry: w.at(at[0], at[1]), Amount: amount})
	}
	return w
}

func (s segment) closed() bool {
	return strings.Contains(s.tags, "maxweight") || strings.Contains(s.tags, "hgv")
}
func (s segment) main() bool { return s.tags == "highway=secondary" || s.tags == "highway=motorway" }

// A sample is a point of a truck road, with its figures by their definitions.
type sample struct{ score, mean, longest, served, toMain float64 }

// measurer returns a function that measures a point, for the demand that counts.
func (w *haulTown) measurer(counts func(p [2]float64) bool) func(s segment, f, score float64) sample {
	from := make([][]float64, len(w.demand))
	for i, d := range w.demand {
		from[i] = w.trucks.distances(d)
	}
	toMain := slices.Repeat([]float64{math.Inf(1)}, len(w.nodes))
	for i, s := range w.trucks.segments {
		if s.main() {
			for v, d := range w.trucks.distances(townSite{segment: i}) {
				toMain[v] = min(toMain[v], d)
			}
			for v, d := range w.trucks.distances(townSite{segment: i, fraction: 1}) {
				toMain[v] = min(toMain[v], d)
			}
		}
	}
	return func(s segment, f, score float64) sample {
		length, total, served := w.length(s), 0.0, 0.0
		along := func(d []float64) float64 { return min(d[s.a]+f*length, d[s.b]+(1-f)*length) }
		got := sample{score: score, toMain: along(toMain)}
		for i, d := range w.demand {
			if !counts(d.at) {
				continue
			}
			distance := along(from[i])
			if w.trucks.segments[d.segment] == s {
				distance = min(distance, d.gap+math.Abs(f-d.fraction)*length)
			}
			if total += w.amount[i]; !math.IsInf(distance, 1) {
				served, got.mean, got.longest = served+w.amount[i], got.mean+w.amount[i]*distance, max(got.longest, distance)
			}
		}
		got.mean, got.served = got.mean/served, served/total
		return got
	}
}

// agrees checks a center's own figures against the definitions, on one of the segments that it lies on.
func (w *haulTown) agrees(t *testing.T, c decide.Center, at func(segment, float64, float64) sample) {
	t.Helper()
	x, y := w.xy(c.Point)
	p, got := [2]float64{x, y}, sample{c.Score, figureOf(t, c, "haul_mean_m"), figureOf(t, c, "haul_longest_m"), figureOf(t, c, "served_share"), figureOf(t, c, "main_road_m")}
	var want sample
	for _, s := range w.trucks.segments {
		if f := apart(w.nodes[s.a], p) / w.length(s); s.candidate && f < 1+1e-6 && apart(w.along(s, f), p) < 0.05 {
			want = at(s, f, c.Score)
			if max(math.Abs(got.mean-want.mean), math.Abs(got.longest-want.longest), math.Abs(got.toMain-want.toMain), 1e8*math.Abs(got.served-want.served)) < tolerance {
				return
			}
		}
	}
	t.Errorf("the center at %v has %+v, want %+v", p, got, want)
}

func TestHaulOnRandomMaps(t *testing.T) {
	for seed := range fixture.Rounds(16) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(seed, 2))
			// A limit is judged a little tighter and a little looser, for what lies between the samples.
			points, slack := 5+r.IntN(40), func(float64) float64 { return sampleStep + tolerance }
			if seed%8 == 7 {
				points, slack = 700, func(limit float64) float64 { return 0.02 * limit }
			}
			w := newHaulTown(r, points)
			const west, east = 1000, 4000
			inside := func(p [2]float64) bool { return p[0] >= west && p[0] <= east }
			at := w.measurer(func(p [2]float64) bool { return w.rules.Haul.Scope == rule.WholeSource || inside(p) })
			var samples []sample
			w.sample(func(s segment, f, score float64) {
				if inside(w.along(s, f)) && !s.closed() {
					if got := at(s, f, score); got.served >= 0.3 {
						samples = append(samples, got)
					}
				}
			})
			g := reread(t, regionOf(t, cover(t, w.open(t, w.rules), w.coverage), w.box(west, -1000, east, townSize+1000)))
			near := func(s sample, sign float64) bool { return s.toMain <= w.maxMainRoad+sign*(sampleStep+tolerance) }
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
			score, lessMean := func(s sample) float64 { return s.score }, func(s sample) float64 { return -s.mean }
			bestOf := func(o *decide.Outcome) float64 {
				for _, c := range o.Centers {
					w.agrees(t, c, at)
					return c.Score
				}
				return math.Inf(-1)
			}
			const rise = sampleStep/0.5 + tolerance

			searchOf := func(t *testing.T, g *osmgraph.Graph, goal decide.Goal) *decide.Outcome {
				goal.MaxMainRoad = w.maxMainRoad
				return searchOf(t, g, goal)
			}
			free := searchOf(t, g, decide.Goal{Tradeoff: 5})
			between("the free score", bestOf(free), rise, score, func(sample, float64) bool { return true })
			if len(free.Centers) == 0 {
				return
			}
			least, top := free.LeastMean, free.Centers[0]
			between("the least mean", -least, slack(least), lessMean, func(sample, float64) bool { return true })
			for i, step := range free.Tradeoff {
				w.agrees(t, step, at)
				between("a step's score", step.Score, rise, score, func(s sample, sign float64) bool { return s.mean <= step.HaulLimit+sign*slack(s.mean) })
				if i > 0 && (step.Score <= free.Tradeoff[i-1].Score || step.HaulLimit <= free.Tradeoff[i-1].HaulLimit) {
					t.Errorf("step %d does not rise", i)
				}
			}
			within(t, "the last step's score", free.Tradeoff[len(free.Tradeoff)-1].Score, top.Score, 1e-5)
			within(t, "the first step's limit", free.Tradeoff[0].HaulLimit, least, 1e-5)

			mean, longest := (least+figureOf(t, top, "haul_mean_m"))/2+1, figureOf(t, top, "haul_longest_m")*0.85
			for _, algorithm := range []solver.Algorithm{solver.Planar, solver.Randomized} {
				o := solver.Options{Algorithm: algorithm}
				between("the score under max_mean", bestOf(searchOf(t, g, decide.Goal{Solver: o, All: limits{MaxMean: mean}.all()})), rise, score,
					func(s sample, sign float64) bool { return s.mean <= mean+sign*slack(mean) })
			}
			between("the score under max_ratio", bestOf(searchOf(t, g, decide.Goal{All: limits{MaxRatio: 1.1}.all()})), rise, score,
				func(s sample, sign float64) bool { return s.mean <= 1.1*least+sign*slack(least) })
			between("the score under max_longest", bestOf(searchOf(t, g, decide.Goal{All: limits{MaxLongest: longest}.all()})), rise, score,
				func(s sample, sign float64) bool { return s.longest <= longest+sign*(sampleStep+tolerance) })

			cheap := searchOf(t, g, decide.Goal{Objective: measure.LeastHaul, Centers: 3, Spacing: 300, All: limits{MinScore: top.Score / 2}.all()})
			if bestOf(cheap) < top.Score/2 {
				t.Fatalf("the cheapest center scores %g, under half of %g", bestOf(cheap), top.Score)
			}
			between("the least haul", -figureOf(t, cheap.Centers[0], "haul_mean_m"), slack(least), lessMean,
				func(s sample, sign float64) bool { return s.score >= top.Score/2-sign*rise })
			if !slices.IsSortedFunc(cheap.Centers, func(a, b decide.Center) int {
				return int(figureOf(t, a, "haul_mean_m") - figureOf(t, b, "haul_mean_m"))
			}) {
				t.Error("the centers are not in the order of their haul")
			}
			nearest := searchOf(t, g, decide.Goal{Objective: "nearest_main_road", All: limits{MinScore: top.Score * 0.8}.all()})
			bestOf(nearest)
			between("the least distance to a main road", -figureOf(t, nearest.Centers[0], "main_road_m"), sampleStep+tolerance, func(s sample) float64 { return -s.toMain },
				func(s sample, sign float64) bool { return s.score >= top.Score*0.8-sign*rise })
			followAdvice(t, g)
		})
	}
}

// followAdvice sets limits that leave nothing, and checks that the advised value leaves a center and a
// slightly tighter one does not.
func followAdvice(t *testing.T, g *osmgraph.Graph) {
	t.Helper()
	for key, c := range map[string]struct {
		goal            func(float64) decide.Goal
		hopeless, worse float64
	}{
		"haul.max_mean":    {func(x float64) decide.Goal { return decide.Goal{All: limits{MaxMean: x}.all()} }, 1, 0.9},
		"haul.max_longest": {func(x float64) decide.Goal { return decide.Goal{All: limits{MaxLongest: x}.all()} }, 1, 0.9},
		"min_score":        {func(x float64) decide.Goal { return decide.Goal{All: limits{MinScore: x}.all()} }, 1e6, 1.11},
	} {
		var value float64
		advice := searchOf(t, g, c.goal(c.hopeless)).NoCandidate
		_, flags, _ := strings.Cut(advice, "add ")
		if _, err := fmt.Sscanf(flags, "--set "+key+"=%g", &value); err != nil {
			t.Fatalf("got the advice %q: %v", advice, err)
		}
		if len(searchOf(t, g, c.goal(value)).Centers) != 1 || len(searchOf(t, g, c.goal(value*c.worse)).Centers) != 0 {
			t.Errorf("%q is not the value at which a center appears", advice)
		}
	}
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
		}, 8000, 1, []string{"1 of 1 demand points, with 100% of the amount, lie over 2.0 km from any truck road"}},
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

func TestDamagedHaulIsRefused(t *testing.T) {
	for _, spoil := range []func(g *osmgraph.Graph){
		func(g *osmgraph.Graph) { g.Optional["haul_arcs"].Ints["to"][0] = 1 << 20 },
		func(g *osmgraph.Graph) { g.Optional["demand"].Ints["haul_u"][0] = -7 },
		func(g *osmgraph.Graph) { g.Optional["demand"].Floats["gap"][0] = -1 },
		func(g *osmgraph.Graph) { delete(g.Optional, "haul_vertices") },
		func(g *osmgraph.Graph) { delete(g.Optional, "demand") },
	} {
		s := countryRoad()
		s.rules.Haul = &rule.Haul{}
		g := regionOf(t, cover(t, s.open(t, s.rules), nil), nil)
		spoil(g)
		_, err := decide.Search(t.Context(), reread(t, g), decide.Goal{Centers: 1, Tradeoff: 2})
		refused(t, err, "tables of haul", "run ingest")
	}
}
