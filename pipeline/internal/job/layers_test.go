package job

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"outskirts/configs"
	"outskirts/internal/fixture"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

// withFlags builds the job of a file with one region, and the text below it.
func withFlags(t *testing.T, text string, f Flags) (*Job, error) {
	t.Helper()
	f.Input = fixture.Write(t, t.TempDir(), "job.yaml", region+text)
	return f.Job()
}

func mustBuild(t *testing.T, text string, f Flags) *Job {
	t.Helper()
	j, err := withFlags(t, text, f)
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func sets(pairs ...string) Flags { return Flags{Set: pairs} }

func named(rules []rule.Rule, name string) *rule.Rule { return &rules[indexOf(rules, name)] }

func TestAMappingChangesOnlyWhatItNames(t *testing.T) {
	for text, change := range map[string]func(*Job){
		"sites: {}":                       func(*Job) {},
		"sites: {school: {setback: 800}}": func(j *Job) { named(j.Sites, "school").Setback = 800 },
		"exclude: {wetland: off}":         func(j *Job) { j.Exclude = slices.Delete(j.Exclude, 1, 2) },
		"exclude: {wetland: false}":       func(j *Job) { j.Exclude = slices.Delete(j.Exclude, 1, 2) },
		"sites: {home: off}":              func(j *Job) { j.Sites, j.PresumeHomes = j.Sites[1:], false },
		"exclude: {water: {tags: {natural: water}}}": func(j *Job) {
			j.Exclude[0].Tags, j.Exclude[0].Optional = map[string][]string{"natural": {"water"}}, false
		},
		"sites: {home: {file: /homes.csv}}": func(j *Job) {
			j.Sites[0] = rule.Rule{Name: "home", UserFile: rule.UserFile{File: "/homes.csv"}, Sensitivity: 1, Setback: 250}
			j.PresumeHomes = false
		},
		"sites: {well: {setback: 200, file: /wells.csv}}": func(j *Job) {
			j.Sites = append(j.Sites, rule.Rule{Name: "well", UserFile: rule.UserFile{File: "/wells.csv"}, Sensitivity: 1, Setback: 200})
		},
		"truck: {weight: 7.5}": func(j *Job) { j.Truck = &osmgraph.Truck{Weight: 7.5} },
		"haul: {}":             func(j *Job) { j.Haul, j.Tradeoff = &rule.Haul{Scope: "region", MinServed: 0.5}, 8 },
		"haul: {from: {file: /a.csv, amount: t}, scope: source, min_served: 1, max_mean: 1, max_longest: 2, max_ratio: 3}\ntradeoff: 0": func(j *Job) {
			j.Haul = &rule.Haul{From: rule.Origin{UserFile: rule.UserFile{File: "/a.csv"}, Amount: "t"}, Scope: rule.WholeSource, MinServed: 1}
			j.MaxMean, j.MaxLongest, j.MaxRatio = measure.Reach{Value: 1}, measure.Reach{Value: 2}, 3
		},
		"objective: farthest\nhaul: off\ntradeoff: 4": func(*Job) {},
	} {
		got, want := mustBuild(t, text, Flags{}), Default()
		want.Regions = got.Regions
		if change(want); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got\n%s", text, got.YAML(filepath.Clean))
		}
	}
}

func TestEachLayerOverridesThoseBefore(t *testing.T) {
	const text = "preset: landfill\ncenters: 2\ntruck: {weight: 40}\nsites: {school: {setback: 900}}\n"
	j := mustBuild(t, text, Flags{})
	if j.Preset.Name != "landfill" || j.PlotArea != 200000 || *j.Truck != (osmgraph.Truck{Weight: 40, Height: 4, Width: 2.55}) || j.MaxRatio != 1.25 || j.Tradeoff != 8 ||
		named(j.Sites, "home").Setback != 500 || named(j.Sites, "school").Setback != 900 || !named(j.Exclude, "sea").Optional {
		t.Errorf("got\n%s", j.YAML(filepath.Clean))
	}
	j = mustBuild(t, text, Flags{Preset: "transfer-station", Centers: 3, Set: []string{
		"sites.well.setback=50", "sites.well.file=wells.csv", "sites.school.setback=1", "sites.school.setback=2", "haul=off", "truck.width=off",
		"exclude.wetland.tags.landuse=*", "exclude.aerodrome.except.disused=[]", "regions[1].name=West", "roads.except.surface=[ice, sand]",
	}})
	if j.Preset.Name != "transfer-station" || j.PlotArea != 20000 || *j.Truck != (osmgraph.Truck{Weight: 40, Height: 4}) || j.Centers != 3 || j.Haul != nil || j.MaxRatio != 0 || j.Tradeoff != 0 ||
		named(j.Sites, "school").Setback != 2 || named(j.Sites, "well").File != "wells.csv" || named(j.Sites, "well").Setback != 50 ||
		len(named(j.Exclude, "wetland").Tags) != 2 || named(j.Exclude, "aerodrome").Except["disused"] != nil || j.Regions[0].Name != "West" ||
		!j.Roads.CheckAccess || len(j.Roads.Except) != len(Default().Roads.Except) {
		t.Errorf("got\n%s", j.YAML(filepath.Clean))
	}
	if j = mustBuild(t, text, Flags{Preset: "none"}); j.Preset != nil || j.PlotArea != 0 {
		t.Errorf("got\n%s", j.YAML(filepath.Clean))
	}
}

func TestDroppedHomesAreNoticed(t *testing.T) {
	wells := fixture.Write(t, t.TempDir(), "wells.csv", "lon,lat\n1,2\n")
	for _, c := range []struct {
		text string
		Flags
		want bool
	}{
		{"sites: [{name: school, tags: {amenity: school}}]", Flags{}, true},
		{"", Flags{Sites: wells}, true},
		{"sites: [{name: home, file: a.csv}]", Flags{}, false},
		{"sites: [{name: houses, tags: {building: '*'}}]", Flags{}, false},
		{"sites: {home: off}", Flags{}, false},
		{"exclude: []", Flags{}, false},
	} {
		if got := mustBuild(t, c.text, c.Flags).HomesDropped; got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestMistakesInLimitsPresetsAndRules(t *testing.T) {
	for _, c := range []struct {
		text string
		Flags
		want string
	}{
		{"preset: landfil", Flags{}, `job.yaml:2: preset "landfil" is unknown; did you mean "landfill"?`},
		{"", Flags{Preset: "transfer"}, `--preset: preset "transfer" is unknown; did you mean "transfer-station"?`},
		{"sites:\n  scool: {setback: 1}", Flags{}, `job.yaml:3: sites.scool is no known rule; did you mean "school"?`},
		{"exclude: {wetlands: off}", Flags{}, `job.yaml:2: exclude.wetlands is no known rule; did you mean "wetland"?`},
		{"sites: {water: {setback: 1}}", Flags{}, "did you mean exclude.water?"},
		{"sites: {school: 800}", Flags{}, `sites.school is "800"; give off or the rule's keys`},
		{"sites: {school: {tags: {}}}", Flags{}, "is left with neither tags nor file"},
		{"sites: {school: {name: x}}", Flags{}, "remove the key name"},
		{"sites: {well: {file: a, tags: {b: c}}}", Flags{}, "sites.well has both tags and file"},
		{"sites: {home: {except_inside: {tags: {a: b}}}}", Flags{}, "needs both tags and areas"},
		{"exclude: {water: {sensitivity: 2}}", Flags{}, "exclude.water.sensitivity has no meaning"},
		{"truck: 26", Flags{}, `truck is "26"; give off, or {key: value} pairs from weight, height, width`},
		{"truck: {weight: 0}", Flags{}, "job.yaml:2: truck.weight is 0; give a number above 0"},
		{"max_main_road: -1", Flags{}, "max_main_road is -1"},
		{"max_main_road: 1\nroads: {main: []}", Flags{}, "max_main_road needs main roads"},
		{"roads: {main: [primry]}", Flags{}, `roads.main[1] is "primry"`},
		{"plot: {}", Flags{}, "job.yaml:2: plot.area must be above 0"},
		{"haul: {max_mean: 0}", Flags{}, "haul.max_mean is 0"},
		{"haul: {max_men: 1}", Flags{}, `did you mean "max_mean"?`},
		{"haul:\n  max_ratio: 0.8", Flags{}, "job.yaml:3: haul.max_ratio is 0.8"},
		{"haul: {min_served: 50}", Flags{}, "haul.min_served is 50"},
		{"haul: {scope: world}", Flags{}, `haul.scope "world" is unknown`},
		{"haul: {from: towns.csv}", Flags{}, "give homes, {file: PATH"},
		{"haul: {from: {amount: t}}", Flags{}, "has an amount but no file"},
		{"objective: least_haul", Flags{}, "job.yaml:2: objective is least_haul, but the job has no haul"},
		{"tradeoff: 3", Flags{}, "the job has no haul"},
		{"min_score: -1", Flags{}, "min_score is -1"},
		{"centers: 2", sets("centers=0"), "--set: centers is 0"},
		{"", sets("sites.school.setbak=1"), `--set: unknown key "setbak" in sites.school; did you mean "setback"?`},
		{"", sets("centers"), "is not KEY=VALUE"},
		{"", sets("centers="), "has no value"},
		{"", sets("truck={weight: 1"), `--set "truck": not valid YAML`},
		{"", sets("regions.2.name=x"), "regions has no entry"},
		{"", sets("https://ann:secret@example.org/?a=b"), "(a URL)"},
	} {
		_, err := withFlags(t, c.text, c.Flags)
		if !errors.Is(err, ErrUsage) || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s %v:\ngot  %v\nwant %s", c.text, c.Set, err, c.want)
		}
	}
}

func TestStoredGraphsTakeOnlySettings(t *testing.T) {
	dir := t.TempDir()
	stored := Default().Settings
	stored.MaxRatio, stored.Tradeoff = 1.25, 8
	want := stored
	want.MaxRatio, want.MaxMean, want.MinScore, want.Objective = 0, measure.Reach{Value: 900}, 5, measure.LeastHaul
	if got, err := sets("haul={max_ratio: off, max_mean: 900}", "min_score=5", "objective=least_haul").Override(stored); err != nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, set := range []string{"haul=off", "haul.min_served=1", "haul={scope: source}", "plot.area=1", "sites.home.setback=1", "preset=landfill", "regions=[]"} {
		if _, err := (Flags{Input: dir, Set: []string{set}}).Job(); err == nil || !strings.Contains(err.Error(), "cannot be changed in stored graphs") {
			t.Errorf("%s: got %v", set, err)
		}
	}
}

func TestADIMACSGraphRefusesWhatNeedsAMap(t *testing.T) {
	dir := t.TempDir()
	f := Flags{Input: fixture.Write(t, dir, "a.gr", "p sp 0 0\n"), Sites: fixture.Write(t, dir, "a.csv", "node\n1\n")}
	for _, set := range []string{"truck={}", "haul={}", "plot.area=1", "max_main_road=1", "presume_homes=true", "preset=landfill"} {
		f.Set = []string{set}
		if _, err := f.Job(); err == nil || !strings.Contains(err.Error(), "a DIMACS graph has no map") {
			t.Errorf("%s: got %v", set, err)
		}
	}
}

func TestAPrintedJobIsTheSameJob(t *testing.T) {
	texts := []string{
		everyKey, region, region + "sites: []\nexclude: []\nroads: {except: {}, main: []}\ntruck: {}\nhaul: {min_served: 0}\ntradeoff: 0\nmin_score: 1e-7",
		region + `about: {title: "a: b # \"c\" \\ \u00a0\t*", sources: "one, two"}` + "\n" +
			`sites: {"off": {tags: {"a b:": ["null", "~", "é,\u00a0x", "1.10"]}, sensitivity: 1e70, optional: true}}` + "\n" +
			"haul: {from: {file: a.csv, amount: 'no'}, max_longest: 0.1}\nobjective: least_haul",
	}
	for _, name := range configs.Presets() {
		texts = append(texts, region+"preset: "+name)
	}
	for _, text := range texts {
		want, _ := mustLoad(t, text)
		printed := want.YAML(func(path string) string {
			abs, _ := filepath.Abs(path)
			return abs
		})
		if here, _ := os.Getwd(); want.Output == "out" {
			want.Output = filepath.Join(here, "out")
		}
		if got, _ := mustLoad(t, printed); !reflect.DeepEqual(got, want) {
			t.Errorf("printed\n%s\nread back as\n%s", printed, got.YAML(filepath.Clean))
		}
	}
}

func TestSetCanMendASensitivityOfZero(t *testing.T) {
	j := mustBuild(t, "sites: {school: {sensitivity: 0}}", sets("sites.school.sensitivity=3"))
	if got := named(j.Sites, "school").Sensitivity; got != 3 {
		t.Errorf("the sensitivity is %g", got)
	}
	if _, err := withFlags(t, "", sets("exclude.water.sensitivity=0")); err == nil || !strings.Contains(err.Error(), noSensitivity) {
		t.Errorf("an exclusion with a sensitivity gave %v", err)
	}
}

func TestStoredGraphsTakeAnotherTitle(t *testing.T) {
	if s, err := sets("about.title=Depots").Override(Default().Settings); err != nil || s.Preset.Title != "Depots" {
		t.Errorf("got %+v and %v", s.Preset, err)
	}
}
