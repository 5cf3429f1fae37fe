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

// The files comparison*.go compare the scenarios with the base, which is the unchanged job.

// A comparison compares the scenarios with the base in one region, for the page and for the summary.
type comparison struct {
	result.Region
	Base trial
	// trials has a trial for each scenario, in the job's order.
	trials []trial
	// places has the base's centers, and then each other place that some scenario chooses.
	places []place
	// Plans says that the base or some scenario has a plan. HasHaul and HasCover say that some row has that figure.
	Plans, HasHaul, HasCover bool
	// Ranked is the field that ranks the base's centers. It is the zero Field if the table shows that field anyway.
	Ranked measure.Field
}

// A place stands for all winners within result.SamePlace of its center. A winner is a center of rank 1, or a new
// facility of a plan.
type place struct {
	result.Center
	// Key is its rank in the base, or else a letter that the trade-off does not use.
	Key string
	// Rival says that the place is not one of the base's centers. chosen says that it wins in the base or in some
	// scenario.
	Rival, chosen bool
}

// A trial is the result of one scenario, or of the base, in the region.
type trial struct {
	job.ScenarioLabel
	// Brief is nil if there is no current result.
	*result.Brief
	// Places has the place of each winner. Places that are centers of the base come first.
	Places []place
	// Effect compares it with the base, and Cause says why it has no winner.
	Effect, Cause string
	Failed        bool
	// Flips names the assessed places whose verdict changes, or is "".
	Flips string
	// compared says that both the trial and the base have a current result. Differs says that the two results choose
	// different places.
	compared, Differs bool
}

// comparisons returns a comparison for each region, or nil for a run without scenarios.
func comparisons(run *result.Run) (all []*comparison) {
	if len(run.Scenarios) == 0 {
		return nil
	}
	held, _ := run.AssessedByRegion()
	for i, r := range run.Regions {
		all = append(all, compare(run, r, held[i]))
	}
	return all
}

// compare sets a region beside its scenarios. given are the assessed places that it holds.
func compare(run *result.Run, r result.Region, given []result.Assessed) *comparison {
	assessed := map[int]*result.Assessed{}
	for i := range given {
		if a := &given[i]; !a.Stale {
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

// placeOf returns the index of a winner's place, and adds the place if it is new. If the base has a single winner and
// that is within result.SamePlace, it is preferred even to a nearer center. The marks in the table then agree with the
// count of the scenarios in which the base's winner holds.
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
