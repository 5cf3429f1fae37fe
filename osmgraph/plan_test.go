package osmgraph_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/rule"
)

// A question holds the keys that ask for a plan. Its objective is "" for the farthest.
type question struct {
	objective string
	count     int
	limits
	minCovered float64
	tradeoff   int
}

func (q question) covers() bool { return q.objective == decide.MostCovered || q.minCovered > 0 }

func (w *planTown) ask(t *testing.T, q question) *decide.Outcome {
	t.Helper()
	plan := &decide.Planning{New: q.count, MinCovered: q.minCovered}
	if q.covers() {
		plan.Within = measure.Reach{Value: w.within, Minutes: w.by == minutes}
	}
	return searchOf(t, w.graph, decide.Goal{Objective: q.objective, All: q.in(w.by), Tradeoff: q.tradeoff, Plan: plan})
}

// passes reports whether a plan of samples meets a question's limits beyond doubt.
func (w *planTown) passes(q question, p tally) bool {
	return p.lowest >= q.MinScore+2*tolerance && p.surely >= q.minCovered &&
		(q.MaxMean == 0 || p.cost <= q.MaxMean-w.slack) && (q.MaxLongest == 0 || p.worst <= q.MaxLongest-w.slack)
}

// bestOf returns the best by a question's objective of the plans that pass.
func (w *planTown) bestOf(q question, plans []tally) (best tally, found bool) {
	for _, p := range plans {
		if p.count <= q.count && w.passes(q, p) && (!found || w.beats(q, p, best, 0)) {
			best, found = p, true
		}
	}
	return best, found
}

// beats reports whether a is better than b. A margin of 1 allows for rounding, and for the gap of an optimal plan.
func (w *planTown) beats(q question, a, b tally, margin float64) bool {
	switch q.objective {
	case measure.LeastHaul:
		return a.cost < b.cost-margin*(w.slack+1e-4*b.cost)
	case decide.MostCovered:
		return a.surely > b.surely+margin*(b.maybe-b.surely+1e-4)
	}
	return a.lowest > b.lowest+margin*(4*tolerance+1e-4*min(b.lowest, 1e9))
}

// answer asks for a plan that must exist. It measures the plan, its steps and its trade-off again, and checks the limits.
func (w *planTown) answer(t *testing.T, q question) (*decide.Outcome, tally) {
	t.Helper()
	o := w.ask(t, q)
	p := o.Plan
	if p == nil || o.NoCandidate != "" {
		t.Fatalf("%+v gives no plan: %s", q, o.NoCandidate)
	}
	got := w.remeasure(t, "the plan", p.PlanFigures, q.covers())
	const rounding = 1 + 1e-9
	if q.count != decide.Fewest && p.New > q.count || p.LowestScore*rounding < q.MinScore || p.Covered*rounding < q.minCovered ||
		q.MaxMean > 0 && tripOf(p.Mean)[w.by] > q.MaxMean*rounding || q.MaxLongest > 0 && tripOf(p.Longest)[w.by] > q.MaxLongest*rounding {
		t.Errorf("%+v breaks a limit of %+v", p.PlanFigures, q)
	}
	if p.Gap < 0 || p.Optimal != (p.Gap <= 1e-4) {
		t.Errorf("the gap is %g, and optimal is %v", p.Gap, p.Optimal)
	}
	if len(p.Steps) <= p.New || !slices.Equal(p.Steps[len(p.Steps)-1].Points, p.Points) {
		t.Errorf("the steps %+v do not lead to the plan %+v", p.Steps, p.PlanFigures)
	}
	for i, s := range p.Steps {
		if w.remeasure(t, fmt.Sprint("step ", i), s, q.covers()); s.New > i {
			t.Errorf("step %d has %d new facilities", i, s.New)
		}
	}
	for i, s := range p.Tradeoff {
		w.remeasure(t, fmt.Sprint("point ", i, " of the trade-off"), s, q.covers())
		if i > 0 && (s.LowestScore <= p.Tradeoff[i-1].LowestScore || tripOf(s.Mean)[w.by] < tripOf(p.Tradeoff[i-1].Mean)[w.by]-w.slack) {
			t.Errorf("the trade-off does not rise: %+v", p.Tradeoff)
		}
	}
	return o, got
}

// prove checks that no plan of samples beats the answer to a question.
func (w *planTown) prove(t *testing.T, q question, plans []tally) {
	t.Helper()
	o, got := w.answer(t, q)
	w.checkLoads(t, o)
	if !o.Plan.Optimal || o.Plan.Groups != 0 {
		t.Errorf("a small plan has a gap of %g, and %d groups", o.Plan.Gap, o.Plan.Groups)
	}
	if q.MaxRatio > 0 {
		_, least := w.answer(t, question{objective: measure.LeastHaul, count: q.count})
		if q.MaxMean = q.MaxRatio * least.mean; got.mean > q.MaxRatio*least.cost+2*w.slack {
			t.Errorf("the mean is %g, over %g times the least, which is %g", got.mean, q.MaxRatio, least.mean)
		}
	}
	if q.count == decide.Fewest {
		if q.count = got.count - 1; slices.ContainsFunc(plans, func(p tally) bool { return p.count <= q.count && w.passes(q, p) }) {
			t.Errorf("the fewest are %d, but %d samples will do", got.count, q.count)
		}
		return
	}
	for _, rivals := range [][]tally{plans, w.neighbours(w.options(t, o.Plan.Points), q.count)} {
		if best, found := w.bestOf(q, rivals); found && w.beats(q, best, got, 1) {
			t.Errorf("%+v gives %+v, but samples give %+v", q, got, best)
		}
	}
	for k := 1; k < len(o.Plan.Steps)-1 && q.objective != "" && q.MaxLongest == 0; k++ {
		q.count = k
		step := w.tally(w.options(t, o.Plan.Steps[k].Points)...)
		if best, found := w.bestOf(q, plans); found && w.beats(q, best, step, 1) {
			t.Errorf("step %d is %+v, but samples give %+v", k, step, best)
		}
	}
}

// questions returns one of each kind. Their limits come from the plans of samples, so that each has an answer.
func (w *planTown) questions(count int, plans []tally) map[string]question {
	cheap, covering := question{objective: measure.LeastHaul, count: count}, question{objective: decide.MostCovered, count: count}
	cheapest, _ := w.bestOf(cheap, plans)
	widest, _ := w.bestOf(covering, plans)
	longest, top := math.Inf(1), 0.0
	for _, p := range plans {
		if p.count == count {
			longest, top = min(longest, p.worst+2*w.slack), max(top, p.lowest)
		}
	}
	mean, share := min(1.15*cheapest.cost, (cheapest.cost+plans[0].cost)/2)+2*w.slack, (3*widest.surely+plans[0].surely)/4
	all := map[string]question{
		"least_haul":                  cheap,
		"least_haul with min_score":   {objective: measure.LeastHaul, count: count, limits: limits{MinScore: top / 2}},
		"most_covered":                covering,
		"most_covered with min_score": {objective: decide.MostCovered, count: count, limits: limits{MinScore: top / 2}},
		"farthest with max_mean":      {count: count, limits: limits{MaxMean: mean}, tradeoff: 3},
		"farthest with max_ratio":     {count: count, limits: limits{MaxRatio: 1.1}},
		"farthest with min_covered":   {count: count, minCovered: share},
		"fewest for min_covered":      {objective: decide.MostCovered, count: decide.Fewest, minCovered: share},
		"fewest for max_mean":         {objective: measure.LeastHaul, count: decide.Fewest, limits: limits{MaxMean: mean}},
	}
	if !math.IsInf(longest, 1) {
		all["least_haul with max_longest"] = question{objective: measure.LeastHaul, count: count, limits: limits{MaxLongest: longest}}
		all["fewest with max_longest"] = question{count: decide.Fewest, limits: limits{MaxMean: 1e6, MaxLongest: 1.05 * longest}}
		all["farthest with max_longest"] = question{count: count, limits: limits{MaxLongest: 1.05 * longest}}
	}
	if len(w.existing) > 0 {
		all["no new one"] = question{objective: measure.LeastHaul}
	}
	return all
}

func TestPlansOnRandomMaps(t *testing.T) {
	for seed := range fixture.Rounds(12) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(seed, 9))
			w := newPlanTown(t, r, 12+r.IntN(12), int(seed%2), 3, seed%4 < 2)
			plans := w.everyPlan(40)
			for name, q := range w.questions(3-int(seed%3), plans) {
				t.Run(name, func(t *testing.T) { w.prove(t, q, plans) })
			}
		})
	}
}

// The search may group so much demand, but a plan's figures and limits are those of every point.
func TestAPlanForManyPointsMeetsItsLimits(t *testing.T) {
	for seed := range fixture.Rounds(2) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			w := newPlanTown(t, rand.New(rand.NewPCG(seed, 10)), 5600, int(seed%2), 400, seed%2 == 0)
			w.joins = 0
			plans := w.everyPlan(16)
			all := w.questions(2, plans)
			for _, name := range []string{"least_haul with max_longest", "farthest with max_mean", "fewest for min_covered"} {
				q, asked := all[name]
				if !asked {
					continue
				}
				t.Run(name, func(t *testing.T) {
					o, got := w.answer(t, q)
					w.checkFacilities(t, o)
					if o.Plan.Groups == 0 || o.Plan.Groups >= len(w.demand) {
						t.Errorf("%d points are in %d groups", len(w.demand), o.Plan.Groups)
					}
					if best, found := w.bestOf(q, plans); found && q.objective == measure.LeastHaul && got.cost > 1.01*best.cost {
						t.Errorf("got %+v, but samples give %+v", got, best)
					}
					total, taken, allocated := 0.0, 0.0, 0.0
					for _, amount := range w.amount {
						total += amount
					}
					for _, f := range o.Plan.Facilities {
						taken += f.Amount
					}
					for _, a := range o.Plan.Allocation {
						allocated += a.Amount
					}
					within(t, "the amount that the facilities take", taken, got.served*total, 1e-6)
					within(t, "the amount that is allocated", allocated, got.served*total, 1e-6)
				})
			}
		})
	}
}

var advisedSet = regexp.MustCompile(`--set '?([\w.]+)=([\d.]+)`)

func TestTheAdviceForAPlanCanBeFollowed(t *testing.T) {
	for seed := range fixture.Rounds(4) {
		w := newPlanTown(t, rand.New(rand.NewPCG(seed, 11)), 30, int(seed%2), 100, seed%4 < 2)
		w.within /= 3
		for name, q := range map[string]question{
			"least_haul with max_longest": {objective: measure.LeastHaul, count: 2, limits: limits{MaxLongest: 0.01}},
			"farthest with max_longest":   {count: 2, limits: limits{MaxLongest: 0.01}},
			"farthest with max_mean":      {count: 2, limits: limits{MaxMean: 0.01}},
			"farthest with min_covered":   {count: 2, minCovered: 1},
			"fewest for max_mean":         {objective: measure.LeastHaul, count: decide.Fewest, limits: limits{MaxMean: 0.01}},
			"least_haul with min_score":   {objective: measure.LeastHaul, count: 2, limits: limits{MinScore: 1e6}},
		} {
			t.Run(fmt.Sprint("seed ", seed, " ", name), func(t *testing.T) {
				o := w.ask(t, q)
				if o.Plan != nil && q.MinScore > 0 && o.Plan.New == 0 && len(w.existing) > 0 {
					return // the existing ones are a plan by themselves
				}
				sets := advisedSet.FindAllStringSubmatch(o.NoCandidate, -1)
				if o.Plan != nil || len(sets) == 0 {
					t.Fatalf("got the plan %+v, and the advice %q", o.Plan, o.NoCandidate)
				}
				keys := map[string]*float64{"haul.max_mean": &q.MaxMean, "haul.max_longest": &q.MaxLongest, "min_score": &q.MinScore, "facilities.min_covered": &q.minCovered}
				for _, set := range sets {
					value, err := strconv.ParseFloat(set[2], 64)
					if err != nil || keys[set[1]] == nil {
						t.Fatalf("got the advice %q", o.NoCandidate)
					}
					*keys[set[1]] = value
				}
				t.Log(o.NoCandidate)
				w.answer(t, q)
			})
		}
	}
}

func TestAnExistingFacilityFarFromAnyRoadIsRefused(t *testing.T) {
	s := &scene{sketch: newSketch(), rules: plainRules()}
	twoHomes(s)
	s.rules.Haul = &rule.Haul{MinServed: 0.5}
	s.rules.Facilities = &rule.Facilities{Existing: rule.Existing{UserFile: rule.UserFile{File: "depots.csv"}}, Places: []rule.Facility{
		{Name: "Near", Geometry: s.at(0, 100)}, {Name: "Lost Acre", Geometry: s.at(0, 80_000)},
	}}
	m, err := region.Derive(t.Context(), nil, s.open(t, s.rules), nil)
	if err == nil {
		_, err = m.Region(t.Context(), "test", nil, nil)
	}
	refused(t, err, "depots.csv", "0.72350", "from any truck road")
}

// drawnPlan searches a drawn map, whose demand is given as x, y and amount.
func drawnPlan(t *testing.T, s *scene, goal decide.Goal, demand ...[3]float64) *decide.Plan {
	t.Helper()
	s.rules.Facilities, s.rules.Haul = &rule.Facilities{}, &rule.Haul{From: rule.Origin{UserFile: rule.UserFile{File: "demand.csv"}}, MinServed: 0.5}
	for _, d := range demand {
		s.rules.Haul.Demand = append(s.rules.Haul.Demand, rule.Demand{Geometry: s.at(d[0], d[1]), Amount: d[2]})
	}
	o := searchOf(t, regionOf(t, cover(t, s.open(t, s.rules), nil), nil), goal)
	if o.Plan == nil {
		t.Fatal(o.NoCandidate)
	}
	return o.Plan
}

// No road of the island scores over 1,000, but its town must not be given up for a higher score.
func TestTheFarthestPlanServesAnIslandTown(t *testing.T) {
	for _, l := range []limits{{MaxMean: 3000}, {MaxLongest: 3000}, {MaxRatio: 100}} {
		s := &scene{sketch: newSketch(), rules: plainRules()}
		s.road(0, 0, 10_000, 0)
		s.home(0, 30)
		s.road(0, 9000, 970, 9000)
		s.home(0, 9030)
		p := drawnPlan(t, s, decide.Goal{All: l.all(), Plan: &decide.Planning{New: 2}}, [3]float64{0, 30, 6}, [3]float64{0, 9030, 4})
		within(t, fmt.Sprintf("under %+v the share served", l), p.Served, 1, 1e-9)
		within(t, fmt.Sprintf("under %+v the lowest score", l), p.LowestScore, 1000, 2*tolerance)
	}
}

// One facility halfway covers both towns. The one with the least haul, in the larger town, does not.
func TestTheFewestFacilitiesMeetTheirLimitUnderEveryObjective(t *testing.T) {
	for _, objective := range []string{"", measure.LeastHaul, decide.MostCovered} {
		for _, byCover := range []bool{true, false} {
			s := &scene{sketch: newSketch(), rules: plainRules()}
			s.road(0, 0, 10_000, 0)
			s.home(0, 30)
			goal := decide.Goal{Objective: objective, Plan: &decide.Planning{New: decide.Fewest, Within: measure.Reach{Value: 5500}, MinCovered: 1}}
			if !byCover {
				goal.MaxMean.Value, goal.Plan.MinCovered = 3000, 0
			}
			p := drawnPlan(t, s, goal, [3]float64{0, 0, 3}, [3]float64{10_000, 0, 1})
			if p.New != 1 || byCover && p.Covered < 1 || !byCover && p.Mean.Metres > 3000 {
				t.Errorf("%q with min_covered %g and max_mean %v gives %+v", objective, goal.Plan.MinCovered, goal.MaxMean, p.PlanFigures)
			}
			if objective == measure.LeastHaul && byCover {
				within(t, "the least mean that covers both", p.Mean.Metres, (3*4500+5500)/4, tolerance)
			}
		}
	}
}

// One facility in the large town covers enough, but leaves the hamlet a haul of 10 km.
func TestTheFewestFacilitiesKeepTheLongestHaul(t *testing.T) {
	for longest, want := range map[float64]int{10_500: 1, 9500: 1, 6000: 2, 4000: 2} {
		s := &scene{sketch: newSketch(), rules: plainRules()}
		s.road(0, 0, 10_000, 0)
		s.home(0, 30)
		goal := decide.Goal{Objective: measure.LeastHaul, Plan: &decide.Planning{New: decide.Fewest, Within: measure.Reach{Value: 1000}, MinCovered: 0.9}}
		goal.MaxLongest.Value = longest
		p := drawnPlan(t, s, goal, [3]float64{0, 0, 19}, [3]float64{10_000, 0, 1})
		if p.New != want || p.Covered < 0.9 || p.Longest.Metres > longest {
			t.Errorf("max_longest %g gives %+v, and needs %d facilities", longest, p.PlanFigures, want)
		}
	}
}
