package report

import (
	"slices"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

// A peopleTable has a column for each ring around a place or a plan, and one for the region. Its first row has the
// totals, and each further row has one population group.
type peopleTable struct {
	Headings []string
	Rows     []peopleRow
	// Incomplete is a note that explains the incomplete counts, or "" if there are none.
	Incomplete string
}

type peopleRow struct {
	Label string
	Cells []peopleCell
}

// A peopleCell is a count. Share is a group's part of the total, or "" if nobody is counted.
type peopleCell struct {
	Count, Share string
	Incomplete   bool
}

// newPeopleTable returns nil for figures without rings.
func newPeopleTable(g *osmgraph.Info, figures []measure.Figure) *peopleTable {
	rings := measure.RingsOf(g, figures)
	if len(rings) == 0 {
		return nil
	}
	t := &peopleTable{Rows: []peopleRow{{Label: capital(result.Counted(g))}}}
	for _, name := range g.Rings.Groups {
		t.Rows = append(t.Rows, peopleRow{Label: name})
	}
	add := func(heading string, total float64, groups []float64, incomplete bool) {
		t.Headings, t.Rows[0].Cells = append(t.Headings, heading), append(t.Rows[0].Cells, peopleCell{Count: words.Count(total), Incomplete: incomplete})
		for i, count := range groups {
			cell := peopleCell{Count: words.Count(count)}
			if total > 0 {
				cell.Share = words.Percent(count / total)
			}
			t.Rows[i+1].Cells = append(t.Rows[i+1].Cells, cell)
		}
	}
	for _, ring := range rings {
		var groups []float64
		for _, group := range ring.Groups {
			groups = append(groups, group.Count)
		}
		add("Within "+words.GivenLength(ring.Radius), ring.Count, groups, ring.Incomplete)
		if ring.Incomplete {
			t.Incomplete = "An incomplete count may be too low: its ring reaches past the edge of the map's data, or holds mapped homes beyond the file of people."
		}
	}
	if g.People != nil {
		add("Whole region", g.People.Amount, g.People.Groups, false)
	}
	return t
}

// PlanPeople returns the table for the new facilities of the region's plan together, or nil.
func (r *section) PlanPeople() *peopleTable { return newPeopleTable(&r.Graph, r.Plan.Totals) }

// Counting says how the region's people were counted.
func (r *section) Counting() string { return counting(&r.Graph) }

func counting(g *osmgraph.Info) string {
	text := "A ring is a circle about the place, and does not stop at the region's boundary."
	switch {
	case g.Rings.Homes && slices.ContainsFunc(g.Rules, func(r osmgraph.RuleInfo) bool { return r.Name == result.PresumedHome }):
		return text + " These are the homes that are mapped or presumed, not the people in them."
	case g.Rings.Homes:
		return text + " These are the homes that are mapped, not the people in them."
	case g.People != nil && g.People.Areas:
		return text + " People are taken to be spread evenly within each census area, so the counts are estimates."
	}
	return text + " Each point of the file counts whole."
}

// A ringMap is a draw.RingMap in the form that people.html needs.
type ringMap struct {
	*draw.RingMap
	Rings []circle
	// Frame is the square that the close-up covers: its left, top and width.
	Frame draw.Box
}

type circle struct {
	Radius int
	// Label is "" where it would overlap that of a wider ring.
	Label string
}

// circles returns the rings for a map, the widest first. unit is the length of the map's unit in metres.
func circles(g *osmgraph.Info, unit float64) (all []circle) {
	const labelHeight = 20
	if g.Rings == nil {
		return nil
	}
	labelled := 0
	for i, radius := range slices.Backward(slices.Sorted(slices.Values(g.Rings.Within))) {
		c := circle{Radius: draw.Round(radius / unit)}
		if i == len(g.Rings.Within)-1 || labelled-c.Radius >= labelHeight {
			c.Label, labelled = words.GivenLength(radius), c.Radius
		}
		all = append(all, c)
	}
	return all
}

func newRingMap(g *osmgraph.Info, u *draw.CloseUp) *ringMap {
	m := u.RingMap
	if m == nil || !(m.Unit > 0) {
		return nil
	}
	width := draw.Round(draw.CloseUpSide * u.Unit / m.Unit)
	return &ringMap{m, circles(g, m.Unit), draw.Box{m.Middle[0] - width/2, m.Middle[1] - width/2, width}}
}
