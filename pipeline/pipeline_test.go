package pipeline_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// A road runs 0.09° along the equator, with a home at its west end and a school at its east end.
// The school wants twice the distance, so the center is a third of the way along.
const equatorRoad = `<osm version="0.6">
<node id="1" lon="0" lat="0"><tag k="building" v="house"/><tag k="name" v="Rose &amp; &lt;Thorn&gt;"/></node>
<node id="2" lon="0.05" lat="0"/>
<node id="3" lon="0.09" lat="0"><tag k="amenity" v="school"/><tag k="name" v="學校"/></node>
<way id="7"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="tertiary"/><tag k="name" v="Long Lane"/></way>
</osm>`

func TestCentersAndReasonsFollowByArithmetic(t *testing.T) {
	const degree = 6378137 * math.Pi / 180
	dir := t.TempDir()
	out := filepath.Join(dir, "out")
	solved(t, pipeline.Options{Input: fixture.Write(t, dir, "lane.osm", equatorRoad), Out: out, Centers: 2})
	got := centers(t, out)
	if len(got) != 2 {
		t.Fatalf("%d centers", len(got))
	}
	near := func(a, b float64) bool { return math.Abs(a-b) < 0.1 }
	first, second := got[0].Properties, got[1].Properties
	if !near(got[0].Geometry.Coordinates[0]*degree, 0.03*degree) || !near(first.Score, 0.03*degree) || !near(first.Straight, 0.03*degree) ||
		first.Region != "lane" || first.Rank != 1 || !first.Verified || first.Algorithm != "planar" ||
		first.Way != 7 || first.RoadName != "Long Lane" || first.Highway != "tertiary" || first.NearDataEdge {
		t.Errorf("rank 1 is %+v", got[0])
	}
	// Of the two points 2 km from the first, the eastern one loses only half of that.
	if !near(got[1].Geometry.Coordinates[0]*degree, 0.03*degree+2000) || !near(second.Score, 0.03*degree-1000) ||
		second.SiteClass != "school" || second.SiteName != "學校" || second.SiteID != 3 ||
		!near(second.RoadDistance, 0.06*degree-2000) || !near(second.Straight, 0.06*degree-2000) {
		t.Errorf("rank 2 is %+v", got[1])
	}
	if text := fixture.Read(t, out, "centers.geojson"); !strings.Contains(text, "© OpenStreetMap contributors") || text != fixture.Read(t, out, "lane", "centers.geojson") {
		t.Errorf("the merged layer lacks the credit, or is not the region's:\n%s", text)
	}
}

func TestADIMACSCenterNamesItsEdge(t *testing.T) {
	dir := t.TempDir()
	fixture.Write(t, dir, "g.co", "p aux sp co 4\nv 1 0 0\nv 2 1000 0\nv 3 2000 0\nv 4 0 500\n")
	o := pipeline.Options{
		Input: fixture.Write(t, dir, "g.gr", "p sp 4 2\na 1 2 2\na 2 3 10\n"),
		Sites: fixture.Write(t, dir, "g.csv", "node,sensitivity\n1,1\n3,2\n4,1\n"),
		Out:   filepath.Join(dir, "out"),
	}
	if r := solved(t, o)[0]; len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "nodes that have no arc: 1") {
		t.Errorf("warnings: %q", r.Warnings)
	}
	const want = `"score":4.0,"algorithm":"planar","verified":true,"from_node":2,"to_node":3,"offset":2.0,"region_id":"g","stale":false},"geometry":{"type":"Point","coordinates":[0.0012,0]}}`
	if got := fixture.Read(t, o.Out, "centers.geojson"); !strings.Contains(got, want) || strings.Contains(got, "OpenStreetMap") {
		t.Errorf("got %s", got)
	}
}

func TestOnlyTheUsersOwnIdleRulesGetAWarning(t *testing.T) {
	dir, o := townJob(t, threeDistricts) // it has no aerodrome, which the default rules exclude
	idle := func() bool { return strings.Contains(strings.Join(solved(t, o)[0].Warnings, " "), "matches nothing") }
	if idle() {
		t.Error("a default rule got a warning")
	}
	fixture.Write(t, dir, "job.yaml", "exclude: [{tags: {natural: watter}}]\nregions: [{source: town.osm}]")
	if !idle() {
		t.Error("the misspelt rule got none")
	}
}

func TestNoCandidateSaysWhatRemovedTheRoad(t *testing.T) {
	dir := t.TempDir()
	fixture.Write(t, dir, "lane.osm", equatorRoad)
	job := fixture.Write(t, dir, "job.yaml", `
output: results
sites: [{name: home, tags: {building: "*"}, setback: 4000}, {name: school, tags: {amenity: school}, setback: 8000}]
regions: [{source: lane.osm}]`)
	r := solve(t, pipeline.Options{Input: job})[0]
	if last := r.Warnings[len(r.Warnings)-1]; r.Status != pipeline.NoCandidate || !strings.HasSuffix(last, " --set sites.school.setback=6000") {
		t.Errorf("%s, %q", r.Status, r.Warnings)
	}
	out := filepath.Join(dir, "results")
	if removed := runJSON(t, out)[0].Removed; len(removed) != 2 || math.Abs(removed[1].Length-4000) > 0.1 || len(centers(t, out)) != 0 {
		t.Errorf("removed: %+v", removed)
	}
}

func TestBytesDoNotDependOnJobsOrFolders(t *testing.T) {
	_, one := townJob(t, threeDistricts)
	_, many := townJob(t, threeDistricts)
	one.Jobs, many.Jobs = 1, 7
	solved(t, one)
	solved(t, many)
	fixture.SameResults(t, many.Out, fixture.Results(t, one.Out))
}

func TestSolvingAnIngestedFolderNeedsNoSource(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	solved(t, o)
	want := fixture.Results(t, o.Out)

	graphs := filepath.Join(dir, "graphs")
	regions, err := pipeline.Ingest(t.Context(), pipeline.Options{Input: o.Input, Out: graphs})
	if err != nil || len(regions) != 3 || regions[0].Status != pipeline.Ingested || regions[0].Edges == 0 || exists(graphs, "centers.geojson") {
		t.Fatal(regions, err)
	}
	must(t, os.Remove(filepath.Join(dir, "town.osm")))
	for _, out := range []string{filepath.Join(dir, "elsewhere"), graphs} {
		solved(t, pipeline.Options{Input: graphs, Out: out})
		fixture.SameResults(t, out, want)
	}

	// One region's folder is enough, and solving it in place leaves its neighbours.
	if r := solved(t, pipeline.Options{Input: filepath.Join(graphs, "birch"), Out: graphs, Force: true}); len(r) != 1 {
		t.Errorf("%d regions", len(r))
	}
	fixture.SameResults(t, graphs, want)
	alone := filepath.Join(t.TempDir(), "copy")
	must(t, os.CopyFS(alone, os.DirFS(filepath.Join(graphs, "birch"))))
	got := solved(t, pipeline.Options{Input: alone, Out: filepath.Join(dir, "single")})
	if len(got) != 1 || got[0].Centers[0].Score != centers(t, filepath.Join(graphs, "birch"))[0].Properties.Score {
		t.Errorf("got %+v", got)
	}
}

func TestEveryFormOfBoundaryGivesTheSameRegion(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	ring := "[[10.056,44.995],[10.116,44.995],[10.116,45.056],[10.056,45.056],[10.056,44.995]]"
	fixture.Write(t, dir, "b.geojson", `{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"NOM":"Birch"},"geometry":{"type":"Polygon","coordinates":[`+ring+`]}}]}`)
	fixture.Write(t, dir, "b.poly", "Birch\n1\n10.056 44.995\n10.116 44.995\n10.116 45.056\n10.056 45.056\nEND\nEND\n")
	want := solved(t, o)[1]
	o.Input = fixture.Write(t, dir, "forms.yaml", `
centers: 3
spacing: 1000
regions:
  - {source: town.osm, boundary: {relation: 3}}
  - {source: town.osm, boundary: {name: Birch}}
  - {source: town.osm, boundary: {file: b.geojson}, name: Birch}
  - {source: town.osm, boundary: {file: b.poly}}
  - {source: town.osm, boundary: {bbox: [10.056, 44.995, 10.116, 45.056]}, name: Birch, coverage: none}
  - {source: town.osm, split: {file: b.geojson, name: NOM}}`)
	var folders []string
	for i, r := range solved(t, o) {
		folders = append(folders, filepath.Base(r.Folder))
		if r.Name != "Birch" || !slices.EqualFunc(r.Centers, want.Centers, func(a, b pipeline.Center) bool { return math.Abs(a.Score-b.Score) < 0.01 }) {
			t.Errorf("form %d: got %s %v, want %v", i+1, r.Name, r.Centers, want.Centers)
		}
	}
	if got := strings.Join(folders, " "); got != "birch birch-2 birch-3 birch-4 birch-5 birch-6" || len(centers(t, o.Out)) != 18 {
		t.Errorf("folders: %s", got)
	}
}

func TestNamesStayInsideTheOutputFolder(t *testing.T) {
	names := []string{"../../up", "/etc/x", "run.json", ".outskirts", "..", "NUL", "a b", "A/B", "北京", "Sant Julià", strings.Repeat("é", 300)}
	dir, o := townJob(t, fixture.Town{Districts: names, Blocks: 3})
	regions := solve(t, o)
	folders := map[string]bool{}
	for _, r := range regions {
		if folders[r.Folder] = true; filepath.Dir(r.Folder) != o.Out || !exists(r.Folder, "edges.arrow") || !slices.Contains(names, r.Name) {
			t.Errorf("%q is in %q: %s", r.Name, r.Folder, r.Error)
		}
	}
	if around, _ := os.ReadDir(dir); len(folders) != len(names) || len(around) != 3 || !exists(o.Out, "北京") || !exists(o.Out, "sant-julià") {
		t.Errorf("folders %v, beside them %v", folders, around)
	}
}

func TestOneFailureLeavesTheOthersAlone(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	o.Input = fixture.Write(t, dir, "mixed.yaml", `
regions:
  - {source: gone.osm.pbf}
  - {source: town.osm, boundary: {name: Birk}}
  - {source: town.osm, boundary: {name: Cedar}}`)
	solve(t, o)
	got := runJSON(t, o.Out)
	if len(got) != 3 || got[0].Name != "gone" || got[0].Status != "failed" || !strings.Contains(got[0].Error, "gone.osm.pbf: no such file") ||
		got[1].Status != "failed" || !strings.Contains(got[1].Error, `nearest matches are "Birch"`) || got[2].Status != "solved" {
		t.Errorf("got %+v", got)
	}
	if all := centers(t, o.Out); len(all) == 0 || all[0].Properties.Region != "Cedar" || exists(o.Out, "gone") {
		t.Errorf("got %+v", all)
	}
}

func TestRegionFlagKeepsTheOthers(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	o.Regions = []string{"Birch"}
	if got := solved(t, o); len(got) != 1 || exists(o.Out, "alder") || len(runJSON(t, o.Out)) != 1 {
		t.Fatalf("got %+v", got)
	}
	o.Regions = nil
	solved(t, o)
	before := fixture.Results(t, o.Out)

	fixture.Write(t, dir, "town.osm", strings.NewReplacer("Avenue", "Lane", "Street", "Road").Replace(threeDistricts.XML()))
	o.Regions = []string{"birch"} // its folder will do
	solved(t, o)
	for path, content := range fixture.Results(t, o.Out) {
		if changed := unmarked(content) != before[path]; strings.HasSuffix(path, "centers.geojson") && changed == (strings.HasPrefix(path, "alder") || strings.HasPrefix(path, "cedar")) {
			t.Errorf("%s: changed is %v", path, changed)
		}
	}
	if got := runJSON(t, o.Out); len(got) != 3 || !got[0].Skipped || got[1].Skipped || got[1].Reused || len(centers(t, o.Out)) != 9 {
		t.Errorf("got %+v", got)
	}

	o.Regions = nil
	var reused []bool
	for _, r := range solved(t, o) {
		reused = append(reused, r.Reused)
	}
	if fmt.Sprint(reused) != "[false true false]" {
		t.Errorf("reused: %v", reused)
	}
}

// stopper ends a run at its first note.
type stopper struct{ stop func() }

func (s stopper) Start(string) func(float64) { return func(float64) {} }
func (s stopper) Note(string)                { s.stop() }

func TestAStoppedRunChangesNothing(t *testing.T) {
	_, o := townJob(t, threeDistricts)
	solved(t, o)
	want := fixture.Results(t, o.Out)
	ctx, stop := context.WithCancel(t.Context())
	o.Centers, o.Progress = 1, stopper{stop}
	if _, err := pipeline.Solve(ctx, o); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	fixture.SameResults(t, o.Out, want)
}

func TestGDALOpensEveryLayerCleanly(t *testing.T) {
	ogrinfo := fixture.Tool(t, "ogrinfo")
	_, o := townJob(t, threeDistricts)
	solved(t, o)
	for path, content := range fixture.Results(t, o.Out) {
		if filepath.Ext(path) != ".geojson" {
			continue
		}
		text, err := exec.Command(ogrinfo, "-ro", "-al", filepath.Join(o.Out, path)).CombinedOutput()
		want := []string{fmt.Sprintf("Feature Count: %d\n", strings.Count(content, `"type":"Feature",`)), "WGS 84", "region: String"}
		want = append(want, map[string][]string{
			"centers.geojson":    {"Geometry: Point", "score: Real", "rank: Integer", "verified: Integer(Boolean)", "site_sensitivity: Real"},
			"routes.geojson":     {"Geometry: Line String", "score: Real"},
			"roads.geojson":      {"Geometry: Line String", "score: Real"},
			"removed.geojson":    {"Geometry: Line String", "removed_by: String"},
			"clearances.geojson": {"Geometry: Line String", "required_m: Real"},
			"boundary.geojson":   {"Geometry: Multi Polygon"},
		}[filepath.Base(path)]...)
		missing := slices.DeleteFunc(want, func(s string) bool { return strings.Contains(string(text), s) })
		if err != nil || len(missing) > 0 || strings.Contains(string(text), "Warning") || strings.Contains(string(text), "ERROR") {
			t.Errorf("%s: %v, missing %q in\n%.2000s", path, err, missing, text)
		}
	}
}

func TestNoSitesNamesTheEmptyFile(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	o.Sites = fixture.Write(t, dir, "wells.csv", "lon,lat\n")
	if r := solve(t, o)[0]; r.Status != pipeline.Failed || !strings.Contains(r.Error, "no feature with a position is in wells.csv") {
		t.Errorf("got %s: %s", r.Status, r.Error)
	}
}
