package cli

import (
	"math"
	"strings"
	"testing"

	"outskirts/pipeline"
)

func TestTheTableOfPlacesClaimsNoMoreThanItKnows(t *testing.T) {
	haul := []pipeline.Measure{
		{Name: "haul_mean_m", Label: "Mean haul", Text: "9.0 km", Headline: true}, {Name: "haul_mean_min", Label: "Mean haul", Text: "12 min", Headline: true},
		{Name: "served_share", Value: 0.8},
	}
	var out strings.Builder
	printSolved(&out, []pipeline.Region{{Name: "west", Status: pipeline.NoCandidate, Assessed: []pipeline.Assessment{
		{Index: 0, Name: "Tip", Free: math.NaN(), LandUnchecked: true},
		{Index: 1, Name: "Tip", Free: math.NaN(), LandUnchecked: true, Repeats: true},
		{Index: 2, Name: "Farm", Free: 25_000, OwnBuildings: 2, Measures: haul, Fails: []string{"haul"}},
	}}})
	for _, want := range []string{
		"Tip - 0 m", "2.5 ha; 2 own buildings set aside", "MEAN HAUL", "9.0 km, 12 min (without 20% of demand)", " not checked Farm",
		"1 of 2 places passes every rule. The land of 1 passing place was not checked", "1 row repeats", "no Haul too long",
	} {
		if strings.Count(strings.Join(strings.Fields(out.String()), " "), want) != 1 {
			t.Errorf("want %q once in:\n%s", want, &out)
		}
	}
}

func TestWideResultsFitThePage(t *testing.T) {
	measures := []pipeline.Measure{
		{Name: clearance, Label: "Clearance", Text: "1.3 km", Headline: true}, {Label: "To a main road", Text: "4.0 km", Headline: true},
		{Label: "Homes within 1 km", Text: "12", Headline: true}, {Name: "haul_mean_m", Label: "Mean haul", Text: "28.0 km, 36.7 min", Headline: true},
		{Name: servedShare, Value: 0.87},
	}
	var out strings.Builder
	printSolved(&out, []pipeline.Region{{
		Name: "Sussex County", Status: pipeline.Solved, Plan: &pipeline.Plan{Summary: strings.Repeat("One will do. ", 20)},
		Centers: []pipeline.Center{{Score: 2527.6, Algorithm: "planar", Road: "Wilson Hill Road", Site: "presumed_home", Measures: measures}},
		Assessed: []pipeline.Assessment{{
			Name: "The old town lot", Region: "Sussex County", Site: "presumed_home", Measures: measures, Fails: []string{"setback:home", "setback:presumed_home", "plot"},
		}},
	}})
	for line := range strings.Lines(out.String()) {
		if len(line) > pageWidth+1 {
			t.Errorf("this line is too long:\n%s", line)
		}
	}
	for want, count := range map[string]int{"Setback: presumed home;\n": 1, "No room for the plot\n": 1, "(without 13% of demand)": 1, "do.": 20} {
		if strings.Count(out.String(), want) != count {
			t.Errorf("want %q %d times in:\n%s", want, count, &out)
		}
	}
}
