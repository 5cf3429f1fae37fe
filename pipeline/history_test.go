package pipeline_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// wantHistory compares the region and the kind of each row.
func wantHistory(t *testing.T, out string, want ...string) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(fixture.Read(t, out, "history.csv"))).ReadAll()
	must(t, err)
	var got []string
	for _, row := range rows[1:] {
		got = append(got, row[1]+" "+row[3])
	}
	if !slices.Equal(got, want) {
		t.Fatalf("the history is %q, want %q", got, want)
	}
}

func TestHistoryIsNeitherLostNorDoubled(t *testing.T) {
	dir, o := laneJob(t, "", lane(0, 0.1, 0, 0.1))
	job := func(regions string) { fixture.Write(t, dir, "job.yaml", "centers: 1\nregions: ["+regions+"]") }
	const a, b = `{name: "=A", source: lane.osm}`, "{name: B, source: lane.osm}"
	job(a + "," + b)
	want := []string{"'=A first", "B first"}
	step := func(o pipeline.Options, rows ...string) {
		t.Helper()
		solve(t, o)
		want = append(want, rows...)
		wantHistory(t, o.Out, want...)
	}
	step(o)
	step(pipeline.Options{Input: o.Input, Out: o.Out, Force: true})

	fixture.Write(t, dir, "lane.osm", lane(0, 0.1, 0, 0.1, 0.02))
	_, err := pipeline.Ingest(t.Context(), o)
	must(t, err)
	wantHistory(t, o.Out, want...)
	step(pipeline.Options{Input: o.Input, Out: o.Out, Regions: []string{"B"}}, "B moved")
	step(o, "'=A moved")

	// A spreadsheet saves the file in a form of its own, with a further column.
	saved := strings.NewReplacer(",", ";", "\r\n", ";mine\n", `"`, "").Replace(fixture.Read(t, o.Out, "history.csv"))
	fixture.Write(t, o.Out, "history.csv", saved)
	job(a)
	step(o, "B dropped")
	if aside, _ := filepath.Glob(filepath.Join(o.Out, "history.edited-*.csv")); len(aside) != 1 || fixture.Read(t, aside[0]) != saved {
		t.Errorf("moved aside %q", aside)
	}

	whole := fixture.Read(t, o.Out, "history.csv")
	for _, lost := range []string{"history.csv", ".outskirts", "run.json", "outskirts.json"} {
		must(t, os.RemoveAll(filepath.Join(o.Out, lost)))
		if step(o); fixture.Read(t, o.Out, "history.csv") != whole {
			t.Errorf("without %s, the history has other bytes", lost)
		}
	}
	if report := fixture.Read(t, o.Out, "report.html"); !strings.Contains(report, "<bdi>B</bdi></b> (material): <bdi>No longer in the job.") || strings.Contains(report, "&#39;=A") {
		t.Error("the report does not show the history")
	}
}

func TestAFolderOfAnEarlierReleaseStartsAHistory(t *testing.T) {
	for _, version := range []string{"1", "2"} {
		_, out := copyOfFormat(t, version)
		var want []string
		regions := solved(t, pipeline.Options{Input: out, Out: out})
		for _, r := range regions {
			want = append(want, r.Name+" first")
		}
		if wantHistory(t, out, want...); pipeline.Material(regions) {
			t.Errorf("format %s: the upgrade is a material change", version)
		}
	}
}

// Each night the house at the east end comes 134 m nearer, so that the center moves 67 m and loses about 1.2% of its score.
func TestSmallChangesAddUpToAMaterialOne(t *testing.T) {
	dir, o := laneJob(t, "centers: 1\ndata_edge: 0\ngeopackage: true", lane(0, 0.1, 0, 0.1))
	night := func(n int, material bool, set ...string) []pipeline.Region {
		t.Helper()
		fixture.Write(t, dir, "lane.osm", lane(0, 0.1, 0, 0.1-0.0012*float64(n)))
		o.Set = set
		regions := solved(t, o)
		if pipeline.Material(regions) != material {
			t.Fatalf("night %d with %q: want material %t\n%s", n, set, material, fixture.Read(t, o.Out, "summary.md"))
		}
		return regions
	}
	night(0, false)
	night(1, false)
	night(2, true)
	if summary := fixture.Read(t, o.Out, "summary.md"); !strings.Contains(summary, "have added up since") || !strings.Contains(summary, "moved 134 m") {
		t.Error(summary)
	}
	night(2, false)
	night(3, false)
	night(4, false, "alerts.distance=1 km")
	type packaged struct {
		Key string `json:"geopackage_key"`
	}
	before := decode[packaged](t, o.Out, "run.json")
	if r := night(4, true, "alerts={distance: 1 km, percent: 2%}")[0]; !r.Reused || decode[packaged](t, o.Out, "run.json") != before {
		t.Error("other alerts have computed something again")
	}

	// The folder remembers the alerts of its job, and --set changes them for one run.
	o.Input = o.Out
	night(4, false, "placement=anywhere", "min_score=100")
	night(4, true, "alerts.percent=0.1", "min_score=400")
}
