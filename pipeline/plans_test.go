package pipeline_test

import (
	"maps"
	"path/filepath"
	"slices"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// plansOf returns each region's plan in run.json.
func plansOf(t *testing.T, out string) (plans []map[string]any) {
	t.Helper()
	for _, r := range decode[struct {
		Regions []struct{ Plan map[string]any }
	}](t, out, "run.json").Regions {
		plans = append(plans, r.Plan)
	}
	return plans
}

func TestAPlanIsTheSameFromAFolderAndWithAnyJobs(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	depots := fixture.Write(t, dir, "depots.csv", "name,lon,lat\nOld yard,10.01,45.01\n")
	keys := []string{"haul.max_ratio=1.2", "facilities.new=2", "facilities.within=1500", "facilities.existing.file=" + depots}
	stored := o
	stored.Out, stored.Set = filepath.Join(dir, "graphs"), keys
	_, err := pipeline.Ingest(t.Context(), stored)
	must(t, err)
	for _, sets := range [][]string{{"objective=farthest"}, {"objective=least_haul", "facilities.new=3"}, {"objective=most_covered", "facilities.within=1000"}} {
		o.Set, o.Jobs, o.Out = slices.Concat(keys, sets), 1, t.TempDir()
		solved(t, o)
		want := fixture.Results(t, o.Out)
		if plans := plansOf(t, o.Out); len(plans) != 3 || slices.ContainsFunc(plans, func(p map[string]any) bool { return p["new"] == nil || p["new"] == 0.0 }) {
			t.Fatalf("%q: got the plans %v", sets, plans)
		}
		many := o
		many.Jobs, many.Out = 7, t.TempDir()
		for what, other := range map[string]pipeline.Options{"7 jobs": many, "the folder": {Input: stored.Out, Out: t.TempDir(), Set: sets}} {
			if solved(t, other); !maps.Equal(fixture.Results(t, other.Out), want) {
				t.Errorf("%q: the results of %s differ", sets, what)
			}
		}
	}
}
