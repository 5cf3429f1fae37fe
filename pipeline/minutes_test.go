package pipeline_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"outskirts/internal/fixture"
)

// The lane is 11,132 m long, and is driven at 40 km/h. Its one house is at the west end, with a setback of 250 m.
func TestMinutesShowBesideKilometres(t *testing.T) {
	for _, c := range []struct {
		haul, limitKey, otherKey string
		limit                    float64
		both, report             []string
	}{
		{"{max_mean: 4 km}", "haul_limit_m", "haul_limit_min", 4000,
			[]string{"shortest routes. The least mean of any candidate is 250 m (0.4 min at that place). The mean is limited to 4 km.", "cuts the mean haul by 64%"},
			[]string{"Mean haul (km)", "Limit 4 km<", "4.0 km, 6 min (limit 4 km)", "in force is 4 km, the dashed red line."}},
		{"{by: time, max_mean: 6 min, max_longest: 20 min}", "haul_limit_min", "haul_limit_m", 6,
			[]string{"quickest routes. The least mean of any candidate is 0.4 min (250 m at that place). The mean is limited to 6 min. The longest haul is limited to 20 min.",
				"cuts the mean haul time by 64%"},
			[]string{"Mean haul (min)", "Limit 6 min<", "4.0 km, 6 min (limit 6 min)", "4.0 km, 6 min (limit 20 min)", "in force is 6 min, the dashed red line."}},
	} {
		dir, o := laneJob(t, "centers: 1\ntradeoff: 3\nassess: [[0.02, 0]]\nhaul: "+c.haul, lane(0, 0.1, 0))
		check := func(night string) {
			t.Helper()
			both := slices.Concat(c.both, []string{"4.0 km, 6 min", "2.2 km, 3.3 min", "at a mean haul of 11.1 km, 16.7 min."})
			for name, wants := range map[string][]string{"summary.md": both, "report.html": append(c.report, both...)} {
				text := strings.ReplaceAll(fixture.Read(t, o.Out, name), "\u00a0", " ")
				for _, want := range wants {
					if !strings.Contains(text, want) {
						t.Errorf("%s, %s: %s lacks %q", c.haul, night, name, want)
					}
				}
			}
			for name, want := range map[string]int{"run.json": 4, "tradeoff.geojson": 3, filepath.Join("lane", "tradeoff.geojson"): 3} {
				if text := fixture.Read(t, o.Out, name); strings.Count(text, `"`+c.limitKey+`"`) != want || strings.Contains(text, `"`+c.otherKey+`"`) {
					t.Errorf("%s, %s: %s must have %s %d times, and no %s", c.haul, night, name, c.limitKey, want, c.otherKey)
				}
			}
		}
		solved(t, o)
		check("the first night")
		r := decode[struct {
			Regions []struct {
				Metres       float64 `json:"least_haul_mean_m"`
				Minutes      float64 `json:"least_haul_mean_min"`
				MetresLimit  float64 `json:"haul_limit_m"`
				MinutesLimit float64 `json:"haul_limit_min"`
			}
		}](t, o.Out, "run.json").Regions[0]
		if math.Abs(r.Metres-250) > 0.1 || math.Abs(r.Minutes-0.375) > 0.001 || r.MetresLimit+r.MinutesLimit != c.limit {
			t.Errorf("%s: run.json has %+v", c.haul, r)
		}
		solved(t, o)
		check("an unchanged night")
		fixture.Write(t, dir, "lane.osm", "broken")
		solve(t, o)
		check("a night that fails")
	}
}

func TestTheTrucksRouteOutlastsAnUnchangedNight(t *testing.T) {
	mainRoad := `<node id="3" lon="0" lat="0.01"/><way id="8"><nd ref="1"/><nd ref="3"/><tag k="highway" v="primary"/></way></osm>`
	withMainRoad := strings.Replace(lane(0, 0.1, 0), "</osm>", mainRoad, 1)
	for source, want := range map[string]int{withMainRoad: 1, lane(0, 0.1, 0): 0} {
		_, o := laneJob(t, "centers: 1\nhaul: {}", source)
		for night := range 2 {
			reused := solved(t, o)[0].Reused
			page := fixture.Read(t, o.Out, "report.html")
			if lines, keys := strings.Count(page, `class="truck"`), strings.Count(page, `class="key-truck"`); lines != want || keys != want || reused != (night == 1) {
				t.Errorf("night %d (reused: %v): %d routes and %d keys, want %d", night, reused, lines, keys, want)
			}
		}
	}
}

func TestWhatAHaulLeavesOutStandsUnderIt(t *testing.T) {
	s := newStrip()
	s.way("highway=secondary", 40_000, 0, 44_000, 0) // an island
	for _, x := range []float64{-3000, 200, 300, 40_000} {
		s.box("building=house", x, x+10, 5)
	}
	_, o := s.job(t, "haul: {from: homes}\ntradeoff: off")
	solved(t, o)
	b := openReport(t, o.Out, false)
	for _, width := range []int64{360, 900, 1360} { // the cell is aligned to the left in some, and to the right in others
		b.do(chromedp.EmulateViewport(width, 1000))
		b.await("(one('.centers').scrollIntoView(), one('.centers').checkVisibility({contentVisibilityAuto: true}))")
		apart := ask[float64](b, `(note => (([figure, words]) => Math.min(Math.abs(figure.left - words.left), Math.abs(figure.right - words.right)))(
			[note.previousSibling, note.firstChild].map(text => (r => (r.selectNode(text), r.getBoundingClientRect()))(new Range()))))(one('.centers .left-out'))`)
		b.near("the distance between their edges", apart, 0, 1)
	}
}
