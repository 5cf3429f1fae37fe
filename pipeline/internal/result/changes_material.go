package result

import (
	"slices"
	"time"

	"outskirts/pipeline/internal/job"
)

// A Baseline is a region's first result, or the one with its last material change. Each later result is held against
// it too, so that small changes cannot add up unseen.
type Baseline struct {
	Since  time.Time `json:"since"`
	Answer *Answer   `json:"answer"`
}

// weigh compares a region's result with its last good one, and says whether the change is material. If it is so only
// against the baseline, the change describes all that has happened since then.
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

// exceeds reports whether the differences between two answers are material. Those of the trade-off never are.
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

// Baselines returns those of the regions, by their ids.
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
