package pipeline_test

import (
	"fmt"
	"html"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// metresPerDegree is the length of a degree on the equator, where a lane lies.
const metresPerDegree = 6378137 * math.Pi / 180

func (b tab) reveal(selector string) {
	b.Helper()
	b.await("(e => (e.scrollIntoView(), e.checkVisibility({contentVisibilityAuto: true})))(one(%q))", selector)
}

// collisions names the texts and the heads of pins that overlap within a figure, and counts all that show.
func (b tab) collisions(figure string) (pairs []string, shown int) {
	b.Helper()
	type mark struct {
		Name string
		screenBox
	}
	marks := ask[[]mark](b, `all(%q).filter(e => e.checkVisibility()).map(e => (r => r.width === 0 ? null :
		e.matches(".label") ? {name: e.textContent, ...r.toJSON()} : {name: e.textContent, x: r.x + r.width / 2 - 8, y: r.y + r.height / 2 - 8, width: 16, height: 16}
		)(e.getBoundingClientRect())).filter(Boolean)`, figure+" :is(.tiered, .axes .pin) text")
	for i, p := range marks {
		for _, q := range marks[:i] {
			if p.X < q.X+q.Width && q.X < p.X+p.Width && p.Y+1 < q.Y+q.Height && q.Y+1 < p.Y+p.Height {
				pairs = append(pairs, p.Name+" and "+q.Name)
			}
		}
	}
	return pairs, len(marks)
}

func TestReportLabelsKeepApart(t *testing.T) {
	dir := t.TempDir()
	job := fmt.Sprintf("spacing: 200\ncenters: 8\nhaul: {}\nregions: [{source: %q, split: {admin_level: 8}}]\n", fixture.Path(t, "data", "osm", "liechtenstein.osm.pbf"))
	o := pipeline.Options{Input: fixture.Write(t, dir, "job.yaml", job), Out: filepath.Join(dir, "out")}
	vaduz := fmt.Sprint("#region-", 1+slices.IndexFunc(solve(t, o), func(r pipeline.Region) bool { return r.Name == "Vaduz" }))
	b := openReport(t, o.Out, true)
	for _, width := range []int64{320, 390, 700, 1000, 1360} {
		b.do(chromedp.EmulateViewport(width, 1000))
		for _, figure := range []string{".overview .frame", vaduz + " .frame", vaduz + " .axes"} {
			b.reveal(figure)
			for _, key := range []string{"0", "+", "+", "+"} {
				ask[bool](b, "(one(%q)?.click(), true)", figure+` [data-key="`+key+`"]`)
				if pairs, shown := b.collisions(figure); pairs != nil || shown < 3 {
					t.Errorf("%s at %d pixels, after %s: %d marks show, and these overlap: %q", figure, width, key, shown, pairs)
				}
			}
		}
		if got := ask[int64](b, "document.documentElement.scrollWidth"); got > width {
			t.Errorf("the page is %d pixels wide on a screen of %d", got, width)
		}
	}
	homes := ask[map[string]string](b, `Object.fromEntries(all(".overview .title").map(e => [e.textContent,
		all(".region").find(r => r.isPointInFill(new DOMPoint(...e.closest(".mark").dataset.at.split(" "))))?.textContent ?? ""]))`)
	for name, home := range homes {
		if name != home {
			t.Errorf("%s is written in %q", name, home)
		}
	}
	if len(homes) != 11 {
		t.Errorf("%d of the 11 municipalities are named", len(homes))
	}
}

// The lane has a house at its west end, so its score is its length, and its first 250 m are too near.
func TestReportNamesThePointedRoad(t *testing.T) {
	const name = `"><i id=made>Triq Ħal: 5% + &amp;`
	_, o := laneJob(t, "centers: 1", strings.Replace(lane(0, 0.05, 0), "</way>", `<tag k="name" v="`+html.EscapeString(name)+`"/></way>`, 1))
	solved(t, o)
	b := openReport(t, o.Out, true)
	b.reveal("#region-1 .frame")
	says := func(want string) {
		t.Helper()
		b.await("(e => e.hidden ? '' : e.textContent)(one('.readout') ?? {hidden: true}) === %q", want)
	}
	score := name + fmt.Sprintf("Score 5,%.0f, at the best point of this stretch", 0.05*metresPerDegree-5000)
	x, y := b.box(".ground .s5").middle()
	b.do(chromedp.MouseEvent("mouseMoved", x, y+3))
	says(score)
	b.do(chromedp.MouseEvent("mouseMoved", b.box(".ground .removed").X+8, y))
	says(name + "No candidate. Setback: home")
	b.do(chromedp.MouseEvent("mouseMoved", x, y+40))
	says("")
	for _, touch := range []input.DispatchTouchEventParams{
		{Type: "touchStart", TouchPoints: []*input.TouchPoint{{X: x, Y: y + 12}}}, {Type: "touchEnd", TouchPoints: []*input.TouchPoint{}},
	} {
		_, err := chromedp.Call(b.ctx, input.DispatchTouchEvent, touch)
		must(t, err)
	}
	says(score)
}

func (b tab) pages(width, height float64) int {
	b.Helper()
	pdf, err := chromedp.Call(b.ctx, page.PrintToPDF, page.PrintToPDFParams{PaperWidth: width, PaperHeight: height})
	must(b, err)
	return len(regexp.MustCompile(`/Type /Page\b`).FindAll(pdf.Data, -1))
}

// The job has more rules, and more left unchecked, than a page can hold.
func TestReportPrintsEachCardOnOnePage(t *testing.T) {
	keys := "centers: 3\nplot: {area: 20000}\nhaul: {}\npeople: {}\ntruck: {weight: 26}\nabout: {not_checked: [" + strings.Repeat("a matter that takes many words to name, ", 60) + "floods]}\nexclude:\n"
	for i := range 30 {
		keys += fmt.Sprintf("  rule_with_a_long_name_%d: {tags: {made: up%[1]d}, setback: 100}\n", i)
	}
	_, o := laneJob(t, keys, lane(0, 0.02, 0, 0.008, 0.02))
	found := centers(t, solved(t, o)[0].Folder)
	b := openReport(t, o.Out, true)
	b.reveal(".card")
	radius := math.Sqrt(20000 / math.Pi)
	var metres float64
	row := ask[[]string](b, "[...one('.card tbody tr').cells].map(e => e.textContent)")
	_, err := fmt.Sscanf(row[2], "%g m", &metres)
	must(t, err)
	if row[0] != "ahome" || row[3] != "250 m" || !strings.Contains(ask[string](b, "one('.card').innerText"), "none within 5 km") {
		t.Errorf("the first rule is %q, or no rule lacks an object", row)
	}
	// The plot lies beside the lane, midway between two houses.
	b.near("metres to the nearest home", metres, math.Hypot(0.006*metresPerDegree, radius)-radius, 5)
	_, err = fmt.Sscanf(ask[string](b, "one('.close-up .scale').textContent"), "%g m", &metres)
	must(t, err)
	perUnit := metres / ask[float64](b, "one('.close-up .scale rect').getBBox().width")
	b.near("the plot's radius by the scale", perUnit*ask[float64](b, "one('.close-up .plot').r.baseVal.value"), radius, 1)
	b.near("the setback by the scale", perUnit*ask[float64](b, "one('.setback.lived use').getAttribute('stroke-width') / 2"), 250, 2)

	for name, inches := range map[string][2]float64{"A4": {8.27, 11.69}, "Letter": {8.5, 11}, "A4 on its side": {11.69, 8.27}} {
		ask[bool](b, "(window.print = () => {}, one('.print').click(), true)")
		if got := b.pages(inches[0], inches[1]); got != 1 {
			t.Errorf("%s: one card takes %d pages", name, got)
		}
		with := b.pages(inches[0], inches[1])
		ask[bool](b, "one('.cards').hidden = true")
		if without := b.pages(inches[0], inches[1]); with-without != len(found) {
			t.Errorf("%s: %d pages with %d cards, and %d without", name, with, len(found), without)
		}
		ask[bool](b, "one('.cards').hidden = false")
	}
	_, err = chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"})
	must(t, err)
	b.do(chromedp.EmulateViewport(688, 1000)) // A4 within its margins
	if cut := ask[[]string](b, "all('.card, .facts, .close, .clearances, .people-table').filter(e => e.scrollHeight > e.clientHeight + 1 || e.scrollWidth > e.clientWidth + 1)"+
		".map(e => [e.className, e.scrollWidth - e.clientWidth, e.scrollHeight - e.clientHeight].join())"); len(cut) > 0 {
		t.Errorf("these parts of cards are cut off, by so many pixels across and down: %q", cut)
	}
}

func TestReportShowsTheBestGivenPlaces(t *testing.T) {
	dir, o := laneJob(t, "centers: 1\nassess: places.csv", lane(0, 0.05, 0))
	places := "name,lon,lat\n"
	for i := range 150 {
		places += fmt.Sprintf("<i id=made>%d,%g,0.0001\n", i, 0.0003*float64(i+1))
	}
	fixture.Write(t, dir, "places.csv", places)
	solved(t, o)
	b := openReport(t, o.Out, true)
	b.reveal(".given-places")
	text := ask[string](b, "one('.given-places').innerText")
	// The first seven lie within 250 m of the house, and the last is 5,009 m from it.
	for _, want := range []string{"143 of 150", "the best 100", "<i id=made>149", "5,009"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%.400s", want, text)
		}
	}
	if got := ask[[]int](b, "['.given-places tbody tr', '.map .pin.passes', '#made'].map(s => all(s).length)"); !slices.Equal(got, []int{100, 100, 0}) {
		t.Errorf("rows, pins and names taken for markup: %v", got)
	}
	b.click(".given-places tbody button")
	x, _ := b.box(".map .pin.selected circle").middle()
	middle, _ := b.box("#region-1 .map").middle()
	b.near("the selected place across", x, middle, 2)
}
