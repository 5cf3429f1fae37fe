package job

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

// Override returns the settings of a folder without scenarios, with the flags applied.
func (f Flags) Override(stored Settings) (Settings, error) {
	s, _, err := f.OverStored(stored, nil)
	return s, err
}

func TestVaryCutsOnlyAtTheOuterCommas(t *testing.T) {
	got := splitValues(`1 km, [a, b],{x: "}", y: 2},"c,\"d",'e'',f',O'Brien.csv,g`)
	if want := []string{"1 km", "[a, b]", `{x: "}", y: 2}`, `"c,\"d"`, `'e'',f'`, "O'Brien.csv", "g"}; !slices.Equal(got, want) {
		t.Errorf("%q", got)
	}
}

func TestScenariosSayWhatTheyChange(t *testing.T) {
	j := mustBuild(t, "preset: transfer-station\nscenarios: {a: {haul: off}, b: {objective: least_haul, exclude: {sea: {setback: 0}}}, c: {}}",
		Flags{Vary: []string{"plot.area=1 ha", "haul.max_ratio=1.5,off", "facilities.new=2", "people.max=5"}})
	var got []string
	for _, s := range j.Scenarios {
		got = append(got, s.Name+": "+s.Description)
	}
	want := []string{
		"a: haul is off", "b: the sea setback falls to 0 m and the objective is “least haul”", "c: nothing changes",
		"plot.area=1 ha: the plot's area falls to 1 ha", "haul.max_ratio=1.5: the haul limit rises to 1.5 times the least",
		"haul.max_ratio=off: the haul limit is off",
		"facilities.new=2: facilities are chosen together and the number of new facilities is 2", "people.max=5: the limit on people is 5",
	}
	if !slices.Equal(got, want) {
		t.Errorf("%q", got)
	}
	if v := j.Scenarios[3].Vary; *v.Number != 1e4 || *v.Base != 2e4 || v.Unit != "m2" || !j.Scenarios[3].OwnGraphs || j.Scenarios[4].OwnGraphs {
		t.Errorf("%+v", j.Scenarios[3:5])
	}
}

func TestRobustnessChangesEachLimitByAFifth(t *testing.T) {
	const rules = `robustness: true
sites: [{name: home, tags: {building: "*"}, setback: 15}, {name: barn, tags: {building: barn}}]
exclude: [{name: pipe, tags: {man_made: pipeline}, setback: 10, plot_only: true}]
`
	for text, want := range map[string]string{
		"": "",
		"plot: {area: 1 ha}\nmax_main_road: 1 km\nhaul: {max_ratio: 1.25}": " exclude.pipe.setback=8 exclude.pipe.setback=12 plot.area=8000 plot.area=12000" +
			" max_main_road=800 max_main_road=1200 haul.max_ratio=1.2 haul.max_ratio=1.3",
		"haul: {by: time, max_mean: 10 min}":                                                " haul.max_mean=8 min haul.max_mean=12 min",
		"haul: {max_ratio: 2}\nobjective: most_covered\nfacilities: {new: 2, within: 1 km}": " facilities.within=800 facilities.within=1200",
	} {
		got := ""
		for _, s := range mustBuild(t, rules+text, Flags{}).Scenarios {
			got += " " + s.Name
		}
		if got != " sites.home.setback=12 sites.home.setback=18"+want {
			t.Errorf("%q gives%s", text, got)
		}
	}
}

func TestAMistakeNamesItsScenario(t *testing.T) {
	for _, c := range []struct{ text, vary, want string }{
		{"scenarios:\n  strict: {sites: {home: {setbak: 5}}}", "", `scenario "strict": .*job.yaml:3: unknown key "setbak"`},
		{"scenarios: {few: {centers: 0}}", "", `scenario "few": .*centers is 0`},
		{"scenarios: {far: {regions: []}}", "", `scenario "far": .*regions is the same for all`},
		{"scenarios: {a: 5}", "", `scenarios.a is "5"`},
		{"", "spacing=1,2 ha", `scenario "spacing=2 ha": .*which is an area`},
		{"", "spacing=1,,2", "an empty value"},
		{"", "spacing", "is not KEY=A,B,C"},
		{"", "spacing=1" + strings.Repeat(",1", MaxScenarios), "201 scenarios, and the limit is 200"},
	} {
		_, err := withFlags(t, c.text, Flags{Vary: strings.FieldsFunc(c.vary, func(rune) bool { return false })})
		for part := range strings.SplitSeq(c.want, ".*") {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("%s%.20s: %v", c.text, c.vary, err)
			}
		}
	}
}

func TestPrintedScenariosAreTheSame(t *testing.T) {
	j := mustBuild(t, `preset: transfer-station
terrain: /heights
people: {max: 10}
assess: [[1, 2]]
facilities: {new: 2, within: 5 km, existing: /a.csv}
robustness: true
scenarios:
  less: {terrain: off, people: {max: off}, assess: [], truck: {weight: off}, facilities: {within: off, existing: off}}
  ranked: {facilities: off, centers: 2, haul: off}
  other: {preset: landfill, sites: {home: {setback: 0}}}
  rules: {sites: {school: off, well: {file: /wells.csv}}, exclude: {sea: {setback: 0}}}
  roads: {roads: {highway: [primary, secondary], except: {}}}
`, Flags{Vary: []string{"sites.home.setback=1,2"}})
	text := j.YAML(func(path string) string { return path })
	again, err := Flags{Input: fixture.Write(t, t.TempDir(), "printed.yaml", text)}.Job()
	if err != nil || len(again.Scenarios) != len(j.Scenarios) {
		t.Fatal(err, text)
	}
	for i, s := range j.Scenarios {
		got, want := again.Scenarios[i].Job.labelKeys(), s.Job.labelKeys()
		if delete(got, presetKey); s.Name != again.Scenarios[i].Name || !reflect.DeepEqual(got.Differing(want), []string{presetKey}) {
			t.Errorf("%s differs in %v", s.Name, got.Differing(want))
		}
	}
}
