package pipeline_test

import (
	database "database/sql"
	"encoding/csv"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

var twoDistricts = fixture.Town{Districts: []string{"Alder", "Birch"}, Blocks: 4}

// A loaded table is what a loader finds in one file or layer at the top of the output folder.
type loaded struct {
	columns     string // "" for GeoJSON, which declares none
	rows, stale int
}

func openPackage(t *testing.T, path string) *database.DB {
	t.Helper()
	db, err := database.Open("sqlite", path)
	must(t, err)
	t.Cleanup(func() { _ = db.Close() })
	return db
}

func load(t *testing.T, out string) map[string]loaded {
	t.Helper()
	tables := map[string]loaded{}
	files, err := os.ReadDir(out)
	must(t, err)
	for _, file := range files {
		var l loaded
		switch filepath.Ext(file.Name()) {
		case ".csv":
			if file.Name() == "history.csv" { // which grows, and is no layer
				continue
			}
			rows, err := csv.NewReader(strings.NewReader(fixture.Read(t, out, file.Name()))).ReadAll()
			must(t, err)
			l.columns, l.rows = strings.Join(rows[0], ","), len(rows)-1
			for _, row := range rows {
				if row[slices.Index(rows[0], "stale")] == "true" {
					l.stale++
				}
			}
		case ".geojson":
			for _, f := range decode[struct {
				Features []struct{ Properties struct{ Stale *bool } }
			}](t, out, file.Name()).Features {
				if l.rows++; *f.Properties.Stale {
					l.stale++
				}
			}
		}
		if !file.IsDir() {
			tables[file.Name()] = l
		}
	}
	db, names := openPackage(t, filepath.Join(out, "outskirts.gpkg")), ""
	must(t, db.QueryRow("SELECT group_concat(table_name) FROM gpkg_geometry_columns").Scan(&names))
	for name := range strings.SplitSeq(names, ",") {
		var l loaded
		must(t, db.QueryRow("SELECT group_concat(name || ' ' || type) FROM pragma_table_info(?) WHERE name != 'geom'", name).Scan(&l.columns))
		must(t, db.QueryRow("SELECT count(*), count(*) FILTER (WHERE stale) FROM "+name).Scan(&l.rows, &l.stale))
		tables[name] = l
	}
	must(t, db.Close())
	return tables
}

// wantTables compares the output with the tables of a good night, each changed by expect.
func wantTables(t *testing.T, night, out string, good map[string]loaded, expect func(*loaded)) {
	t.Helper()
	got := load(t, out)
	for name, want := range good {
		if expect(&want); got[name] != want {
			t.Errorf("%s: %s is %+v, want %+v", night, name, got[name], want)
		}
	}
	if len(got) != len(good) {
		t.Errorf("%s: there are %q, want %q", night, slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(good)))
	}
}

// fullJob returns options for a job that has every layer, and a function that writes the job with its one entry.
func fullJob(t *testing.T) (dir string, o pipeline.Options, write func(entry string)) {
	t.Helper()
	dir, o = townJob(t, twoDistricts)
	fixture.Write(t, dir, "wells.csv", "lon,lat\n10.02,45.02\n")
	o.Set, o.Assess, o.GeoPackage = everyLimit, []string{"10.012,45.012", "10.06,45.012"}, true
	write = func(entry string) {
		fixture.Write(t, dir, "job.yaml", "centers: 2\nsites: {well: {file: wells.csv}}\nregions: [{"+entry+"}]\n")
	}
	write("source: town.osm, split: {admin_level: 8}")
	return dir, o, write
}

func TestLastGoodResultsStayInEveryOutput(t *testing.T) {
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()
	dir, o, job := fullJob(t)
	solved(t, o)
	good, results := load(t, o.Out), fixture.Results(t, o.Out)
	for _, name := range []string{"centers.csv", "assessed.csv", "plots.geojson", "tradeoff.geojson", "roads", "routes", "clearances", "boundary"} {
		if good[name].rows == 0 || good[name].stale > 0 {
			t.Fatalf("%s is %+v", name, good[name])
		}
	}
	for night, spoil := range map[string]func(){
		"a cut source":      func() { fixture.Write(t, dir, "town.osm", twoDistricts.XML()[:2000]) },
		"a missing source":  func() { must(t, os.Remove(filepath.Join(dir, "town.osm"))) },
		"a missing file":    func() { must(t, os.Remove(filepath.Join(dir, "wells.csv"))) },
		"a failed split":    func() { job("source: town.osm, split: {admin_level: 9}") },
		"another name":      func() { job("source: tuesday.osm, split: {admin_level: 8}") },
		"a failed download": func() { job("source: '" + server.URL + "/new.osm', split: {admin_level: 8}") },
	} {
		spoil()
		for _, input := range []string{o.Input, o.Input, o.Out} {
			tonight := o
			if input == o.Out {
				tonight = pipeline.Options{Input: o.Out, Out: o.Out}
			}
			wantWork(t, night, tonight, "failed failed")
			wantTables(t, night, o.Out, good, func(l *loaded) { l.stale = l.rows })
			wantStale(t, night, o.Out, "alder birch")
		}
		if got := decode[struct {
			Regions []struct{ Centers []struct{ Stale bool } }
		}](t, o.Out, "run.json").Regions[1].Centers; len(got) == 0 || !got[0].Stale {
			t.Errorf("%s: run.json has the centers %v", night, got)
		}
		twoDistricts.Write(t, dir, "town.osm")
		fixture.Write(t, dir, "wells.csv", "lon,lat\n10.02,45.02\n")
		job("source: town.osm, split: {admin_level: 8}")
		wantWork(t, "the end of "+night, o, "solve solve")
		fixture.SameResults(t, o.Out, results)
	}
}

func TestASourceWithANewNameThatFailsKeepsItsRegion(t *testing.T) {
	dir, o := townJob(t, twoDistricts)
	o.Input = filepath.Join(dir, "town.osm")
	solved(t, o)
	o.Input = fixture.Write(t, dir, "tuesday.osm", "<osm")
	for range 2 {
		wantWork(t, "a cut source", o, "failed")
		wantStale(t, "a cut source", o.Out, "town")
	}
}

func TestFreshGraphsThatFailKeepTheResultsOfAnotherFolder(t *testing.T) {
	dir, o := townJob(t, twoDistricts)
	solved(t, o)
	fixture.Write(t, dir, "town.osm", "<osm")
	for range 2 {
		graphs := t.TempDir()
		ingest(t, pipeline.Options{Input: o.Input, Out: graphs})
		wantWork(t, "a cut source", pipeline.Options{Input: graphs, Out: o.Out}, "failed failed")
		wantStale(t, "a cut source", o.Out, "alder birch")
	}
}

func TestTheJobAloneDecidesTheColumns(t *testing.T) {
	dir, o, _ := fullJob(t)
	solved(t, o)
	good := load(t, o.Out)
	wantColumns := func(night string) {
		t.Helper()
		got := load(t, o.Out)
		if !maps.EqualFunc(got, good, func(a, b loaded) bool { return a.columns == b.columns }) {
			t.Errorf("%s: got %+v, want %+v", night, got, good)
		}
	}
	o.Out, o.Set = t.TempDir(), append(slices.Clone(everyLimit), "min_score=1e9")
	if r := solve(t, o); r[0].Status != pipeline.NoCandidate || r[1].Status != pipeline.NoCandidate {
		t.Fatalf("got %+v", r)
	}
	wantColumns("no candidate")

	// The last good result has other layers and columns than the job asks for now.
	o.Out = t.TempDir()
	solved(t, pipeline.Options{Input: o.Input, Out: o.Out})
	must(t, os.Remove(filepath.Join(dir, "town.osm")))
	solve(t, o)
	wantColumns("a failure under new rules")

	o.Out = t.TempDir()
	solve(t, o)
	wantTables(t, "a first run that fails", o.Out, good, func(l *loaded) { l.rows = 0 })
	o.Out = t.TempDir()
	ingest(t, o)
	solve(t, pipeline.Options{Input: o.Out, Out: o.Out})
	wantTables(t, "a first ingest that fails", o.Out, good, func(l *loaded) { l.rows = 0 })
}

// asides returns the content of each file that was moved aside, by the name that it had.
func asides(t *testing.T, out, printed string) map[string]string {
	t.Helper()
	found := map[string]string{}
	for path, content := range published(t, out) {
		if stem, _, moved := strings.Cut(path, ".edited-"); moved {
			if found[stem+filepath.Ext(path)] += content; !strings.Contains(printed, filepath.Join(out, path)) {
				t.Errorf("%s is not named in\n%s", path, printed)
			}
		}
	}
	return found
}

// annotate adds a line to each file, and returns their new contents.
func annotate(t *testing.T, out string, names ...string) map[string]string {
	t.Helper()
	edited := map[string]string{}
	for _, name := range names {
		edited[name] = fixture.Read(t, out, name) + "my note\n"
		fixture.Write(t, out, name, edited[name])
	}
	return edited
}

func wantAsides(t *testing.T, o pipeline.Options, want map[string]string) {
	t.Helper()
	if got := asides(t, o.Out, o.Progress.(*census).notes); !maps.Equal(got, want) {
		t.Errorf("moved aside %q, want %q with their edits", slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)))
	}
}

func TestAChangedOutputIsMovedAside(t *testing.T) {
	dir, o, job := fullJob(t)
	o.Progress = new(census)
	solved(t, o)
	good := load(t, o.Out)
	must(t, os.Remove(filepath.Join(o.Out, "run.json")))
	solved(t, o)
	wantAsides(t, o, nil)

	want := annotate(t, o.Out, "centers.csv", "summary.md", "run.json", "outskirts.gpkg", "alder/roads.geojson")
	solved(t, o)
	wantAsides(t, o, want)
	for name := range published(t, o.Out) {
		if strings.Contains(name, ".edited-") && !strings.HasPrefix(name, "centers.") {
			must(t, os.Remove(filepath.Join(o.Out, name)))
		}
	}

	// A second edit of one day gets a name of its own. A bad night rewrites a region's centers, but not its roads.
	first := want["centers.csv"]
	want = annotate(t, o.Out, "centers.csv", "birch/centers.geojson")
	roads := annotate(t, o.Out, "birch/roads.geojson")
	want["centers.csv"] += first
	must(t, os.Remove(filepath.Join(dir, "town.osm")))
	solve(t, o)
	wantAsides(t, o, want)
	if warnings := strings.Join(runJSON(t, o.Out)[1].Warnings, "\n"); len(centers(t, o.Out)) != good["centers.csv"].rows || !strings.Contains(warnings, "roads.geojson") {
		t.Errorf("there are %d centers, and the warnings\n%s", len(centers(t, o.Out)), warnings)
	}

	twoDistricts.Write(t, dir, "town.osm")
	job("source: town.osm, boundary: {name: Alder}")
	solved(t, o)
	maps.Copy(want, roads)
	wantAsides(t, o, want)
	if left, _ := os.ReadDir(filepath.Join(o.Out, "birch")); len(left) != 2 {
		t.Errorf("the deleted region has left %v", left)
	}
}

func TestUnsavedEditsMoveWithTheirGeoPackage(t *testing.T) {
	_, o := townJob(t, twoDistricts)
	o.GeoPackage = true
	solved(t, o)
	path := filepath.Join(o.Out, "outskirts.gpkg")
	_, err := openPackage(t, path).Exec("PRAGMA journal_mode = wal; CREATE TABLE notes (text); INSERT INTO notes VALUES ('mine')")
	must(t, err)
	if solved(t, o); exists(path + "-wal") {
		t.Error("the old journal lies beside the new file")
	}
	moved, _ := filepath.Glob(filepath.Join(o.Out, "outskirts.edited-*.gpkg"))
	if len(moved) != 1 || !exists(moved[0]+"-wal") {
		t.Fatalf("moved aside %q", moved)
	}
	var note string
	if err := openPackage(t, moved[0]).QueryRow("SELECT text FROM notes").Scan(&note); err != nil || note != "mine" {
		t.Errorf("got %q, %v", note, err)
	}
}

func TestEditsToTheReleasedFormatsAreKept(t *testing.T) {
	for _, format := range released {
		o := pipeline.Options{Out: t.TempDir(), Progress: new(census)}
		must(t, os.CopyFS(o.Out, os.DirFS(filepath.Join("testdata", "format-"+format))))
		want := annotate(t, o.Out, "summary.md", "alder/roads.geojson")
		if format == "1" { // which has no checksums for the top of the folder
			want["centers.geojson"] = fixture.Read(t, o.Out, "centers.geojson")
		}
		o.Input = o.Out
		solved(t, o)
		wantAsides(t, o, want)
	}
}

// street returns an extract of one residential street, of so many blocks of 111 m, with a home beside each of
// the first few. After them the homes are presumed.
func street(blocks, homes int, date string) string {
	var nodes, refs strings.Builder
	for i := range blocks + 1 {
		fmt.Fprintf(&nodes, `<node id="%d" lon="%g" lat="0"/>`, i+1, float64(i)/1000)
		fmt.Fprintf(&refs, `<nd ref="%d"/>`, i+1)
	}
	for i := range homes {
		fmt.Fprintf(&nodes, `<node id="%d" lon="%g" lat="0.0002"><tag k="building" v="house"/></node>`, 1000+i, float64(i)/1000)
	}
	return fmt.Sprintf(`<osm version="0.6"><meta osm_base="%sT00:00:00Z"/>%s<node id="2000" lon="0" lat="0.01"/>`+
		`<way id="1">%s<tag k="highway" v="residential"/></way><way id="2"><nd ref="1"/><nd ref="2000"/><tag k="highway" v="tertiary"/></way></osm>`, date, &nodes, &refs)
}

func TestDataThatHasLostMuchIsRefused(t *testing.T) {
	const day = "2026-03-02"
	for _, c := range []struct {
		name, extract string
		set           []string
		want          string
	}{
		{"a quarter of the sites", street(40, 30, day), nil, ""},
		{"more sites", street(40, 29, day), nil, "of its sites (from 40 to 29)"},
		{"sites, under another setback", street(40, 8, day), []string{"sites.home.setback=100", "centers=2"}, "80% of its sites"},
		{"sites, under other tags", street(40, 8, day), []string{"sites.home.tags.building=house"}, ""},
		{"a fifth of the road", street(30, 40, day), nil, ""},
		{"more road", street(25, 40, day), nil, "30% of its road"},
		{"road, by the rules", street(40, 40, "2026-03-03"), []string{"roads.min_network=0", "roads.highway=[tertiary]", "roads.candidates=[tertiary]"}, ""},
		{"a day", street(40, 40, "2026-03-01"), nil, "older (from 2026-03-02T00:00:00Z to 2026-03-01T00:00:00Z)"},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			o := pipeline.Options{Input: fixture.Write(t, dir, "lane.osm", street(40, 40, day)), Out: filepath.Join(dir, "out")}
			solved(t, o)
			best := centers(t, o.Out)
			fixture.Write(t, dir, "lane.osm", c.extract)
			if o.Set = c.set; c.want == "" {
				solved(t, o)
				return
			}
			refused := func(o pipeline.Options) {
				t.Helper()
				if r := solve(t, o)[0]; !strings.Contains(r.Error, c.want) || !strings.Contains(r.Error, "--force") || !slices.Equal(centers(t, o.Out), best) {
					t.Errorf("got %+v", r)
				}
				wantStale(t, "the loss", o.Out, "lane")
			}
			stored := pipeline.Options{Input: o.Out, Out: o.Out}
			ingest(t, o)
			refused(stored)
			refused(o)
			pipeline.SetVersion(t, "99.0.0")
			refused(o)

			elsewhere := o // graphs from a folder that has nothing to compare them with
			elsewhere.Out = t.TempDir()
			ingest(t, elsewhere)
			refused(pipeline.Options{Input: elsewhere.Out, Out: o.Out})

			o.Force = true
			ingest(t, o)
			solved(t, stored)
			o.Force = false
			wantWork(t, "--force", o, "-")
		})
	}
}

func TestALossIsNoticedInAFolderOfAnEarlierRelease(t *testing.T) {
	tw := fixture.Town{Districts: []string{"Alder", "Birch & Elm"}, Blocks: 4}
	dir, o := townJob(t, tw)
	must(t, os.CopyFS(o.Out, os.DirFS(filepath.Join("testdata", "format-2"))))
	fixture.Write(t, dir, "town.osm", strings.ReplaceAll(tw.XML(), `<tag k="building" v="house"/>`, ""))
	if r := solve(t, o); !strings.Contains(r[0].Error+r[1].Error, "of its sites") {
		t.Errorf("got %+v", r)
	}
	tw.Write(t, dir, "town.osm")
	solved(t, o)
}
