package pipeline_test

import (
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

func TestAFileThatCannotFitIsNamed(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	points := strings.Repeat("[9,47],", 1_500_000)
	o.Sites = fixture.Write(t, dir, "wells.geojson", `{"type":"MultiPoint","coordinates":[`+points+`[9,47]]}`)
	o.Memory = 256 << 20
	r := solve(t, o)[0]
	if want := "not enough memory for the 1,500,001 points and shapes of wells.geojson"; r.Status != pipeline.Failed ||
		!strings.Contains(r.Error, want) || !strings.Contains(r.Error, "raise --memory") {
		t.Errorf("got %s: %s", r.Status, r.Error)
	}
}

// A solve takes the graphs that it has just made from memory, and any others from their files.
func TestGraphsInMemoryGiveWhatStoredOnesDo(t *testing.T) {
	for _, preset := range []string{"", "transfer-station"} {
		direct := pipeline.Options{
			Input: fixture.Path(t, "data", "osm", "liechtenstein.osm.pbf"), Preset: preset, Assess: []string{"9.52,47.14"}, Out: t.TempDir(),
		}
		solve(t, direct)
		inTwoSteps := direct
		inTwoSteps.Out = t.TempDir()
		_, err := pipeline.Ingest(t.Context(), inTwoSteps)
		must(t, err)
		solve(t, inTwoSteps)
		fixture.SameResults(t, inTwoSteps.Out, fixture.Results(t, direct.Out))
	}
}
