package pipeline_test

import (
	"context"
	"fmt"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/fixture"
)

// A tab shows a report in Chromium. Its test fails if the page logs anything or asks for anything.
type tab struct {
	*testing.T
	ctx context.Context
}

func openReport(t *testing.T, out string, scripts bool) tab {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(fixture.Tool(t, "chromium")), chromedp.WindowSize(1360, 1000),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-smooth-scrolling", true))
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(out, "report.html"))}).String()
	var mu sync.Mutex
	var seen []string
	ctx, stop := context.WithTimeout(context.WithoutCancel(t.Context()), 2*time.Minute)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx, chromedp.WithListener(func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			seen = append(seen, e.Request.URL)
		case *runtime.EventExceptionThrown:
			seen = append(seen, e.ExceptionDetails.Exception.Description)
		case *runtime.EventConsoleAPICalled:
			seen = append(seen, fmt.Sprint("console.", e.Type))
		case *log.EventEntryAdded:
			seen = append(seen, e.Entry.Text)
		}
	}))
	t.Cleanup(func() {
		closeTab()
		quit()
		stop()
		mu.Lock()
		defer mu.Unlock()
		if !slices.Equal(seen, []string{address}) {
			t.Errorf("requests and console messages: %q, want only the page itself", seen)
		}
	})
	_, err := chromedp.Call(ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: !scripts})
	must(t, err)
	b := tab{t, ctx}
	b.do(chromedp.Navigate(address))
	return b
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	must(b, chromedp.Do(b.ctx, steps...))
}

// ask evaluates a JavaScript expression, which may call the functions one and all to look up CSS selectors.
func ask[T any](b tab, expression string, args ...any) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](
		"((one, all) => "+fmt.Sprintf(expression, args...)+")(s => document.querySelector(s), s => [...document.querySelectorAll(s)])"))
	must(b, err)
	return value
}

// await waits for what the browser does in its own time.
func (b tab) await(condition string, args ...any) {
	b.Helper()
	for range 500 {
		if ask[bool](b, condition, args...) {
			return
		}
		time.Sleep(20 * time.Millisecond)
	}
	b.Fatalf("never true: "+condition, args...)
}

type screenBox struct{ X, Y, Width, Height float64 }

func (r screenBox) middle() (x, y float64) { return r.X + r.Width/2, r.Y + r.Height/2 }

func (b tab) box(selector string) screenBox {
	b.Helper()
	return ask[screenBox](b, "one(%q).getBoundingClientRect().toJSON()", selector)
}

func (b tab) click(selector string) {
	b.Helper()
	b.do(chromedp.MouseClickXY(b.box(selector).middle()))
}

// pin returns the place on the screen that a pin of the first region points at.
func (b tab) pin(rank int) orb.Point {
	b.Helper()
	return ask[orb.Point](b, `(m => [m.e, m.f])(one('#region-1 .pin[data-rank="%d"] path').getScreenCTM())`, rank)
}

func (b tab) pinsApart() float64 {
	p, q := b.pin(1), b.pin(2)
	return math.Hypot(p[0]-q[0], p[1]-q[1])
}

func (b tab) near(what string, got, want, tolerance float64) {
	b.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		b.Errorf("%s: %g, want %g", what, got, want)
	}
}

// checkScale measures from the first center to the second with the scale bar.
func (b tab) checkScale(found []centerFeature) {
	b.Helper()
	var length float64
	var unit string
	_, err := fmt.Sscan(ask[string](b, "one('#region-1 .scale text').textContent"), &length, &unit)
	must(b, err)
	length *= map[string]float64{"m": 1, "km": 1000}[unit]
	bar := ask[float64](b, "one('#region-1 .scale rect').getBBox().width")
	want := geo.Distance(found[0].Geometry.Coordinates, found[1].Geometry.Coordinates)
	b.near("metres by the scale bar", b.pinsApart()/bar*length, want, want/200)
}

func (b tab) wheel(x, y float64, modifiers int64) {
	b.Helper()
	_, err := chromedp.Call(b.ctx, input.DispatchMouseEvent, input.DispatchMouseEventParams{
		// A DeltaX of 0 would be left out of the message, and Chromium requires one.
		Type: "mouseWheel", X: x, Y: y, DeltaX: 1, DeltaY: -50, Modifiers: modifiers,
	})
	must(b, err)
}

func TestReportInChromium(t *testing.T) {
	_, o := townJob(t, threeDistricts)
	found := centers(t, solved(t, o)[0].Folder)
	b := openReport(t, o.Out, true)
	b.click(`.overview tbody a[href="#region-1"]`)
	b.await("scrollY > 0 && one('#region-1 .map').checkVisibility({contentVisibilityAuto: true})")
	apart, size := b.pinsApart(), b.box("#region-1 .pin path")
	b.checkScale(found)

	b.click(`#region-1 [aria-label="Zoom in"]`)
	b.near("pixels between pins after zooming in", b.pinsApart(), 2*apart, 0.5)
	b.near("a pin's height after zooming in", b.box("#region-1 .pin path").Height, size.Height, 0.1)
	b.checkScale(found)

	frame, before := b.box("#region-1 .map"), b.pin(1)
	x, y := frame.middle()
	road := b.box("#region-1 .ground .removed")
	b.do(chromedp.DragAndDropXY(x, y, x+60, y-40))
	b.near("a pin dragged right", b.pin(1)[0]-before[0], 60, 1)
	b.near("a pin dragged up", b.pin(1)[1]-before[1], -40, 1)
	b.near("the roads dragged right", b.box("#region-1 .ground .removed").X-road.X, 60, 1)

	before = b.pin(1)
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	b.near("a pin after the right arrow", b.pin(1)[0]-before[0], -frame.Width/5, 1)
	b.do(chromedp.KeyEvent("0"))
	b.near("pixels between pins after 0", b.pinsApart(), apart, 0.5)

	const ctrl = 2
	b.wheel(x, y, ctrl)
	b.await("one('#region-1 .map.moved') !== null")
	b.checkScale(found)
	zoomed, scrolled := b.pinsApart(), ask[float64](b, "scrollY")
	b.wheel(x, y, 0)
	b.await("scrollY <= %g", scrolled-50)
	b.near("pixels between pins after the wheel alone", b.pinsApart(), zoomed, 0.1)

	selected := func(want ...string) {
		t.Helper()
		if got := ask[[]string](b, "all('.pin.selected, tr.selected, [aria-pressed=true]').map(e => e.tagName + e.closest('[data-rank]').dataset.rank)"); !slices.Equal(got, want) {
			t.Errorf("selected: %q, want %q", got, want)
		}
	}
	b.click(`#region-1 tr[data-rank="2"] .number`)
	selected("svg2", "TR2", "BUTTON2")
	x, y = b.box("#region-1 .map").middle()
	b.near("the selected pin across", b.pin(2)[0], x, 1)
	b.near("the selected pin down", b.pin(2)[1], y, 1)
	b.do(chromedp.DragAndDropXY(x+90, y+90, x+30, y+50))
	b.click(`#region-1 [aria-label="Zoom in"]`)
	b.near("the selected pin across, after zooming", b.pin(2)[0], x, 1)
	b.near("the selected pin down, after zooming", b.pin(2)[1], y, 1)
	b.checkScale(found)
	b.do(chromedp.Focus(`#region-1 tr[data-rank="3"] button`), chromedp.KeyEvent(kb.Enter))
	selected("svg3", "TR3", "BUTTON3")
	b.click("#region-1 .pin.selected text")
	selected()
	b.near("pixels between pins with nothing selected", b.pinsApart(), apart, 0.5)
}

func TestReportWithoutScripts(t *testing.T) {
	_, o := townJob(t, threeDistricts)
	found := centers(t, solved(t, o)[0].Folder)
	b := openReport(t, o.Out, false)
	b.click(`.overview tbody a[href="#region-1"]`)
	b.await("scrollY > 0 && one('#region-1 .map').checkVisibility({contentVisibilityAuto: true})")
	if ask[bool](b, "all('.tools, .hint').some(e => e.checkVisibility())") {
		t.Error("controls that need scripts are shown")
	}
	b.checkScale(found)
	text := ask[string](b, "one('#region-1').innerText")
	wants := []string{"Alder", "Date of the data unknown", "Setback: home", "Rules used", "© OpenStreetMap contributors"}
	for _, c := range found {
		wants = append(wants, fmt.Sprintf("%.5f, %.5f", c.Geometry.Coordinates[1], c.Geometry.Coordinates[0]))
	}
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

func TestReportKeepsNamesText(t *testing.T) {
	names := []string{`</title></svg></script><b id=made>"'&amp;{{.}}`, "منطقة الشمال", "朝阳区"}
	dir, o := townJob(t, threeDistricts)
	job := "regions:\n"
	for _, name := range names {
		job += fmt.Sprintf("  - {name: %q, source: town.osm}\n", name)
	}
	fixture.Write(t, dir, "job.yaml", job)
	solved(t, o)
	names = append(names, "<i id=made>")
	fixture.Write(t, dir, "broken.osm", "<b id=made>")
	fixture.Write(t, dir, "job.yaml", job+"  - {name: <i id=made>, source: broken.osm}\n")
	solve(t, o)
	b := openReport(t, o.Out, true)
	if got := ask[[]string](b, "all('section h2').map(e => e.textContent)"); !slices.Equal(got, names) {
		t.Errorf("headings: %q, want %q", got, names)
	}
	if ask[bool](b, "one('#made') !== null") {
		t.Error("a name became an element")
	}
	if got := ask[string](b, "getComputedStyle(one('#region-2 h2 bdi')).direction"); got != "rtl" {
		t.Errorf("an Arabic name runs %s", got)
	}
	for selector, want := range map[string]string{"#changes": "<i id=made>: Newly failed.", "#failures": "broken.osm"} {
		if got := ask[string](b, "one(%q).textContent", selector); !strings.Contains(got, want) {
			t.Errorf("%s: %q, want %q in it", selector, got, want)
		}
	}
}

// On this lane, score and haul both equal the distance from the house. The limit is 4 km.
func TestTheTradeoffChart(t *testing.T) {
	const kilometres = 6378.137 * math.Pi / 180 / 10
	_, o := laneJob(t, "centers: 1\ntradeoff: 3\nhaul: {max_mean: 4000}\nplot: {area: 20000}", lane(0, 0.1, 0))
	solved(t, o)
	for _, c := range []struct {
		scripts bool
		width   int64
	}{{false, 360}, {true, 1360}} {
		b := openReport(t, o.Out, c.scripts)
		b.do(chromedp.EmulateViewport(c.width, 1000))
		b.await("(one('.axes').scrollIntoView(), one('.axes > svg').checkVisibility({contentVisibilityAuto: true}))")
		// read gives the value at the middle of a mark, by the first and last labels of an axis.
		read := func(mark, labels, side string) float64 {
			return ask[float64](b, `((ticks, at) => (([a, z]) => a.value + (at(one(%q)) - a.at) / (z.at - a.at) * (z.value - a.value))(
				[ticks[0], ticks.at(-1)].map(e => ({at: at(e), value: +e.textContent.replace(",", "")}))))(
				all(%q), e => (r => r.%s)(e.getBoundingClientRect()))`, mark, labels, side)
		}
		haul := func(mark string) float64 { return read(mark, ".axes .across:not(.heading)", "x + r.width / 2") }
		score := func(mark string) float64 { return read(mark, ".axes .up", "y + r.height / 2") }
		b.near("the haul of point C", haul(`.axes [data-rank="C"] path`), kilometres, 0.1)
		b.near("the score of point C", score(`.axes [data-rank="C"] path`), 1000*kilometres, 100)
		b.near("the limit", haul(".axes line.limit"), 4, 0.1)
		b.near("the haul of center 1", haul(`.axes [data-rank="1"] path`), 4, 0.1)
		b.near("the score of center 1", score(`.axes [data-rank="1"] path`), 4000, 100)
		if !ask[bool](b, "all('table:not(.rules *), .axes text').map(e => e.getBoundingClientRect()).every(r => r.left >= 0 && r.right <= %d)", c.width) {
			t.Errorf("the chart or a table is wider than %d pixels", c.width)
		}
		if !c.scripts {
			continue
		}
		b.click(`.axes [data-rank="B"] path`)
		if got := ask[string](b, "one('.map .pin.selected').textContent + one('tr.selected button').textContent"); got != "BB" {
			t.Errorf("selected on the map and in the table: %q", got)
		}
		var metres float64
		_, err := fmt.Sscanf(ask[string](b, "one('#region-1 .scale text').textContent.replace(' km', '000 m')"), "%g m", &metres)
		must(t, err)
		diameter := b.box(`.map .plot.selected`).Width / ask[float64](b, "one('#region-1 .scale rect').getBBox().width") * metres
		b.near("the plot's diameter by the scale bar", diameter, 2*math.Sqrt(20000/math.Pi), 2)
	}
}
