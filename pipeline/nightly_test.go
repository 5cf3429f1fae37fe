package pipeline_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/osmgraph/store"
	"outskirts/pipeline"
)

// work solves, and says what was done for each region: nothing, a solve, or an ingest as well.
func work(t *testing.T, o pipeline.Options) string {
	t.Helper()
	solve(t, o)
	var done []string
	for _, r := range runJSON(t, o.Out) {
		switch {
		case r.Status == "failed":
			done = append(done, "failed")
		case r.Reused:
			done = append(done, "-")
		case r.GraphReused:
			done = append(done, "solve")
		default:
			done = append(done, "ingest")
		}
	}
	return strings.Join(done, " ")
}

func wantWork(t *testing.T, after string, o pipeline.Options, want string) {
	t.Helper()
	if got := work(t, o); got != want {
		t.Errorf("after %s: %s, want %s", after, got, want)
	}
}

func TestEachStageRunsOnlyWhenItsInputsChange(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	fixture.Town{Seed: 5}.Write(t, dir, "other.osm")
	fixture.Write(t, dir, "wells.csv", "lon,lat\n10.02,45.02\n")
	box := func(east float64) {
		fixture.Write(t, dir, "box.geojson", fmt.Sprintf(`{"type":"Polygon","coordinates":[[[10,45],[%g,45],[%[1]g,45.1],[10,45.1],[10,45]]]}`, east))
	}
	job := func(keys string) {
		fixture.Write(t, dir, "job.yaml", keys+`
sites: [{name: home, tags: {building: "*"}}, {name: well, file: wells.csv}]
regions:
  - {source: town.osm, boundary: {name: Alder}}
  - {source: town.osm, boundary: {file: box.geojson}}
  - {source: other.osm}`)
	}
	box(10.1)
	job("")
	wantWork(t, "nothing", o, "ingest ingest ingest")
	job("# a comment")
	threeDistricts.Write(t, dir, "town.osm")
	wantWork(t, "the same content written again", o, "- - -")
	o.Algorithm = "randomized"
	wantWork(t, "another algorithm", o, "solve solve solve")
	job("spacing: 900")
	wantWork(t, "another spacing", o, "solve solve solve")
	box(10.12)
	wantWork(t, "another boundary", o, "- ingest -")

	// The same size and time stamp must not pass for the same content.
	source := filepath.Join(dir, "other.osm")
	before, err := os.Stat(source)
	must(t, err)
	fixture.Write(t, dir, "other.osm", strings.Replace(fixture.Read(t, source), "Street 1", "Street X", 1))
	must(t, os.Chtimes(source, before.ModTime(), before.ModTime()))
	wantWork(t, "another source", o, "- - ingest")

	fixture.Write(t, dir, "wells.csv", "lon,lat\n10.03,45.02\n")
	wantWork(t, "other sites", o, "ingest ingest ingest")
	job("data_edge: 2")
	wantWork(t, "another rule", o, "ingest ingest ingest")
	pipeline.SetVersion(t, "99.0.0")
	wantWork(t, "an upgrade", o, "ingest ingest ingest")

	moved := filepath.Join(t.TempDir(), "moved")
	must(t, os.Rename(dir, moved))
	o.Input, o.Out = filepath.Join(moved, "job.yaml"), filepath.Join(moved, "out")
	wantWork(t, "moving the whole folder", o, "- - -")
	o.Force = true
	wantWork(t, "--force", o, "ingest ingest ingest")
}

// unmarked returns a layer as it was before it went stale.
func unmarked(layer string) string { return strings.ReplaceAll(layer, `"stale":true`, `"stale":false`) }

func TestAFailedRegionKeepsItsFilesAndIsMarked(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	solved(t, o)
	want := fixture.Results(t, o.Out)

	fixture.Write(t, dir, "town.osm", "<html><body>502 Bad Gateway</body></html>")
	for range 2 {
		wantWork(t, "a bad source", o, "failed failed failed")
		r := runJSON(t, o.Out)[1]
		if marker := fixture.Read(t, o.Out, "birch", "FAILED.txt"); r.Name != "Birch" || !r.Stale || !strings.Contains(marker, r.Error) {
			t.Errorf("%+v, marked %q", r, marker)
		}
		for path, content := range fixture.Results(t, o.Out) {
			if unmarked(content) != want[path] {
				t.Errorf("%s has changed", path)
			}
		}
	}
	wantWork(t, "solving the stale graphs", pipeline.Options{Input: o.Out, Out: o.Out}, "failed failed failed")

	threeDistricts.Write(t, dir, "town.osm")
	wantWork(t, "the source's return", o, "solve solve solve")
	if fixture.SameResults(t, o.Out, want); exists(o.Out, "birch", "FAILED.txt") {
		t.Error("the mark stays")
	}
}

func TestAFailedSolveKeepsTheGraphOfTheLastGoodResult(t *testing.T) {
	dir, o := townJob(t, fixture.Town{Districts: []string{"Alder"}})
	solved(t, o)
	want := fixture.Results(t, filepath.Join(o.Out, "alder"))
	fixture.Town{Districts: []string{"Alder"}, Blocks: 60}.Write(t, dir, "town.osm")
	o.Algorithm = "treewidth" // which refuses so large a grid
	wantWork(t, "a refusal", o, "failed")
	got := fixture.Results(t, filepath.Join(o.Out, "alder"))
	for path, content := range want {
		if unmarked(got[path]) != content {
			t.Errorf("%s has changed", path)
		}
	}
}

func TestDamagedFilesAreRebuiltOrRefused(t *testing.T) {
	_, o := townJob(t, threeDistricts)
	solved(t, o)
	want := fixture.Results(t, o.Out)
	files, err := os.ReadDir(filepath.Join(o.Out, "birch"))
	must(t, err)
	damages := map[string]func(path string, content []byte) error{
		"gone": func(path string, _ []byte) error { return os.Remove(path) },
		"cut":  func(path string, content []byte) error { return os.WriteFile(path, content[:len(content)/2], 0o666) },
		"a bit": func(path string, content []byte) error {
			content[len(content)/2] ^= 1
			return os.WriteFile(path, content, 0o666)
		},
	}
	for _, file := range files {
		for kind, damage := range damages {
			path := filepath.Join(o.Out, "birch", file.Name())
			must(t, damage(path, []byte(fixture.Read(t, path))))
			redo := "- solve -"
			if filepath.Ext(path) == ".arrow" || file.Name() == "graph.json" {
				redo = "- ingest -"
				r := solve(t, pipeline.Options{Input: o.Out, Out: o.Out})
				if r[0].Status != pipeline.Solved || r[1].Status != pipeline.Failed || !strings.Contains(r[1].Error, "damaged") {
					t.Errorf("%s %s, without the source: %+v", file.Name(), kind, r)
				}
			}
			wantWork(t, file.Name()+" "+kind, o, redo)
			moved, _ := filepath.Glob(filepath.Join(o.Out, "birch", "*.edited-*"))
			if mayBeAnEdit := kind != "gone" && redo == "- solve -"; len(moved) > 1 || (len(moved) == 1) != mayBeAnEdit {
				t.Errorf("%s %s: moved aside %q", file.Name(), kind, moved)
			}
			for _, path := range moved {
				must(t, os.Remove(path))
			}
			fixture.SameResults(t, o.Out, want)
		}
	}

	fixture.Write(t, o.Out, "outskirts.json", `{"format_version": 1, "regions": [{"folder": "..", "files": ["town.osm"]}]}`)
	if _, err := pipeline.Solve(t.Context(), pipeline.Options{Input: o.Out, Out: o.Out}); err == nil || !strings.Contains(err.Error(), "outskirts.json: the file is damaged") {
		t.Errorf("got %v", err)
	}
	wantWork(t, "a damaged manifest", o, "ingest ingest ingest")
	wantWork(t, "its repair", o, "- - -")
}

func TestANewerFormatIsRefusedByName(t *testing.T) {
	_, o := townJob(t, threeDistricts)
	solved(t, o)
	newer := func(name string) string {
		content := strings.Replace(fixture.Read(t, o.Out, name), `"format_version": 3`, `"format_version": 7`, 1)
		fixture.Write(t, o.Out, name, content)
		return content
	}
	content := newer("birch/graph.json")
	for _, input := range []string{o.Input, o.Out} {
		r := solve(t, pipeline.Options{Input: input, Out: o.Out})[1]
		if !strings.Contains(r.Error, "graph.json: newer format: version 7") || fixture.Read(t, o.Out, "birch/graph.json") != content {
			t.Errorf("got %+v", r)
		}
	}
	newer("outskirts.json")
	if _, err := pipeline.Solve(t.Context(), o); !errors.Is(err, store.ErrNewerFormat) || !strings.Contains(err.Error(), "version 7") {
		t.Errorf("got %v", err)
	}
}

func TestOnlyOurOwnFilesAreDeleted(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	solved(t, o)
	must(t, os.Mkdir(filepath.Join(o.Out, "mine"), 0o777))
	mine := []string{"notes.txt", "mine/centers.geojson", "birch/style.qml", "alder/extra.arrow"}
	for _, name := range mine {
		fixture.Write(t, o.Out, name, "mine")
	}
	const alder = "  - {source: town.osm, boundary: {name: Alder}}\n"
	fixture.Write(t, dir, "job.yaml", "regions:\n"+alder+"  - {source: gone.osm}\n")
	if solve(t, o); !exists(o.Out, "cedar", "centers.geojson") || len(runJSON(t, o.Out)) != 2 {
		t.Error("a run with a failure dropped a region's files, or still lists it")
	}
	fixture.Write(t, dir, "job.yaml", "regions:\n"+alder)
	o.Force = true
	solved(t, o)
	if left, _ := os.ReadDir(filepath.Join(o.Out, "birch")); exists(o.Out, "cedar") || len(left) != 1 {
		t.Errorf("old files stay: %v", left)
	}
	for _, name := range mine {
		if fixture.Read(t, o.Out, name) != "mine" {
			t.Errorf("%s has changed", name)
		}
	}
}

func TestALinkInARegionsPlaceIsNotFollowed(t *testing.T) {
	_, o := townJob(t, threeDistricts)
	elsewhere := t.TempDir()
	must(t, os.Mkdir(o.Out, 0o777))
	must(t, os.Symlink(elsewhere, filepath.Join(o.Out, "birch")))
	got := solved(t, o)[1].Folder
	if written, _ := os.ReadDir(elsewhere); len(written) > 0 || filepath.Base(got) != "birch-2" {
		t.Errorf("Birch is in %s; beyond the link are %v", got, written)
	}
}

func TestRunsOnOneFolderTakeTurns(t *testing.T) {
	_, o := townJob(t, threeDistricts)
	var group sync.WaitGroup
	for centers := 1; centers <= 4; centers++ {
		group.Go(func() {
			o := o
			o.Centers, o.Force = centers, true
			if regions, err := pipeline.Solve(t.Context(), o); err != nil || len(regions[2].Centers) != centers {
				t.Errorf("%d centers: %v, %v", centers, regions, err)
			}
		})
	}
	group.Wait()
	last := o
	last.Out, last.Centers = t.TempDir(), len(centers(t, o.Out))/3
	solved(t, last)
	fixture.SameResults(t, o.Out, fixture.Results(t, last.Out))
}

// A census counts the sources in work at once.
type census struct {
	sync.Mutex
	now, most int
	notes     string
}

func (c *census) Start(title string) func(float64) {
	if !strings.HasPrefix(title, "ingest") {
		return func(float64) {}
	}
	c.add(1)
	end := sync.OnceFunc(func() { c.add(-1) })
	return func(fraction float64) {
		if fraction == 1 {
			end()
		}
	}
}

func (c *census) add(n int) {
	c.Lock()
	defer c.Unlock()
	c.now += n
	c.most = max(c.most, c.now)
}

func (c *census) Note(line string) {
	c.Lock()
	defer c.Unlock()
	c.notes += line + "\n"
}

func TestSourcesPastTheMemoryBudgetRunOneAtATime(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	job := "regions:\n"
	for seed := range uint64(6) {
		job += "  - source: " + fixture.Town{Seed: seed, Blocks: 30}.Write(t, dir, fmt.Sprint(seed, ".osm")) + "\n"
	}
	c := new(census)
	o.Input, o.Jobs, o.Memory, o.Progress = fixture.Write(t, dir, "many.yaml", job), 6, 1<<20, c
	if solved(t, o); c.most != 1 || !strings.Contains(c.notes, "ingest 3.osm may need") {
		t.Errorf("%d at once, with the notes\n%s", c.most, c.notes)
	}
}
