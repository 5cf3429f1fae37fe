package result

import (
	"fmt"
	"slices"
)

// The verdicts on a place in one run.
const (
	Passes      = "passes"
	Fails       = "fails"
	NotAssessed = "not_assessed"
)

// A VerdictChange says that an assessed place has another verdict, or fails for other reasons.
type VerdictChange struct {
	// Place is its name, or its position in the input.
	Place           string   `json:"place"`
	Verdict         string   `json:"verdict"`
	PreviousVerdict string   `json:"previous_verdict"`
	Fails           []string `json:"fails,omitempty"`
	PreviousFails   []string `json:"previous_fails,omitempty"`
}

// compareVerdicts calls found for each place whose verdict differs, with its rows. One of those is nil if
// only one run has the place. A place is known by its name and its extent, and failing that by either, so
// that the order of the input does not matter.
func compareVerdicts(before, now []Assessed, found func(v VerdictChange, was, is *Assessed)) {
	extent := func(a Assessed) string { return fmt.Sprint(a.Shape.Bound()) }
	next := successors(before, now,
		func(a Assessed) string { return extent(a) + a.Name }, func(a Assessed) string { return a.Name }, extent)
	earlier := make([]*Assessed, len(now))
	for k, i := range next {
		if i >= 0 {
			earlier[i] = &before[k]
		}
	}
	compare := func(place string, was, is *Assessed) {
		v := VerdictChange{Place: place}
		v.PreviousVerdict, v.PreviousFails = verdictOf(was)
		v.Verdict, v.Fails = verdictOf(is)
		if v.Verdict != v.PreviousVerdict || len(without(v.Fails, v.PreviousFails))+len(without(v.PreviousFails, v.Fails)) > 0 {
			found(v, was, is)
		}
	}
	for i := range now {
		compare(now[i].Title(), earlier[i], &now[i])
	}
	for k, i := range next {
		if i < 0 {
			compare(before[k].Title(), &before[k], nil)
		}
	}
}

func verdictOf(a *Assessed) (verdict string, fails []string) {
	switch {
	case a == nil:
		return NotAssessed, nil
	case a.Passes():
		return Passes, nil
	}
	return Fails, a.Fails
}

func without(all, some []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(s string) bool { return slices.Contains(some, s) })
}
