package result

import (
	"cmp"
	"fmt"
	"slices"

	"outskirts/osmgraph/measure"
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

// A PlaceShift has the figures that differ at an assessed place which passes in both runs.
type PlaceShift struct {
	Place   string        `json:"place"`
	Figures []FigureShift `json:"figures"`
}

// pairPlaces calls compare with the two rows of each place. One of them is nil if only one run has the place.
// Rows are paired by name and extent together, then by name alone, and then by extent alone, so the order of the input
// does not matter.
func pairPlaces(before, now []Assessed, compare func(was, is *Assessed)) {
	extent := func(a Assessed) string { return fmt.Sprint(a.Shape.Bound()) }
	next := successors(before, now,
		func(a Assessed) string { return extent(a) + a.Name }, func(a Assessed) string { return a.Name }, extent)
	earlier := make([]*Assessed, len(now))
	for k, i := range next {
		if i >= 0 {
			earlier[i] = &before[k]
		}
	}
	for i := range now {
		compare(earlier[i], &now[i])
	}
	for k, i := range next {
		if i < 0 {
			compare(&before[k], nil)
		}
	}
}

// comparePlace adds what differs between the rows of a place.
func (c *Change) comparePlace(was, is *Assessed, percent float64) {
	v := VerdictChange{Place: cmp.Or(is, was).Title()}
	v.PreviousVerdict, v.PreviousFails = verdictOf(was)
	v.Verdict, v.Fails = verdictOf(is)
	switch {
	case v.Verdict != v.PreviousVerdict || len(without(v.Fails, v.PreviousFails))+len(without(v.PreviousFails, v.Fails)) > 0:
		c.Verdicts, c.Material = append(c.Verdicts, v), true
	case v.Verdict == Passes:
		shift := PlaceShift{v.Place, shiftsOf(was.figures(), is.figures())}
		if anyReaches(shift.Figures, percent) { // it goes first, as the description names only the first few
			c.Places, c.Material = slices.Insert(c.Places, 0, shift), true
		} else if len(shift.Figures) > 0 {
			c.Places = append(c.Places, shift)
		}
	}
}

func (a *Assessed) figures() []measure.Figure {
	return append([]measure.Figure{{Field: measure.Score, Value: a.Score}}, a.Measures...)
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
