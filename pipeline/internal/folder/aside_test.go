package folder

import (
	"os"
	"testing"

	"outskirts/internal/fixture"
)

// A journal is carried out again after a crash, at whatever point that came.
func TestAFileIsMovedAsideOnlyOnce(t *testing.T) {
	b := Batch{Asides: []Move{{From: "a", To: "a.edited"}}, Moves: []Move{{From: "staged", To: "a"}}}
	for _, files := range []map[string]string{{"a": "mine", "staged": "new"}, {"a.edited": "mine", "staged": "new"}, {"a.edited": "mine", "a": "new"}} {
		f := &Folder{Dir: t.TempDir()}
		for name, content := range files {
			fixture.Write(t, f.Dir, name, content)
		}
		if err := f.within(b.apply); err != nil {
			t.Fatal(err)
		}
		if left, _ := os.ReadDir(f.Dir); len(left) != 2 || fixture.Read(t, f.Dir, "a.edited") != "mine" || fixture.Read(t, f.Dir, "a") != "new" {
			t.Errorf("from %v: got %v", files, left)
		}
	}
}
