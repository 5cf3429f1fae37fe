package region

import (
	"context"
	"errors"
	"math"
	"slices"

	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
)

// A waiver turns off a key that no cutter can ease, because the key affects what all regions share. It is tried on a
// second Maker. That Maker is made once, and only when a region has lost road for the waiver's reason.
type waiver struct {
	advice.Dial
	reason  string
	applies func(*scenario.Source) bool
	apply   func(*scenario.Source) *scenario.Source
}

func newWaiver(key, off, kind, words string) advice.Dial {
	return advice.Switch(key, kind, advice.CostOfOff, advice.Change{Words: words, Set: []string{key + "=" + off}})
}

var waivers = [...]waiver{
	{
		newWaiver("data_edge", "0", "the guard at the data edge", "road outside the data's coverage is allowed, where sites may be missing"),
		osmgraph.ByCoverage, func(s *scenario.Source) bool { return s.Rules.DataEdge > 0 }, (*scenario.Source).WithoutGuard,
	},
	{
		newWaiver("truck", "off", "the truck", "the roads need not be open to the truck"),
		osmgraph.ByTruck, func(s *scenario.Source) bool { return s.Rules.Truck != nil }, (*scenario.Source).WithoutTruck,
	},
	{
		newWaiver("presume_homes", "false", "presumed homes", "no homes are presumed along empty streets"),
		rule.BySetback + osmgraph.PresumedHomeClass,
		// If there is a rule for homes, the presumed homes have its setback, and that setback's dial eases them. The
		// waiver also needs a site that is not presumed, since a job must have at least one site.
		func(s *scenario.Source) bool {
			return s.Rules.PresumeHomes && s.Rules.HomeRule().Name == "" && s.Sites.Class(0) != osmgraph.PresumedHomeClass
		},
		(*scenario.Source).WithoutPresumedHomes,
	},
}

// waived says which of the waivers are in force.
type waived [len(waivers)]bool

// waiving returns the Maker of the source under some waivers.
func (m *Maker) waiving(ctx context.Context, made waived) (*Maker, error) {
	if made == (waived{}) {
		return m, nil
	}
	m.makingEased.Lock()
	defer m.makingEased.Unlock()
	if m.eased[made] == nil {
		s := m.Source
		for i, w := range waivers {
			if made[i] {
				s = w.apply(s)
			}
		}
		eased, err := Derive(ctx, nil, s, m.Covered)
		if err != nil {
			return nil, err
		}
		m.eased[made] = eased
	}
	return m.eased[made], nil
}

// An adviser looks for the changes that give one region a candidate.
type adviser struct {
	*Maker
	zone *osmgraph.Zone
	seen map[waived]bool

	advice.Advice
	// These describe the best changes so far: their cost, the candidates that they leave, and the Maker that gave those
	// candidates.
	cost  float64
	spans []osmgraph.Span
	maker *Maker
}

// advise stores advice with a graph that has no candidate. If some changes would leave candidates, it also makes the
// graph under those changes, as g.Trial. Whether that graph has a center depends on keys that are not known until the
// region is solved.
func (m *Maker) advise(ctx context.Context, g *osmgraph.Graph, zone *osmgraph.Zone) error {
	a := &adviser{Maker: m, zone: zone, seen: map[waived]bool{}, cost: math.Inf(1)}
	if err := a.try(ctx, waived{}, 0); err != nil {
		return err
	}
	if a.maker == nil {
		a.Store(g)
		return nil
	}
	advice.Advice{Changes: a.Changes}.Store(g)
	cutters, err := a.maker.Cutters(ctx, zone)
	if err != nil {
		return err
	}
	g.Trial = &osmgraph.Graph{Info: a.maker.Info, Spans: a.spans}
	g.Trial.Info.Warnings = nil
	_, err = a.maker.fill(ctx, g.Trial, zone, cutters, nil)
	return err
}

// try looks for the cheapest way to ease the limits while some waivers are in force. cost is the cost of those waivers.
// It then calls itself with each further waiver that may do better.
func (a *adviser) try(ctx context.Context, made waived, cost float64) error {
	if a.seen[made] || cost >= a.cost {
		return nil
	}
	a.seen[made] = true
	m, err := a.waiving(ctx, made)
	if errors.Is(err, work.ErrTooLarge) { // the region must not fail for lack of memory for its advice
		return nil
	} else if err != nil {
		return err
	}
	cutters, err := m.Cutters(ctx, a.zone)
	if err != nil {
		return err
	}
	var dials []advice.Dial
	for _, c := range cutters {
		dials = append(dials, c.Dials...)
	}
	spansUnder := func(t advice.Trial, edges []int32) []osmgraph.Span {
		spans, _ := spans(ctx, m.Model, a.zone, edges, under(t, cutters)) // only ctx can end it
		return spans
	}
	all := m.Blocks.EdgesNear(a.zone)
	trial, more := advice.Ease(dials, testOn(all, spansUnder))
	var changes []advice.Change
	a.AddTried(dials...)
	for i, w := range waivers {
		if made[i] {
			changes = append(changes, w.Say(nil))
			a.AddTried(w.Dial)
		}
	}
	if cost+more < a.cost {
		a.cost, a.maker, a.Changes = cost+more, m, slices.Concat(changes, trial.Changes(dials))
		a.spans = slices.DeleteFunc(spansUnder(trial, all), func(s osmgraph.Span) bool { return s.RemovedBy != "" })
	}

	// If no change has helped so far, a waiver is tried if its reason removed any road at all. Otherwise that reason
	// must have removed over a tenth of the region's road.
	loosened, share := advice.Loosest(dials), 0.0
	if a.maker != nil {
		loosened, share = nil, 0.1
	}
	removed, total := map[string]float64{}, 0.0
	for _, s := range spansUnder(loosened, all) {
		if s.RemovedBy != rule.ByClass {
			removed[s.RemovedBy], total = removed[s.RemovedBy]+s.To-s.From, total+s.To-s.From
		}
	}
	for i, w := range waivers {
		if next := made; removed[w.reason] > share*total && w.applies(m.Source) {
			next[i] = true
			if err := a.try(ctx, next, cost+advice.CostOfOff); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// leastSpan is the length in metres that a trial must leave in one piece. Less could be lost to rounding.
const leastSpan = 1

// testOn returns a test of whether a trial leaves a candidate on some edges. The test returns nil if it leaves none,
// and otherwise a narrower test on only the edges that have one.
func testOn(edges []int32, spansUnder func(advice.Trial, []int32) []osmgraph.Span) advice.Test {
	return func(t advice.Trial) advice.Test {
		var left []int32
		for _, s := range spansUnder(t, edges) {
			if s.RemovedBy == "" && s.To-s.From >= leastSpan {
				left = append(left, s.Edge)
			}
		}
		if len(left) == 0 {
			return nil
		}
		return testOn(slices.Compact(left), spansUnder)
	}
}
