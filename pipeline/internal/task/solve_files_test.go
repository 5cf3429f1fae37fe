package task

import (
	"os"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline/internal/folder"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestAReleasedResultCanBeMarkedStale(t *testing.T) {
	const from = "../../testdata/format-1/alder"
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(from)); err != nil {
		t.Fatal(err)
	}
	changed := t.TempDir()
	names := must(MarkStale(dir, changed, "relation/2"))
	if !slices.Equal(names, []string{"centers.geojson", "map.svg", ResultFile}) {
		t.Errorf("changed files: %q", names)
	}
	if s := must(ReadResult(dir)); s.Stale || s.Verify(dir) != nil {
		t.Error("the first folder was changed")
	}
	if err := folder.Copy(changed, dir, names); err != nil {
		t.Fatal(err)
	}
	if s := must(ReadResult(dir)); !s.Stale || !s.Answer.Centers[2].Stale || s.Verify(dir) != nil {
		t.Errorf("the marked result: %+v, %v", s, s.Verify(dir))
	}
	want := strings.NewReplacer(`},"geometry"`, `,"region_id":"relation/2","stale":true},"geometry"`, `"near_data_edge"`, `"site_gap_m":null,"near_data_edge"`).
		Replace(fixture.Read(t, from, "centers.geojson"))
	if got := fixture.Read(t, dir, "centers.geojson"); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if !strings.Contains(fixture.Read(t, dir, "map.svg"), "STALE") {
		t.Error("the map is not marked")
	}
}
