package region

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"outskirts/geo"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
)

// bySetbacks removes the road in or near an exclusion or a site.
func bySetbacks(ctx context.Context, m *measure.Inputs) (prepared, error) {
	near := make([][]bool, len(m.Obstacles)) // by obstacle and block of edges
	for i := range m.Obstacles {
		near[i] = make([]bool, len(m.Blocks.Boxes))
	}
	err := work.For(ctx, len(m.Blocks.Boxes), func(b int) {
		for i, o := range m.Obstacles {
			near[i][b] = o.TakesUpRoad() && o.MayReach(m.Blocks.Boxes[b], 0)
		}
	})
	cutUnder := func(t advice.Trial) func(*Edge) {
		obstacles := obstaclesUnder(t, m.Rules, m.Obstacles)
		inForce := make([]bool, len(obstacles))
		for i, o := range obstacles {
			inForce[i] = t[o.Reason] != ruleOff && o.TakesUpRoad()
		}
		return func(e *Edge) {
			for i := range obstacles {
				if o := &obstacles[i]; len(e.Left) > 0 && inForce[i] && near[i][osmgraph.BlockOf(e.ID)] {
					e.Remove(o.Takes(e.ID, e.Edge, e.Left), o.Reason)
				}
			}
			// A site that lies along the road is at distance 0 all the way, with or without a setback.
			for l := range m.LinksOn(e.ID) {
				if l.From < l.To && len(e.Left) > 0 && m.Sensitivity(l.Site) > 0 {
					e.Remove(geo.Intersect(e.Left, []geo.Interval{{From: l.From, To: l.To}}), rule.BySetback+m.Site(l.Site).Class)
				}
			}
		}
	}
	return everywhere(Cutter{Judge: judgeSetbacks(m.Model), Dials: ruleDials(m.Rules, false), CutUnder: cutUnder}), err
}

// The dial of a rule is named by the rule's reason. Its value is the greatest setback, or ruleOff.
const ruleOff = -1

// obstaclesUnder returns the obstacles with the setbacks of a trial. An obstacle that the trial turns off stays in the
// list unchanged, so the caller must skip it.
func obstaclesUnder(t advice.Trial, rules *rule.Set, obstacles []scenario.Obstacle) []scenario.Obstacle {
	obstacles = slices.Clone(obstacles)
	for i, o := range obstacles {
		name := o.Reason
		if rules.PresumeHomes && name == rule.BySetback+osmgraph.PresumedHomeClass {
			name = rule.BySetback + rules.HomeRule().Name
		}
		if t.Has(name) && t[name] != ruleOff {
			obstacles[i] = o.AtMost(t[name])
		}
	}
	return obstacles
}

// ruleDials returns the dials of the rules that apply only to plots if plotOnly is set, and otherwise those of the
// other rules. A site rule is never turned off, since that would change the scores.
func ruleDials(rules *rule.Set, plotOnly bool) (dials []advice.Dial) {
	for i, r := range slices.Concat(rules.Sites, rules.Exclude) {
		switch {
		case r.PlotOnly != plotOnly:
		case i < len(rules.Sites):
			d := ruleDial(r, "sites", rule.BySetback)
			for k, step := range d.Steps { // to build right beside homes is worse than two moderate changes
				d.Steps[k].Cost += 3 * math.Pow(1-step.Value/max(d.Steps[0].Value, 1), 4)
			}
			dials = append(dials, d)
		default:
			d := ruleDial(r, "exclude", rule.ByExclusion)
			d.Kind, d.Steps = "exclusions", append(d.Steps, advice.Step{Value: ruleOff, Cost: advice.CostOfWaiver})
			dials = append(dials, d)
		}
	}
	return dials
}

func ruleDial(r rule.Rule, list, prefix string) advice.Dial {
	key, what, given, least := "setback", "the setback", r.Setback, 0.0
	for _, f := range r.Features {
		if f.Setback != nil {
			key, what, given, least = "max_setback", "the greatest setback", max(given, *f.Setback), 1
		}
	}
	name := prefix + r.Name
	d := advice.Dial{Name: name, Kind: "setbacks", Say: func(t advice.Trial) advice.Change {
		if t[name] == ruleOff {
			return advice.Change{Words: fmt.Sprintf("the exclusion %q is dropped", r.Name), Set: []string{setInRule(list, r.Name, "", "off")}}
		}
		return advice.Change{
			Words: fmt.Sprintf("%s from %q is %s instead of %s", what, r.Name, advice.Metres(t[name]), advice.Metres(given)),
			Set:   []string{setInRule(list, r.Name, key, advice.Number(t[name]))},
		}
	}}
	const finest = 10 // metres
	if given > least {
		d.Steps = append(advice.StepsTo(given, min(given, finest)), advice.StepTo(given, least))
	}
	for i := range d.Steps {
		d.Steps[i].Cost += advice.CostOfSetback
	}
	return d
}

var plainName = regexp.MustCompile(`^[\pL\pN_-]+$`)

// setInRule returns the KEY=VALUE that sets a key of a rule, or the whole rule if key is "". If the rule's name has
// characters that a dotted KEY cannot hold, the name goes into VALUE instead.
func setInRule(list, name, key, value string) string {
	if plainName.MatchString(name) {
		return strings.TrimSuffix(list+"."+name+"."+key, ".") + "=" + value
	}
	if key != "" {
		value = "{" + key + ": " + value + "}"
	}
	return list + "={" + strconv.Quote(name) + ": " + value + "}"
}
