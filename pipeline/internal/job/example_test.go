package job

import (
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
	"outskirts/pipeline/internal/input"
)

func TestTheWorkedExampleLoadsWithItsFiles(t *testing.T) {
	folder := filepath.Join(fixture.Root(t), "configs", "example")
	j, err := Flags{Input: filepath.Join(folder, "job.yaml")}.Job()
	if err != nil {
		t.Fatal(err)
	}
	if len(j.Regions) != 1 || j.Regions[0].Source[0] != filepath.Join(folder, "delaware.osm.pbf") {
		t.Errorf("got the regions %+v", j.Regions)
	}
	kent := orb.Bound{Min: orb.Point{-75.77, 38.82}, Max: orb.Point{-75.29, 39.37}}
	for path, want := range map[string]int{j.Sites[indexOf(j.Sites, "well")].File: 5, j.Exclude[indexOf(j.Exclude, "floodplain")].File: 2} {
		features, warnings, err := input.ReadFeatures(t.Context(), input.File{Path: path})
		if err != nil || len(features) != want || warnings != nil {
			t.Errorf("%s: got %d features, %v, %v; want %d", path, len(features), warnings, err, want)
		}
		for _, f := range features {
			if b := f.Geometry.Bound(); !kent.Contains(b.Min) || !kent.Contains(b.Max) {
				t.Errorf("%s lies outside the box around Kent County", f.Name)
			}
		}
	}
}
