package osmgraph_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/travel"
)

// This file is the brute force for plans. Like that for haul, it knows only a town's segments and the manual's definitions.

// A planTown is a haulTown with a region, existing facilities, and samples of the region's candidates.
type planTown struct {
	*haulTown
	graph    *osmgraph.Graph
	existing []townSite
	// within is the haul that covers, and slack is how far a haul may be off. Both are in the town's unit.
	within, slack float64
	// before has each point's haul to the nearest existing facility.
	before []float64
	// samples begins with the joins, the candidates at which demand joins.
	samples []option
	joins   int
	// reachable marks the demand that can reach a sample or an existing facility.
	reachable []bool
	fromSite  [][]float64
}

// An option is a place for a new facility, with its haul from each point of demand.
type option struct {
	score float64
	hauls []float64
}

const regionWest, regionEast = 1000, 4000

func inRegion(p [2]float64) bool { return p[0] >= regionWest && p[0] <= regionEast }

// unreached is what a point of demand that a plan does not serve counts as, in choosing.
var unreached = trip{100_000, 120}

// newPlanTown keeps every stride-th sample of the roads. If it has existing facilities, one is outside the region, and
// the other is listed twice.
func newPlanTown(t *testing.T, r *rand.Rand, points, by, stride int, existing bool) *planTown {
	t.Helper()
	const spare = 20
	w := &planTown{haulTown: newHaulTown(r, points+spare, by, true), within: driven(1200+800*r.Float64(), 35)[by], slack: driven(tolerance, 15)[by]}
	haul, unused := w.rules.Haul, w.demand[points:]
	haul.MinServed, w.rules.Facilities = 0.001, &rule.Facilities{}
	w.demand, w.amount, haul.Demand = w.demand[:points], w.amount[:points], haul.Demand[:points]
	if existing {
		w.rules.Facilities.Existing.File = "existing.csv"
		for i, inside := range []bool{false, true, true} {
			e := unused[slices.IndexFunc(unused, func(d townSite) bool { return inRegion(d.at) == inside })]
			w.existing = append(w.existing, e)
			w.rules.Facilities.Places = append(w.rules.Facilities.Places, rule.Facility{Name: fmt.Sprint("depot ", i), Geometry: w.at(e.at[0], e.at[1])})
		}
		w.existing = w.existing[:2]
	}
	w.graph = reread(t, regionOf(t, cover(t, w.open(t, w.rules), w.coverage), w.box(regionWest, -1000, regionEast, townSize+1000)))

	for i := points - 1; i >= 0 && haul.Scope != rule.WholeSource; i-- {
		if !inRegion(w.demand[i].at) {
			w.demand, w.amount = slices.Delete(w.demand, i, i+1), slices.Delete(w.amount, i, i+1)
		}
	}
	for _, d := range w.demand {
		least := math.Inf(1)
		for _, e := range w.existing {
			least = min(least, w.haulTo(d, e)[by])
		}
		w.before, w.reachable = append(w.before, least), append(w.reachable, !math.IsInf(least, 1))
	}
	for _, site := range w.sites {
		w.fromSite = append(w.fromSite, w.distances(site))
	}
	joins, seen := w.demand[:min(len(w.demand), 30)], 0
	w.sample(func(at spot, score float64) {
		isJoin := slices.ContainsFunc(joins, func(d townSite) bool { return at == spot{d.segment, d.fraction} })
		if seen++; seen%stride != 0 && !isJoin || w.lanes[at.segment].network < 0 || !inRegion(w.along(w.segments[at.segment], at.fraction)) {
			return
		}
		o := w.optionAt(at, score)
		for i, haul := range o.hauls {
			w.reachable[i] = w.reachable[i] || !math.IsInf(haul, 1)
		}
		if w.samples = append(w.samples, o); isJoin {
			w.samples[w.joins], w.samples[len(w.samples)-1] = o, w.samples[w.joins]
			w.joins++
		}
	}, joins...)
	return w
}

// haulTo returns the haul to a facility, with the gaps of both.
func (w *planTown) haulTo(d, facility townSite) trip {
	return w.haul(d, spot{facility.segment, facility.fraction}).plus(driven(facility.gap, 15))
}

func (w *planTown) optionAt(at spot, score float64) option {
	o := option{score, make([]float64, len(w.demand))}
	for i, d := range w.demand {
		o.hauls[i] = w.haul(d, at)[w.by]
	}
	return o
}

// options measures the places of new facilities, and checks that each is a candidate.
func (w *planTown) options(t *testing.T, points []orb.Point) (chosen []option) {
	t.Helper()
	for _, point := range points {
		at, score := w.spotAt(t, point), math.Inf(1)
		s := w.segments[at.segment]
		p, length := w.along(s, at.fraction), w.length(s)
		for j, site := range w.sites {
			d := min(w.fromSite[j][s.a]+at.fraction*length, w.fromSite[j][s.b]+(1-at.fraction)*length)
			if site.segment == at.segment {
				d = min(d, site.gap+math.Abs(at.fraction-site.fraction)*length)
			}
			if score = min(score, d/site.sensitivity); apart(p, site.at) < site.setback-tolerance {
				t.Errorf("the facility at %v is within a setback", p)
			}
		}
		if p[0] < regionWest-tolerance || p[0] > regionEast+tolerance || w.only(func(i int) bool { return w.segments[i].candidate }).join(townSite{at: p, gap: math.Inf(1)}).gap > tolerance {
			t.Errorf("the facility at %v is on no candidate road of the region", p)
		}
		chosen = append(chosen, w.optionAt(at, score))
	}
	return chosen
}

// A tally holds the figures of some new facilities together with the existing ones.
type tally struct {
	count                         int
	lowest, mean, longest, served float64
	// cost is the mean by which plans are chosen, and worst the longest haul of all demand that could be served.
	cost, worst float64
	// A haul of just about within counts as maybe covered, and not as surely.
	surely, maybe float64
}

func (w *planTown) tally(chosen ...option) tally {
	got, total, reachable := tally{count: len(chosen), lowest: math.Inf(1)}, 0.0, 0.0
	for _, o := range chosen {
		got.lowest = min(got.lowest, o.score)
	}
	for i, amount := range w.amount {
		haul := w.before[i]
		for _, o := range chosen {
			if o.hauls[i] < haul {
				haul = o.hauls[i]
			}
		}
		if total += amount; w.reachable[i] {
			reachable, got.cost, got.worst = reachable+amount, got.cost+amount*min(haul, unreached[w.by]), max(got.worst, haul)
		}
		if !math.IsInf(haul, 1) {
			got.served, got.mean, got.longest = got.served+amount, got.mean+amount*haul, max(got.longest, haul)
		}
		if haul <= w.within+w.slack {
			got.maybe += amount
		}
		if haul <= w.within-w.slack {
			got.surely += amount
		}
	}
	if got.mean /= got.served; got.served == 0 {
		got.mean, got.longest = math.Inf(1), math.Inf(1)
	}
	got.cost, got.served, got.surely, got.maybe = got.cost/reachable, got.served/total, got.surely/total, got.maybe/total
	return got
}

// everyPlan tallies each choice of up to three among the joins and about count further samples.
func (w *planTown) everyPlan(count int) []tally {
	pool := slices.Clone(w.samples[:w.joins])
	for i := w.joins; i < len(w.samples); i += len(w.samples)/count + 1 {
		pool = append(pool, w.samples[i])
	}
	all := []tally{w.tally()}
	for i, a := range pool {
		all = append(all, w.tally(a))
		for j, b := range pool[:i] {
			all = append(all, w.tally(a, b))
			for _, c := range pool[:j] {
				all = append(all, w.tally(a, b, c))
			}
		}
	}
	return all
}

// neighbours tallies the plans that differ from one by a facility that is moved to any sample, added there, or left out.
func (w *planTown) neighbours(chosen []option, most int) (all []tally) {
	for i := range min(len(chosen)+1, most) {
		rest := slices.Delete(slices.Clone(chosen), i, min(i+1, len(chosen)))
		all, rest = append(all, w.tally(rest...)), slices.Grow(rest, 1)
		for _, o := range w.samples {
			all = append(all, w.tally(append(rest, o)...))
		}
	}
	return all
}

func tripOf(t travel.Trip) trip { return trip{t.Metres, t.Minutes} }

// near is within for figures that may both be infinite.
func near(t *testing.T, what string, got, want, slack float64) {
	t.Helper()
	if got != want {
		within(t, what, got, want, slack)
	}
}

// remeasure checks a plan's figures against the definitions.
func (w *planTown) remeasure(t *testing.T, what string, got decide.PlanFigures, covers bool) tally {
	t.Helper()
	want := w.tally(w.options(t, got.Points)...)
	near(t, what+": the number of new facilities", float64(got.New), float64(want.count), 0)
	near(t, what+": the mean", tripOf(got.Mean)[w.by], want.mean, w.slack)
	near(t, what+": the longest haul", tripOf(got.Longest)[w.by], want.longest, w.slack)
	near(t, what+": the share served", got.Served, want.served, 1e-9)
	near(t, what+": the lowest score", got.LowestScore, want.lowest, 2*tolerance)
	if covers && (got.Covered < want.surely-1e-9 || got.Covered > want.maybe+1e-9) || !covers && got.Covered != 0 {
		t.Errorf("%s: the share covered is %g, and measures %g to %g", what, got.Covered, want.surely, want.maybe)
	}
	return want
}

// A load sums up the demand that goes to a facility.
type load struct {
	amount       float64
	sum, longest trip
}

func (l *load) add(amount float64, haul trip) {
	*l = load{l.amount + amount, l.sum.plus(haul.times(amount)), trip{max(l.longest[0], haul[0]), max(l.longest[1], haul[1])}}
}

func sameTrip(t *testing.T, what string, got travel.Trip, want trip) {
	t.Helper()
	near(t, what+" in metres", got.Metres, want[metres], tolerance)
	near(t, what+" in minutes", got.Minutes, want[minutes], tolerance/100)
}

func (l load) matches(t *testing.T, what string, mean, longest travel.Trip) {
	t.Helper()
	if l.sum = l.sum.times(1 / l.amount); l.amount == 0 {
		l.sum, l.longest = never, never
	}
	sameTrip(t, what+": the mean", mean, l.sum)
	sameTrip(t, what+": the longest haul", longest, l.longest)
}

// checkFacilities checks that a plan lists the centers and then the existing facilities, and returns where each joins the roads.
func (w *planTown) checkFacilities(t *testing.T, o *decide.Outcome) (places []townSite) {
	t.Helper()
	all := o.Plan.Facilities
	if len(o.Centers) != o.Plan.New || len(all) != o.Plan.New+len(w.existing) {
		t.Fatalf("a plan with %d new and %d existing has %d centers and %d facilities", o.Plan.New, len(w.existing), len(o.Centers), len(all))
	}
	for i, c := range o.Centers {
		if f := all[i]; f.Existing || f.Point != c.Point || !slices.Contains(o.Plan.Points, c.Point) || f.Amount <= 0 || i > 0 && f.Amount > all[i-1].Amount {
			t.Errorf("center %d is at %v, and the facilities are %+v", i+1, c.Point, all)
		}
		within(t, "a center's score", c.Score, w.options(t, []orb.Point{c.Point})[0].score, 2*tolerance)
		sameTrip(t, "a center's mean", travel.Trip{Metres: figureOf(t, c, "haul_mean_m"), Minutes: figureOf(t, c, "haul_mean_min")}, tripOf(all[i].Mean))
		at := w.spotAt(t, c.Point)
		places = append(places, townSite{segment: at.segment, fraction: at.fraction})
	}
	for i, e := range w.existing {
		f := all[len(o.Centers)+i]
		if x, y := w.xy(f.Point); !f.Existing || f.Name == "" || apart([2]float64{x, y}, e.at) > tolerance {
			t.Errorf("the existing facility at %v is %+v", e.at, f)
		}
	}
	return append(places, w.existing...)
}

// checkLoads checks that each point of demand goes to a nearest facility, and sums up the loads again.
func (w *planTown) checkLoads(t *testing.T, o *decide.Outcome) {
	t.Helper()
	places, p := w.checkFacilities(t, o), o.Plan
	loads, whole, served := make([]load, len(places)), load{}, 0
	for i, d := range w.demand {
		least := math.Inf(1)
		for _, f := range places {
			least = min(least, w.haulTo(d, f)[w.by])
		}
		if math.IsInf(least, 1) {
			continue
		}
		k := slices.IndexFunc(p.Allocation, func(a decide.Allocation) bool { return a.From == w.at(d.at[0], d.at[1]) })
		if served++; k < 0 {
			t.Fatalf("the demand at %v goes to no facility", d.at)
		}
		a := p.Allocation[k]
		haul := w.haulTo(d, places[a.Facility])
		within(t, "the haul to a point's facility, against the least,", haul[w.by], least, w.slack)
		within(t, "a point's amount", a.Amount, w.amount[i], 1e-9)
		sameTrip(t, "a point's haul", a.Haul, haul)
		loads[a.Facility].add(w.amount[i], haul)
		whole.add(w.amount[i], haul)
	}
	within(t, "the number of allocations", float64(len(p.Allocation)), float64(served), 0)
	whole.matches(t, "the plan", p.Mean, p.Longest)
	for i, f := range p.Facilities {
		within(t, fmt.Sprint("the amount of facility ", i), f.Amount, loads[i].amount, 1e-9)
		loads[i].matches(t, fmt.Sprint("facility ", i), f.Mean, f.Longest)
	}
}
