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
		"Tip", "2.5 ha; 2 own buildings set aside", "MEAN HAUL", "9.0 km, 12 min (without 20% of demand)", " not checked  ",
		"1 of 2 places passes every rule. The land of 1 passing place was not checked", "1 row repeats",
	} {
		if strings.Count(out.String(), want) != 1 {
			t.Errorf("want %q once in:\n%s", want, &out)
		}
	}
}
