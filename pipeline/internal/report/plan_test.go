package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/travel"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

const depot = "<b>Depot</b> | *east*"

// planned returns a scene with an existing facility east of its roads, and with two new facilities or none.
func planned(fresh int) *result.Solution {
	s := scattered("x", orb.Point{10, 45}, 300)
	s.Centers, s.Places = s.Centers[:fresh], s.Places[:fresh]
	s.Settings.Objective, s.Settings.Plan = decide.MostCovered, &decide.Planning{New: fresh, Within: measure.Reach{Value: 20000}}
	trip := func(km float64) travel.Trip { return travel.Trip{Metres: 1000 * km, Minutes: 2 * km} }
	steps := []decide.PlanFigures{
		{Mean: trip(24), Served: 1, Covered: 0.49, LowestScore: float64(result.None), LeastClearance: float64(result.None)},
		{New: 1, Mean: trip(16), Served: 1, Covered: 0.75, LowestScore: 3000, LeastClearance: 900},
		{New: 2, Mean: trip(12), Served: 1, Covered: 0.9, LowestScore: 2925, LeastClearance: 800},
	}[:fresh+1]
	plan := decide.Plan{PlanFigures: steps[fresh], Optimal: true, Steps: steps, ByCover: true}
	for i, place := range s.Places {
		plan.Facilities = append(plan.Facilities, decide.Facility{Point: place.Point, Amount: float64(50 - 20*i), Mean: trip(9), Longest: trip(30)})
		plan.Tradeoff = append(plan.Tradeoff, decide.PlanFigures{New: 2, Mean: trip(float64(10 + 9*i)), Served: 1, LowestScore: float64(500 + 2900*i)})
	}
	plan.Facilities = append(plan.Facilities, decide.Facility{Name: depot, Existing: true, Point: orb.Point{10.22, 45}, Amount: 20, Mean: trip(7), Longest: trip(8)})
	for i, road := range s.Stretches {
		s.Allocation = append(s.Allocation, decide.Allocation{From: road.Line[7], Facility: i % len(plan.Facilities)})
	}
	s.Graph.Demand = &osmgraph.DemandInfo{Points: 300, Amount: 100, By: "distance"}
	s.SetPlan(&plan)
	return s
}

func summaryOf(t *testing.T, a *result.Answer) string {
	t.Helper()
	var text strings.Builder
	if err := WriteSummary(&text, &result.Run{Regions: []result.Region{{Name: "x", Status: result.Solved, Answer: a}}}); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestThePagesTellAPlan(t *testing.T) {
	const answer = "Two new facilities bring 90% of the demand within 20 km, up from 49%. The plan is proven best."
	ranked := []string{"hortlist", "Best place", "best center", "by rank", "Spacing", "o candidate<", "No place was found", "<b>Depot"}
	for fresh, c := range map[int]struct{ page, summary, never []string }{
		2: {
			page: []string{`finding"><bdi>` + unbroken(answer), "&lt;b&gt;Depot", "Existing facility</li>", "New facility</li>", "further facility buys", "Plan B: lowest score 3,400", "new facility 2 of 2"},
			summary: []string{
				"# Outskirts\n\n" + answer, "| New facility 2 | new | 30 | 30% | 9.0 km, 18 min | 30.0 km, 60 min |",
				`| &lt;b&gt;Depot&lt;/b&gt; \| \*east\* | existing | 20 | 20% |`, "| 2 (this plan) | 2,925 | 800 m | 12.0 km, 24 min | 90% |",
			},
		},
		0: {
			page: []string{"49% of the demand is within", "Existing facility</li>"}, summary: []string{"| existing | 20 | 100% |"},
			never: []string{"New facility</li>", "further facility", "costs in haul", "A card for each", "Route to a", "## Centers", "## New", "proven"},
		},
	} {
		s := planned(fresh)
		files, _ := drawn(t, s)
		_, page, _ := strings.Cut(written(t, s.Answer, files, 1), "<body>")
		summary := summaryOf(t, s.Answer)
		for text, wanted := range map[string][]string{page: c.page, summary: c.summary} {
			for _, want := range wanted {
				if !strings.Contains(text, want) {
					t.Errorf("%d new: %q is missing", fresh, want)
				}
			}
		}
		for _, wrong := range slices.Concat(ranked, c.never) {
			if strings.Contains(strings.ReplaceAll(page, "Road with no candidate", "")+summary, wrong) {
				t.Errorf("%d new: a page says %q", fresh, wrong)
			}
		}
		if many := written(t, s.Answer, files, 4); !strings.Contains(many, "4 regions each have a plan") || strings.Count(many, `class="spot"`) != 4*fresh {
			t.Errorf("%d new: the overview of four regions does not count their plans, or mark each new facility", fresh)
		}
	}
}

func TestTheMapHasEachCatchment(t *testing.T) {
	_, d := drawn(t, planned(2))
	for i, want := range []int{100, 100, 100} {
		c := d.Catchments[i]
		if dots, at := strings.Count(c.Dots, "h0"), d.Home.Place(c.At); dots != want || min(at[0], at[1]) < 0 || max(at[0], at[1]) > 1 {
			t.Errorf("facility %d has %d dots, want %d; it lies at %v of the first view", i, dots, want, at)
		}
	}
	files, _ := drawn(t, planned(0))
	if _, err := draw.Read(&result.Answer{}, func(name string) ([]byte, error) { return files[name], nil }); err == nil {
		t.Error("a plan's map was taken for an answer without one")
	}
}

func TestNeighboursDifferInColour(t *testing.T) {
	var row []result.Facility
	for i := range 30 {
		row = append(row, result.Facility{Lon: float64(i) / 10})
	}
	all := hues(row)
	for i := range len(all) - hueCount + 1 {
		if run := slices.Compact(slices.Sorted(slices.Values(all[i : i+hueCount]))); len(run) != hueCount {
			t.Fatalf("facilities %d on share colours: %v", i, all)
		}
	}
}

func TestTheStepsAreDrawnToScale(t *testing.T) {
	r := section{Region: result.Region{Answer: planned(2).Answer}}
	heights := func() (all []string) {
		for _, p := range r.StepsChart().Points {
			all = append(all, p.X+" "+p.Y+" "+p.Label)
		}
		return all
	}
	if got, want := heights(), []string{"0.00% 51.00% 49%", "50.00% 25.00% 75%", "100.00% 10.00% 90%"}; !slices.Equal(got, want) {
		t.Errorf("by cover: got %q, want %q", got, want)
	}
	r.Plan.ByCover, r.Plan.Steps[0].Mean = false, result.None // as without an existing facility; the axis ends at 20 km
	if got, want := heights(), []string{"50.00% 20.00% 16.0 km", "100.00% 40.00% 12.0 km"}; !slices.Equal(got, want) {
		t.Errorf("by haul: got %q, want %q", got, want)
	}
}

func TestAPlanThatWasNotFoundIsNoShortlist(t *testing.T) {
	s := planned(0)
	s.Plan, s.Allocation, s.Settings.Plan.New, s.Graph.NoCandidate = nil, nil, 2, "the limit is too low"
	files, _ := drawn(t, s)
	_, page, _ := strings.Cut(written(t, s.Answer, files, 1), "<body>")
	if !strings.Contains(page, "No plan was found") || !strings.Contains(page, "No plan: <bdi>the limit is too low") {
		t.Error("the page does not say that there is no plan, and why")
	}
	for _, wrong := range []string{"hortlist", "Spacing", "Ranking", "Places farthest"} {
		if strings.Contains(page, wrong) {
			t.Errorf("the page says %q", wrong)
		}
	}
}
