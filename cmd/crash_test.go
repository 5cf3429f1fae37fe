//go:build unix

package cmd_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"outskirts/internal/fixture"
)

// A night is an output folder from yesterday, and a source that has changed since.
type night struct {
	source, yesterday string
	old, fresh        map[string]string
	took              time.Duration
}

func newNight(t *testing.T) night {
	t.Helper()
	dir := t.TempDir()
	tw := fixture.Town{Districts: strings.Fields("A B C D E F G H")}
	n := night{source: tw.Write(t, dir, "town.osm"), yesterday: filepath.Join(dir, "old")}
	run(t, "solve", n.args(n.yesterday)...)
	// The roads' new names change every result, and the last district is replaced by another.
	tw.Districts[7] = "Z"
	fixture.Write(t, dir, "town.osm", strings.NewReplacer("Avenue", "Lane", "Street", "Road").Replace(tw.XML()))
	start := time.Now()
	run(t, "solve", n.args(filepath.Join(dir, "new"))...)
	n.took, n.old, n.fresh = time.Since(start), fixture.Results(t, n.yesterday), fixture.Results(t, filepath.Join(dir, "new"))
	return n
}

func (n night) args(out string) []string { return []string{n.source, "--split", "8", "--out", out} }

func (n night) folder(t *testing.T) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out")
	if err := os.CopyFS(out, os.DirFS(n.yesterday)); err != nil {
		t.Fatal(err)
	}
	return out
}

func present(pattern ...string) bool {
	found, _ := filepath.Glob(filepath.Join(pattern...))
	return len(found) > 0
}

func TestKilledAtAnyMoment(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs a job many times")
	}
	n := newNight(t)
	// A moment is a share of a run's time, or the sight of a file that one of its phases makes.
	moments := map[string]func(out string, since time.Duration) bool{}
	for i := range 16 {
		moments[fmt.Sprint("time ", i)] = func(_ string, since time.Duration) bool { return since > n.took*time.Duration(i)/15 }
	}
	for _, file := range []string{"work/temp-*/*/edges.arrow", "work/ingest-*", "work/solve-*", "work/publish-*/run.json", "journal.json", "../z/graph.json"} {
		for i := range 2 {
			moments[fmt.Sprint(file, i)] = func(out string, _ time.Duration) bool { return present(out, ".outskirts", file) }
		}
	}
	killed, history := 0, ""
	for name, due := range moments {
		out := n.folder(t)
		if killWhen(t, command("solve", n.args(out)...), func(since time.Duration) bool { return due(out, since) }) {
			killed++
		}
		switch left := fixture.Results(t, out); {
		case present(out, ".outskirts", "journal.json"): // it was moving files, each of which is whole
			for path, content := range left {
				if content != n.old[path] && content != n.fresh[path] {
					t.Errorf("%s: %s is neither old nor new", name, path)
				}
			}
		case left["centers.geojson"] == n.old["centers.geojson"]:
			fixture.SameResults(t, out, n.old)
		default:
			fixture.SameResults(t, out, n.fresh)
		}
		if !json.Valid([]byte(fixture.Read(t, out, "run.json"))) {
			t.Errorf("%s: run.json is damaged", name)
		}
		run(t, "solve", n.args(out)...)
		if fixture.SameResults(t, out, n.fresh); present(out, ".outskirts", "work", "*") {
			t.Errorf("%s: staged work is left", name)
		}
		rows := regexp.MustCompile(`(?m)^"[^"]*"`).ReplaceAllString(fixture.Read(t, out, "history.csv"), "") // without their dates
		if history = cmp.Or(history, rows); rows != history {
			t.Errorf("%s: the history is\n%s\nbut after another kill\n%s", name, rows, history)
		}
	}
	if killed < 5 {
		t.Errorf("only %d of %d runs were killed before their end", killed, len(moments))
	}
}

// killWhen starts a command and kills it when it is due, and reports whether it was still running.
func killWhen(t *testing.T, c *exec.Cmd, due func(since time.Duration) bool) bool {
	t.Helper()
	if err := c.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() { ended <- c.Wait() }()
	for start := time.Now(); len(ended) == 0 && !due(time.Since(start)); {
		time.Sleep(50 * time.Microsecond)
	}
	_ = c.Process.Kill() // it may have ended
	return <-ended != nil && !c.ProcessState.Exited()
}

// A limit on the size of files makes writes fail as a full disk does, at a point that it chooses.
func TestAFullDiskLeavesTheLastResults(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs a job many times")
	}
	n := newNight(t)
	failures := 0
	for _, blocks := range []int{0, 2, 8, 16, 24, 32, 48, 64, 128} {
		out := n.folder(t)
		args := append([]string{"-c", `ulimit -f "$0" && exec "$@"`, fmt.Sprint(blocks), filepath.Join(bin, "solve"), "--quiet"}, n.args(out)...)
		c := exec.Command("sh", args...)
		if text, err := c.CombinedOutput(); err != nil {
			failures++
			if c.ProcessState.ExitCode() != 1 || !strings.Contains(string(text), "free space") || strings.Count(string(text), "\n") != 1 {
				t.Errorf("%d blocks: %v, %s", blocks, err, text)
			}
			fixture.SameResults(t, out, n.old)
			run(t, "solve", n.args(out)...)
		}
		fixture.SameResults(t, out, n.fresh)
	}
	if failures < 4 {
		t.Errorf("only %d runs met the limit", failures)
	}
}
