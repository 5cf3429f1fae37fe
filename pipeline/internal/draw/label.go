package draw

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
	"github.com/paulmach/orb"
)

// The files label*.go place labels and pins, which keep their size on the screen while the map grows and
// shrinks.
//
// Each mark gets a tier: the least size of the map from which it is clear of all marks placed before it.
// It shows from that size on, unless it has a last size, so no two marks overlap at any width of the screen or any zoom.

// The tiers. A map's first view is at least Pixels(t) wide at tier t.
const (
	Always = -40
	Phone  = 2
	Never  = 36
	// widest is the last tier that a map reaches without zooming.
	widest = 7
)

// LabelPixels returns the width of a tier. There are four tiers to each doubling, as in map.js.
func LabelPixels(tier int) float64 { return 230 * math.Exp2(float64(tier)/4) }

// TierOf returns the first tier that is at least so many pixels wide.
func TierOf(pixels float64) int {
	return int(min(max(math.Ceil(4*math.Log2(pixels/LabelPixels(0))-1e-9), Always), Never))
}

// LabelStyle returns the rules that give a map the --tier of its width, and an element of class t3 a --from of 3.
// One of class u3 gets an --until of 3.
func LabelStyle() string {
	var css strings.Builder
	for t := -3; t <= widest; t++ {
		fmt.Fprintf(&css, "@container (min-width: %.1fpx) { .map { --tier: %d } }\n", LabelPixels(t), t)
	}
	for t := Always; t <= Never; t++ {
		fmt.Fprintf(&css, ".t%d{--from:%[1]d}.u%[1]d{--until:%[1]d}", t)
	}
	return css.String()
}

// A Mark is a box that is fixed to a point of the map.
type Mark struct {
	// At is in parts of the first view's width, and Box in pixels from there.
	At  orb.Point
	Box orb.Bound
	// From is the least width of the first view, in pixels, at which the mark may show.
	From float64
	// Until is the width from which it is hidden again, or 0 if there is none.
	Until float64
}

// LabelBox returns the box of a given size about a point.
func LabelBox(x, y, width, height float64) orb.Bound {
	return orb.Bound{Min: orb.Point{x - width/2, y - height/2}, Max: orb.Point{x + width/2, y + height/2}}
}

// A Board holds the marks of one map.
type Board struct{ marks []Mark }

// Reserve keeps later marks clear of one.
func (b *Board) Reserve(m Mark) { b.marks = append(b.marks, m) }

// Choose returns the first option that is clear of other marks on a phone's screen, or else the one that
// is clear on the smallest map. The tier is Never if none is ever clear.
func (b *Board) Choose(options []Mark) (chosen, tier int) {
	tier = Never
	for i, m := range options {
		if t := TierOf(b.clearFrom(m)); t < tier {
			if chosen, tier = i, t; t <= Phone {
				break
			}
		}
	}
	return chosen, tier
}

// Place chooses one of the options, and reserves it unless its tier is Never.
func (b *Board) Place(options []Mark) (chosen, tier int) {
	if chosen, tier = b.Choose(options); tier < Never {
		m := options[chosen]
		m.From = LabelPixels(tier)
		b.Reserve(m)
	}
	return chosen, tier
}

// clearFrom returns the least width from which a mark overlaps no other that shows. A mark in the first
// view must also lie within its edges.
func (b *Board) clearFrom(m Mark) float64 {
	from := m.From
	if (orb.Bound{Max: orb.Point{1, 1}}).Contains(m.At) {
		for i, at := range m.At {
			from = max(from, -m.Box.Min[i]/max(at, 1e-9), m.Box.Max[i]/max(1-at, 1e-9))
		}
	}
	for _, other := range b.marks {
		// The two overlap at the widths between low and high.
		low, high := other.From, cmp.Or(other.Until, math.Inf(1))
		for i := range 2 {
			apart, least, most := m.At[i]-other.At[i], other.Box.Min[i]-m.Box.Max[i], other.Box.Max[i]-m.Box.Min[i]
			switch {
			case apart > 0:
				low, high = max(low, least/apart), min(high, most/apart)
			case apart < 0:
				low, high = max(low, most/apart), min(high, least/apart)
			case least >= 0 || most <= 0:
				high = 0
			}
		}
		if low < high && (m.Until == 0 || low < m.Until) {
			from = max(from, high)
		}
	}
	return from
}

// TextColumns measures text alike in every locale.
var TextColumns = &runewidth.Condition{StrictEmojiNeutral: true}

// TextWidth returns the pixels that a text of 12 px takes in a wide font, such as DejaVu Sans or Verdana.
func TextWidth(text string, bold bool) float64 {
	ems := 0.0
	for _, r := range text {
		switch {
		case strings.ContainsRune(" iljIftr.,'-", r):
			ems += 0.38
		case strings.ContainsRune("mwMWæÆœ%@&", r) || TextColumns.RuneWidth(r) > 1:
			ems += 1.02
		case unicode.IsUpper(r) || r > 0x24f:
			ems += 0.78
		default:
			ems += 0.63
		}
	}
	if bold {
		ems *= 1.15
	}
	return 12 * ems
}
