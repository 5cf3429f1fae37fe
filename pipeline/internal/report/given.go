package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
	"outskirts/internal/words"
	"outskirts/pipeline/internal/draw"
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

// givenMarks show assessed places on a map: a dot for each, and a pin and an outline for those in the table.
type givenMarks struct {
	Passing, Failing, Outlines string
	Pins                       []pin
	// Many makes the dots small, so that they do not hide the map.
	Many bool
}

// middleOf returns the point that stands for a place.
func middleOf(a *result.Assessed) orb.Point {
	if draw.Width(a.Shape.Bound()) > 180 {
		return orb.Point{a.Lon, a.Lat}
	}
	return a.Shape.Bound().Center()
}

func givenDots(p draw.Projection, unit float64, places []result.Assessed) givenMarks {
	pens := [2]draw.Pen{{Unit: unit}, {Unit: unit}}
	for i := range places {
		pens[min(len(places[i].Fails), 1)].Dot(p.At(middleOf(&places[i])))
	}
	return givenMarks{Passing: string(pens[0].Data), Failing: string(pens[1].Data), Many: len(places) > 500}
}

func (v *mapView) placeGiven(p draw.Projection, unit float64, t *givenTable) {
	v.Given = givenDots(p, unit, t.All)
	ink := draw.Pen{Unit: unit}
	for _, row := range t.Rows {
		at, extent := p.At(middleOf(row.Assessed)), geom.Box(nil)
		draw.EachPart(row.Shape, func(points []orb.Point, _ bool) {
			points = p.AppendLine(nil, points)
			ink.Line(points)
			extent = extent.Union(geom.Box(points))
		})
		g := pin{marker: marker{At: draw.Snap(at, unit), Name: shorten(row.Title(), 80), Rank: row.Key(), Style: row.Verdict()}}
		g.View = draw.BoxOf(draw.Square(extent.Extend(at), 2, max(draw.LeastView, unit*draw.Side/16)), unit)
		_, g.Tier = v.board.Place([]draw.Mark{{At: v.Home.Place(g.At), Box: draw.LabelBox(0, 0, 17, 17)}})
		v.Given.Pins = append(v.Given.Pins, g)
	}
	for i, g := range v.Given.Pins {
		v.write(marker{At: g.At, Name: g.Name, Style: "parcel-name"}, 10, max(draw.LabelPixels(g.Tier), 260*math.Sqrt(float64(i+1))))
	}
	v.Given.Outlines = string(ink.Data)
	slices.Reverse(v.Given.Pins)
}
