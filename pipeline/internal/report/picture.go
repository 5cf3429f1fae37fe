package report

import (
	"bytes"
	"fmt"
	"html/template"
	"slices"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

// PictureFile is a region's map as a picture of its own.
const PictureFile = "map.svg"

// Draw returns the files of a region's map, by name. Their bytes depend on the solution alone.
func Draw(s *result.Solution) (map[string][]byte, error) {
	m, files, err := draw.Draw(s)
	if err != nil {
		return nil, err
	}
	files[PictureFile], err = paint(s.Answer, m, func(name string) ([]byte, error) { return files[name], nil }, false)
	return files, err
}

// StalePicture draws PictureFile again, marked as out of date. open returns a file that Draw made.
func StalePicture(a *result.Answer, open func(name string) ([]byte, error)) ([]byte, error) {
	m, err := draw.Read(a, open)
	if err != nil {
		return nil, err
	}
	return paint(a, m, open, true)
}

func paint(a *result.Answer, m *draw.Map, open draw.Opener, stale bool) ([]byte, error) {
	g, err := m.Ground(draw.Medium, open)
	if err != nil {
		return nil, err
	}
	g.Notes = [draw.LayerCount][]byte{}
	svg := bytes.NewBuffer(make([]byte, 0, g.Bytes+1<<15))
	v := newMapView(a, m, &ground{Ground: g, id: "map", shore: m.Shore, page: svg}, draw.Medium, nil)
	v.Shown = draw.TierOf(draw.Pixels) - 1
	err = templates().ExecuteTemplate(svg, "picture", newPicture(a, v, stale))
	return svg.Bytes(), err
}

// A picture is the content of PictureFile.
type picture struct {
	Map          *mapView
	Style        template.CSS
	Name, Data   string
	HasClearance bool
	// Rows are the lines of the panel beside the map.
	Rows []row
}

type row struct {
	Y             int
	Heading, Text string
	// Score and Clearance are shown in columns. A row that has only these two holds the headings of those columns.
	Score, Clearance string
	Rank             int
	// Style is the class of its mark in map.css. Existing says that the mark is an existing facility's.
	Style    string
	Existing bool
	Key      *key
}

// placeRows has a row for each facility of a plan, or else for each center.
func placeRows(a *result.Answer) (rows []row) {
	for _, c := range a.Centers {
		r := row{Rank: c.Rank, Text: shorten(road(c), 24), Score: words.GroupedScore(c.Score)}
		if a.Plan == nil && c.Clearance() != "" {
			r.Text, r.Clearance = shorten(r.Text, 15), c.Clearance()
		}
		rows = append(rows, r)
	}
	if a.Plan == nil {
		if len(rows) > 0 {
			rows[0].Style = "best"
		}
		return rows
	}
	for i, l := range loads(a) {
		if l.Existing {
			rows = append(rows, row{Existing: true, Text: l.Title})
		}
		rows[i].Style, rows[i].Text, rows[i].Score = l.Hue, shorten(rows[i].Text, 21), l.Share
	}
	return rows
}

func newPicture(a *result.Answer, v *mapView, stale bool) picture {
	// The centers get the room in the panel that the legend leaves. If they need more, the legend's lines move closer
	// together.
	rows, keys, pitch := placeRows(a), len(v.Scores)+len(v.Keys), 20
	room := func() int { return min(9, (464-pitch*keys)/24) }
	if room() < len(rows) {
		pitch = 17
	}
	mostRanks := room()
	if mostRanks < len(rows) {
		mostRanks-- // a line counts the others
	}
	p := picture{Map: v, Style: template.CSS(mapStyle), Name: shorten(a.Graph.Name, 20), Data: dataDate(a.Graph)}
	y := 70
	add := func(height int, r row) {
		y += height
		r.Y = y
		p.Rows = append(p.Rows, r)
	}
	if stale {
		p.Data = "STALE: solve this region again"
	}
	switch {
	case a.Plan != nil:
		add(30, row{Heading: "Facilities and their shares"})
	case len(a.Centers) == 0:
		add(30, row{Heading: "No candidate"})
	case a.Ranking() != "":
		add(30, row{Heading: "By " + a.Ranking()})
	default:
		add(30, row{Heading: "Centers and their scores"})
	}
	if p.HasClearance = len(rows) > 0 && rows[0].Clearance != ""; p.HasClearance {
		add(16, row{Score: "Score", Clearance: "Clearance"})
	}
	for _, r := range rows[:min(len(rows), mostRanks)] {
		add(24, r)
	}
	if len(rows) > mostRanks {
		add(22, row{Text: fmt.Sprintf("and %d more", len(rows)-mostRanks)})
	}
	if len(v.Scores) > 0 {
		add(38, row{Heading: "Best score on each road"})
	}
	for i, k := range slices.Concat(v.Scores, v.Keys) {
		if i == len(v.Scores) {
			y += 14
		}
		add(pitch, row{Key: &k, Text: k.Label})
	}
	if v.Ground.Omitted != nil {
		add(24, row{Text: "Some layers were too large to draw."})
	}
	return p
}
