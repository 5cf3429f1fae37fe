package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

// A givenTable holds the assessed places of one region, or those of none.
type givenTable struct {
	// All has each place once. Rows has as many of them as the table shows: those that pass first, and then
	// by falling score.
	All  []result.Assessed
	Rows []givenRow
	words.Verdicts
	// HasLand says that the table has a column for the free land.
	HasLand bool
	// Measures are the table's further columns.
	Measures []layer.Field
	// Unheld says that no region holds the places, and Pinned that they can be shown on a map.
	Unheld, Pinned bool
}

type givenRow struct{ *result.Assessed }

// Key ties the row to its pin.
func (r givenRow) Key() string { return "given-" + strconv.Itoa(r.ID) }

// Verdict is the row's class in the styles.
func (r givenRow) Verdict() string {
	if r.Passes() {
		return "passes"
	}
	return "fails"
}

// Scored reports whether a site can be reached from the place.
func (r givenRow) Scored() bool { return !math.IsInf(r.Score, 1) }

// Standing puts the percentile into words, or returns "" if there is none.
func (r givenRow) Standing() string {
	if math.IsInf(r.Percentile, 1) {
		return ""
	}
	return "above " + words.Percentile(r.Percentile) + "% of candidate road"
}

// divideGiven gives each section the assessed places of its region. It returns the table of those in no
// region, or nil.
func divideGiven(places []result.Assessed, sections []*section) *givenTable {
	const mostRows, leastRows, allRows = 100, 5, 1000
	byRegion := map[string][]result.Assessed{}
	for _, a := range places {
		byRegion[a.Region] = append(byRegion[a.Region], a)
	}
	rows := min(max(allRows/max(1, len(byRegion)), leastRows), mostRows)
	for _, s := range sections {
		if s.Given = newGivenTable(byRegion[s.Name], rows); s.Given != nil {
			s.Given.Pinned = s.drawing != nil && s.drawing.Origin != nil
			delete(byRegion, s.Name)
		}
	}
	unheld := newGivenTable(byRegion[""], min(rows, 20))
	if unheld != nil {
		unheld.Unheld = true
	}
	return unheld
}

func newGivenTable(given []result.Assessed, rows int) *givenTable {
	if len(given) == 0 {
		return nil
	}
	places, verdicts := result.Distinct(given)
	t := &givenTable{All: places, Verdicts: verdicts, Measures: slices.DeleteFunc(result.AssessedHeadlines(places), isClearance)}
	for i := range places {
		t.Rows, t.HasLand = append(t.Rows, givenRow{&places[i]}), t.HasLand || places[i].Land() != ""
	}
	standing := func(r givenRow) float64 {
		if r.Scored() {
			return r.Score
		}
		return -1
	}
	slices.SortFunc(t.Rows, func(a, b givenRow) int {
		return cmp.Or(min(len(a.Fails), 1)-min(len(b.Fails), 1), cmp.Compare(standing(b), standing(a)), a.ID-b.ID)
	})
	t.Rows = t.Rows[:min(len(t.Rows), rows)]
	return t
}
