package pipeline_test

import (
	"errors"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// everyLimit turns on all that makes a graph hold more than its first format did.
var everyLimit = []string{"truck={weight: 26, height: 4, width: 2.55}", "max_main_road=400", "plot.area=20000", "haul.max_ratio=1.5", "presume_homes=true"}

func measure(t *testing.T, c pipeline.Center, name string) float64 {
	t.Helper()
	i := slices.IndexFunc(c.Measures, func(m pipeline.Measure) bool { return m.Name == name })
	if i < 0 {
		t.Fatalf("no %s in %+v", name, c.Measures)
	}
	return c.Measures[i].Value
}

func sameCenters(a, b []pipeline.Region) bool {
	return slices.EqualFunc(a, b, func(x, y pipeline.Region) bool { return x.Name == y.Name && reflect.DeepEqual(x.Centers, y.Centers) })
}

// wantFigure compares with a cell of an answers.csv, unless that is empty.
func wantFigure(t *testing.T, name string, got float64, cell string) {
	t.Helper()
	if cell == "" {
		return
	}
	want, err := strconv.ParseFloat(cell, 64)
	must(t, err)
	if math.Abs(got-want) > 0.0005*want+0.5 {
		t.Errorf("%s is %.1f, want %.1f", name, got, want)
	}
}

func TestExpectedCases(t *testing.T) {
	dir := fixture.Path(t, "expected", "cases")
	for _, row := range rows(t, filepath.Join(dir, "answers.csv")) {
		t.Run(row["case"], func(t *testing.T) {
			t.Parallel()
			r := solved(t, pipeline.Options{Input: filepath.Join(dir, row["case"], "job.yaml"), Out: t.TempDir()})[0]
			wantFigure(t, "score", r.Centers[0].Score, row["score"])
		})
	}
}

func TestExpectedSiting(t *testing.T) {
	dir, undirected := fixture.Path(t, "expected", "siting"), []string{"roads.oneway=false"} // as the answers are
	for _, row := range rows(t, filepath.Join(dir, "answers.csv")) {
		t.Run(row["job"], func(t *testing.T) {
			t.Parallel()
			best := solved(t, pipeline.Options{Input: filepath.Join(dir, row["job"]+".yaml"), Out: t.TempDir(), Set: undirected})[0].Centers[0]
			wantFigure(t, "score", best.Score, row["score"])
			wantFigure(t, "haul_mean_m", measure(t, best, "haul_mean_m"), row["haul_mean_m"])
		})
	}
}

func TestSettingsReuseTheGraphAndWorkOnAFolder(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	o.Set = everyLimit
	stored := o
	stored.Out = filepath.Join(dir, "graphs")
	_, err := pipeline.Ingest(t.Context(), stored)
	must(t, err)
	first := solved(t, o)
	if !sameCenters(solved(t, pipeline.Options{Input: stored.Out, Out: t.TempDir()}), first) {
		t.Error("the folder gives other centers than its source")
	}
	best := first[0].Centers[0]
	below := func(x float64) string { return strconv.FormatFloat(0.95*x, 'f', 1, 64) }
	for _, set := range []string{
		"haul.max_ratio=1.01", "haul.max_mean=" + below(measure(t, best, "haul_mean_m")), "haul.max_longest=" + below(measure(t, best, "haul_longest_m")),
		"objective=least_haul", "min_score=" + below(best.Score), "tradeoff=2",
	} {
		o.Set = append(slices.Clip(everyLimit), set)
		got := solve(t, o)
		for _, r := range runJSON(t, o.Out) {
			if !r.GraphReused || r.Reused {
				t.Errorf("%s: %+v", set, r)
			}
		}
		if sameCenters(got, first) != (set == "tradeoff=2") {
			t.Errorf("%s: got %+v after %+v", set, got, first)
		}
		again := pipeline.Options{Input: stored.Out, Out: t.TempDir(), Set: []string{set}}
		if solve(t, again); !maps.Equal(fixture.Results(t, again.Out), fixture.Results(t, o.Out)) {
			t.Errorf("%s: the folder gives other results than its source", set)
		}
	}
}

func TestAFolderWithoutHaulRefusesItsLimits(t *testing.T) {
	_, o := townJob(t, threeDistricts)
	solved(t, o)
	_, err := pipeline.Solve(t.Context(), pipeline.Options{Input: o.Out, Out: o.Out, Set: []string{"haul.max_mean=5000"}})
	if !errors.Is(err, pipeline.ErrUsage) || !strings.Contains(err.Error(), "haul.max_mean needs haul_mean_m, which the graph was made without") {
		t.Errorf("got %v", err)
	}
}

func TestTheTablesOfALimitGoWithIt(t *testing.T) {
	_, o := townJob(t, threeDistricts)
	listing := func() (names []string) {
		_, err := pipeline.Ingest(t.Context(), o)
		must(t, err)
		files, err := os.ReadDir(filepath.Join(o.Out, "alder"))
		must(t, err)
		for _, f := range files {
			names = append(names, f.Name())
		}
		return names
	}
	plain := listing()
	o.Set = everyLimit
	with := listing()
	o.Set = nil
	if after := listing(); len(with) <= len(plain) || !slices.Equal(after, plain) {
		t.Errorf("got %q, then %q, then %q", plain, with, after)
	}
}

func TestAPrintedJobGivesTheSameAnswersFromAnyFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	threeDistricts.Write(t, ".", "town.osm")
	fixture.Write(t, ".", "towns.csv", "lon,lat,t\n10.01,45.01,3\n10.15,45.04,1\n")
	o := pipeline.Options{Input: "town.osm", Preset: "transfer-station", Split: 8, Set: []string{"haul={from: {file: towns.csv, amount: t}, scope: source}"}}
	want := solved(t, o)
	text, err := pipeline.JobText(o)
	must(t, err)
	t.Chdir(t.TempDir())
	o = pipeline.Options{Input: fixture.Write(t, ".", "job.yaml", text)}
	if again := solved(t, o); !again[0].Reused {
		t.Error("the printed job counts as another job")
	}
	if o.Out = "fresh"; !sameCenters(solved(t, o), want) {
		t.Error("the printed job gives other centers")
	}
}

func TestBadDemandFailsWithItsCause(t *testing.T) {
	dir, o := townJob(t, fixture.Town{Districts: []string{"Alder"}})
	for table, want := range map[string]string{"lon,lat,n\n10,45,1\n": "tonnes", "lon,lat,tonnes\n10,45,many\n": "many", "lon,lat,tonnes\n10,45,-3\n": "-3"} {
		o.Set = []string{"haul.from.amount=tonnes", "haul.from.file=" + fixture.Write(t, dir, "towns.csv", table)}
		if r := solve(t, o)[0]; r.Status != pipeline.Failed || !strings.Contains(r.Error, "towns.csv") || !strings.Contains(r.Error, want) {
			t.Errorf("%q: %s %s", table, r.Status, r.Error)
		}
	}
}

func TestTheWarningsOfABoundarysFileArePassedOn(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	file := fixture.Write(t, dir, "a.geojson", `{"type":"FeatureCollection","exceededTransferLimit":true,"features":[{"type":"Feature","properties":{"name":"A"},
		"geometry":{"type":"Polygon","coordinates":[[[9.9,44.9],[10.3,44.9],[10.3,45.1],[9.9,45.1],[9.9,44.9]]]}}]}`)
	for _, key := range []string{"boundary", "coverage", "split"} {
		o.Set = []string{"regions=[{source: " + filepath.Join(dir, "town.osm") + ", " + key + ": {file: " + file + "}}]"}
		if r := solved(t, o)[0]; !slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.HasPrefix(w, "a.geojson") }) {
			t.Errorf("%s: got %q", key, r.Warnings)
		}
	}
}
