package pipeline_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

const sharedKeys = "preset: transfer-station, centers: 2, spacing: 900, tradeoff: 0, roads_layer: false, people: off"

// regionsJob writes a job with some keys and the entries of regions, and returns the options to run it.
func regionsJob(t *testing.T, dir, keys string, entries ...string) pipeline.Options {
	text := fmt.Sprintf("{%s, regions: [\n{source: town.osm, %s}]}", keys, strings.Join(entries, "},\n{source: town.osm, "))
	return pipeline.Options{Input: fixture.Write(t, dir, "job.yaml", text), Out: filepath.Join(dir, "out")}
}

const alder, birch = "boundary: {name: Alder}", "boundary: {name: Birch}"

func TestARegionWithItsOwnKeysEqualsASeparateJob(t *testing.T) {
	rng := rand.New(rand.NewPCG(31, 1))
	dir, _ := scenarioTown(t, rng.Uint64())
	changes := everyKindOfChange(rng, dir)
	entries := []string{"name: plain"}
	for i, change := range changes {
		entries = append(entries, fmt.Sprintf("name: r%d, %s", i, change))
	}
	o := regionsJob(t, dir, sharedKeys, entries...)
	solve(t, o)

	// The printed job and the stored folder ask for the very same, so nothing is computed for them.
	text, err := pipeline.JobText(o)
	must(t, err)
	for _, input := range []string{fixture.Write(t, t.TempDir(), "printed.yaml", text), o.Out} {
		for _, r := range solve(t, pipeline.Options{Input: input, Out: o.Out}) {
			if !r.Reused {
				t.Errorf("%s: %s is computed again", input, r.Name)
			}
		}
	}

	for i, change := range changes {
		name := fmt.Sprint("r", i)
		separate := regionsJob(t, dir, fmt.Sprintf("<<: {%s}, %s", sharedKeys, change), "name: "+name)
		separate.Out = t.TempDir()
		solve(t, separate)
		for _, file := range []string{"centers.geojson", "result.json", "graph.json"} {
			if fixture.Read(t, o.Out, name, file) != fixture.Read(t, separate.Out, name, file) {
				t.Errorf("%s: %s differs from a separate job's", change, file)
			}
		}
	}
	header := strings.Split(strings.SplitN(fixture.Read(t, o.Out, "centers.csv"), "\n", 2)[0], ",")
	if distinct := slices.Compact(slices.Sorted(slices.Values(header))); len(distinct) != len(header) || !slices.Contains(header, "amount") {
		t.Errorf("the merged centers have the columns %q", header)
	}
}

func TestARegionFailsAndChangesAlone(t *testing.T) {
	dir, _ := scenarioTown(t, 1)
	const keys = sharedKeys + ", exclude: {well: {setback: 100}}"
	job := func(more string) pipeline.Options {
		return regionsJob(t, dir, keys, alder+", exclude: {well: {file: wells.csv}}"+more, birch)
	}
	o := job("")
	solved(t, o)
	before := runJSON(t, o.Out)

	regions := solved(t, job(", sites: {home: {setback: 700}}"))
	type change struct{ Causes []struct{ Name string } }
	after, changes := runJSON(t, o.Out), decode[struct{ Changes []change }](t, o.Out, "run.json").Changes
	if regions[0].Reused || !regions[1].Reused || after[0].Folder != before[0].Folder || fmt.Sprint(changes) != "[{[{sites.home.setback}]}]" {
		t.Errorf("after an edit of Alder's rule: %+v\n%v", after, changes)
	}

	wells := filepath.Join(dir, "wells.csv")
	for _, spoil := range []func(){func() { fixture.Write(t, dir, "wells.csv", "lon,lat\nnorth,south\n") }, func() { must(t, os.Remove(wells)) }} {
		spoil()
		o.Force = true // so that both share a read
		solve(t, o)
		if got := runJSON(t, o.Out); got[0].Status != "failed" || !got[0].Stale || !strings.Contains(got[0].Error, "wells.csv") || got[1].Status != "solved" {
			t.Errorf("with Alder's file spoilt: %+v", got)
		}
	}
}

func TestFlagsAndScenariosOverrideARegionsKeys(t *testing.T) {
	dir, _ := scenarioTown(t, 2)
	const own = "sites: {home: {setback: 700}}, exclude: {well: {file: wells.csv, setback: 300}}, centers: 3"
	const keys = "spacing: 900, robustness: true, scenarios: {near: {sites: {home: {setback: 0}}}}"
	vary := []string{"exclude.well.setback=2000"}
	o := regionsJob(t, dir, keys, alder+", "+own, birch+", sites: {home: {setback: 200}}")
	o.Vary, o.Centers = vary, 2
	both := solved(t, o)
	text, err := pipeline.JobText(o)
	must(t, err)
	printed := solved(t, pipeline.Options{Input: fixture.Write(t, dir, "printed.yaml", text), Out: t.TempDir()})
	stored := solved(t, pipeline.Options{Input: o.Out, Out: t.TempDir()})

	if r := solved(t, pipeline.Options{Input: o.Out, Out: t.TempDir(), Set: []string{"centers=1", "scenarios=off"}})[0]; len(r.Centers) != 1 {
		t.Errorf("the stored region has %d centers with centers=1", len(r.Centers))
	}

	separate := regionsJob(t, dir, keys+", "+own, alder)
	separate.Out, separate.Vary, separate.Centers = t.TempDir(), vary, 2
	want := solved(t, separate)[0]
	if len(want.Centers) != 2 || len(want.Scenarios) < 6 {
		t.Fatalf("the separate job gives %+v", want)
	}
	for what, got := range map[string]pipeline.Region{"the job": both[0], "the printed job": printed[0], "the stored folder": stored[0]} {
		alike := func(a, b pipeline.Scenario) bool {
			return a.Name == b.Name && a.Description == b.Description && reflect.DeepEqual(a.Centers, b.Centers)
		}
		if !slices.EqualFunc(got.Scenarios, want.Scenarios, alike) || got.Centers[0].Robustness.Held != want.Centers[0].Robustness.Held {
			t.Errorf("%s gives\n%+v\nand a separate job\n%+v", what, got, want)
		}
	}
}

func TestMergedLayersHoldRegionsOfEveryKind(t *testing.T) {
	dir, _ := scenarioTown(t, 3)
	o := regionsJob(t, dir, "preset: transfer-station, tradeoff: 2, geopackage: true",
		alder+", assess: [{lon: 10.02, lat: 45.02, name: field}]", birch+", facilities: {new: 2}, assess: [{lon: 10.06, lat: 45.02, name: meadow}]")
	solved(t, o)
	for file, words := range map[string][]string{"tradeoff.geojson": {"Alder", "Birch"}, "assessed.csv": {"field", "meadow"}, "summary.md": {"facilities is on"}} {
		for _, word := range words {
			if text := fixture.Read(t, o.Out, file); !strings.Contains(text, word) {
				t.Errorf("%s lacks %q:\n%s", file, word, text)
			}
		}
	}
}

func TestMistakesInARegionsKeysAreLocated(t *testing.T) {
	dir, _ := scenarioTown(t, 4)
	for own, want := range map[string]string{
		"output: elsewhere":             "job.yaml:3: regions[2].output is the same for all regions",
		"min_scor: 5":                   `job.yaml:3: unknown key "min_scor" in regions[2]; did you mean "min_score"?`,
		"centers: 0":                    "job.yaml:3: centers is 0",
		"exclude: {well: {setback: 5}}": "job.yaml:3: exclude.well is no known rule",
	} {
		_, err := pipeline.JobText(regionsJob(t, dir, "centers: 2", alder+", exclude: {well: {file: wells.csv}}", birch+", "+own))
		if !errors.Is(err, pipeline.ErrUsage) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", own, err, want)
		}
	}
}
