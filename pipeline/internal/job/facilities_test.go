package job

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/checked"
	"outskirts/internal/fixture"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

const leastHaul = "haul: {}\nobjective: least_haul\n"

func TestKeysOfFacilities(t *testing.T) {
	depots := fixture.Write(t, t.TempDir(), "depots.csv", "lon,lat\n1,2\n")
	for _, c := range []struct {
		text     string
		flags    Flags
		want     decide.Planning
		existing string
	}{
		{leastHaul + "facilities: {new: 50}\ncenters: 1", Flags{}, decide.Planning{New: 50}, ""},
		{leastHaul + "facilities: {new: 0, existing: /a.csv}", Flags{}, decide.Planning{}, "/a.csv"},
		{leastHaul + "facilities: {new: 2, existing: {file: /a.csv}}", sets("facilities.existing=off"), decide.Planning{New: 2}, ""},
		{leastHaul + "facilities: {new: 2, existing: {file: /a.gpkg, layer: a, name: b}}", sets("facilities.existing.crs=EPSG:27700"), decide.Planning{New: 2}, "/a.gpkg"},
		{leastHaul + "facilities: {new: 2, within: 3 km}", Flags{Facilities: "4", Existing: depots}, decide.Planning{New: 4, Within: measure.Reach{Value: 3000}}, depots},
		{"haul: {by: time}\nfacilities: {new: Fewest, within: 0.5 h, min_covered: 0.9}", Flags{},
			decide.Planning{New: decide.Fewest, Within: measure.Reach{Value: 30, Minutes: true}, MinCovered: 0.9}, ""},
		{"haul: {}", Flags{Facilities: "2", Set: []string{"facilities.new=3", "facilities.within=9km", "objective=most_covered"}},
			decide.Planning{New: 3, Within: measure.Reach{Value: 9000}}, ""},
		{"", Flags{Preset: "landfill", Existing: depots}, decide.Planning{New: 1}, depots},
	} {
		j := mustBuild(t, c.text, c.flags)
		if *j.Goal().Plan != c.want || j.Facilities.Existing.File != c.existing || c.existing != "" && !slices.Contains(Paths(j.Rules), c.existing) {
			t.Errorf("%q: got %+v and %+v", c.text, j.Plan, j.Facilities)
		}
		again, _ := mustLoad(t, j.YAML(filepath.Clean))
		if !reflect.DeepEqual(again.Rules, j.Rules) || !reflect.DeepEqual(again.Settings, j.Settings) || !slices.Equal(again.Notes(j.Settings), j.Notes(j.Settings)) {
			t.Errorf("printed\n%s\nand read\n%s", j.YAML(filepath.Clean), again.YAML(filepath.Clean))
		}
		var stored Settings
		if data, err := json.Marshal(j.Settings); err != nil || json.Unmarshal(data, &stored) != nil || *stored.Plan != c.want {
			t.Errorf("%q is stored as %s", c.text, data)
		}
	}
}

func TestFacilitiesThatAreOffLeaveNoTrace(t *testing.T) {
	j := mustBuild(t, leastHaul+"facilities: {new: 2, existing: a.csv}", sets("facilities=off"))
	data, err := json.Marshal(j)
	if text := strings.ToLower(string(data) + j.YAML(filepath.Clean)); err != nil || strings.Contains(text, `"facilities"`) || strings.Contains(text, "facilities:") {
		t.Errorf("got %v and %s", err, text)
	}
}

func TestOnlyExistingFacilitiesChangeTheGraphs(t *testing.T) {
	const text = leastHaul + "facilities: {new: 2, within: 5 km, existing: /a.csv}"
	keysOf := func(j *Job) Keys {
		keys := j.GraphKeys(Region{})
		maps.Copy(keys, j.Keys())
		return keys
	}
	base := mustBuild(t, text, Flags{})
	for set, ingests := range map[string]bool{
		"facilities.new=0": false, "facilities.within=6km": false, "facilities.min_covered=0.5": false,
		"facilities.existing.file=/b.csv": true, "facilities.existing.name=title": true, "facilities=off": true,
	} {
		j := mustBuild(t, text, sets(set))
		key, _, _ := strings.Cut(set, "=")
		if differing := keysOf(j).Differing(keysOf(base)); (checked.Key(j.Rules) != checked.Key(base.Rules)) != ingests || !slices.Equal(differing, []string{key}) {
			t.Errorf("%s: the keys %q differ, and the rules are %+v", set, differing, j.Facilities)
		}
	}
}

func TestMistakesInFacilities(t *testing.T) {
	for text, want := range map[string]string{
		"facilities: {new: 2}":                                            ":2: facilities needs haul",
		"haul: {}\nfacilities: {new: 2}":                                  ":3: facilities needs a limit on haul",
		"haul: {}\nobjective: most_covered":                               ":3: objective is most_covered, but the job has no facilities",
		"haul: {}\nobjective: most_covered\nfacilities: {new: 1}":         ":3: objective is most_covered, but the job does not say within what haul",
		"haul: {}\nobjective: nearest_main_road\nfacilities: {new: 1}":    ":3: objective is nearest_main_road, which ranks single places",
		"haul: {by: time, max_ratio: 2}\nfacilities: {new: 1, within: 9}": ":3: facilities.within is a length (9 metres), but haul.by is time",

		leastHaul + "facilities: 3":                                     `:4: facilities is "3"; give off, or {key: value} pairs from new, within, min_covered, existing`,
		leastHaul + "facilities:\n  new: -1":                            `:5: facilities.new is "-1"; give a whole number from 0 to 50, or fewest`,
		leastHaul + "facilities: {new: 1.5}":                            `:4: facilities.new is "1.5"`,
		leastHaul + "facilities: {new: 51}":                             `:4: facilities.new is "51"`,
		leastHaul + "facilities: {}":                                    ":4: facilities.new is missing",
		leastHaul + "facilities: {existing: a.csv, within: 9}":          ":4: facilities.new is missing",
		leastHaul + "facilities: {new: 0}":                              ":4: facilities.new is 0, which only measures",
		leastHaul + "facilities: {new: fewest, within: 9}":              ":4: facilities.new is fewest, but there is no limit",
		leastHaul + "facilities: {new: 1, min_covered: 0.9}":            ":4: facilities.min_covered does not say within what haul",
		leastHaul + "facilities: {new: 1, within: 9, min_covered: 90}":  ":4: facilities.min_covered is 90; give a share",
		leastHaul + "facilities: {new: 1, within: 9, min_covered: -.1}": ":4: facilities.min_covered is -0.1; give a share",
		leastHaul + "facilities: {new: 1, within: 0}":                   ":4: facilities.within is 0; give a number above 0",
		leastHaul + "facilities: {new: 1, within: 9 min}":               ":4: facilities.within is a time (9 min), but haul is by distance",
		leastHaul + "facilities: {new: 1, existing: {layer: a}}":        ":4: facilities.existing.layer says how to read a file",
		leastHaul + "facilities: {new: 1, existing: {name: a}}":         ":4: facilities.existing.name names a column",
		leastHaul + "facilities: {new: 1, existing: [a.csv, b.csv]}":    ":4: facilities.existing is a list; give off, or {file: PATH}",
	} {
		wantMistake(t, text, want)
	}
	dir := t.TempDir()
	file, graph := fixture.Write(t, dir, "a.csv", "node\n1\n"), fixture.Write(t, dir, "a.gr", "p sp 1 0\n")
	for want, f := range map[string]Flags{
		"a.gr is a DIMACS graph":              {Input: graph, Sites: file, Facilities: "2"},
		`--facilities: facilities.new is "x"`: {Input: dir, Facilities: "x"},
		"give --existing with the source":     {Input: dir, Existing: file},
		"cannot be changed in stored graphs":  {Input: dir, Set: []string{"facilities.existing.file=a.csv"}},
	} {
		if _, err := f.Job(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestStoredGraphsTakeAnotherPlan(t *testing.T) {
	stored := mustBuild(t, "haul: {}\nfacilities: {new: 2, within: 5 km, min_covered: 0.5}", Flags{}).Settings
	f := Flags{Input: t.TempDir(), Facilities: "3", Centers: 2, Set: []string{"objective=most_covered"}}
	j, err := f.Job()
	if err != nil {
		t.Fatal(err)
	}
	s, err := f.Override(stored)
	if err != nil || *s.Plan != (decide.Planning{New: 3, Within: measure.Reach{Value: 5000}, MinCovered: 0.5}) || stored.Plan.New != 2 || len(j.Notes(s)) != 2 {
		t.Errorf("got %+v from %+v, the notes %q, and %v", s.Plan, stored.Plan, j.Notes(s), err)
	}
	if _, err := sets("facilities.min_covered=off").Override(stored); err == nil || !strings.Contains(err.Error(), "needs a limit on haul") {
		t.Errorf("without a limit: got %v", err)
	}
	s.Tradeoff = 0
	for want, demand := range map[string]*osmgraph.DemandInfo{"facilities needs haul": nil, "facilities.within is 5000": {By: rule.ByTime}} {
		if err := s.Check(&osmgraph.Info{Demand: demand}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestNotesNameWhatAPlanSetsAside(t *testing.T) {
	const text = "haul: {max_mean: 9, max_ratio: 2, max_longest: 99}\nfacilities: {new: 2, within: 5}"
	for set, want := range map[string]string{
		"objective=farthest":                                                    "",
		"facilities.min_covered=1":                                              "note: with facilities.min_covered, the plan is not held to haul.max_mean or haul.max_ratio or haul.max_longest",
		"objective=least_haul facilities.min_covered=1":                         "note: with the objective least_haul, the plan is not held to facilities.min_covered or haul.max_mean or haul.max_ratio",
		"objective=least_haul facilities.new=fewest":                            "note: with the objective least_haul, the plan is not held to haul.max_ratio",
		"objective=most_covered facilities.new=fewest facilities.min_covered=1": "note: with the objective most_covered, the plan is not held to haul.max_mean or haul.max_ratio or haul.max_longest",
		"centers=5 spacing=1km":                                                 "note: a plan takes no account of centers or spacing; facilities.new says how many places it has",
		"centers=5 facilities=off":                                              "",
	} {
		j := mustBuild(t, text, sets(strings.Fields(set)...))
		if got := strings.Join(j.Notes(j.Settings), "\n"); got != want {
			t.Errorf("%s: got %q", set, got)
		}
	}
}
