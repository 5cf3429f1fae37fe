package region

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

// byRoadKind removes the roads whose own tags rule out a center.
func byRoadKind(_ context.Context, m *measure.Inputs) (prepared, error) {
	judge := func(p *osmgraph.Parcel) []string { // a parcel can be given a better road, but not a right of way
		if m.Edges[p.Entrance.Edge].Road.Closed {
			return []string{rule.ByTags}
		}
		return nil
	}
	return everywhere(Cutter{Judge: judge, Dials: roadDials(m.Rules), CutUnder: func(t advice.Trial) func(*Edge) {
		added, anyTags := addedClasses(t, m.Rules), t.Has(rule.ByTags)
		admits := func(r *osmgraph.Road, reason string) bool {
			return (reason != rule.ByClass || slices.Contains(added, r.Highway)) && (!r.Closed || anyTags) && r.Joinable && !r.Yard
		}
		return func(e *Edge) {
			if !e.Road.Barred {
				return
			}
			if reason := rule.WhyBarred(m.Rules, e.Road); !admits(e.Road, reason) {
				e.RemoveAll(reason)
			}
		}
	}}), nil
}

func classDial(class string) string { return rule.ByClass + ":" + class }

// addedClasses returns the classes of road that a trial adds to the candidates.
func addedClasses(t advice.Trial, rules *rule.Set) []string {
	return slices.DeleteFunc(slices.Clone(rules.Roads.Highway), func(class string) bool { return !t.Has(classDial(class)) })
}

// roadDials returns a dial for each class that holds no candidates, and one for the roads that their tags close.
func roadDials(rules *rule.Set) (dials []advice.Dial) {
	sayClasses := func(t advice.Trial) advice.Change {
		added := addedClasses(t, rules)
		classes := slices.Concat(rules.Roads.Candidates, added)
		for i, class := range classes {
			if !plainName.MatchString(class) {
				classes[i] = strconv.Quote(class)
			}
		}
		set := []string{"roads.candidates=[" + strings.Join(classes, ",") + "]"}
		if rules.Roads.CheckAccess && !t.Has(rule.ByTags) { // setting roads.candidates would otherwise turn this check off
			set = append(set, "roads.check_access=true")
		}
		return advice.Change{Words: "it may lie on " + english.WordSeries(added, "or") + " roads", Set: set}
	}
	for _, class := range rules.Roads.Highway {
		if !slices.Contains(rules.Roads.Candidates, class) {
			dials = append(dials, advice.Dial{Name: classDial(class), Kind: "road classes", Steps: []advice.Step{{Cost: advice.CostOfClass}}, Say: sayClasses})
		}
	}
	closed := advice.Change{Words: "it may lie on a road that its tags close, such as a private one"}
	if rules.Roads.CheckAccess {
		closed.Set = append(closed.Set, "roads.check_access=false")
	}
	if len(rules.Roads.Except) > 0 {
		closed.Set = append(closed.Set, "roads.except={}")
	}
	if closed.Set != nil {
		dials = append(dials, advice.Switch(rule.ByTags, "closed roads", advice.CostOfWaiver, closed))
	}
	return dials
}
