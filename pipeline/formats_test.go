package pipeline_test

import (
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

var keepFormat = flag.String("keep-format", "", "store an output of the current format as testdata/format-`N`")

// released lists the formats whose fixtures must never change.
var released = []string{"1", "2"}

// A new format version gets its fixture from: go test ./pipeline -run KeepFormat -keep-format N
func TestKeepFormat(t *testing.T) {
	if *keepFormat == "" {
		t.Skip("it only writes a fixture, when -keep-format asks for one")
	}
	_, o := townJob(t, fixture.Town{Districts: []string{"Alder", "Birch & Elm"}, Blocks: 4})
	if slices.Contains(released, *keepFormat) {
		t.Fatalf("format %s is released, so its fixture stays as it is", *keepFormat)
	}
	o.Set, o.Assess = everyLimit, []string{"10.012,45.012"}
	solved(t, o)
	must(t, os.RemoveAll(filepath.Join(o.Out, ".outskirts")))
	must(t, os.Remove(filepath.Join(o.Out, "report.html")))
	kept := filepath.Join("testdata", "format-"+*keepFormat)
	must(t, os.RemoveAll(kept))
	must(t, os.CopyFS(kept, os.DirFS(o.Out)))
}

func TestEveryReleasedFormatOpens(t *testing.T) {
	for _, name := range []string{"format-1", "format-2"} {
		kept, out := filepath.Join("testdata", name), filepath.Join(t.TempDir(), "out")
		want := centers(t, kept)
		must(t, os.CopyFS(out, os.DirFS(kept)))
		pipeline.SetVersion(t, "a later release") // so that the graphs are read, and no result is reused
		for _, r := range solved(t, pipeline.Options{Input: out, Out: out}) {
			if r.Reused {
				t.Errorf("%s: %s was not solved", name, r.Name)
			}
		}
		same := func(a, b centerFeature) bool {
			p, q := a.Properties, b.Properties
			return p.Region == q.Region && p.Rank == q.Rank && p.Way == q.Way && p.RoadName == q.RoadName &&
				math.Abs(p.Score-q.Score) < 1e-6 && math.Abs(p.Straight-q.Straight) < 0.01 &&
				math.Abs(p.HaulMean-q.HaulMean) < 0.01 && math.Abs(p.MainRoad-q.MainRoad) < 0.01
		}
		if got := centers(t, out); len(want) < 4 || !slices.EqualFunc(got, want, same) {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
		if exists(kept, "assessed.geojson") {
			type places struct {
				Features []struct {
					Properties struct{ Score, Percentile float32 }
				}
			}
			got, stored := decode[places](t, out, "assessed.geojson"), decode[places](t, kept, "assessed.geojson")
			if !slices.Equal(got.Features, stored.Features) {
				t.Errorf("%s: got the assessed places %v, want %v", name, got, stored)
			}
		}
		compared := decode[struct {
			Previous string
			Changes  []struct{ Kind string }
		}](t, out, "run.json")
		if compared.Previous == "" || len(compared.Changes) > 0 {
			t.Errorf("%s: against its own run.json: %+v", name, compared)
		}
	}
}
