package report

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/result"
)

var (
	unseen = regexp.MustCompile(`(?s)<style>.*?</style>|<script>.*?</script>|<[^>]*>`)
	blanks = regexp.MustCompile(`(\s|\x{a0}|&nbsp;)+`)
)

// pages returns what a reader sees of a run with one solution, by file.
func pages(t *testing.T, s *result.Solution, change func(*result.Run)) map[string]string {
	t.Helper()
	files, _ := drawn(t, s)
	run := &result.Run{Regions: []result.Region{{Name: "x", Status: result.Solved, Answer: s.Answer}}}
	if change != nil {
		change(run)
	}
	var report, summary strings.Builder
	if err := Write(&report, run, func(_ int, name string) ([]byte, error) { return files[name], nil }); err != nil {
		t.Fatal(err)
	}
	if err := WriteSummary(&summary, run); err != nil {
		t.Fatal(err)
	}
	all := map[string]string{"report": report.String(), "summary": summary.String(), "map": string(files[PictureFile])}
	for name, text := range all {
		all[name] = blanks.ReplaceAllString(unseen.ReplaceAllString(text, " "), " ")
	}
	return all
}

func wantTexts(t *testing.T, all map[string]string, wanted map[string][]string) {
	t.Helper()
	for name, texts := range wanted {
		for _, want := range texts {
			if !strings.Contains(all[name], want) {
				t.Errorf("the %s lacks %q:\n%s", name, want, all[name])
			}
		}
	}
}

// traded returns a scene whose centers are also the points of its trade-off. Each has these further figures.
func traded(objective string, score float64, figures ...[]measure.Figure) *result.Solution {
	s := scattered("x", orb.Point{10, 45}, 2)
	s.Settings.Objective, s.Graph.Demand = objective, &osmgraph.DemandInfo{Points: 1, Amount: 1}
	for i := range s.Centers {
		c := &s.Centers[i]
		c.Score, c.Measures = score-float64(i), slices.Concat(figures[i], []measure.Figure{{Field: measure.MeanHaul, Value: float64(8000 - 2000*i)}})
		point := *c
		point.Rank, point.HaulLimit = 2-i, &measure.Reach{}
		s.Tradeoff = append([]result.Center{point}, s.Tradeoff...)
	}
	s.TradeoffPlaces = s.Places
	return s
}

func clearOf(metres float64) []measure.Figure {
	return []measure.Figure{{Field: measure.Clearance, Value: metres}}
}

func TestEveryScoreHasItsClearanceBesideIt(t *testing.T) {
	plan := func(score float64) *result.Solution {
		s := planned(2)
		s.Settings.Objective = ""
		for i := range s.Centers {
			s.Centers[i].Score, s.Centers[i].Measures = score, append(s.Centers[i].Measures, clearOf(287)...)
		}
		for _, f := range []*result.PlanFigures{&s.Plan.PlanFigures, &s.Plan.Steps[1], &s.Plan.Steps[2], &s.Plan.Tradeoff[0], &s.Plan.Tradeoff[1]} {
			f.LowestScore, f.LeastClearance = result.Optional(score), 287
		}
		return s
	}
	ranked := func(objective string) func(float64) *result.Solution {
		return func(score float64) *result.Solution { return traded(objective, score, clearOf(287), clearOf(287)) }
	}
	scores := regexp.MustCompile(`1,?43[12]`)
	for kind, scene := range map[string]func(float64) *result.Solution{
		"farthest": ranked(""), "least haul": ranked(measure.LeastHaul), "clearest": ranked(measure.Clearest), "plan": plan,
	} {
		s := scene(1432)
		for name, text := range pages(t, s, func(run *result.Run) {
			run.CompareWith(&result.Run{Started: time.Unix(1, 0), Regions: []result.Region{{Name: "x", Status: result.Solved, Answer: scene(2000).Answer}}})
			run.Assessed = []result.Assessed{{Shape: s.Places[0].Point, Center: s.Centers[0]}}
		}) {
			found := scores.FindAllStringIndex(text, -1)
			if len(found) == 0 && (kind != "plan" || name != "map") {
				t.Errorf("%s: the %s has no score", kind, name)
			}
			for _, at := range found {
				if after := text[at[1]:min(len(text), at[1]+32)]; !strings.Contains(after, "287 m") && !strings.HasSuffix(text[:at[0]], "287 m ") {
					t.Errorf("%s: the %s has a bare score: %s", kind, name, text[max(0, at[0]-60):at[1]]+after)
				}
			}
		}
	}
}

func TestAResultWithoutClearanceStillShows(t *testing.T) {
	all := pages(t, traded("", 1432, nil, nil), nil)
	wantTexts(t, all, map[string][]string{"report": {"1,432 score", "Nearest site: 0 m direct"}, "summary": {"| 1 | 1432 | ["}, "map": {"1,432"}})
	for name, text := range all {
		if strings.Contains(strings.ToLower(text), "clearance") {
			t.Errorf("the %s speaks of a clearance", name)
		}
	}
}

func TestThePagesSpeakOfTheClearest(t *testing.T) {
	s := traded(measure.Clearest, 1432, clearOf(800), clearOf(720))
	s.Centers[1].Score, s.Tradeoff[0].Score = 5000, 5000
	const trade = "Point B has the greatest clearance, 800 m, at a mean haul of 8.0 km. Point A has the shortest haul: there, giving up 10% of the clearance cuts the mean haul by 25%."
	all := pages(t, s, nil)
	wantTexts(t, all, map[string][]string{
		"report":  {"It has the greatest clearance.", "Centers, by greatest clearance", "Clearance (metres in a straight line)", "over 10 cm more clearance", trade},
		"summary": {"ranked by greatest clearance, not by score", trade}, "map": {"By greatest clearance"},
	})
	if chart := (&section{Region: result.Region{Answer: s.Answer}}).Chart(); len(chart.Steps) != 2 || chart.Up[len(chart.Up)-1].Label != "1,000" {
		t.Errorf("the chart does not go by clearance: %+v", chart)
	}
}
