package pipeline_test

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// scenarioRows returns the features of a layer by their scenario, each as its geometry and its properties
// in the very text of the file. It leaves out the properties that only a run with scenarios has.
func scenarioRows(t *testing.T, out, layer string) map[string][]string {
	t.Helper()
	type feature struct {
		Geometry   json.RawMessage
		Properties map[string]json.RawMessage
	}
	rows := map[string][]string{}
	for _, f := range decode[struct{ Features []feature }](t, out, layer+".geojson").Features {
		var name string
		if given := f.Properties["scenario"]; given != nil {
			must(t, json.Unmarshal(given, &name))
		}
		maps.DeleteFunc(f.Properties, func(key string, v json.RawMessage) bool {
			return key == "scenario" || key == "robustness" || string(v) == "null"
		})
		rows[name] = append(rows[name], fmt.Sprintf("%s %s", f.Geometry, f.Properties))
	}
	return rows
}

// scenarioTown writes a town of two districts and some files for rules, and returns the options to run it with a preset.
func scenarioTown(t *testing.T, seed uint64) (dir string, o pipeline.Options) {
	dir = t.TempDir()
	fixture.Write(t, dir, "wells.csv", "lon,lat\n10.03,45.03\n10.061,45.012\n")
	fixture.Write(t, dir, "towns.csv", "lon,lat,n\n10.01,45.01,50\n10.03,45.03,20\n10.05,45.0,70\n10.07,45.03,10\n")
	source := fixture.Town{Districts: []string{"Alder", "Birch"}, Blocks: 4, Seed: seed}.Write(t, dir, "town.osm")
	return dir, pipeline.Options{Input: source, Split: 8, Preset: "transfer-station", Set: []string{"centers=2", "spacing=900", "tradeoff=0"}, Out: filepath.Join(dir, "out")}
}

func with(o pipeline.Options, sets ...string) pipeline.Options {
	o.Set = slices.Concat(o.Set, sets)
	return o
}

// everyKindOfChange returns a change of each kind of key, in YAML, with values drawn from rng.
func everyKindOfChange(rng *rand.Rand, dir string) []string {
	n := func(from, to int) int { return from + rng.IntN(to-from) }
	wells, towns := filepath.Join(dir, "wells.csv"), filepath.Join(dir, "towns.csv")
	return []string{
		fmt.Sprintf("sites: {home: {setback: %d}}", n(50, 900)),
		fmt.Sprintf("sites: {school: {sensitivity: %d}, well: {file: %q, setback: %d ft}}", n(2, 9), wells, n(100, 2000)),
		fmt.Sprintf("exclude: {water: off, pond: {tags: {natural: water}, setback: %d}}", n(100, 900)),
		fmt.Sprintf("plot: {area: %d ha}", n(1, 30)),
		"plot: off, truck: off, max_main_road: off",
		fmt.Sprintf("max_main_road: %d", n(300, 1500)),
		fmt.Sprintf("haul: {max_ratio: 1.%02d}", n(1, 99)),
		fmt.Sprintf("haul: {by: time, speeds: {secondary: %d}, max_mean: 30 min, from: {file: %q, amount: n}}", n(20, 70), towns),
		"haul: off",
		fmt.Sprintf("centers: %d, spacing: %d, placement: vertices, algorithm: treewidth", n(1, 5), n(0, 2000)),
		"objective: least_haul",
		"objective: clearest",
		fmt.Sprintf("people: {from: {file: %q, amount: n}, within: %d, max: 30}", towns, n(500, 2000)),
		fmt.Sprintf("facilities: {new: %d, existing: %q}, objective: least_haul", n(1, 4), wells),
		"preset: landfill",
		"roads: {highway: [primary, secondary, tertiary, residential]}",
		"roads: {crossings: join}",
		fmt.Sprintf("presume_homes: false, data_edge: 0, min_score: %d", n(1, 500)),
		"assess: [[10.02, 45.02]]",
	}
}

func TestEachScenarioEqualsASeparateRun(t *testing.T) {
	rng := rand.New(rand.NewPCG(30, 1))
	dir, o := scenarioTown(t, rng.Uint64())
	changes := everyKindOfChange(rng, dir)
	var sets []string
	for i, change := range changes {
		sets = append(sets, fmt.Sprintf("scenarios.s%d={%s}", i, change))
	}
	all := with(o, sets...)
	solved(t, all)
	got := scenarioRows(t, o.Out, "scenarios")

	alone, distinct := o, map[string]bool{}
	alone.Out = t.TempDir()
	solved(t, alone)
	if want := scenarioRows(t, alone.Out, "centers")[""]; !slices.Equal(got["base"], want) || !slices.Equal(scenarioRows(t, o.Out, "centers")[""], want) {
		t.Errorf("the base has\n%s\nand without scenarios\n%s", got["base"], want)
	}
	if a, b := fixture.Read(t, o.Out, "alder", "result.json"), fixture.Read(t, alone.Out, "alder", "result.json"); a != b {
		t.Error("scenarios change the base's files")
	}
	for i, change := range changes {
		// The separate run has the change in a job file, where no flag of the base may override it.
		text := fmt.Sprintf("{<<: {preset: transfer-station, centers: 2, spacing: 900, tradeoff: 0}, regions: [{source: town.osm, split: {admin_level: 8}}], %s}", change)
		separate := pipeline.Options{Input: fixture.Write(t, dir, "job.yaml", text), Out: t.TempDir()}
		solve(t, separate)
		own, want := got[fmt.Sprint("s", i)], scenarioRows(t, separate.Out, "centers")[""]
		if distinct[fmt.Sprint(own)] = true; !slices.Equal(own, want) {
			t.Errorf("%s gives\n%s\nand a separate run\n%s", change, own, want)
		}
	}
	if len(distinct) < len(changes)*2/3 {
		t.Errorf("only %d of the %d changes differ in their centers", len(distinct), len(changes))
	}

	// The printed job has the same scenarios.
	text, err := pipeline.JobText(all)
	must(t, err)
	solved(t, pipeline.Options{Input: fixture.Write(t, t.TempDir(), "printed.yaml", text), Out: alone.Out})
	for name, rows := range scenarioRows(t, alone.Out, "scenarios") {
		if !slices.Equal(rows, got[name]) {
			t.Errorf("%s differs in the printed job:\n%s", name, text)
		}
	}
}

func TestScenariosWithTerrainEqualSeparateRuns(t *testing.T) {
	_, o := hillJob(t)
	tiles := o.Terrain
	plot, steep := "plot.area=1 ha", "plot={area: 1 ha, max_slope: 8}"
	o.Terrain = ""
	o = with(o, plot)
	want := map[string][]string{}
	for name, sets := range map[string][]string{"flat": nil, "hilly": {"terrain=" + tiles}, "gentle": {"terrain=" + tiles, steep}} {
		solved(t, with(o, sets...))
		want[name] = scenarioRows(t, o.Out, "centers")[""]
	}
	solved(t, with(o, "scenarios.hilly.terrain="+tiles, "scenarios.gentle.terrain="+tiles, "scenarios.gentle."+steep))
	got := scenarioRows(t, o.Out, "scenarios")
	solved(t, with(o, "terrain="+tiles, steep, "scenarios.flat={terrain: off, plot: {area: 1 ha, max_slope: off}}"))
	got["flat"] = scenarioRows(t, o.Out, "scenarios")["flat"]
	if delete(got, "base"); !maps.EqualFunc(got, want, slices.Equal) || slices.Equal(want["hilly"], want["gentle"]) {
		t.Errorf("the scenarios give\n%v\nand separate runs\n%v", got, want)
	}
}

// steps records the titles of a run's long steps.
type steps struct {
	lock   sync.Mutex
	titles []string
}

func (s *steps) Start(title string) func(float64) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.titles = append(s.titles, title)
	return func(float64) {}
}

func (*steps) Note(string) {}

// fates runs a job, and says what became of the first region and of each of its scenarios, and what steps that took.
func fates(t *testing.T, o pipeline.Options) string {
	t.Helper()
	progress := new(steps)
	o.Progress = progress
	r := solve(t, o)[0]
	word := func(status pipeline.Status, reused bool) string {
		if reused {
			return "reused"
		}
		return string(status)
	}
	all := []string{word(r.Status, r.Reused)}
	for _, s := range r.Scenarios {
		all = append(all, word(s.Status, s.Reused))
	}
	return strings.Join(all, " ") + "; " + strings.Join(progress.titles, ", ")
}

func TestScenariosAreCachedOneByOne(t *testing.T) {
	_, o := scenarioTown(t, 1)
	const haul, home, plot = "scenarios.h.haul.max_ratio=1.5", "scenarios.s.sites.home.setback=600", "scenarios.p.plot.area=9000"
	renamed := strings.Replace(home, ".s.", ".other.", 1)
	for _, c := range []struct {
		sets []string
		want string
	}{
		{[]string{home}, "solved solved; ingest town.osm, solve 2 regions"},
		{[]string{home, haul}, "reused reused solved; solve 2 regions"},
		{[]string{home, haul, plot}, "reused reused reused solved; ingest town.osm"},
		{[]string{renamed, haul}, "reused reused reused; "},
		{[]string{home, plot}, "reused reused solved; ingest town.osm"}, // it was pruned
		{nil, "reused; "},
	} {
		if got := fates(t, with(o, c.sets...)); got != c.want {
			t.Errorf("%v: %q, want %q", c.sets, got, c.want)
		}
	}
	if exists(o.Out, "scenarios.csv") || strings.Contains(fixture.Read(t, o.Out, "outskirts.json")+fixture.Read(t, o.Out, "centers.csv"), "robustness") {
		t.Error("a job without scenarios keeps something of them")
	}

	// A run of one region leaves the other's scenarios as they are.
	solve(t, with(o, home, haul))
	o.Regions = []string{"Birch"}
	solve(t, with(o, "scenarios.s.sites.home.setback=500", haul))
	rows := scenarioRows(t, o.Out, "scenarios")
	for _, row := range slices.Concat(rows["s"], rows["h"]) {
		if want := slices.Contains(rows["s"], row) && strings.Contains(row, "Alder"); strings.Contains(row, "stale:true") != want {
			t.Errorf("stale should be %v in %s", want, row)
		}
	}

	// An ingest that outdates a scenario marks it too.
	o.Regions = nil
	_, err := pipeline.Ingest(t.Context(), with(o, home, "scenarios.h.haul.max_ratio=2"))
	must(t, err)
	if rows := scenarioRows(t, o.Out, "scenarios"); strings.Contains(fmt.Sprint(rows["s"]), "stale:true") || !strings.Contains(fmt.Sprint(rows["h"]), "stale:true") {
		t.Errorf("only h should be stale: %v", rows)
	}
}

func TestAFailedScenarioLeavesTheOthersWhole(t *testing.T) {
	dir, o := scenarioTown(t, 1)
	wells := filepath.Join(dir, "wells.csv")
	o = with(o, "scenarios.w.sites.well.file="+wells, "scenarios.s.sites.home.setback=600", "scenarios.none.min_score=1e9")
	o.Jobs = 4
	solved(t, o)
	good := scenarioRows(t, o.Out, "scenarios")
	for _, damage := range []func() error{
		func() error { return os.WriteFile(wells, []byte("no,positions\n1,2\n"), 0o666) },
		func() error { return os.Remove(wells) },
	} {
		must(t, damage())
		o.Force = !o.Force
		r := solved(t, o)[0]
		if s := r.Scenarios; s[0].Status != pipeline.Failed || !strings.Contains(s[0].Error, "wells.csv") || s[1].Status != pipeline.Solved || s[2].Status != pipeline.NoCandidate {
			t.Fatalf("the scenarios are %+v", s)
		}
		if tally := r.Centers[0].Robustness; tally.Held+len(tally.UnseatedBy) != 2 || !slices.Contains(tally.UnseatedBy, "none") {
			t.Errorf("a failure must not count, and no candidate must: %+v", tally)
		}
		now := scenarioRows(t, o.Out, "scenarios")
		if want := strings.ReplaceAll(fmt.Sprint(good["w"]), "stale:false", "stale:true"); fmt.Sprint(now["w"]) != want || !slices.Equal(now["s"], good["s"]) {
			t.Errorf("the last good centers should stay, marked as stale:\n%v", now)
		}
	}
}

func TestScenariosFromAStoredFolder(t *testing.T) {
	_, o := scenarioTown(t, 2)
	o.Vary = []string{"sites.home.setback=0.6 km", "haul.max_ratio=1.5"}
	solved(t, o)
	want := scenarioRows(t, o.Out, "scenarios")
	o.Out = t.TempDir()
	_, err := pipeline.Ingest(t.Context(), o)
	must(t, err)
	stored := pipeline.Options{Input: o.Out, Out: o.Out}
	for _, c := range []struct {
		sets []string
		want string
	}{
		{[]string{"centers=1", "scenarios.new.objective=least_haul"}, "solved failed solved solved; solve 2 regions"},
		{[]string{"scenarios=off"}, "solved; solve 2 regions"},
		{nil, "reused reused solved; solve 2 regions"},
	} {
		if got := fates(t, with(stored, c.sets...)); got != c.want {
			t.Errorf("%v: %q, want %q", c.sets, got, c.want)
		}
	}
	if got := scenarioRows(t, o.Out, "scenarios"); !maps.EqualFunc(got, want, slices.Equal) {
		t.Errorf("ingest and solve give\n%v\nand one run\n%v", got, want)
	}
	for _, wrong := range []pipeline.Options{{Vary: []string{"plot.area=1,2"}}, {Robustness: true}} {
		wrong.Input, wrong.Out = o.Out, o.Out
		if _, err := pipeline.Solve(t.Context(), wrong); !errors.Is(err, pipeline.ErrUsage) || !strings.Contains(err.Error(), "instead") {
			t.Errorf("%+v: %v", wrong, err)
		}
	}
}

func TestRobustnessIsTheShareOfScenariosWithACenterNearby(t *testing.T) {
	type feature struct {
		Geometry   struct{ Coordinates orb.Point }
		Properties struct {
			Region, Scenario string
			Robustness       float64
		}
	}
	for _, sets := range [][]string{nil, {"facilities.new=2"}} {
		_, o := scenarioTown(t, 3)
		o.Robustness, o.Regions = true, []string{"Alder"}
		count := len(solved(t, with(o, append(sets, "exclude=[]", "max_main_road=1200")...))[0].Scenarios)
		all, fragile := decode[struct{ Features []feature }](t, o.Out, "scenarios.geojson").Features, false
		for _, c := range decode[struct{ Features []feature }](t, o.Out, "centers.geojson").Features {
			near := map[string]bool{}
			for _, other := range all {
				if geo.Distance(c.Geometry.Coordinates, other.Geometry.Coordinates) <= 500 {
					near[other.Properties.Scenario] = true
				}
			}
			want := float64(len(near)-1) / float64(count) // one is the base
			if fragile = fragile || want < 1; c.Properties.Robustness != want {
				t.Errorf("%v: the robustness is %v, want %v", sets, c.Properties.Robustness, want)
			}
		}
		if !fragile {
			t.Errorf("%v: every center holds, so the map tests little", sets)
		}
	}
}

func TestAScenariosNameStaysText(t *testing.T) {
	dir, o := townJob(t, fixture.Town{Districts: []string{"Alder"}, Blocks: 4})
	fixture.Write(t, dir, "job.yaml", `regions: [{source: town.osm}]
centers: 1
scenarios: {base: {}, "": {}, ../x: {spacing: 1}, =cmd: {}, <b>x: {sites: {home: {setback: 10}}}, Wet: {}, wet: {}, null: {}}`)
	solved(t, o)
	table, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(fixture.Read(t, o.Out, "scenarios.csv"), "\uFEFF"))).ReadAll()
	must(t, err)
	var names []string
	for _, row := range table {
		names = append(names, row[0])
	}
	if want := []string{"scenario", "base", "base (2)", "unnamed", "../x", "'=cmd", "<b>x", "Wet", "wet", "null"}; !slices.Equal(names, want) {
		t.Errorf("the names are %q", names)
	}
	if exists(dir, "x") || strings.Contains(fixture.Read(t, o.Out, "report.html"), "<b>x") {
		t.Error("a name has become a path or markup")
	}
}

func TestScenariosOnADIMACSGraph(t *testing.T) {
	dir := t.TempDir()
	fixture.Write(t, dir, "g.co", "p aux sp co 3\nv 1 0 0\nv 2 10000 0\nv 3 30000 0\n")
	first, last := fixture.Write(t, dir, "a.csv", "node,sensitivity\n1,1\n"), fixture.Write(t, dir, "b.csv", "node,sensitivity\n1,1\n3,1\n")
	o := pipeline.Options{Input: fixture.Write(t, dir, "g.gr", "p sp 3 2\na 1 2 10\na 2 3 20\n"), Sites: first, Out: t.TempDir()}
	r := solved(t, with(o, "scenarios.ends.sites.site.file="+last, fmt.Sprintf("scenarios.nodes={placement: vertices, sites: {site: {file: %q}}}", last)))[0]
	if got := []float64{r.Centers[0].Score, r.Scenarios[0].Centers[0].Score, r.Scenarios[1].Centers[0].Score}; !slices.Equal(got, []float64{30, 15, 10}) {
		t.Errorf("the scores are %v", got)
	}
}

// BenchmarkScenarios compares one run of the preset on Delaware with runs that have scenarios.
func BenchmarkScenarios(b *testing.B) {
	for _, c := range []struct {
		name string
		o    pipeline.Options
	}{
		{"none", pipeline.Options{}},
		{"setbacks", pipeline.Options{Vary: []string{"sites.home.setback=100,150,200,250,350,400,450,500,550,600"}}},
		{"haul", pipeline.Options{Vary: []string{"haul.max_ratio=1.05,1.1,1.15,1.2,1.3,1.35,1.4,1.45,1.5,1.6"}}},
		{"robustness", pipeline.Options{Robustness: true}},
	} {
		b.Run(c.name, func(b *testing.B) {
			c.o.Input, c.o.Preset, c.o.Split = fixture.Bundled(b, "delaware-latest.osm.pbf"), "transfer-station", 6
			for c.o.Out, c.o.Force = b.TempDir(), true; b.Loop(); {
				solved(b, c.o)
			}
		})
	}
}
