package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/result"
)

// effectOf says what happens to the base's winners in a scenario, and whether the scenario chooses other places.
func effectOf(base, now *result.Brief) (effect string, differs bool) {
	if !base.Found() || !now.Found() {
		return "The base has no place", base.Found() != now.Found()
	}
	var lost []string
	moved := 0.0 // the greatest distance from a winner of the base to the scenario's nearest winner
	for _, was := range base.Winners() {
		nearest := math.Inf(1)
		for _, is := range now.Winners() {
			nearest = min(nearest, was.DistanceTo(is))
		}
		if moved = max(moved, nearest); math.IsInf(nearest, 1) {
			lost = append(lost, "no. "+was.Label())
		} else if nearest > result.SamePlace {
			lost = append(lost, "no. "+was.Label()+" (nearest "+words.Length(nearest)+" away)")
		}
	}
	had, has := len(base.Winners()), len(now.Winners())
	added := slices.ContainsFunc(now.Winners(), func(c result.Center) bool { return !base.Chooses(c) })
	differs = len(lost) > 0 || added || had != has
	switch ranked := base.Plan == nil && now.Plan == nil; {
	case !differs && moved < 0.5:
		return english.PluralWord(max(1, has), "Same place", "Same places"), false
	case !differs && has == 1:
		return "Same place, shifted by " + words.Length(moved), false
	case !differs:
		return "Same places, shifted by up to " + words.Length(moved), false
	case ranked && now.Near(base.Centers[0]) < 0:
		return "Moves " + words.Length(moved) + "; center 1 leaves the shortlist", true
	case ranked:
		return "Moves " + words.Length(moved) + "; center 1 falls to rank " + strconv.Itoa(now.Near(base.Centers[0])+1), true
	case now.Plan == nil:
		effect = "A shortlist, not a plan"
	default:
		effect = english.Plural(has, "new facility", "")
	}
	if len(lost) > 0 {
		effect += "; loses " + english.OxfordWordSeries(lost, "and")
	} else if had > 0 {
		effect += "; keeps " + english.PluralWord(had, "the base's place", "all the base's places")
	}
	return effect, true
}

// flips names the assessed places whose verdict in a scenario differs from that in the base. base maps the IDs of the
// places to their rows in the base.
func flips(base map[int]*result.Assessed, verdicts []result.Verdict) string {
	var passes, fails, parts []string
	for _, v := range verdicts {
		if was := base[v.ID]; was == nil || was.Passes() == v.Passes || was.Title() != v.Place {
			continue
		} else if v.Passes {
			passes = append(passes, shorten(v.Place, 50))
		} else {
			fails = append(fails, shorten(v.Place, 50))
		}
	}
	if passes != nil {
		parts = append(parts, "Now passing: "+words.Names(passes)+".")
	}
	if fails != nil {
		parts = append(parts, "Now ruled out: "+words.Names(fails)+".")
	}
	return strings.Join(parts, " ")
}

// Describe counts the scenarios by their outcome.
func (c *comparison) Describe() string {
	if c.Base.Brief == nil {
		return "The base has no current result to compare the scenarios with."
	}
	var same, other, empty, unknown int
	for _, t := range c.trials {
		switch {
		case t.Brief == nil:
			unknown++
		case !t.Found():
			empty++
		case t.Differs:
			other++
		default:
			same++
		}
	}
	var parts []string
	count := func(n int, one, many, what string) {
		if n > 0 {
			parts = append(parts, english.Plural(n, one, many)+" "+what)
		}
	}
	switch {
	case !c.Base.Found():
		count(other, "finds", "find", "a place where the base has none")
	case c.Plans:
		count(same, "chooses", "choose", "the same places as the base")
		count(other, "chooses", "choose", "differently")
	default:
		count(same, "keeps", "keep", "the base's winner")
		count(other, "has", "have", "another winner")
	}
	count(empty, "finds", "find", "no place")
	count(unknown, "has", "have", "no current result")
	return "Of " + english.Plural(len(c.trials), "scenario", "") + ", " + english.OxfordWordSeries(parts, "and") + "."
}

// sameness tells the reader when the comparison counts two places as the same.
var sameness = fmt.Sprintf("Places within %d m of each other count as the same.", result.SamePlace)

// lasting returns the text that marks a center which most scenarios also list, at any rank. It returns "" for any other
// center.
func lasting(c result.Center) string {
	if r := c.Robustness; r != nil && 2*r.Held > r.Counted() {
		return fmt.Sprintf("listed in %d of %d", r.Held, r.Counted())
	}
	return ""
}

// describeScenarios sums up the comparisons of all regions.
func describeScenarios(all []*comparison) string {
	const meaning = "A scenario is a change to the job, and the base is the job without one. "
	if len(all) == 1 {
		return meaning + all[0].Describe() + " " + sameness
	}
	var changed, incomplete int
	for _, c := range all {
		if slices.ContainsFunc(c.trials, func(t trial) bool { return t.Differs }) {
			changed++
		}
		if slices.ContainsFunc(c.trials, func(t trial) bool { return !t.compared }) {
			incomplete++
		}
	}
	text := fmt.Sprintf("With %s tried, the choice changes at least once in %d of %d regions.", english.Plural(len(spreadRows(all)), "scenario", ""), changed, len(all))
	if incomplete > 0 {
		text += fmt.Sprintf(" In %s, some cannot be compared, for want of a current result.", english.Plural(incomplete, "region", ""))
	}
	return meaning + text + " " + sameness
}
