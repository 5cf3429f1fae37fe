package pipeline_test

import (
	"encoding/json"
	"flag"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

var keepFormat = flag.String("keep-format", "", "store an output of the current format as testdata/format-`N`")

// released lists the formats whose fixtures must never change.
var released = []string{"1", "2", "3", "3-plan"}

// A new format version gets its fixture from: go test ./pipeline -run KeepFormat -keep-format N
// With N-plan, the fixture holds a plan.
func TestKeepFormat(t *testing.T) {
	if *keepFormat == "" {
		t.Skip("it only writes a fixture, when -keep-format asks for one")
	}
	_, o := townJob(t, fixture.Town{Districts: []string{"Alder", "Birch & Elm"}, Blocks: 4})
	if slices.Contains(released, *keepFormat) {
		t.Fatalf("format %s is released, so its fixture stays as it is", *keepFormat)
	}
	o.Set, o.Assess = everyLimit, []string{"10.012,45.012"}
	if strings.HasSuffix(*keepFormat, "-plan") {
		o.Facilities, o.Existing = "2", filepath.Join(t.TempDir(), "existing.csv")
		must(t, os.WriteFile(o.Existing, []byte("name,lon,lat\nOld yard,10.001,45.001\n"), 0o644))
	}
	solved(t, o)
	must(t, os.RemoveAll(filepath.Join(o.Out, ".outskirts")))
	must(t, os.Remove(filepath.Join(o.Out, "report.html")))
	kept := filepath.Join("testdata", "format-"+*keepFormat)
	must(t, os.RemoveAll(kept))
	must(t, os.CopyFS(kept, os.DirFS(o.Out)))
}

// copyOfFormat returns the folder of a format's fixture, and a copy of it to work on.
func copyOfFormat(t *testing.T, version string) (kept, out string) {
	t.Helper()
	kept, out = filepath.Join("testdata", "format-"+version), filepath.Join(t.TempDir(), "out")
	must(t, os.CopyFS(out, os.DirFS(kept)))
	return kept, out
}

func TestEveryReleasedFormatOpens(t *testing.T) {
	for _, version := range released {
		kept, out := copyOfFormat(t, version)
		name, want := filepath.Base(kept), centers(t, kept)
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

// A region whose graph is lost cannot be solved again, so all that shows of it is read from its old result.
func TestTheLastGoodResultOfEveryReleasedFormatStays(t *testing.T) {
	type layer struct {
		Features []struct {
			Geometry   struct{ Coordinates json.RawMessage }
			Properties struct {
				Region string
				Stale  bool
			}
		}
	}
	for _, version := range released {
		kept, out := copyOfFormat(t, version)
		must(t, os.Remove(filepath.Join(out, "alder", "edges.arrow")))
		if r := solve(t, pipeline.Options{Input: out, Out: out})[0]; r.Error == "" {
			t.Fatalf("format %s: got %+v, want a failure", version, r)
		}
		for _, name := range []string{"centers.geojson", "plots.geojson", "tradeoff.geojson"} {
			if !exists(kept, "alder", name) {
				continue
			}
			want, got := decode[layer](t, kept, "alder", name).Features, decode[layer](t, out, name).Features
			for i := range want {
				want[i].Properties.Stale = true
			}
			if len(want) == 0 || len(got) < len(want) || !reflect.DeepEqual(got[:len(want)], want) {
				t.Errorf("format %s: %s has %+v, want it to start with %+v", version, name, got, want)
			}
		}
		if strings.Contains(fixture.Read(t, out, "report.html"), "could not be read") || !strings.Contains(fixture.Read(t, out, "alder", "map.svg"), "STALE") {
			t.Errorf("format %s: the old map is not shown as stale", version)
		}
		if v := decode[struct {
			N int `json:"format_version"`
		}](t, out, "outskirts.json").N; v != 3 {
			t.Errorf("format %s: the folder is now of format %d", version, v)
		}
	}
}
