package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

// A marker keeps its size on the screen. Its text is written DX and DY pixels from its point. It shows once
// the map has the size of its Tier; see label.go in package draw.
type marker struct {
	At           [2]int
	Name, URL    string
	DX, DY, Tier int
	// Until is the tier from which it is hidden again, or 0 if there is none.
	Until int
	// Below is a second line.
	Below string
	// Dot says that the point itself is marked. Leader is the end of a line from the point to a distant text, or nil.
	Dot    bool
	Leader *[2]int
	// Stale says that it marks a result that is out of date.
	Stale bool
	// Style is its class in map.css. Rank is the rank of the pin that it belongs to, if any.
	Style, Rank string
}

// A pin points at a center, a point of the trade-off or a given place. Its Rank is written on its head.
type pin struct {
	marker
	Point        bool
	Turn         int
	Outline      string
	View         draw.Box
	Plot         *draw.Disc
	Routes, Gaps string
	Ends         []draw.Name
}

// Position returns the attributes that put a marker at a point: x and y for the first view, and data-at
// for map.js.
func (v *mapView) Position(at [2]int) template.HTMLAttr {
	p := v.Home.Place(at)
	return template.HTMLAttr(fmt.Sprintf(`x="%s" y="%s" data-at="%d %d"`, percent(p[0]), percent(p[1]), at[0], at[1]))
}

// leaning returns the end of a line that is turned clockwise from upright, by degrees.
func leaning(turn, length float64) [2]int {
	sin, cos := math.Sincos(turn * draw.Radian)
	return [2]int{draw.Round(length * sin), draw.Round(-length * cos)}
}

// reserveControls keeps marks out from under the buttons, the scale bar, the credit and the inset.
func (v *mapView) reserveControls() {
	v.board.Reserve(draw.Mark{At: orb.Point{1, 0}, Box: draw.LabelBox(-27, 59, 38, 102)})
	v.board.Reserve(draw.Mark{At: orb.Point{1, 1}, Box: draw.LabelBox(-96, -12, 192, 18)})
	v.board.Reserve(draw.Mark{At: orb.Point{0.025, 1}, Box: draw.LabelBox(25, -23, 54, 26)})
	for _, x := range []float64{0.12, 0.2} {
		v.board.Reserve(draw.Mark{At: orb.Point{x, 1}, Box: draw.LabelBox(0, -14, 50, 9)})
	}
	for i := 0; i < 16 && v.Specks != ""; i++ {
		at := orb.Point{float64(v.Inset[0]+4+i%4*6) / 100, float64(v.Inset[1]+4+i/4*6) / 100}
		v.board.Reserve(draw.Mark{At: at, Box: draw.LabelBox(0, 0, 46, 46)})
	}
}

// pinsOf returns a pin for each center of an answer, and then for each point of its trade-off.
func (v *mapView) pinsOf(a *result.Answer) (pins []pin) {
	centers := slices.Concat(a.Centers, a.Tradeoff)
	for i, s := range slices.Concat(v.Centers, v.Tradeoff) {
		pins = append(pins, pin{marker: marker{At: s.At, Rank: centers[i].Label()}, Point: i >= len(v.Centers), View: s.View, Routes: s.Routes, Gaps: s.Gaps, Plot: s.Plot, Ends: s.Ends})
	}
	return pins
}

// placePins places the pins, which must be ordered with the best first. Pins stand upright, but those of the trade-off
// hang down. A pin leans if it would otherwise hide a better one on a phone's screen. If no angle helps, it shows as a
// dot until the map is large enough.
func (v *mapView) placePins(pins []pin) {
	const head = 23 // pixels
	for _, p := range pins {
		v.board.Reserve(draw.Mark{At: v.Home.Place(p.At), Box: draw.LabelBox(0, 0, 5, 5)})
	}
	var stems []draw.Mark
	for i, p := range pins {
		turns, lengths := []int{0, 45, -45, 90, -90, 135, -135, 180}, []int{21, 42}
		if p.Point {
			turns, lengths = []int{180, 90, -90, 0}, lengths[:1]
		}
		at := v.Home.Place(p.At)
		var options []draw.Mark
		for _, length := range lengths {
			for _, turn := range turns {
				end := leaning(float64(turn), float64(length))
				options = append(options, draw.Mark{At: at, Box: draw.LabelBox(float64(end[0]), float64(end[1]), head, head)})
			}
		}
		chosen, tier := v.board.Choose(options)
		length := lengths[chosen/len(turns)]
		p.Turn, p.Tier, p.Outline = turns[chosen%len(turns)], tier, "m0 0-8.5-14a11 11 0 1 1 17 0z"
		switch {
		case p.Point:
			p.Style, p.Outline = "point", "m0 0-4-12h-5v-18h18v18h-5z"
		case length > lengths[0]:
			p.Outline = fmt.Sprintf("m0 0-3-%.1fa11 11 0 1 1 6 0z", float64(length)-10.6)
		}
		if i == 0 && !p.Point {
			p.Style, p.Tier = cmp.Or(p.Style, "best"), draw.Always
		}
		end, from := leaning(float64(p.Turn), float64(length)), draw.LabelPixels(p.Tier)
		p.DX, p.DY = end[0], end[1]
		v.board.Reserve(draw.Mark{At: at, Box: options[chosen].Box, From: from})
		stems = append(stems, draw.Mark{At: at, Box: orb.Bound{}.Extend(options[chosen].Box.Center()).Pad(3), From: from})
		v.Pins = append(v.Pins, p)
	}
	for _, stem := range stems {
		v.board.Reserve(stem)
	}
	slices.Reverse(v.Pins)
}

// Shows reports whether a marker can show on the map.
func (v *mapView) Shows(t marker) bool {
	return t.Tier <= v.Shown && (v.Live() || t.Until == 0 || t.Until > v.Shown)
}

// write places a marker's text beside its point and returns its tier, or leaves it out if it would overlap
// others at every size of the map. from is the least width of the map at which it may show. gaps are the
// distances to try, in pixels. If the gap is over 10, a line joins the text to its point.
func (v *mapView) write(t marker, from float64, gaps ...float64) int {
	t.Name = shorten(t.Name, 28)
	width := draw.TextWidth(t.Name, t.Style == "town" || t.Style == "tip") + 6
	sides := []orb.Point{{0, -1}, {0, 1}, {1, 0}, {-1, 0}, {1, -0.7}, {-1, -0.7}, {1, 0.7}, {-1, 0.7}}
	end, until := draw.Never, 0.0
	if t.Until != 0 {
		end, until = t.Until, draw.LabelPixels(t.Until)
	}
	var options []draw.Mark
	for _, gap := range gaps {
		for _, s := range sides {
			options = append(options, draw.Mark{At: v.Home.Place(t.At), Box: draw.LabelBox(s[0]*(gap+width/2), s[1]*(gap+8), width, 16), From: from, Until: until})
		}
	}
	chosen, tier := v.board.Place(options)
	if tier < end {
		middle := options[chosen].Box.Center()
		t.DX, t.DY, t.Tier = draw.Round(middle[0]), draw.Round(middle[1]), tier
		if gap, s := gaps[chosen/len(sides)], sides[chosen%len(sides)]; gap > 10 {
			t.Leader = &[2]int{draw.Round(s[0] * (gap + 3)), draw.Round(s[1] * (gap + 3))}
		}
		v.Texts = append(v.Texts, t)
		if t.Style == "town" { // no later name may hide its dot
			v.board.Reserve(draw.Mark{At: v.Home.Place(t.At), Box: draw.LabelBox(0, 0, 5, 5), From: draw.LabelPixels(tier), Until: until})
		}
	}
	return min(tier, end)
}

// placeTips labels the sites that limit each pin. The labels show only while the pin is selected, when the
// map has zoomed to the pin's view.
func (v *mapView) placeTips() {
	for _, p := range slices.Backward(v.Pins) {
		for _, end := range p.Ends {
			v.write(marker{At: end.At, Name: end.Text, Style: "tip", Rank: p.Rank}, draw.LabelPixels(0)*float64(v.Home[2])/float64(max(1, p.View[2])), 6)
		}
	}
}

// placeTowns labels the towns, the most important first. More of them show as the map grows, about one for
// each square of 130 pixels. On a map too small for a name right beside its point, the first few names are placed
// farther away, with a line to the point. No name shows before that of a more important town nearby.
func (v *mapView) placeTowns(towns []draw.Name) {
	const first, nearby = 4, 0.15 // nearby is a fraction of the first view's width
	tiers := make([]int, len(towns))
	for i, town := range towns {
		t := marker{At: town.At, Name: town.Text, Style: "village", Dot: true}
		if v.Ground == nil {
			t.Style = "patched"
		} else if town.Major {
			t.Style = "town"
		}
		from := 130 * math.Sqrt(float64(i+1))
		for j, greater := range towns[:i] {
			// A more important name does not delay this one if it never shows, or once zooming has moved it off the
			// screen.
			if apart := planar.Distance(v.Home.Place(town.At), v.Home.Place(greater.At)); apart < nearby && tiers[j] < draw.Never {
				from = max(from, min(draw.LabelPixels(tiers[j]), draw.Pixels/2/apart))
			}
		}
		tiers[i] = v.write(t, from, 3)
		for i < first && tiers[i] > 1 && tiers[i] != t.Until { // a map of tier 1 fits the smallest phone
			t.Until = tiers[i]
			tiers[i] = v.write(t, from, 3, 18, 34, 50)
		}
	}
}
