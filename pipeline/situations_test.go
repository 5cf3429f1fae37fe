package pipeline_test

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// A situation is the expected.json of a small map. If Message is given, an error or a warning that matches it will
// do instead of the properties.
type situation struct {
	Why, Message string
	Center, Plan map[string]any
	Assessed     []map[string]any
}

func TestSituations(t *testing.T) {
	var jobs []string
	for _, group := range []string{"verdicts", "travel", "plans", "people"} {
		found, err := filepath.Glob(filepath.Join(fixture.Path(t, "expected", "situations"), group, "*", "job.yaml"))
		if err != nil || len(found) == 0 {
			t.Fatal("no situations in", group, err)
		}
		jobs = append(jobs, found...)
	}
	for _, job := range jobs {
		t.Run(filepath.Base(filepath.Dir(job)), func(t *testing.T) {
			t.Parallel()
			want, out := decode[situation](t, filepath.Dir(job), "expected.json"), t.TempDir()
			t.Log(want.Why)
			regions, err := pipeline.Solve(t.Context(), pipeline.Options{Input: job, Out: out})
			said := ""
			if err != nil {
				said = "error: " + err.Error()
			}
			for _, r := range regions {
				if said += fmt.Sprintln(r.Warnings); r.Error != "" {
					said += "error: " + r.Error
				}
			}
			if want.Message != "" && regexp.MustCompile("(?i)"+want.Message).MatchString(said) {
				return
			}
			if err != nil || regions[0].Status == pipeline.Failed || want.Center == nil && want.Plan == nil && want.Assessed == nil {
				t.Fatal(said)
			}
			if want.Center != nil {
				compareRows(t, properties(t, out, "centers.geojson")[:1], []map[string]any{want.Center})
			}
			if want.Plan != nil {
				compareRows(t, plansOf(t, out), []map[string]any{want.Plan})
			}
			if want.Assessed != nil {
				compareRows(t, properties(t, out, "assessed.geojson"), want.Assessed)
			}
		})
	}
}

func properties(t *testing.T, elem ...string) (rows []map[string]any) {
	t.Helper()
	for _, f := range decode[struct {
		Features []struct{ Properties map[string]any }
	}](t, elem...).Features {
		rows = append(rows, f.Properties)
	}
	if len(rows) == 0 {
		t.Fatal(filepath.Join(elem...), "is empty")
	}
	return rows
}

func compareRows(t *testing.T, got, want []map[string]any) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d rows, want %d", len(got), len(want))
	}
	for i := range want {
		for name, value := range want[i] {
			if !agrees(name, got[i][name], value) {
				t.Errorf("row %d: %s is %v, want %v", i+1, name, got[i][name], value)
			}
		}
	}
}

// agrees compares a property, within the tolerance that the answers state for its unit.
func agrees(name string, got, want any) bool {
	x, isNumber := got.(float64)
	y, wantsNumber := want.(float64)
	switch {
	case name == "fails":
		return slices.Contains(strings.Split(fmt.Sprint(got), ","), fmt.Sprint(want))
	case !isNumber || !wantsNumber || name == "new":
		return got == want
	case strings.HasSuffix(name, "_share"):
		return math.Abs(x-y) <= 0.0001
	case strings.HasSuffix(name, "_min"):
		return math.Abs(x-y) <= 0.0005*y+0.02
	case strings.HasSuffix(name, "_m2"), strings.HasPrefix(name, "people_"):
		return math.Abs(x-y) <= 0.01*y+0.5
	}
	return math.Abs(x-y) <= 0.0005*y+1.5
}
