package result

import (
	"slices"
	"time"

	"outskirts/pipeline/internal/job"
)

// A Baseline is a region's result at its last material change, or its first result if there was no such change. Each
// later result is compared with the baseline as well as with the previous result, so that small changes cannot add up
// unseen.
type Baseline struct {
	Since  time.Time `json:"since"`
	Answer *Answer   `json:"answer"`
}

// weigh compares a region's result with its last good one, and decides whether the change is material. If it is
// material only when compared with the baseline, c describes everything that has changed since the baseline.
func (c *Change) weigh(last, now *Answer, baseline *Baseline, alerts job.Alerts) {
	drift := *c
	if c.compareAnswers(last, now, alerts); c.Material || baseline == nil || baseline.Answer == nil {
		return
	}
	if drift.compareAnswers(baseline.Answer, now, alerts); drift.Material {
		*c = drift
		c.Since = baseline.Since
	}
}

// exceeds reports whether the differences between two answers are material. Differences in the trade-off never are.
func (c *Change) exceeds(alerts job.Alerts) bool {
	altered := func(a Altered) bool {
		reranked := a.Rank != a.PreviousRank && c.Plan == nil // a plan's ranks are no order of merit
		return reranked || a.moved() && a.Distance > alerts.Distance ||
			a.rescored() && reaches(a.PreviousScore, a.ScoreChange, alerts.Percent) || anyReaches(slices.Concat(a.haul, a.Figures), alerts.Percent)
	}
	return len(c.Entered)+len(c.Left) > 0 || slices.ContainsFunc(c.Altered, altered) ||
		c.Plan != nil && (c.Plan.existingDiffer || anyReaches(slices.Concat(c.Plan.own, c.Plan.Figures), alerts.Percent)) ||
		c.CandidatesShift != nil && reaches(c.PreviousCandidates, c.CandidatesChange, alerts.Percent)
}

// Baselines returns the baseline of each region that has one, by region ID.
func (run *Run) Baselines() map[string]*Baseline {
	all := map[string]*Baseline{}
	for _, r := range run.Regions {
		if r.Baseline != nil {
			all[r.ID] = r.Baseline
		} else if r.Answer != nil {
			all[r.ID] = &Baseline{run.Started, r.Answer}
		}
	}
	return all
}
