package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

// The files comparison*.go set the scenarios beside the base.

// A comparison is that of one region, as the page and the summary take it.
type comparison struct {
	result.Region
	Base trial
	// trials has one for each scenario, in the job's order.
	trials []trial
	// places has the base's centers, and then each other place that some scenario chooses.
	places []place
	// Plans says that the base or some scenario has a plan, and the others that some row has that figure.
	Plans, HasHaul, HasCover bool
	// Ranked is the field that ranks the base's centers, unless the table has it anyway.
	Ranked measure.Field
}

// A place stands for all winners within result.SamePlace of its center.
type place struct {
	result.Center
	// Key is its rank in the base, or else a letter that the trade-off does not use.
	Key string
	// Rival says that the base does not have it, and chosen that it is a winner somewhere.
	Rival, chosen bool
}

// A trial is what one scenario, or the base, gives in the region.
type trial struct {
	job.ScenarioLabel
	// Brief is nil if there is no current result.
	*result.Brief
	// Places has one for each winner.
	Places []place
	// Effect compares it with the base, and Cause says why it has no winner.
	Effect, Cause string
	Failed        bool
	// Differs says that it has a result, and that this chooses other places than the base does.
	Differs bool
}

// compare returns nil for a run without scenarios.
func compare(run *result.Run, r result.Region) *comparison {
	if len(run.Scenarios) == 0 {
		return nil
	}
	c, base := &comparison{Region: r}, &result.ScenarioRegion{Error: r.Error, Stale: r.Stale}
	if r.Current() {
		base.Brief = &result.Brief{Centers: r.Centers, Plan: r.Plan}
		for _, center := range r.Centers {
			c.places = append(c.places, place{Center: center, Key: center.Label()})
		}
		if f := r.RankedBy(); f != r.MeanField() && f != measure.Clearance {
			c.Ranked = f
		}
	}
	c.Base = c.try(job.ScenarioLabel{Name: job.BaseScenario}, base)
	for _, s := range run.Scenarios {
		t := c.try(s.ScenarioLabel, s.In(r.ID))
		if t.Brief != nil && c.Base.Brief != nil {
			effect, differs := effectOf(c.Base.Brief, t.Brief)
			t.Effect, t.Differs = cmp.Or(t.Effect, effect), differs
		}
		c.trials = append(c.trials, t)
	}
	return c
}

func (c *comparison) try(label job.ScenarioLabel, there *result.ScenarioRegion) trial {
	t := trial{ScenarioLabel: label}
	switch {
	case there == nil:
		t.Effect = "Not run"
	case there.Error != "":
		t.Effect, t.Cause, t.Failed = "Failed", there.Error, true
	case !there.Current():
		t.Effect = "No current result"
	case !there.Found():
		t.Brief, t.Effect, t.Cause = there.Brief, "No place", there.NoCandidate
	default:
		t.Brief = there.Brief
		for i, winner := range t.Winners() {
			if label.Name != job.BaseScenario {
				i = c.placeOf(winner)
			}
			c.places[i].chosen = true
			t.Places = append(t.Places, c.places[i])
		}
		c.Plans, c.HasHaul, c.HasCover = c.Plans || t.Plan != nil, c.HasHaul || t.Haul() != "", c.HasCover || t.Cover() != ""
	}
	return t
}

// placeOf returns the index of a winner's place, which it adds if need be. The base's only winner goes before a
// nearer center, so that the mark agrees with the count of the scenarios in which that winner holds.
func (c *comparison) placeOf(winner result.Center) int {
	best, least, rivals := -1, math.Inf(1), 0
	for i, p := range c.places {
		if p.Rival {
			rivals++
		}
		if d := winner.DistanceTo(p.Center); d <= result.SamePlace && d < least && (best < 0 || !p.Rival) {
			if best, least = i, d; i == 0 && len(c.Base.Places) == 1 {
				break
			}
		}
	}
	if best >= 0 {
		return best
	}
	if c.Answer != nil && c.Answer.Plan != nil {
		rivals += len(c.Answer.Plan.Tradeoff)
	} else if c.Answer != nil {
		rivals += len(c.Tradeoff)
	}
	c.places = append(c.places, place{Center: winner, Key: result.Letter(rivals + 1), Rival: true})
	return len(c.places) - 1
}

// effectOf says what becomes of the base's winners in a scenario, and whether that chooses other places.
func effectOf(base, now *result.Brief) (effect string, differs bool) {
	if !base.Found() || !now.Found() {
		return "The base has no place", base.Found() != now.Found()
	}
	var lost []string
	moved := 0.0 // the most from a winner of the base to the nearest of the scenario's
	for _, was := range base.Winners() {
		nearest := math.Inf(1)
		for _, is := range now.Winners() {
			nearest = min(nearest, was.DistanceTo(is))
		}
		if moved = max(moved, nearest); !now.Chooses(was) {
			lost = append(lost, was.Label())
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
	switch {
	case len(lost) == 0 && had > 0:
		return effect + "; keeps " + english.PluralWord(had, "the base's place", "all the base's places"), true
	case len(lost) == 0:
		return effect, true
	case has == 0:
		return effect + "; drops no. " + english.OxfordWordSeries(lost, "and"), true
	case len(lost) == 1:
		return fmt.Sprintf("%s; drops no. %s, and its nearest is %s from there", effect, lost[0], words.Length(moved)), true
	}
	return fmt.Sprintf("%s; drops no. %s, and its nearest are up to %s from those", effect, english.OxfordWordSeries(lost, "and"), words.Length(moved)), true
}

// Winner returns the center of rank 1, or nil if there is none or if the trial has a plan.
func (t trial) Winner() *result.Center {
	if t.Brief == nil || t.Plan != nil || len(t.Centers) == 0 {
		return nil
	}
	return &t.Centers[0]
}

// Whole returns the figures of the trial's plan, or nil.
func (t trial) Whole() *planRow {
	if t.Brief == nil || t.Plan == nil {
		return nil
	}
	return &planRow{PlanFigures: t.Plan.PlanFigures}
}

// Haul formats the mean haul of the winner or the plan, or returns "".
func (t trial) Haul() string {
	if plan := t.Whole(); plan != nil {
		return plan.MeanWords()
	} else if winner := t.Winner(); winner != nil {
		return winner.MeanHaul()
	}
	return ""
}

// LeftOut is the share of the demand that this haul leaves out, or "" if it is slight.
func (t trial) LeftOut() string {
	if plan := t.Whole(); plan != nil {
		return plan.LeftOut()
	} else if winner := t.Winner(); winner != nil {
		return winner.LeftOut()
	}
	return ""
}

// Cover is the share of the demand that the plan covers, or "".
func (t trial) Cover() string {
	if plan := t.Whole(); plan != nil {
		return plan.Cover()
	}
	return ""
}

// Figure formats the winner's value of a field, or returns "".
func (t trial) Figure(f measure.Field) string {
	if winner := t.Winner(); winner != nil && winner.Measure(f.Name).State != layer.Absent {
		return winner.Words(f)
	}
	return ""
}

// A group is some rows of a table. All but the first group are folded away, under their Title.
type group[Row any] struct {
	Title string
	Rows  []Row
}

// mostOpen is the most scenarios that a table shows before it is unfolded.
const mostOpen = 25

// fold puts first the rows that matter, with those that the user asked for if all these are few. The others follow
// in groups of their own. Each group keeps the order of the rows.
func fold[Row any](rows []Row, matters, asked func(Row) bool) []group[Row] {
	leads := func(r Row) bool { return matters(r) || asked(r) }
	if len(slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return !leads(r) })) > mostOpen {
		leads = matters
	}
	var open, more, quiet []Row
	for _, r := range rows {
		switch {
		case !leads(r):
			quiet = append(quiet, r)
		case len(open) < mostOpen:
			open = append(open, r)
		default:
			more = append(more, r)
		}
	}
	groups := []group[Row]{{Rows: open}}
	if n := len(more); n > 0 {
		groups = append(groups, group[Row]{english.Plural(n, "more scenario that chooses", "more scenarios that choose") + " other places, or cannot be compared", more})
	}
	if n := len(quiet); n > 0 {
		groups = append(groups, group[Row]{english.Plural(n, "scenario that chooses", "scenarios that choose") + " as the base does", quiet})
	}
	return groups
}

// Groups returns the rows of the table. The base leads the first group.
func (c *comparison) Groups() []group[trial] {
	groups := fold(c.trials, func(t trial) bool { return t.Differs || !c.compares(t) }, func(t trial) bool { return t.Origin != job.Probe })
	groups[0].Rows = slices.Insert(groups[0].Rows, 0, c.Base)
	return groups
}

// compares reports whether both a trial and the base have a current result.
func (c *comparison) compares(t trial) bool { return t.Brief != nil && c.Base.Brief != nil }

// Describe counts the scenarios by what they give.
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
		count(other, "does", "do", "not choose the same places")
	default:
		count(same, "keeps", "keep", "the base's winner")
		count(other, "has", "have", "another winner")
	}
	count(empty, "finds", "find", "no place")
	count(unknown, "has", "have", "no current result")
	return "Of " + english.Plural(len(c.trials), "scenario", "") + ", " + english.OxfordWordSeries(parts, "and") + "."
}

// sameness says what the comparison takes for one place.
var sameness = fmt.Sprintf("Places within %d m of each other count as the same.", result.SamePlace)

// lasting returns the mark of a center that most scenarios have too, at any rank, or "".
func lasting(c result.Center) string {
	if r := c.Robustness; r != nil && 2*r.Held > r.Counted() {
		return fmt.Sprintf("listed in %d of %d", r.Held, r.Counted())
	}
	return ""
}

// A spread is what one scenario does across the regions.
type spread struct {
	job.ScenarioLabel
	// Differs has the indexes of the regions where it chooses other places, and Unknown of those where it cannot be compared.
	Differs, Unknown []int
}

// spreads returns the rows of the table of all regions: first the scenarios that differ in the most of them.
func spreads(all []*comparison) []group[spread] {
	rows := make([]spread, len(all[0].trials))
	for region, c := range all {
		for i, t := range c.trials {
			if rows[i].ScenarioLabel = t.ScenarioLabel; t.Differs {
				rows[i].Differs = append(rows[i].Differs, region)
			} else if !c.compares(t) {
				rows[i].Unknown = append(rows[i].Unknown, region)
			}
		}
	}
	if !slices.ContainsFunc(rows, func(s spread) bool { return s.Origin == job.Varied }) { // whose values keep their order
		slices.SortStableFunc(rows, func(a, b spread) int { return len(b.Differs) - len(a.Differs) })
	}
	return fold(rows, func(s spread) bool { return len(s.Differs)+len(s.Unknown) > 0 }, func(s spread) bool { return s.Origin != job.Probe })
}

// describeScenarios sums up the comparisons of all regions.
func describeScenarios(all []*comparison) string {
	if len(all) == 1 {
		return all[0].Describe() + " " + sameness
	}
	var changed, incomplete int
	for _, c := range all {
		if slices.ContainsFunc(c.trials, func(t trial) bool { return t.Differs }) {
			changed++
		}
		if slices.ContainsFunc(c.trials, func(t trial) bool { return !c.compares(t) }) {
			incomplete++
		}
	}
	text := fmt.Sprintf("The job has %s. In %d of %d regions, at least one of them does not choose as the base does.",
		english.Plural(len(all[0].trials), "scenario", ""), changed, len(all))
	if incomplete > 0 {
		text += fmt.Sprintf(" In %s, some cannot be compared, for want of a current result.", english.Plural(incomplete, "region", ""))
	}
	return text + " " + sameness
}

// comparisons has one for each region, or is nil for a run without scenarios.
func comparisons(run *result.Run) (all []*comparison) {
	for _, r := range run.Regions {
		if c := compare(run, r); c != nil {
			all = append(all, c)
		}
	}
	return all
}
