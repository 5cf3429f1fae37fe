package report

import (
	"cmp"
	"math"
	"slices"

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
	// Places has one for each winner, those of the base first.
	Places []place
	// Effect compares it with the base, and Cause says why it has no winner.
	Effect, Cause string
	Failed        bool
	// Flips names the assessed places whose verdict changes, or is "".
	Flips string
	// compared says that both it and the base have a current result, and Differs that these choose other places.
	compared, Differs bool
}

// comparisons has one for each region, or is nil for a run without scenarios.
func comparisons(run *result.Run) (all []*comparison) {
	if len(run.Scenarios) == 0 {
		return nil
	}
	for _, r := range run.Regions {
		all = append(all, compare(run, r))
	}
	return all
}

func compare(run *result.Run, r result.Region) *comparison {
	assessed := map[int]*result.Assessed{}
	for i := range run.Assessed {
		if a := &run.Assessed[i]; a.Region == r.Name && !a.Stale {
			assessed[a.ID] = a
		}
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
	for _, s := range run.ScenariosOf(r.ID) {
		t := c.try(s.ScenarioLabel, s.In(r.ID))
		if t.Failed && t.Cause == r.Error {
			t.Effect, t.Cause = "Failed, as the base did", ""
		}
		if t.compared = t.Brief != nil && c.Base.Brief != nil; t.compared {
			effect, differs := effectOf(c.Base.Brief, t.Brief)
			t.Effect, t.Differs, t.Flips = cmp.Or(t.Effect, effect), differs, flips(assessed, t.Verdicts)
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
		var indexes []int
		for i, winner := range t.Winners() {
			if label.Name != job.BaseScenario {
				i = c.placeOf(winner)
			}
			indexes = append(indexes, i)
		}
		for _, i := range slices.Sorted(slices.Values(indexes)) {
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
	if c.Answer != nil && c.Plan != nil {
		rivals += len(c.Plan.Tradeoff)
	} else if c.Answer != nil {
		rivals += len(c.Tradeoff)
	}
	c.places = append(c.places, place{Center: winner, Key: result.Letter(rivals + 1), Rival: true})
	return len(c.places) - 1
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
