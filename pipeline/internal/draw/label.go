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
// Each mark gets a tier, which stands for the smallest size of the map at which the mark is clear of all marks placed
// before it. The mark shows from that size on, up to its Until if it has one. So no two marks overlap at any width of
// the screen or any zoom.

// The tiers. At tier t, a map's first view is at least LabelPixels(t) wide.
const (
	Always = -40
	Phone  = 2
	Never  = 36
	// widest is the last tier that a map reaches without zooming.
	widest = 7
)

// LabelPixels returns the width of a tier. There are four tiers to each doubling, as in map.js.
func LabelPixels(tier int) float64 { return 230 * math.Exp2(float64(tier)/4) }

// TierOf returns the first tier that is at least the given number of pixels wide.
func TierOf(pixels float64) int {
	return int(min(max(math.Ceil(4*math.Log2(pixels/LabelPixels(0))-1e-9), Always), Never))
}

// LabelStyle returns CSS rules that set --tier on a map according to its width. They also set --from and --until from
// an element's classes: class t3 sets --from to 3, and class u3 sets --until to 3.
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
	// At is in fractions of the first view's width, and Box is in pixels relative to At.
	At  orb.Point
	Box orb.Bound
	// From is the least width of the first view, in pixels, at which the mark may show.
	From float64
	// Until is the width from which it is hidden again, or 0 if there is none.
	Until float64
}

// LabelBox returns a box of the given size, centered on a point.
func LabelBox(x, y, width, height float64) orb.Bound {
	return orb.Bound{Min: orb.Point{x - width/2, y - height/2}, Max: orb.Point{x + width/2, y + height/2}}
}

// A Board holds the marks of one map.
type Board struct{ marks []Mark }

// Reserve adds a mark that later marks must keep clear of.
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

// clearFrom returns the least width of the map from which a mark overlaps no other visible mark. A mark in the first
// view must also lie within the edges of that view.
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

// TextColumns measures the width of text in the same way in every locale.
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
