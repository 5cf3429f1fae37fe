package pipeline_test

import (
	"errors"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

func TestSwappedPlacesAreCaught(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	for place, want := range map[string]string{
		"45.02,10.03": "fits with lon and lat swapped; write 10.03,45.02",
		fixture.Write(t, dir, "all.csv", "lon,lat\n45.02,10.03\n"):                           "all.csv: 1 of its 1 features lie over 50 km from any road, but fit with lon and lat swapped; check the order",
		fixture.Write(t, dir, "one.csv", "lon,lat\n45.02,10.03\n10.03,45.02\n10.04,45.02\n"): "one.csv: 1 of its 3 features lie over 50 km from any road, but fit with lon and lat swapped; check those rows",
	} {
		o.Assess = []string{place}
		if r := solve(t, o)[0]; !strings.Contains(r.Error+strings.Join(r.Warnings, "\n"), want) {
			t.Errorf("%s: got %q and %q", place, r.Error, r.Warnings)
		}
	}
}

func TestAFolderTakesGeoPackageButNotAssess(t *testing.T) {
	_, o := townJob(t, threeDistricts)
	solved(t, o)
	for _, again := range []pipeline.Options{{Input: o.Input, Out: o.Out, GeoPackage: true}, {Input: o.Out, Out: o.Out, Set: []string{"geopackage=false"}}, {Input: o.Out, Out: o.Out, GeoPackage: true}} {
		if r := solved(t, again)[0]; !r.Reused {
			t.Errorf("%+v solved a region again", again)
		}
	}
	for _, wrong := range []pipeline.Options{{Input: o.Out, Out: o.Out, Assess: []string{"10,45"}}, {Input: o.Out, Out: o.Out, Set: []string{"assess=[10, 45]"}}} {
		if _, err := pipeline.Solve(t.Context(), wrong); !errors.Is(err, pipeline.ErrUsage) {
			t.Errorf("%+v: got %v", wrong, err)
		}
	}
}
