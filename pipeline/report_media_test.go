package pipeline_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"outskirts/internal/fixture"
)

func (b tab) holds(what, condition string, args ...any) {
	b.Helper()
	if !ask[bool](b, condition, args...) {
		b.Errorf("not true: %s", what)
	}
}

func (b tab) emulate(media string, features ...*emulation.MediaFeature) {
	b.Helper()
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: media, Features: features})
	must(b, err)
}

// One browser shows a lane with a named house, two assessed places and twelve groups of people.
func TestReportOnEveryMedium(t *testing.T) {
	var groups []string
	for i := range 12 {
		groups = append(groups, fmt.Sprint("group", i))
	}
	columns := strings.Join(groups, ",")
	dir, o := laneJob(t, "centers: 1\npeople: {from: {file: people.csv, amount: pop, groups: ["+columns+"]}}\n"+
		"assess: [{lon: 0.015, lat: 0.0001, name: Far}, {lon: 0.001, lat: 0.0001, name: Near}]",
		strings.Replace(lane(0, 0.02, 0), "</node>", `<tag k="name" v="Old Farm"/></node>`, 1))
	fixture.Write(t, dir, "people.csv", "lon,lat,pop,"+columns+"\n0,0,100"+strings.Repeat(",5", len(groups))+"\n")
	solved(t, o)
	b := openReport(t, o.Out, true)
	const frame, button, pin = "#region-1 .frame", ".given-places button.passes", "#region-1 .pin.passes circle"
	pinsShow := func(where string) {
		t.Helper()
		for _, verdict := range []string{pin, "#region-1 .pin.fails circle"} {
			if width := b.box(verdict).Width; width < 12 {
				t.Errorf("%s: %s is %g pixels wide", where, verdict, width)
			}
		}
	}
	focusShows := func(on string) {
		t.Helper()
		b.holds("the focus is on the screen, on "+on,
			"(e => e.matches(%q) && (r => r.top >= -1 && r.bottom <= innerHeight + 1)(e.getBoundingClientRect()))(document.activeElement)", on)
	}

	b.do(chromedp.EmulateViewport(375, 500))
	b.reveal(frame)
	pinsShow("on a phone")
	b.holds("the page fits a phone", "document.documentElement.scrollWidth <= 375")
	b.holds("each control has 44 pixels", "all('button, summary, .card-link').filter(e => e.checkVisibility()).map(e => e.getBoundingClientRect()).every(r => Math.min(r.width, r.height) > 43.9)")
	b.holds("the card names its nearest object", "one('.clearances').innerText.includes('Old Farm')")

	b.do(chromedp.EmulateViewport(320, 500))
	b.holds("every table fits the smallest phone", "(all('details').forEach(e => e.open = true), all('table:not(.people)').every(e => e.getBoundingClientRect().right <= 320))")

	colour := ask[string](b, "getComputedStyle(one(%q)).fill", pin)
	b.do(chromedp.Focus(button), chromedp.KeyEvent(kb.Enter))
	focusShows(".map")
	b.holds("a selected pin keeps its colour", "getComputedStyle(one('.pin.selected circle')).fill === %q", colour)
	b.do(chromedp.KeyEvent(kb.Escape))
	focusShows(button)
	b.holds("Escape goes back to the first view", "one('.pin.selected, .map.moved') === null")

	b.do(chromedp.Focus(button), chromedp.KeyEvent(kb.Enter))
	ask[bool](b, "(addEventListener('beforeprint', () => window.whole = !one('.map.moved')), window.print = () => {}, one('.print').click(), true)")
	if got := b.pages(11.69, 8.27); got > 2 {
		t.Errorf("a card with twelve groups takes %d pages, want at most 2", got)
	}
	b.holds("the map prints whole, and is zoomed again afterwards", "window.whole && one('.map.moved .pin.selected') !== null")
	b.do(chromedp.KeyEvent(kb.Escape), chromedp.EmulateViewport(1017, 688)) // A4 on its side, within its margins
	b.emulate("print")
	pinsShow("in print")
	b.holds("a map and its heading fit a page", "one('#region-1 figure').getBoundingClientRect().bottom - one('#region-1').getBoundingClientRect().top < 688")
	b.holds("the card of an assessed place stays on one page", "getComputedStyle(one('.card.assessed')).breakInside === 'avoid'")
	b.holds("no part of a card is cut off", "all('.card, .neighbours, .counts').every(e => e.scrollHeight <= e.clientHeight + 1 && e.scrollWidth <= e.clientWidth + 1)")

	b.emulate("screen", &emulation.MediaFeature{Name: "forced-colors", Value: "active"}, &emulation.MediaFeature{Name: "prefers-color-scheme", Value: "dark"})
	b.holds("the close-up has a white ground in forced colours", "getComputedStyle(one('.close-up')).backgroundColor === 'rgb(255, 255, 255)'")
}
