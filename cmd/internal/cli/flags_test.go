package cli

import (
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/alecthomas/kong"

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

func TestTheManualHasTheDeclaredFlags(t *testing.T) {
	fixture.Tables(t, "job-file.md", "flags", func(command []string) string {
		declared := newParser(&batchFlags{}, nil, nil).Model.Flags
		if shared := declared; command[0] == "worker" {
			declared = slices.DeleteFunc(newParser(&workerFlags{}, nil, nil).Model.Flags, func(own *kong.Flag) bool {
				return slices.ContainsFunc(shared, func(f *kong.Flag) bool { return f.Name == own.Name })
			})
		}
		table := "| Flag | Meaning |\n|---|---|\n"
		for _, f := range declared {
			name := "'" + strings.TrimSpace("--"+f.Name+" "+f.PlaceHolder) + "'"
			if f.Short != 0 {
				name += ", '-" + string(f.Short) + "'"
			}
			meaning := strings.ToUpper(f.Help[:1]) + f.Help[1:] + ". " + f.Tag.Get("more")
			table += fixture.Row(name, strings.TrimPrefix(f.Tag.Get("see"), "job-file.md"), strings.TrimSuffix(meaning, ". "))
		}
		return table
	})
}
