package cmd_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

var formsTown = fixture.Town{Districts: []string{"Süd"}, Seed: 3}

// An attempt is what one call of solve left behind.
type attempt struct {
	exit    int
	stderr  string
	regions []attemptedRegion
}

type attemptedRegion struct {
	Name, Status, Error, Folder string
	Centers                     []rankedPoint
}

type rankedPoint struct {
	Lon, Lat, Score float64
	Site            string `json:"site_name"`
}

// solveIn runs solve in a folder, and fails the test if it prints a stack trace.
func solveIn(t *testing.T, dir string, args ...string) attempt {
	t.Helper()
	var stderr strings.Builder
	c := command("solve", append([]string{"--quiet"}, args...)...)
	c.Dir, c.Stderr = dir, &stderr
	if err := c.Run(); c.ProcessState == nil {
		t.Fatal(err)
	}
	a := attempt{exit: c.ProcessState.ExitCode(), stderr: stderr.String()}
	if regexp.MustCompile(`goroutine \d|panic|internal error`).MatchString(a.stderr) {
		t.Fatalf("solve crashed:\n%s", a.stderr)
	}
	if a.exit < 2 {
		var record struct{ Regions []attemptedRegion }
		if err := json.Unmarshal([]byte(fixture.Read(t, dir, "out", "run.json")), &record); err != nil {
			t.Fatal(err)
		}
		a.regions = record.Regions
	}
	return a
}

// folderOf returns a new folder that holds the files.
func folderOf(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		fixture.Write(t, dir, name, content)
	}
	return dir
}

// centers returns the centers of a run that must have solved its one region.
func (a attempt) centers(t *testing.T) []rankedPoint {
	t.Helper()
	if a.exit != 0 || len(a.regions) != 1 || len(a.regions[0].Centers) == 0 {
		t.Fatalf("exit status %d, regions %+v\n%s", a.exit, a.regions, a.stderr)
	}
	return a.regions[0].Centers
}

func (a attempt) wantCenters(t *testing.T, want []rankedPoint) {
	t.Helper()
	if got := a.centers(t); !slices.Equal(got, want) {
		t.Errorf("got centers %v, want %v", got, want)
	}
}

// wantRefusal fails the test unless the run ended with the given exit status, and with one line that gives the file,
// the cause and a next step.
func (a attempt) wantRefusal(t *testing.T, exit int, file, cause string) {
	t.Helper()
	line := regexp.MustCompile(regexp.QuoteMeta(file) + ".*" + regexp.QuoteMeta(cause))
	if a.exit != exit || !slices.ContainsFunc(strings.Split(a.stderr, "\n"), func(s string) bool {
		return line.MatchString(s) && strings.Contains(s, "; ")
	}) {
		t.Errorf("got exit status %d and %q; want %d and a line with %s, %q and a next step", a.exit, a.stderr, exit, file, cause)
	}
}

// wantOwnFailures solves the bad extracts beside a good one. Each must fail alone, for its cause.
func wantOwnFailures(t *testing.T, extracts map[string]badInput) {
	t.Helper()
	files := map[string]string{"good.osm": formsTown.XML(), "job.yaml": "regions:\n- {name: good.osm, source: good.osm}\n"}
	for _, name := range slices.Sorted(maps.Keys(extracts)) {
		files[name] = extracts[name].content
		files["job.yaml"] += fmt.Sprintf("- {name: %s, source: %[1]s}\n", name)
	}
	a := solveIn(t, folderOf(t, files), "job.yaml")
	if len(a.regions) != len(extracts)+1 {
		t.Fatalf("got regions %+v\n%s", a.regions, a.stderr)
	}
	for _, r := range a.regions {
		bad, isBad := extracts[r.Name]
		if !isBad {
			attempt{regions: []attemptedRegion{r}}.wantCenters(t, townCenters(t))
			continue
		}
		a.wantRefusal(t, 1, r.Name, bad.cause)
		if r.Status != "failed" || len(r.Centers) > 0 || !strings.Contains(r.Error, r.Name) || !strings.Contains(r.Error, bad.cause) {
			t.Errorf("got %+v, want a failure for %q", r, bad.cause)
		}
	}
}

type badInput struct{ content, cause string }

func townCenters(t *testing.T) []rankedPoint {
	t.Helper()
	return solveExtract(t, "town.osm", formsTown.XML()).centers(t)
}

func solveExtract(t *testing.T, name, content string) attempt {
	t.Helper()
	return solveIn(t, folderOf(t, map[string]string{name: content}), name)
}
