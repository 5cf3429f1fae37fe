package pipeline_test

import (
	"fmt"
	"html"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

var markup = regexp.MustCompile(`(?s)<style>.*?</style>|<script>.*?</script>|<[^>]*>`)

// prose returns the words of a folder's report, and its summary.
func prose(t *testing.T, out string) (report, summary string) {
	t.Helper()
	report = html.UnescapeString(markup.ReplaceAllString(fixture.Read(t, out, "report.html"), " "))
	return strings.Join(strings.Fields(report), " "), fixture.Read(t, out, "summary.md")
}

// wantPhrases checks how often a text has each phrase.
func wantPhrases(t *testing.T, text string, counts map[string]int) {
	t.Helper()
	for phrase, want := range counts {
		if got := strings.Count(text, phrase); got != want {
			t.Errorf("%q is there %d times, want %d", phrase, got, want)
		}
	}
	if t.Failed() {
		t.Log(text)
	}
}

// job writes the strip and a job with some keys, and returns the options to run that.
func (s *strip) job(t *testing.T, keys string) (dir string, o pipeline.Options) {
	t.Helper()
	dir = t.TempDir()
	fixture.Write(t, dir, "strip.osm", `<osm version="0.6">`+s.nodes.String()+s.ways.String()+"</osm>")
	job := fixture.Write(t, dir, "job.yaml", "centers: 1\nregions: [{source: strip.osm, coverage: none}]\nroads: {min_network: 0}\n"+keys)
	return dir, pipeline.Options{Input: job, Out: filepath.Join(dir, "out")}
}

// The center lies at the road's end, with its plot due north or south. A building lies beyond that, and
// must be found whether or not it is a home as well.
func TestTheRulesForPlotsHaveTheirClearances(t *testing.T) {
	const keys = "plot: {area: 20000}\nexclude: {building: {tags: {building: '*'}, plot_only: true}, mast: {tags: {man_made: mast}, plot_only: true}}"
	for _, kind := range []string{"barn", "house"} {
		s := newStrip()
		s.box("building="+kind, stripEnd+400, stripEnd+420, 300)
		s.box("man_made=mast", stripEnd+5100, stripEnd+5120, 300)
		s.way("highway=residential", stripEnd+410, 0, stripEnd+410, 1500) // it joins a road of its own
		_, o := s.job(t, keys)
		solved(t, o)
		c := decode[struct {
			Regions []struct {
				Centers []struct {
					Lon, Lat   float64
					Clearances []struct {
						Rule     string
						Distance float64 `json:"distance_m"`
					}
				}
			}
		}](t, o.Out, "run.json").Regions[0].Centers[0]
		got := map[string]float64{}
		for _, clearance := range c.Clearances {
			got[clearance.Rule] = clearance.Distance
		}
		if want := 400 - plotRadius(20000); math.Abs(got["building"]-want) > 0.5 {
			t.Errorf("%s: the clearances at %g, %g are %v, want %g m to the building", kind, c.Lon, c.Lat, got, want)
		}
		report, _ := prose(t, o.Out)
		wantPhrases(t, report, map[string]int{"mast none within 5 km": 1, "building 320 m": 1, "No plot may lie here": 1})
	}
}

func TestAGapIsNoRoad(t *testing.T) {
	s := &strip{ids: map[[2]float64]int{}}
	s.way("highway=secondary", 0, 0, 5300, 0)
	s.box("building=house", -9720, -9700, 5)
	_, o := s.job(t, "")
	solved(t, o)
	report, summary := prose(t, o.Out)
	const parts = "5.3 km by road, then a straight gap of 9.7 km"
	wantPhrases(t, report, map[string]int{"15.0 km by road": 0, parts: 3, "15.0 km from a home: " + parts: 2, "Gap from the road to the site": 1})
	wantPhrases(t, summary, map[string]int{"home, 15.0 km: " + parts: 1})

	// On the map, the route and the gap each have their own length.
	m := decode[struct {
		Unit    float64 `json:"unit_m"`
		Centers []struct{ Routes, Gaps string }
	}](t, o.Out, "strip", "map.json")
	for path, want := range map[string]float64{m.Centers[0].Routes: 5300, m.Centers[0].Gaps: 9700} {
		var x, y, dx, dy float64
		_, err := fmt.Sscan(strings.NewReplacer("m", "", "-", " -").Replace(path), &x, &y, &dx, &dy)
		if got := m.Unit * math.Hypot(dx, dy); err != nil || math.Abs(got-want) > 2*m.Unit {
			t.Errorf("the path %q is %g m long, want %g: %v", path, got, want, err)
		}
	}
}

func TestTheFirstScreenSaysWhatTheHaulLeavesOut(t *testing.T) {
	s := newStrip()
	s.way("highway=secondary", 40_000, 0, 44_000, 0) // an island, with one house of five
	for _, x := range []float64{-3000, 200, 300, 40_000} {
		s.box("building=house", x, x+10, 5)
	}
	_, o := s.job(t, "haul: {from: homes}\ntradeoff: off")
	solved(t, o)
	report, summary := prose(t, o.Out)
	overview, _, _ := strings.Cut(report, "Overview ↑")
	wantPhrases(t, overview, map[string]int{"leaves out as much as 20% of the demand": 1, "leaves out 20% of the demand": 1, "In strip, 20% of the demand lies over 2 km": 1})
	wantPhrases(t, report, map[string]int{"Demand connected by road 80%": 1, "served": 0})
	wantPhrases(t, summary, map[string]int{"(leaves out 20% of the demand)": 1})
}

func TestWhatARuleChecksIsNotListedAsUnchecked(t *testing.T) {
	const rules = "exclude: {slope: {tags: {natural: scree}}, aquifer: {tags: {natural: spring}, checks: groundwater}}\n"
	for _, preset := range []string{"", "preset: landfill\n", "preset: india-landfill\n"} {
		_, o := newStrip().job(t, preset+rules)
		solved(t, o)
		report, summary := prose(t, o.Out)
		// The warning of an idle rule, the rules' table, the card and "Checked by rules" name the slope, and nothing else may.
		wantPhrases(t, report, map[string]int{"slope": 4, "groundwater": 1, "Checked by rules groundwater; slope": 1})
		wantPhrases(t, summary, map[string]int{"Not checked: slope": 0, "groundwater": 0})
		if !strings.Contains(report, "geology") {
			t.Errorf("%q: geology went with groundwater", preset)
		}
	}
}

func TestRowsOfOnePlaceShowOnce(t *testing.T) {
	dir, o := newStrip().job(t, "")
	o.Assess = []string{fixture.Write(t, dir, "places.csv", "name,lon,lat\nTip,10.1,0\nPit,10.1,0\nTip,10.1,0\nTip,10.001,0\nTip,10.1,0\n")}
	solved(t, o)
	report, summary := prose(t, o.Out)
	const count = "2 of 3 places pass every rule. 2 rows repeat"
	wantPhrases(t, report, map[string]int{count: 2, "✓ Tip": 1, "✕ Tip": 1, "✓ Pit": 1})
	wantPhrases(t, summary, map[string]int{count: 1, "| Tip |": 2, "| Pit |": 1})
	wantPhrases(t, fixture.Read(t, o.Out, "assessed.csv"), map[string]int{`"Tip",`: 4})
}

func TestAFailedRegionsResultsAreNoFinding(t *testing.T) {
	dir, o := newStrip().job(t, "assess: [{lon: 10.1, lat: 0}]")
	solved(t, o)
	must(t, os.WriteFile(filepath.Join(dir, "strip.osm"), []byte("<osm"), 0o666))
	solve(t, o)
	report, summary := prose(t, o.Out)
	for _, text := range []string{report, summary} {
		wantPhrases(t, text, map[string]int{"meets every rule": 0, "meet every rule": 0, "passes every rule": 0, "1 region solved": 0, "1 solved": 0})
	}
	wantPhrases(t, report, map[string]int{"No region has a current result": 1, "Stale: Unnamed road": 1, "only a stale verdict": 2})
	wantPhrases(t, summary, map[string]int{"The results of 1 region are stale": 1, "| stale |": 1, "yes (stale)": 1})
}
