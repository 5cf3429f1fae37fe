package result

import (
	"slices"

	"outskirts/internal/words"
)

// A Notice is one message, with the names of the regions that have it.
type Notice struct {
	Text    string
	Regions []string
	// Details holds each different detail of a warning once.
	Details []Notice
}

// Warnings lists the warnings of all regions, grouped by their brief part.
func (run *Run) Warnings() (notices []Notice) {
	for _, r := range run.Regions {
		for _, warning := range r.Warnings {
			n := note(&notices, words.Brief(warning), r.Name)
			if detail := words.Detail(warning); detail != "" {
				note(&n.Details, detail, r.Name)
			}
		}
	}
	return notices
}

// WarningCount returns the number of the run's [Run.Warnings] that the region has.
func (r *Region) WarningCount() int { return len((&Run{Regions: []Region{*r}}).Warnings()) }

// Failures lists each error once. Errors that occur only in a scenario come last.
func (run *Run) Failures() (notices []Notice) {
	for _, r := range run.Regions {
		if r.Error != "" && r.Stale && r.Answer == nil {
			note(&notices, r.Error+" (its folder holds the results of an earlier run)", r.Name)
		} else if r.Error != "" {
			note(&notices, r.Error, r.Name)
		}
	}
	for _, s := range run.Scenarios {
		for _, r := range run.Regions {
			if there := s.In(r.ID); there != nil && there.Error != "" && there.Error != r.Error {
				note(&notices, words.Printable("scenario “"+s.Name+"”: "+there.Error), r.Name)
			}
		}
	}
	return notices
}

// StaleResults names the regions whose answer is out of date, in one notice for each cause.
func (run *Run) StaleResults() (notices []Notice) {
	for _, r := range run.Regions {
		switch {
		case !r.Stale || r.Answer == nil:
		case r.Status == Failed:
			note(&notices, "These are the last good results, from an earlier run. This run failed to renew them.", r.Name)
		default:
			note(&notices, "These results are from an earlier run, and may no longer match the job or its data. Run solve to renew them.", r.Name)
		}
	}
	return notices
}

// Current reports whether the region has an answer that is up to date.
func (r Region) Current() bool { return r.Answer != nil && !r.Stale }

// A Tally counts a run's regions. Solved and NoCandidate count only current answers. Stale counts the answers that are
// out of date, including those of failed regions.
type Tally struct{ Solved, NoCandidate, Failed, Stale int }

// Tally counts the run's regions.
func (run *Run) Tally() Tally {
	t := Tally{Failed: run.Count(Failed)}
	for _, r := range run.Regions {
		switch {
		case r.Answer == nil:
		case r.Stale:
			t.Stale++
		case r.Found():
			t.Solved++
		default:
			t.NoCandidate++
		}
	}
	return t
}

// note adds a region to the notice with the given text. It appends a new notice if none has that text.
func note(notices *[]Notice, text, region string) *Notice {
	i := slices.IndexFunc(*notices, func(n Notice) bool { return n.Text == text })
	if i < 0 {
		i, *notices = len(*notices), append(*notices, Notice{Text: text})
	}
	n := &(*notices)[i]
	if !slices.Contains(n.Regions, region) {
		n.Regions = append(n.Regions, region)
	}
	return n
}
