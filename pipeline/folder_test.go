package pipeline_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// published returns every file of a folder but the program's private ones.
func published(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(path, ".outskirts") {
			files[path] = fixture.Read(t, dir, path)
		}
		return err
	}))
	return files
}

func wantRefusal(t *testing.T, o pipeline.Options, names ...string) {
	t.Helper()
	before := published(t, o.Out)
	_, err := pipeline.Solve(t.Context(), o)
	for _, name := range names {
		if !errors.Is(err, pipeline.ErrUsage) || !strings.Contains(err.Error(), name) {
			t.Errorf("got %v, want a refusal that names %s", err, name)
		}
	}
	if !maps.Equal(before, published(t, o.Out)) {
		t.Errorf("the folder with %q has changed", names)
	}
}

func ingest(t *testing.T, o pipeline.Options) {
	t.Helper()
	_, err := pipeline.Ingest(t.Context(), o)
	must(t, err)
}

func TestNoFileOfTheUsersIsOverwritten(t *testing.T) {
	_, o := townJob(t, fixture.Town{Districts: []string{"Alder"}})
	solved(t, o)
	var inRegion []string
	for name := range published(t, o.Out) {
		if strings.HasPrefix(name, "alder/") {
			inRegion = append(inRegion, name)
			continue
		}
		o.Out = t.TempDir()
		fixture.Write(t, o.Out, name, `{"mine": true}`)
		if wantRefusal(t, o, name); exists(o.Out, ".outskirts") {
			t.Errorf("the refusal of %s left a lock", name)
		}
	}
	o.Out, o.Force = t.TempDir(), true
	must(t, os.Mkdir(filepath.Join(o.Out, "alder"), 0o777))
	for _, name := range inRegion {
		fixture.Write(t, o.Out, name, "mine")
	}
	wantRefusal(t, o, inRegion...)

	// A folder that only ingest has written has no summary or layers of the program's.
	o.Out = t.TempDir()
	ingest(t, o)
	for _, name := range []string{"alder/roads.geojson", "summary.md"} {
		fixture.Write(t, o.Out, name, "mine")
		ingest(t, o)
		wantRefusal(t, o, name)
	}
}

func TestARunNeverReplacesItsOwnInput(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	solved(t, o)
	link := filepath.Join(dir, "link.geojson")
	must(t, os.Symlink(filepath.Join(o.Out, "birch", "centers.geojson"), link))
	for sites, name := range map[string]string{filepath.Join(o.Out, "centers.geojson"): "(centers.geojson)", link: "(birch/centers.geojson)"} {
		o.Sites = sites
		wantRefusal(t, o, "its own input "+name)
	}
	o.Input = filepath.Join(dir, "town.osm") // which would delete Birch
	wantRefusal(t, o, "its own input")
}

func TestAFolderWithoutItsManifestIsStillOurs(t *testing.T) {
	_, o := townJob(t, threeDistricts)
	solved(t, o)
	want := fixture.Results(t, o.Out)
	fixture.Write(t, o.Out, "outskirts.json", "")
	solved(t, o)
	must(t, os.Remove(filepath.Join(o.Out, "outskirts.json")))
	ingest(t, o)
	solved(t, o)
	fixture.SameResults(t, o.Out, want)

	must(t, os.Remove(filepath.Join(o.Out, "outskirts.json")))
	fixture.Write(t, o.Out, "birch/roads.geojson", "mine")
	wantRefusal(t, o, "(birch/roads.geojson)")
}

// withoutOutline breaks the outline of a town's i-th district, by making its relation name a way that does not exist.
func withoutOutline(xml string, i int) string {
	member := regexp.MustCompile(`<member type="way" ref="\d+"`).FindAllString(xml, -1)[1+i]
	return strings.Replace(xml, member, `<member type="way" ref="99999"`, 1)
}

// staleRegions returns the subfolders whose centers are marked, and checks that the overview agrees.
func staleRegions(t *testing.T, out string) string {
	t.Helper()
	var stale []string
	merged := 0
	for _, r := range runJSON(t, out) {
		marks := strings.Count(fixture.Read(t, out, r.Folder, "centers.geojson"), `"stale":true`)
		if r.Stale != (marks > 0) || r.Stale && marks != len(centers(t, filepath.Join(out, r.Folder))) {
			t.Errorf("%s: stale is %v in run.json, and %d centers are marked", r.Name, r.Stale, marks)
		}
		if r.Stale {
			stale = append(stale, r.Folder)
		}
		merged += marks
	}
	if got := strings.Count(fixture.Read(t, out, "centers.geojson"), `"stale":true`); got != merged {
		t.Errorf("%d merged centers are marked, want %d", got, merged)
	}
	if summary := fixture.Read(t, out, "summary.md"); merged > 0 && !strings.Contains(strings.ToLower(summary), "stale") {
		t.Errorf("the summary does not say so:\n%s", summary)
	}
	return strings.Join(stale, " ")
}

func wantStale(t *testing.T, after, out, want string) {
	t.Helper()
	if got := staleRegions(t, out); got != want {
		t.Errorf("after %s: %q are stale, want %q", after, got, want)
	}
}

func TestADistrictThatBreaksKeepsItsResults(t *testing.T) {
	for _, names := range [][]string{{"Alder", "Birch", "Cedar"}, {"Elm", "Elm", "Elm"}} {
		tw := fixture.Town{Districts: names}
		dir, o := townJob(t, tw)
		second := filepath.Base(solved(t, o)[1].Folder)
		want, best := fixture.Results(t, o.Out), centers(t, filepath.Join(o.Out, second))
		fixture.Write(t, dir, "town.osm", withoutOutline(tw.XML(), 1))
		for _, force := range []bool{false, false, true} {
			o.Force = force
			r := solve(t, o)
			if len(r) != 3 || r[1].Status != pipeline.Failed || !strings.Contains(r[1].Error, "can no longer be used") || r[2].Status != pipeline.Solved {
				t.Fatalf("got %+v", r)
			}
			if wantStale(t, "the break", o.Out, second); !slices.Equal(centers(t, filepath.Join(o.Out, second)), best) {
				t.Errorf("%s has other centers", second)
			}
		}
		o.Force = false
		tw.Write(t, dir, "town.osm")
		solved(t, o)
		fixture.SameResults(t, o.Out, want)
	}
}

func TestADistrictIsDroppedOnlyOnPurpose(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	solved(t, o)
	notes := new(census)
	o.Progress = notes
	fixture.Write(t, dir, "town.osm", regexp.MustCompile(`<relation id="2".*\n`).ReplaceAllString(threeDistricts.XML(), ""))
	if r := solve(t, o); len(r) != 3 || !strings.Contains(r[0].Error, "--force") || !exists(o.Out, "alder", "centers.geojson") {
		t.Fatalf("got %+v", r)
	}
	o.Force = true
	if r := solved(t, o); len(r) != 2 || exists(o.Out, "alder") || !strings.Contains(notes.notes, "deleted, as no longer in the job: Alder") {
		t.Errorf("got %+v with the notes\n%s", r, notes.notes)
	}

	// Renaming a district does not count as a loss. A broken district is dropped once its subfolder is deleted.
	o.Force = false
	fixture.Write(t, dir, "town.osm", withoutOutline(fixture.Town{Districts: []string{"Alder", "Birch", "Cypress"}}.XML(), 1))
	wantWork(t, "a break and a new name", o, "ingest failed ingest")
	must(t, os.RemoveAll(filepath.Join(o.Out, "birch")))
	if wantWork(t, "deleting the subfolder", o, "- -"); exists(o.Out, "cedar") {
		t.Error("the old name stays")
	}
}

func TestADistrictThatBreaksInARenamedSourceFails(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	solved(t, o)
	// Its ring is left open, so that what remains of it shows that it lies inside the town.
	xml := threeDistricts.XML()
	ends := regexp.MustCompile(`<nd ref="\d+"/></way>`).FindAllString(xml, -1)
	o.Input, o.Split = fixture.Write(t, dir, "tuesday.osm", strings.Replace(xml, ends[len(ends)-2], "</way>", 1)), 8
	wantWork(t, "another file", o, "ingest failed ingest")
}

func TestAFolderOfTheFirstReleaseKeepsItsDistricts(t *testing.T) {
	tw := fixture.Town{Districts: []string{"Alder", "Birch & Elm"}, Blocks: 4}
	dir, o := townJob(t, tw)
	must(t, os.CopyFS(o.Out, os.DirFS(filepath.Join("testdata", "format-1"))))
	fixture.Write(t, dir, "town.osm", withoutOutline(tw.XML(), 0))
	wantWork(t, "an upgrade", o, "failed ingest")
	wantStale(t, "an upgrade", o.Out, "alder")
}

func TestResultsThatMayBeOutOfDateAreMarked(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	fixture.Town{Seed: 5}.Write(t, dir, "other.osm")
	job := func(keys string) {
		fixture.Write(t, dir, "job.yaml", keys+"\nregions: [{source: town.osm, split: {admin_level: 8}}, {source: other.osm}]")
	}
	birch := o
	birch.Regions = []string{"Birch"}
	job("")
	solved(t, o)
	before := published(t, o.Out)
	if ingest(t, o); !maps.Equal(before, published(t, o.Out)) {
		t.Error("an ingest with nothing to do has changed the folder")
	}
	solved(t, birch)
	wantStale(t, "--region with no change", o.Out, "")
	fixture.Town{Seed: 6}.Write(t, dir, "other.osm")
	solved(t, birch)
	wantStale(t, "--region with another source", o.Out, "other")
	job("centers: 2")
	solved(t, birch)
	wantStale(t, "--region with other settings", o.Out, "alder cedar other")
	job("")
	wantWork(t, "the old settings", o, "solve solve solve ingest")
	wantStale(t, "a whole run", o.Out, "")

	job("sites: [{name: home, tags: {building: '*'}, setback: 400}]")
	ingest(t, o)
	wantStale(t, "an ingest with new rules", o.Out, "alder birch cedar other")
	solved(t, pipeline.Options{Input: filepath.Join(o.Out, "cedar"), Out: o.Out})
	wantStale(t, "solving one subfolder", o.Out, "alder birch other")
	wantWork(t, "that", o, "solve solve - solve")
}

func TestAnExtractIsKnownByItsContent(t *testing.T) {
	dir := t.TempDir()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(equatorRoad))
	must(t, errors.Join(err, w.Close()))
	for name, content := range map[string]string{
		"lane": equatorRoad, "lane.gr": equatorRoad, "lane.yaml": "\ufeff<?xml version='1.0'?>" + equatorRoad, "lane.dat": packed.String(),
	} {
		solved(t, pipeline.Options{Input: fixture.Write(t, dir, name, content), Out: t.TempDir()})
	}
}
