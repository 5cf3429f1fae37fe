package folder

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"outskirts/internal/checked"
	"outskirts/internal/fixture"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string) *Folder {
	t.Helper()
	f, err := Open(t.Context(), dir, func() { t.Error("the lock is taken") })
	must(t, err)
	return f
}

// listing returns the public files of a folder with their content.
func listing(t *testing.T, dir string) string {
	t.Helper()
	var lines []string
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() && !strings.HasPrefix(path, private) {
			lines = append(lines, path+"="+fixture.Read(t, dir, path))
		}
		return err
	}))
	return strings.Join(lines, " ")
}

func TestABatchCutAtAnyStepIsCompletedByTheNextRun(t *testing.T) {
	for steps := range 6 {
		dir := t.TempDir()
		f := open(t, dir)
		for _, name := range []string{"kept/a", "kept/b", "dropped/a", ".outskirts/work/x/a", ".outskirts/work/x/c", ".outskirts/work/y/run"} {
			must(t, os.MkdirAll(filepath.Join(dir, filepath.Dir(name)), 0o777))
			fixture.Write(t, dir, name, map[bool]string{true: "new", false: "old"}[name[0] == '.'])
		}
		whole := Batch{
			Removals: []string{"kept/b", "dropped/a"},
			Moves:    []Move{{".outskirts/work/x/a", "kept/a"}, {".outskirts/work/x/c", "added/c"}, {".outskirts/work/y/run", "run"}},
		}
		must(t, checked.WriteJSON(f.journal(), whole))
		must(t, f.within(Batch{Removals: whole.Removals[:min(steps, 2)], Moves: whole.Moves[:max(0, steps-2)]}.apply))
		must(t, f.Close())

		must(t, open(t, dir).Close())
		if got := listing(t, dir); got != "added/c=new kept/a=new run=new" || exists(f.journal()) || exists(filepath.Join(dir, "dropped")) {
			t.Errorf("after %d steps: %s", steps, got)
		}
	}
}

func TestABatchThatCannotEndDoesNotBegin(t *testing.T) {
	for _, to := range []string{"folder", "../outside", "link/file"} {
		dir := filepath.Join(t.TempDir(), "out")
		f := open(t, dir)
		must(t, os.Mkdir(filepath.Join(dir, "folder"), 0o777))
		must(t, os.Symlink("..", filepath.Join(dir, "link")))
		fixture.Write(t, dir, "first", "old")
		fixture.Write(t, f.Work(), "a", "new")
		fixture.Write(t, f.Work(), "b", "new")
		err := f.Publish(Batch{Moves: []Move{{".outskirts/work/a", "first"}, {".outskirts/work/b", to}}})
		if around, _ := os.ReadDir(filepath.Dir(dir)); err == nil || fixture.Read(t, dir, "first") != "old" || len(around) != 1 || exists(f.journal()) {
			t.Errorf("to %s: %v", to, err)
		}
		must(t, f.Close())
	}
}

func TestDiscardLeavesTheTargetOfALink(t *testing.T) {
	f, elsewhere := open(t, t.TempDir()), t.TempDir()
	fixture.Write(t, elsewhere, "file", "kept")
	must(t, os.Remove(f.Work()))
	must(t, os.Symlink(elsewhere, f.Work()))
	must(t, f.Discard())
	if got := listing(t, elsewhere); got != "file=kept" {
		t.Errorf("the link's target now holds %q", got)
	}
	must(t, f.Close())
}

func TestStageLeavesAWholeFolderOrNone(t *testing.T) {
	work := t.TempDir()
	dir, fault := filepath.Join(work, "task"), errors.New("fault")
	write := func(content string, err error) func(string) error {
		return func(temp string) error { fixture.Write(t, temp, "file", content); return err }
	}
	if err := Stage(dir, write("half", fault)); !errors.Is(err, fault) || listing(t, work) != "" {
		t.Errorf("%v, %s", err, listing(t, work))
	}
	must(t, Stage(dir, func(temp string) error {
		must(t, Stage(dir, write("winner", nil)))
		return write("loser", nil)(temp)
	}))
	must(t, Stage(dir, write("late", fault)))
	if got := listing(t, work); got != "task/file=winner task/"+flushedFile+"=" {
		t.Error(got)
	}
}

func TestTheNextRunKeepsOnlyTheWorkThatReachedTheDisk(t *testing.T) {
	f := open(t, t.TempDir())
	write := func(temp string) error { fixture.Write(t, temp, "file", "whole"); return nil }
	must(t, f.Stage(filepath.Join(f.Work(), "here"), write))
	must(t, Stage(filepath.Join(f.Work(), "worker"), write))
	must(t, f.Close())
	// A power cut can leave a folder in place, while its files are empty. A worker may still be writing.
	for _, dir := range []string{"cut", tempPrefix + "busy"} {
		must(t, os.Mkdir(filepath.Join(f.Work(), dir), 0o777))
		fixture.Write(t, filepath.Join(f.Work(), dir), "file", "")
	}
	fixture.Write(t, f.Work(), "plain", "kept")
	must(t, open(t, f.Dir).Close())
	want := "here/file=whole here/flushed= plain=kept temp-busy/file= worker/file=whole worker/flushed="
	if got := listing(t, f.Work()); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNothingIsPublishedIfAFlushFails(t *testing.T) {
	f := open(t, t.TempDir())
	fixture.Write(t, f.Dir, "file", "old")
	must(t, f.Stage(filepath.Join(f.Work(), "task"), func(temp string) error {
		fixture.Write(t, temp, "file", "new")
		return os.Symlink("absent", filepath.Join(temp, "cannot-be-flushed"))
	}))
	err := f.Publish(Batch{Moves: []Move{{From: private + "/work/task/file", To: "file"}}})
	if !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), "cannot-be-flushed") || listing(t, f.Dir) != "file=old" {
		t.Errorf("got %v, and the folder holds %s", err, listing(t, f.Dir))
	}
	must(t, f.Close())
	must(t, open(t, f.Dir).Close())
	if exists(filepath.Join(f.Work(), "task")) {
		t.Error("the next run would use the folder")
	}
}
