package report

import (
	"fmt"
	"io/fs"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
)

// east returns a center moved by some metres.
func east(c result.Center, metres float64) result.Center {
	p := geo.Move(orb.Point{c.Lon, c.Lat}, metres, 0)
	c.Lon, c.Lat = p[0], p[1]
	return c
}

// probe returns a scenario with these centers, ranked in their order.
func probe(name string, centers ...result.Center) result.Scenario {
	for i := range centers {
		centers[i].Rank = i + 1
	}
	return result.Scenario{
		ScenarioLabel: job.ScenarioLabel{Name: name, Origin: job.Probe, Description: name + " changes"},
		Regions:       []result.ScenarioRegion{{Brief: &result.Brief{Centers: centers}}},
	}
}

func varied(s result.Scenario, value string, number *float64) result.Scenario {
	s.Origin, s.Vary = job.Varied, &job.Variation{Key: "spacing", Value: value, Number: number, Base: new(300.0), Unit: "m"}
	return s
}

// compared returns the report and the summary of a job that has one region several times.
func compared(t *testing.T, s *result.Solution, copies int, all ...result.Scenario) (run *result.Run, page, summary string) {
	t.Helper()
	files, _ := drawn(t, s)
	run = &result.Run{Regions: slices.Repeat([]result.Region{{Name: "x", Status: result.Solved, Answer: s.Answer}}, copies)}
	run.SetScenarios(all)
	var html, markdown strings.Builder
	err := Write(&html, run, func(_ int, name string) ([]byte, error) {
		if files[name] == nil {
			return nil, fs.ErrNotExist
		}
		return files[name], nil
	})
	if err != nil || WriteSummary(&markdown, run) != nil {
		t.Fatal(err)
	}
	_, page, _ = strings.Cut(html.String(), "<body>")
	return run, strings.ReplaceAll(page, "\u00a0", " "), markdown.String()
}

func mustHave(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing", want)
		}
	}
}

func TestTheComparisonTellsFirstPlaceFromTheShortlist(t *testing.T) {
	s := scattered("x", orb.Point{10, 45}, 300)
	one, two := s.Centers[0], s.Centers[1]
	failed, empty := probe("broken", one), probe("empty")
	failed.Regions[0].Error, failed.Regions[0].Stale, empty.Regions[0].NoCandidate = "the file is gone", true, "no road is left"
	run, page, summary := compared(t, s, 1,
		probe("same", one, two), probe("near", east(one, 490)), probe("swap", two, one), probe("far", east(one, 510), east(two, 3000)), empty, failed)
	const line = "holds in 2 of 5 changes as the winner, and in 3 on the shortlist; first place is lost when swap changes, when far changes, and when empty changes; 1 other has no current result."
	if n := strings.Count(page, line); n != 3 { // on the first screen, in the comparison and on the card
		t.Errorf("the winner's line is on the page %d times", n)
	}
	mustHave(t, page, "It holds in 2 of 5 changes on the shortlist; lost when near changes,", ">listed in 3 of 5</span>", "<summary>2 scenarios that choose as the base does",
		"Same place, shifted by 490 m", "the file is gone", "no road is left")
	mustHave(t, summary, "Center 1 "+line, "Of 6 scenarios, 2 keep the base's winner, 2 have another winner, 1 finds no place, and 1 has no current result.",
		"| Far changes | Moves 510 m; center 1 leaves the shortlist |", "center 1 falls to rank 2 |", "| Failed: the file is gone |  |", "| No place: no road is left |",
		"## Failures\n\n- **x**: scenario “broken”: the file is gone", "choose as the base does: “Same changes”, “Near changes”.")
	if strings.Count(page, "badge lasting") != 1 || strings.Contains(summary, "| Same changes |") {
		t.Error("only center 1 holds in most scenarios, and the summary has no row for those that change nothing")
	}
	var keys []string
	for _, trial := range compare(run, run.Regions[0], nil).trials[:4] {
		keys = append(keys, trial.Places[0].Key)
	}
	if !slices.Equal(keys, []string{"1", "1", "2", "A"}) {
		t.Errorf("the winners are marked %q", keys)
	}
}

func TestTheWinnersLieOnTheMapToScale(t *testing.T) {
	s := scattered("x", orb.Point{10, 45}, 300)
	_, page, _ := compared(t, s, 1, probe("far", east(s.Centers[0], 2000)))
	_, d := drawn(t, s)
	_, page, _ = strings.Cut(page, `class="comparison"`)
	pins := regexp.MustCompile(`class="mark pin [^>]*data-at="(-?\d+) (-?\d+)" data-rank="(\w)"`).FindAllStringSubmatch(page, -1)
	if len(pins) != 2 || pins[0][3] != "A" {
		t.Fatalf("the pins are %q", pins)
	}
	var x, y float64
	if _, err := fmt.Sscan(pins[0][1]+" "+pins[0][2], &x, &y); err != nil {
		t.Fatal(err)
	}
	if dx, dy := d.Unit*(x-float64(d.Centers[0].At[0])), d.Unit*(y-float64(d.Centers[0].At[1])); math.Hypot(dx-2000, dy) > 10 {
		t.Errorf("the winner lies %g m east and %g m south of center 1", dx, dy)
	}
	if figure, _, _ := strings.Cut(page, "</figure>"); strings.Contains(figure, `class="`+styles[draw.ScoreLayer+5]) {
		t.Error("the map shows the base's scores")
	}
}

func TestEachNewFacilityHasItsOwnLine(t *testing.T) {
	s := planned(2)
	one, two := s.Centers[0], s.Centers[1]
	all := []result.Scenario{probe("swap", two, one), probe("move", one, east(two, 1500)), probe("more", one, two, east(two, 900)), probe("none")}
	for _, scenario := range all {
		scenario.Regions[0].Plan = s.Plan
	}
	_, page, summary := compared(t, s, 1, all...)
	for _, text := range []string{page, summary} {
		mustHave(t, text, "New facility 1 holds in 3 of 4 changes; lost when none changes.", "New facility 2 holds in 2 of 4 changes; lost when move changes and when none changes.",
			"2 new facilities; loses no. 2 (nearest 1.5 km away)", "3 new facilities; keeps all the base", "0 new facilities; loses no. 1 and no. 2",
			"1 scenario that chooses as the base does", "90%")
		if strings.Contains(text, "hortlist") || strings.Contains(text, "first place") {
			t.Error("a plan has no shortlist and no first place")
		}
	}
}

func TestVaryIsDrawnToScale(t *testing.T) {
	s := scattered("x", orb.Point{10, 45}, 10)
	low := s.Centers[1]
	low.Score = 1000
	points := func(all ...result.Scenario) (got []string) {
		run, _, _ := compared(t, s, 1, all...)
		chart := compare(run, run.Regions[0], nil).Charts()[0]
		for _, p := range chart.Points {
			got = append(got, strings.TrimSpace(p.X+" "+p.Y+" "+p.Label+" "+p.Style))
		}
		return append(got, fmt.Sprint(len(chart.Lines), " lines from ", chart.Across[0].Label))
	}
	// The axes run from 0 to 1,000 m, and from 0 to a score of 4,000.
	got := points(varied(probe("c"), "0.9km", new(900.0)), varied(probe("a", low), "100", new(100.0)))
	if want := []string{"10.00% 75.00% 2", "30.00% 25.00% 1 base", "90.00% 100.00%  missing", "1 lines from 0"}; !slices.Equal(got, want) {
		t.Errorf("numbers: got %q, want %q", got, want)
	}
	got = points(varied(probe("c", s.Centers[0]), "off", nil), varied(probe("a", low), "100", new(100.0)))
	if want := []string{"25.00% 25.00% 1", "75.00% 75.00% 2", "0 lines from off"}; !slices.Equal(got, want) {
		t.Errorf("words: got %q, want %q", got, want)
	}
}

func TestAScenariosNameStaysText(t *testing.T) {
	const name = "<made a=\"\x01\u202e]]>& | *b* [c](d)\n# e"
	s := scattered("x", orb.Point{10, 45}, 10)
	named, failed := probe(name, s.Centers[1]), probe(name+"2")
	named.Origin, failed.Regions[0].Error = job.Named, name
	swept := []result.Scenario{varied(probe(name+"3", s.Centers[1]), name, nil), varied(probe(name+"4"), name, nil)}
	swept[0].Vary.Key, swept[1].Vary.Key = name, name
	for _, regions := range []int{1, 6} {
		_, page, summary := compared(t, s, regions, append(swept, named, failed)...)
		mustHave(t, page+summary, "&lt;made", `&amp; \| \*b\* \[c\](d)`)
		for _, raw := range []string{"<made", "\x01", "\u202e", "\n# e"} {
			if strings.Contains(page, raw) || strings.Contains(summary, raw) {
				t.Errorf("%d regions: a page has %q", regions, raw)
			}
		}
		if strings.Contains(summary, "*b*") || strings.Contains(summary, "[c]") {
			t.Errorf("%d regions: the summary has a name as Markdown", regions)
		}
	}
}

func TestManyScenariosAreFolded(t *testing.T) {
	s := scattered("x", orb.Point{10, 45}, 10)
	var all []result.Scenario
	for i := range 200 {
		all = append(all, varied(probe(fmt.Sprint("s", i), east(s.Centers[0], float64(i%5/4*120*(i+30)))), "", new(float64(i))))
	}
	_, page, summary := compared(t, s, 6, all...)
	// Each of 40 scenarios has a winner of its own, but all of them change the same regions.
	mustHave(t, page, "<summary>39 more scenarios whose", "<summary>15 more scenarios whose result differs", "<summary>160 scenarios that choose as the base does", "at least once in 6 of 6 regions")
	if n := strings.Count(page, "<bdi>S199 changes</bdi>"); n != 7 || len(page) > 2e6 || strings.Count(summary, "| 6: x and 5 more | none |") != 1 {
		t.Errorf("the page has the last scenario %d times in %d bytes; the summary is\n%s", n, len(page), summary)
	}
}

func TestNothingIsComparedWithAStaleBase(t *testing.T) {
	s := scattered("x", orb.Point{10, 45}, 10)
	for _, base := range []result.Region{{Stale: true, Answer: s.Answer}, {Error: "no source"}} {
		run := &result.Run{Regions: []result.Region{base}}
		run.SetScenarios([]result.Scenario{varied(probe("a", s.Centers[1]), "1", new(1.0))})
		var page strings.Builder
		if err := Write(&page, run, func(int, string) ([]byte, error) { return nil, fs.ErrNotExist }); err != nil || WriteSummary(&page, run) != nil {
			t.Fatal(err)
		}
		if mustHave(t, page.String(), "The base has no current result", "| A changes |"); strings.Contains(page.String(), "Moves") || strings.Contains(page.String(), "holds in") {
			t.Error("a scenario is compared with a base that has no current result")
		}
	}
}

func TestAScenarioThatChangesAVerdictIsNotFolded(t *testing.T) {
	s := scattered("x", orb.Point{10, 45}, 10)
	run := &result.Run{Regions: []result.Region{{Name: "x", Answer: s.Answer}}}
	for i, fails := range [][]string{nil, {"plot"}, nil} {
		run.Assessed = append(run.Assessed, result.Assessed{ID: i, Name: fmt.Sprint("Lot ", i), Fails: fails, Center: result.Center{Region: "x"}})
	}
	flipped := probe("a", s.Centers[0])
	flipped.Regions[0].Verdicts = []result.Verdict{{ID: 0, Place: "Lot 0"}, {ID: 1, Place: "Lot 1", Passes: true}, {ID: 2, Place: "Lot 2", Passes: true}}
	run.SetScenarios([]result.Scenario{flipped})
	if rows := comparisons(run)[0].Groups()[0].Rows; len(rows) != 2 || rows[1].Flips != "Now passing: Lot 1. Now ruled out: Lot 0." {
		t.Errorf("the open rows are %+v", rows)
	}
}
