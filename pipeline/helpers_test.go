package pipeline_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

var threeDistricts = fixture.Town{Districts: []string{"Alder", "Birch", "Cedar"}}

// townJob writes a town and a job that splits it, and returns the options to run that.
func townJob(t *testing.T, tw fixture.Town) (dir string, o pipeline.Options) {
	t.Helper()
	dir = t.TempDir()
	tw.Write(t, dir, "town.osm")
	job := fixture.Write(t, dir, "job.yaml", "centers: 3\nspacing: 1000\nregions: [{source: town.osm, split: {admin_level: 8}}]\n")
	return dir, pipeline.Options{Input: job, Out: filepath.Join(dir, "out")}
}

func solve(t testing.TB, o pipeline.Options) []pipeline.Region {
	t.Helper()
	regions, err := pipeline.Solve(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	if _, isTest := t.(*testing.T); isTest && o.Out != "" {
		holdsSchema(t, o.Out)
	}
	return regions
}

// solved is solve for a job in which every region has a center.
func solved(t testing.TB, o pipeline.Options) []pipeline.Region {
	t.Helper()
	regions := solve(t, o)
	for _, r := range regions {
		if r.Status != pipeline.Solved {
			t.Fatalf("%s: %s %s %q", r.Name, r.Status, r.Error, r.Warnings)
		}
	}
	return regions
}

// The outputs as another program would read them, by the names in the manual.
type (
	runRegion struct {
		Name, Status, Error, Folder string
		Warnings                    []string
		Reused, Stale, Skipped      bool
		GraphReused                 bool `json:"graph_reused"`
		Removed                     []struct {
			Rule   string
			Length float64 `json:"length_m"`
		}
	}
	centerFeature struct {
		Geometry   struct{ Coordinates [2]float64 }
		Properties struct {
			Region, Algorithm, Highway string
			Rank                       int
			Score                      float64
			Verified                   bool
			Way                        int64   `json:"osm_way"`
			RoadName                   string  `json:"road_name"`
			SiteClass                  string  `json:"site_class"`
			SiteName                   string  `json:"site_name"`
			SiteID                     int64   `json:"site_osm_id"`
			RoadDistance               float64 `json:"road_distance_m"`
			Straight                   float64 `json:"straight_distance_m"`
			HaulMean                   float64 `json:"haul_mean_m"`
			MainRoad                   float64 `json:"main_road_m"`
			NearDataEdge               bool    `json:"near_data_edge"`
		}
	}
)

func decode[T any](t testing.TB, elem ...string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(fixture.Read(t, elem...)), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func runJSON(t testing.TB, out string) []runRegion {
	t.Helper()
	return decode[struct{ Regions []runRegion }](t, out, "run.json").Regions
}

func centers(t testing.TB, dir string) []centerFeature {
	t.Helper()
	return decode[struct{ Features []centerFeature }](t, dir, "centers.geojson").Features
}

func exists(elem ...string) bool {
	_, err := os.Lstat(filepath.Join(elem...))
	return err == nil
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
