package report

import (
	"fmt"
	"io/fs"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
)

func scoring(name string, score float64) result.Region {
	a := scattered(name, orb.Point{10, 45}, 2).Answer
	a.Centers[0].Score = score
	r := result.Region{Name: name, ID: name, Status: result.Solved, Answer: a}
	if score == 0 {
		r.Status, a.Centers, a.Graph.NoCandidate = result.NoCandidate, nil, "no plot fits. Try --set plot.area=100"
	}
	return r
}

// withoutMaps returns the first screen of a report, and the rest.
func withoutMaps(t *testing.T, run *result.Run) (first, rest string) {
	t.Helper()
	var page strings.Builder
	if err := Write(&page, run, func(int, string) ([]byte, error) { return nil, fs.ErrNotExist }); err != nil {
		t.Fatal(err)
	}
	_, body, _ := strings.Cut(page.String(), "<main>")
	first, rest, _ = strings.Cut(body, "<section")
	return first, rest
}

func TestTheTableOfRegionsLeadsWithTheBest(t *testing.T) {
	run := &result.Run{Regions: []result.Region{{Name: "Lost", Status: result.Failed}, scoring("Bare", 0), scoring("Low", 1), scoring("High", 2)}}
	for i := range run.Regions {
		run.Regions[i].Provenance = &result.Provenance{Keys: job.Keys{"roads.candidates": "[primary, living_street]"}}
	}
	first, _ := withoutMaps(t, run)
	mustHave(t, first, "classes as primary or living street count", "Visit each place")
	for _, want := range []string{`High</bdi></a> <span class="badge lasting">best`, "Low</bdi></a></th>", "Bare</bdi></a></th>", "Lost</bdi></a></th>"} {
		var found bool
		if _, first, found = strings.Cut(first, want); !found {
			t.Fatalf("%q is missing or out of order", want)
		}
	}
}

func TestWithNoPlaceTheFirstScreenSaysWhatToTry(t *testing.T) {
	first, _ := withoutMaps(t, &result.Run{Regions: []result.Region{scoring("A", 0), scoring("B", 0)}})
	if strings.Count(first, "<code>--set plot.area=100</code>") != 1 || strings.Contains(first, "Visit") {
		t.Errorf("want the advice once, and no visit: %s", first)
	}
}

func TestOnlyTheFirstAssessedPlacesGetACard(t *testing.T) {
	run := &result.Run{Regions: []result.Region{scoring("A", 1)}}
	for i := range 3000 {
		run.Assessed = append(run.Assessed, result.Assessed{
			ID: i, Name: fmt.Sprint("<i>", i), Shape: orb.Point{10.5, 45.25}, Free: math.Inf(1), Fails: []string{"setback:care_home"},
			Breaches: []osmgraph.Breach{{Reason: "setback:care_home", Distance: 80, Setback: 250}},
			Center:   result.Center{Region: "A", RegionID: "A", Reasons: &result.Reasons{SiteClass: "care_home"}},
		})
	}
	_, rest := withoutMaps(t, run)
	mustHave(t, rest, "Setback: care home</bdi> (80\u00a0m away, needs 250\u00a0m)", "mlat=45.250000&amp;mlon=10.500000", `href="#region-1-place-25"`, `id="region-1-place-25"`)
	if n := strings.Count(rest, `class="card assessed"`); n != 25 || len(rest) > 200_000 || strings.Contains(rest, "care_home") || strings.Contains(rest, "<i>1") {
		t.Errorf("got %d cards in %d bytes, or a raw name", n, len(rest))
	}
}

func TestAScenarioDoesNotRepeatTheErrorOfTheBase(t *testing.T) {
	failing := func(name, cause string) result.Scenario {
		return result.Scenario{ScenarioLabel: job.ScenarioLabel{Name: name, Origin: job.Named}, Regions: []result.ScenarioRegion{{ID: "A", Error: cause}}}
	}
	run := &result.Run{Scenarios: []result.Scenario{failing("same", "no file"), failing("other", "no room")}}
	c := compare(run, result.Region{ID: "A", Status: result.Failed, Error: "no file"}, nil)
	if same, other := c.trials[0], c.trials[1]; same.Effect != "Failed, as the base did" || same.Cause != "" || other.Cause != "no room" {
		t.Errorf("got %+v and %+v", same, other)
	}
}
