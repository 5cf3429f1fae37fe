package cli

import (
	"io"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

func TestEveryFlagReachesItsFieldWhole(t *testing.T) {
	args := []string{
		"--preset", "landfill", "--set", "roads.main=[primary, trunk]", `--set=a=b\,c`, "--sites", "caf\xe9.csv", "--split=6",
		"--region", "Kent, DE", "--region", "-1", "-qo", "-there", "--centers", "010", "--assess", "-75.52,39.73", "--assess=-1,-2",
		"--geopackage", "--force", "--placement", "vertices", "--crossings", "join", "--algorithm", "treewidth", "--tables", "paper",
		"--queue", "dbname=x", "--jobs", "3", "--memory", "8GB", "--print-job", "--", "-town.osm",
	}
	want := batchFlags{PrintJob: true, messages: messages{Quiet: true}, Options: pipeline.Options{
		Input: "-town.osm", Preset: "landfill", Set: []string{"roads.main=[primary, trunk]", `a=b\,c`}, Sites: "caf\xe9.csv", Split: 6,
		Regions: []string{"Kent, DE", "-1"}, Out: "-there", Centers: 10, Assess: []string{"-75.52,39.73", "-1,-2"},
		GeoPackage: true, Force: true, Placement: "vertices", Crossings: "join", Algorithm: "treewidth", Tables: "paper",
		Queue: "dbname=x", Jobs: 3, Memory: 8e9,
	}}
	var got batchFlags
	var stderr strings.Builder
	if _, done := parse("solve", &got, args, io.Discard, &stderr); done || !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v\n%s", got, want, &stderr)
	}
}

func TestAWorkersFlags(t *testing.T) {
	var f workerFlags
	if _, done := parse("worker", &f, nil, io.Discard, io.Discard); done || f.Lease != 30*time.Second {
		t.Errorf("the default lease is %v", f.Lease)
	}
	t.Setenv("OUTSKIRTS_QUEUE", "")
	for line, want := range map[string]string{
		"":                            "no queue",
		"job.yaml":                    "a worker takes no INPUT",
		"--queue dbname=x --lease 0s": "--lease is 0s, but must be 1s or more",
		"--lease 30":                  "--lease: ",
	} {
		if status, _, stderr := call(t, Worker, line); status != statusUsage || !strings.Contains(stderr, want) {
			t.Errorf("worker %s: status %d and %q, want %q", line, status, stderr, want)
		}
	}
}

func TestTheManualAndTheHelpListTheSameFlags(t *testing.T) {
	flagsOf := func(text, lines string) []string {
		starts := strings.Join(regexp.MustCompile(lines).FindAllString(text, -1), " ")
		return slices.Compact(slices.Sorted(slices.Values(regexp.MustCompile(`--?[a-z][a-z-]*`).FindAllString(starts, -1))))
	}
	_, solve, _ := call(t, Solve, "--help")
	_, worker, _ := call(t, Worker, "--help")
	help := flagsOf(solve+worker, `(?m)^ {2,6}(-\w, )?--[a-z-]+`)
	manual := flagsOf(fixture.Read(t, fixture.Root(t), "docs", "commands.md"), "(?m)^\\| `--[^|]*")
	if len(help) == 0 || !slices.Equal(help, manual) {
		t.Errorf("--help has\n%s\nand docs/commands.md has\n%s", help, manual)
	}
}
