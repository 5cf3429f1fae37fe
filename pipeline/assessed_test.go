package pipeline_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// With one house at the lane's west end, a place scores its distance from there.
func TestAssessedPlacesHaveTheirRows(t *testing.T) {
	const degree = 6378137 * math.Pi / 180
	dir, o := laneJob(t, "haul: {max_longest: 9000}", lane(0, 0.1, 0))
	o.Assess = []string{fixture.Write(t, dir, "places.csv", `name,wkt
=Field é,"POLYGON((0.049 0.001,0.049 0.003,0.051 0.003,0.051 0.001,0.049 0.001))"
,POINT(0.001 -0.0001)
Far,"MULTIPOINT(0.089 0,0.091 0)"
`)}
	regions := solved(t, o)
	percentile := 100 * (0.05*degree - 250) / (9000 - 250)
	want := fmt.Sprintf("=Field é|POLYGON|lane|1||%.0f|%.0f|%.0f|home|%.0f place 2|POINT|lane|0|setback:home|111|11|0|home|111 Far|MULTIPOINT|lane|0|haul|10019|0|100|home|10019",
		0.05*degree, 0.002*110574, percentile, 0.05*degree)
	if got := sql(t, filepath.Join(o.Out, "assessed.geojson"), `SELECT group_concat(printf('%s|%s|%s|%d|%s|%.0f|%.0f|%.0f|%s|%.0f',`+
		` name, GeometryType(geometry), region, passes, fails, score, gap_m, percentile, site_class, haul_mean_m), ' ') FROM assessed`); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	rows := strings.Split(fixture.Read(t, o.Out, "assessed.csv"), "\r\n")
	if len(rows) != 5 || !strings.HasPrefix(rows[1], `"'=Field é","lane",true,,`) || !strings.HasSuffix(rows[1], ",0.05,0.002") || !strings.HasSuffix(rows[2], ",0.001,-0.0001") {
		t.Errorf("assessed.csv: %q", rows)
	}
	if summary := fixture.Read(t, o.Out, "summary.md"); !strings.Contains(summary, "1 of 3 places passes") || !strings.Contains(summary, "| place 2 | lane | 111 | 112 m | 0 |") {
		t.Errorf("summary.md: %s", summary)
	}
	for _, regions := range [][]pipeline.Region{regions, solved(t, o)} { // the second run reuses the first
		if all := pipeline.Assessments(regions); len(all) != 3 || !all[0].Passes() || math.Abs(all[0].Percentile-percentile) > 0.01 || all[2].Fails[0] != "haul" {
			t.Errorf("Solve returns %+v", all)
		}
	}
	o.Assess = nil
	if solved(t, o); exists(o.Out, "assessed.geojson") || exists(o.Out, "assessed.csv") || exists(o.Out, "lane", "assessments.json") {
		t.Error("the files stay after assess was dropped")
	}
}

func TestAssessedPlacesAcrossRegions(t *testing.T) {
	dir := t.TempDir()
	fixture.Write(t, dir, "west.osm", lane(0, 0.1, 0))
	fixture.Write(t, dir, "east.osm", lane(1, 1.1, 1))
	job := "regions: [{source: west.osm}, {name: east, source: east.osm, boundary: {bbox: [0.9, -1, 1.2, 1]}}]\n"
	o := pipeline.Options{Input: fixture.Write(t, dir, "job.yaml", job), Out: filepath.Join(dir, "out"), Assess: []string{"1.05,0", "0.05,0", "2,0"}}
	expect := func(want string) {
		t.Helper()
		solve(t, o)
		var got []string
		for _, f := range decode[struct {
			Features []struct {
				Properties struct {
					Region *string
					Stale  bool
					Gap    float64 `json:"gap_m"`
				}
			}
		}](t, o.Out, "assessed.geojson").Features {
			region := "null"
			if f.Properties.Region != nil {
				region = *f.Properties.Region
			}
			got = append(got, fmt.Sprintf("%s %.0f %v", region, f.Properties.Gap/1000, f.Properties.Stale))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
	expect("east 0 false, west 0 false, null 100 false")
	o.Regions, o.Centers = []string{"west"}, 2
	expect("east 0 true, west 0 false, null 100 true")
	o.Regions = nil
	fixture.Write(t, dir, "east.osm", "<osm")
	expect("east 0 true, west 0 false, null 100 true")
}

func TestNoRegionHoldsAPlaceBeyondTheData(t *testing.T) {
	_, o := laneJob(t, "", strings.Replace(lane(0, 0.1, 0), "<node", `<bounds minlon="-1" minlat="-1" maxlon="1" maxlat="1"/><node`, 1))
	o.Assess = []string{"2,0"}
	if all := pipeline.Assessments(solved(t, o)); len(all) != 1 || all[0].Region != "" || !math.IsNaN(all[0].Percentile) || all[0].Passes() {
		t.Errorf("got %+v", all)
	}
}

func TestTheNewFilesReplaceNoneOfTheUsers(t *testing.T) {
	for _, name := range []string{"centers.csv", "assessed.csv", "assessed.geojson", "outskirts.gpkg", "lane/removed.geojson", "lane/clearances.geojson"} {
		_, o := laneJob(t, "geopackage: true", lane(0, 0.1, 0))
		o.Assess = []string{"0.05,0"}
		must(t, os.MkdirAll(filepath.Join(o.Out, "lane"), 0o777))
		fixture.Write(t, o.Out, name, "mine")
		if _, err := pipeline.Solve(t.Context(), o); !errors.Is(err, pipeline.ErrUsage) || fixture.Read(t, o.Out, name) != "mine" {
			t.Errorf("%s: %v", name, err)
		}
	}
	_, o := laneJob(t, "geopackage: true", lane(0, 0.1, 0))
	o.Assess = []string{"0.05,0"}
	solved(t, o)
	must(t, os.Remove(filepath.Join(o.Out, "outskirts.json")))
	solved(t, o) // run.json still shows whose the files are
	o.Assess = []string{filepath.Join(o.Out, "centers.csv")}
	if _, err := pipeline.Solve(t.Context(), o); err == nil || !strings.Contains(err.Error(), "its own input (centers.csv)") {
		t.Errorf("assessing the run's own output: %v", err)
	}
}

// The center lies midway between two houses, and the setbacks take 250 m at each end.
func TestClearancesAndRemovedRoad(t *testing.T) {
	_, o := laneJob(t, "centers: 1", lane(0, 0.05, 0, 0.05))
	folder := solved(t, o)[0].Folder
	for name, c := range map[string]struct{ columns, want string }{
		"clearances": {"count(*), rank, rule, kind, round(distance_m), required_m, round(ST_Length(geometry, 1))", "1,1,home,site,2783,250,2783"},
		"removed":    {"count(*), group_concat(DISTINCT removed_by), round(sum(length_m)), round(sum(ST_Length(geometry, 1)))", "2,setback:home,500,500"},
	} {
		if got := sql(t, filepath.Join(folder, name+".geojson"), "SELECT "+c.columns+" FROM "+name); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
	if !strings.Contains(fixture.Read(t, o.Out, "run.json"), `"required_m": 250`) {
		t.Error("run.json lacks the clearance")
	}
}

// BenchmarkParcels runs the demo with and without ten thousand parcels of about a hectare, strewn over Delaware.
func BenchmarkParcels(b *testing.B) {
	rng, text := rand.New(rand.NewPCG(1, 1)), []byte("name,wkt\n")
	for i := range 10000 {
		south := 38.46 + 1.3*rng.Float64()
		west := -75.69 + rng.Float64()*max(0.09, 0.55-0.5*(south-38.46))
		text = fmt.Appendf(text, "Parcel %d,\"POLYGON((%[2]f %[3]f,%[4]f %[3]f,%[4]f %[5]f,%[2]f %[5]f,%[2]f %[3]f))\"\n", i, west, south, west+0.0012, south+0.0009)
	}
	file := fixture.Write(b, b.TempDir(), "parcels.csv", string(text))
	for _, preset := range []string{"none", "transfer-station"} {
		for _, assess := range [][]string{nil, {file}} {
			b.Run(fmt.Sprintf("%s/%d", preset, 10000*len(assess)), func(b *testing.B) {
				o := pipeline.Options{Input: fixture.Bundled(b, "delaware-latest.osm.pbf"), Split: 6, Preset: preset, Assess: assess, Out: b.TempDir(), Force: true}
				for b.Loop() {
					solved(b, o)
				}
			})
		}
	}
}

func TestRegionsOfOneNameKeepTheirOwnPlaces(t *testing.T) {
	dir := t.TempDir()
	fixture.Write(t, dir, "west.osm", lane(0, 0.1, 0))
	fixture.Write(t, dir, "east.osm", lane(1, 1.1, 1))
	job := "regions: [{name: Twin, source: west.osm}, {name: Twin, source: east.osm}]\nassess: [{name: Eastacre, lon: 1.05, lat: 0}, {name: Westacre, lon: 0.05, lat: 0}]\n"
	o := pipeline.Options{Input: fixture.Write(t, dir, "job.yaml", job), Out: filepath.Join(dir, "out")}
	regions := solve(t, o)
	page, err := os.ReadFile(filepath.Join(o.Out, "report.html"))
	if err != nil {
		t.Fatal(err)
	}
	for i, name := range []string{"Westacre", "Eastacre"} {
		if held := regions[i].Assessed; len(held) != 1 || held[0].Name != name {
			t.Errorf("region %d holds %+v, want %s", i, held, name)
		}
		_, card, found := strings.Cut(string(page), fmt.Sprintf(`id="region-%d-place-1"`, i+1))
		if !found || !strings.Contains(card[:300], name) {
			t.Errorf("section %d has no card for %s", i+1, name)
		}
	}
	fixture.Write(t, dir, "east.osm", lane(1, 1.2, 1))
	if regions = solve(t, o); regions[0].Material || !regions[1].Material {
		t.Errorf("only the second region has changed, but Material is %v and %v", regions[0].Material, regions[1].Material)
	}
}
