package cli

import (
	"strings"
	"testing"

	"outskirts/pipeline"
)

func TestAPlanHasARowForEachNewFacility(t *testing.T) {
	center := pipeline.Center{Score: 100, Algorithm: "planar", Measures: []pipeline.Measure{
		{Name: "haul_mean_m", Label: "Mean haul", Text: "3.0 km", Headline: true}, {Name: servedShare, Value: 0.5},
	}}
	var out strings.Builder
	printCenters(&out, []pipeline.Region{
		{Name: "a", Status: pipeline.Solved, Centers: []pipeline.Center{center, center}, Plan: &pipeline.Plan{Summary: "Two will do."}},
		{Name: "b", Status: pipeline.Solved, Plan: &pipeline.Plan{Summary: "None is needed."}},
	})
	got := out.String()
	if strings.Count(got, "3.0 km") != 2 || strings.Contains(got, "without") || !strings.Contains(got, "\na #2 ") || !strings.HasSuffix(got, "\n\na: Two will do.\nb: None is needed.\n") {
		t.Errorf("got\n%s", got)
	}
}

func TestTheClearanceStandsBesideEachScore(t *testing.T) {
	measures := []pipeline.Measure{
		{Name: "haul_mean_m", Label: "Mean haul", Text: "3.0 km", Headline: true}, {Name: clearance, Label: "Clearance", Text: "287 m", Headline: true},
	}
	var out strings.Builder
	printSolved(&out, []pipeline.Region{{
		Name: "a", Status: pipeline.Solved, Centers: []pipeline.Center{{Score: 1432, Measures: measures}},
		Assessed: []pipeline.Assessment{{Site: "home", Score: 1432, Measures: measures}},
	}})
	if got := strings.Join(strings.Fields(out.String()), " "); strings.Count(got, "SCORE CLEARANCE") != 2 || strings.Count(got, "1432.0 287 m") != 2 {
		t.Errorf("got\n%s", &out)
	}
}
