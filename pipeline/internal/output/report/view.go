package report

import (
	"errors"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strconv"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/result"
)

// A mapView is a map as map.html takes it.
type mapView struct {
	*drawing
	ground
	Title   string
	Credit  string
	Step    int
	Shapes  []shape
	Markers []marker // the best last, so that it lies on top
	Scores  []key
	Keys    []key
	Thinned bool
	Scale   *scale
	// HereX and HereY are the place of the first view in the inset.
	HereX, HereY string
}

// A marker keeps its size on the screen. X and Y are its place in the first view.
type marker struct {
	At   [2]int
	X, Y string
	// Rank is the label of a pin: a center's number, or with Point the letter of a point of the trade-off.
	Rank      string
	Point     bool
	Plot      *disc
	Name, URL string
	// Turn leans a pin away from better ones, and HeadX and HeadY are then the place of its label.
	Turn, HeadX, HeadY int
	View               box
	Routes             string
	Ends               []marker
}

// A key is a line of the legend.
type key struct{ Style, Label string }

// A scale is a scale bar, with its width as a percentage of the map's.
type scale struct{ Width, Label string }

func (b box) String() string { return fmt.Sprintf("%d %d %d %[3]d", b[0], b[1], b[2]) }

func (b box) place(at [2]int) (x, y float64) {
	return float64(at[0]-b[0]) / float64(b[2]), float64(at[1]-b[1]) / float64(b[2])
}

func (b box) marker(at [2]int, name string) marker {
	x, y := b.place(at)
	return marker{At: at, X: percent(x), Y: percent(y), Name: name}
}

func percent(part float64) string { return strconv.FormatFloat(100*part, 'f', 2, 64) + "%" }

// view joins a drawing with its file of one level, for a template that writes to page.
func (d *drawing) view(a *result.Answer, level int, file []byte, page io.Writer) (*mapView, error) {
	if d.Home[2] <= 0 || d.Whole[2] <= 0 || len(d.Centers) != len(a.Centers) || len(d.Tradeoff) != len(a.Tradeoff) {
		return nil, errors.New("it is not this answer's")
	}
	g, err := readGround(file, page)
	if err != nil {
		return nil, err
	}
	v := &mapView{
		drawing: d, Title: "Map of " + a.Graph.Name, Credit: a.Kind().Credit, ground: g, Scale: d.scale(), Markers: d.pins(a),
		Step: d.Details[level].Step, Thinned: d.Details[level].Omitted != nil,
	}
	x, y := d.Whole.place([2]int{d.Home[0] + side/2, d.Home[1] + side/2})
	v.HereX, v.HereY = percent(x), percent(y)
	if len(a.Centers) > 0 {
		best := classes - 1
		for best > 0 && !g.has(scoreLayer+best) {
			best--
		}
		for class := best; class >= 0; class-- {
			label := "≥ " + words.GroupedScore(float64(class)*d.ClassWidth)
			if class == 0 {
				label = "< " + words.GroupedScore(d.ClassWidth)
			}
			if !slices.Contains(d.Details[level].Omitted, scoreLayer+class) {
				v.Scores = append(v.Scores, key{styles[scoreLayer+class], label})
			}
		}
	}
	for _, k := range []struct {
		shown bool
		key
	}{
		{len(a.Centers) > 0, key{"center", "Center, by rank"}},
		{len(a.Tradeoff) > 0, key{"point", "Point of the trade-off"}},
		{len(a.Centers) > 0 && d.Centers[0].Plot != nil, key{"plot", "Plot of " + words.Area(a.Graph.PlotArea)}},
		{len(a.Centers) > 0, key{"route", "Route to a limiting site"}},
		{g.has(siteLayer) || g.has(areaLayer), key{"site", "Site"}},
		{g.has(presumedLayer), key{"presumed", "Presumed home, not mapped"}},
		{g.has(removedLayer), key{"removed", "Road with no candidate"}},
		{g.has(edgeLayer), key{"edge", "Edge of the data"}},
		{g.has(landLayer), key{"border", "Boundary"}},
	} {
		if k.shown {
			v.Keys = append(v.Keys, k.key)
		}
	}
	return v, nil
}

// pins places the markers of the centers, which stand upright, and of the trade-off, which hang down.
// Each leans no more than it must to clear the better ones.
func (d *drawing) pins(a *result.Answer) []marker {
	const stem, head, rivals = 21, 23, 30 // pixels, pixels, pins
	var pins []marker
	var heads [][2]float64
	centers := slices.Concat(a.Centers, a.Tradeoff)
	for i, c := range slices.Concat(d.Centers, d.Tradeoff) {
		m := d.Home.marker(c.At, "")
		m.Rank, m.Point, m.View, m.Routes, m.Plot = centers[i].Label(), i >= len(d.Centers), c.View, c.Routes, c.Plot
		for _, end := range c.Ends {
			m.Ends = append(m.Ends, d.Home.marker(end.At, end.Name))
		}
		x, y := d.Home.place(c.At)
		clearest := -1.0
		for _, turn := range []int{0, 50, -50, 100, -100, 180} {
			if m.Point {
				turn += 180
			}
			sin, cos := math.Sincos(float64(turn) * radian)
			room := float64(head)
			for _, h := range heads[:min(len(heads), rivals)] {
				room = min(room, math.Hypot(x*pixels+stem*sin-h[0], y*pixels-stem*cos-h[1]))
			}
			if room > clearest {
				clearest, m.Turn, m.HeadX, m.HeadY = room, turn, round(stem*sin), round(-stem*cos)
			}
		}
		pins, heads = append(pins, m), append(heads, [2]float64{x*pixels + float64(m.HeadX), y*pixels + float64(m.HeadY)})
	}
	slices.Reverse(pins)
	return pins
}

// scale returns the longest round bar that takes at most a quarter of the first view, true at the
// view's middle. page.js does the same for the other views.
func (d *drawing) scale() *scale {
	if d.Unit <= 0 {
		return nil
	}
	w := float64(d.Home[2])
	metres := w * d.Unit / stretching(d.Unit*math.Hypot(float64(d.Home[0])+w/2, float64(d.Home[1])+w/2))
	bar := math.Pow(10, math.Floor(math.Log10(metres/4)))
	if 5*bar <= metres/4 {
		bar *= 5
	} else if 2*bar <= metres/4 {
		bar *= 2
	}
	if bar >= 1000 {
		return &scale{percent(bar / metres), fmt.Sprintf("%.0f km", bar/1000)}
	}
	return &scale{percent(bar / metres), fmt.Sprintf("%.0f m", bar)}
}

// A picture is the content of PictureFile.
type picture struct {
	Map                *mapView
	Style              template.CSS
	Name, Data, Credit string
	// Rows are the lines of the panel beside the map.
	Rows []row
}

type row struct {
	Y                    int
	Heading, Text, Score string
	Rank                 int
	Key                  *key
}

func newPicture(a *result.Answer, v *mapView, stale bool) picture {
	// The panel has room for eight centers beside a legend of twelve lines.
	mostRanks := min(8, 20-len(v.Scores)-len(v.Keys))
	p := picture{Map: v, Style: template.CSS(mapStyle), Name: shorten(a.Graph.Name, 20), Data: dataDate(a.Graph), Credit: a.Kind().Credit}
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
	case len(a.Centers) == 0:
		add(36, row{Heading: "No candidate"})
	case a.RanksByHaul():
		add(36, row{Heading: "Centers by least haul, and scores"})
	default:
		add(36, row{Heading: "Centers and their scores"})
	}
	for _, c := range a.Centers[:min(len(a.Centers), mostRanks)] {
		add(25, row{Rank: c.Rank, Text: shorten(road(c), 24), Score: words.GroupedScore(c.Score)})
	}
	if len(v.Scores) > 0 {
		add(38, row{Heading: "Best score on each road"})
	}
	for i, k := range slices.Concat(v.Scores, v.Keys) {
		if i == len(v.Scores) {
			y += 14
		}
		add(21, row{Key: &k, Text: k.Label})
	}
	if v.Thinned {
		add(24, row{Text: "Some layers were too large to draw."})
	}
	return p
}
