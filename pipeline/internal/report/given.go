package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

// A givenTable holds the assessed places of one region, or the places that lie in no region.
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
	// Carded has the first Rows, which get a card.
	Carded []givenRow
}

type givenRow struct {
	*result.Assessed
	// From is the section of the region that has assessed the place.
	From *section
	// CardID is "" for a place without a card.
	CardID string
}

// Key ties the row to its pin.
func (r givenRow) Key() string { return "given-" + strconv.Itoa(r.ID) }

// Verdict is the row's class in the styles.
func (r givenRow) Verdict() string {
	if r.Passes() {
		return "passes"
	}
	return "fails"
}

// Roadless reports whether the place lies so far from its entrance that the figures measured at the entrance say
// nothing about the place.
func (r givenRow) Roadless() bool { return slices.Contains(r.Fails, osmgraph.ByNoRoad) }

// Scored reports whether the place has a road, from which a site can be reached.
func (r givenRow) Scored() bool { return !math.IsInf(r.Score, 1) && !r.Roadless() }

// WholeSlope reports whether the place is an area. Its slope is then the mean over the whole area, although only the
// plot has to be within the limit.
func (r givenRow) WholeSlope() bool { return !math.IsInf(r.Free, 1) }

// Standing puts the percentile into words, or returns "" if there is none.
func (r givenRow) Standing() string {
	if math.IsInf(r.Percentile, 1) || r.Roadless() {
		return ""
	} else if words.Percentile(r.Percentile) == "0" {
		return "among the lowest 1% of candidate road"
	}
	return "above " + words.Percentile(r.Percentile) + "% of candidate road"
}

// divideGiven gives each section the assessed places of its region. It returns the table of those in no
// region, or nil.
func divideGiven(run *result.Run, sections []*section) *givenTable {
	const mostRows, leastRows, allRows = 100, 5, 1000
	byID := map[string]*section{}
	for _, s := range sections {
		byID[s.Region.ID] = s
	}
	held, inNone := run.AssessedByRegion()
	tables := min(len(inNone), 1)
	for _, places := range held {
		tables += min(len(places), 1)
	}
	rows := min(max(allRows/max(1, tables), leastRows), mostRows)
	for i, s := range sections {
		if s.Given = newGivenTable(held[i], rows); s.Given != nil {
			s.Given.Pinned = s.drawing != nil && s.drawing.Origin != nil
			s.Given.attach(s.ID, rows, byID)
		}
	}
	unheld := newGivenTable(inNone, min(rows, 20))
	if unheld != nil {
		unheld.Unheld = true
		unheld.attach("unheld", rows, byID)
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
		t.Rows, t.HasLand = append(t.Rows, givenRow{Assessed: &places[i]}), t.HasLand || places[i].Land() != ""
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

// Passing names the first few assessed places that pass with a current verdict, or returns "".
func (p page) Passing() string {
	var names []string
	places, _ := result.Distinct(p.Assessed)
	for _, a := range places {
		if a.Passes() && !a.Stale {
			names = append(names, shorten(a.Title(), 50))
		}
	}
	return words.FirstFew(names, 5, "%s")
}

// attach ties each row to its region's section. The first mostRows/4 rows get a card.
func (t *givenTable) attach(id string, mostRows int, byID map[string]*section) {
	for i := range t.Rows {
		row := &t.Rows[i]
		if row.From = byID[row.RegionID]; i < mostRows/4 && row.From != nil && row.From.Answer != nil {
			row.CardID = id + "-place-" + strconv.Itoa(i+1)
			t.Carded = append(t.Carded, *row)
		}
	}
}

// Shortfalls lists the reasons that rule the place out: for each, its label, and the figure with its limit.
func (r givenRow) Shortfalls() (all []fact) {
	for _, rule := range r.Fails {
		f := fact{Label: reason(rule)}
		if r.From != nil && r.From.Answer != nil {
			f.Value = r.From.Shortfall(r.Assessed, rule)
		}
		all = append(all, f)
	}
	return all
}

// Middle is the place's own position. Its Center is its entrance, which may lie far off.
func (r givenRow) Middle() result.Center {
	at := middleOf(r.Assessed)
	return result.Center{Lon: at[0], Lat: at[1], Reasons: &result.Reasons{}}
}

// Card returns the parts of the place's card that a center's card has too.
func (r givenRow) Card() card {
	a, measured := r.From.Answer, r.Center
	if r.Roadless() {
		return card{NotChecked: shortList(a.NotChecked(), 900)}
	}
	measured.Measures = slices.DeleteFunc(slices.Clone(r.Measures), func(m measure.Figure) bool { return math.IsInf(m.Value, 1) })
	c := card{Facts: measuredFacts(a, measured), Warnings: doubts(r.Center), NotChecked: shortList(a.NotChecked(), 900)}
	if len(measure.RingsOf(&a.Graph, measured.Measures)) > 0 {
		graph := a.Graph
		if r.Region == "" {
			graph.People = nil // there is no region to compare it with
		}
		c.People = newPeopleTable(&graph, r.Measures)
	}
	if i := slices.IndexFunc(c.Facts, func(f fact) bool { return f.Label == measure.Slope.Label }); i >= 0 && r.WholeSlope() {
		c.Facts[i].Value = strings.Replace(c.Facts[i].Value, " (limit ", " over the whole place (only the plot must keep the limit of ", 1)
	}
	if land := r.Land(); land != "" && a.Graph.PlotArea > 0 {
		c.Facts = append(c.Facts, fact{"Free land", land + " (the plot needs " + words.Area(a.Graph.PlotArea) + ")"})
	} else if land != "" {
		c.Facts = append(c.Facts, fact{"Land", land})
	}
	return c
}
