package job

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"outskirts/configs"
	"outskirts/internal/fixture"
	"outskirts/osmgraph/rule"
)

const region = "regions: [{source: a.osm}]\n"

func load(t *testing.T, text string) (j *Job, folder string, err error) {
	t.Helper()
	folder = t.TempDir()
	path := filepath.Join(folder, "job.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	j, err = Flags{Input: path}.Job()
	return j, folder, err
}

func mustLoad(t *testing.T, text string) (*Job, string) {
	t.Helper()
	j, folder, err := load(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return j, folder
}

func TestDefault(t *testing.T) {
	j := Default()
	if err := j.Validate(); err != nil {
		t.Fatal(err)
	}
	var rules []string
	for _, r := range slices.Concat(j.Sites, j.Exclude) {
		rules = append(rules, fmt.Sprint(r.Name, " ", r.Sensitivity, " ", r.Setback))
	}
	want := []string{"home 1 250", "school 2 500", "hospital 2 500", "water 0 100", "wetland 0 100", "protected_area 0 0", "aerodrome 0 0"}
	if !slices.Equal(rules, want) || j.Output != "out" || !j.RoadsLayer || j.Regions != nil {
		t.Errorf("got %+v", j)
	}
	j.Sites[0].Tags["building"][0] = "changed"
	if Default().Sites[0].Tags["building"][0] != "*" {
		t.Error("two default jobs share their rules")
	}
}

const everyKey = `---
output: results
algorithm: Randomized
tables: paper
centers: 2
spacing: 1_500.5
placement: vertices
data_edge: 0
roads_layer: no
roads:
  highway: [primary, track]
  candidates: track
  except: {access: no}
  crossings: join
  min_network: 1e3
sites:
  - name: home
    tags:
      building: yes
      addr:floor: [007, 1.10, true, "*"]
    except: &ruins {ruins: yes}
  - {file: /data/wells.csv, sensitivity: 2.5, setback: 30}
exclude:
  - {name: castle, tags: *ruins}
regions:
  - &first
    name: 2024
    source: a.osm.pbf
    boundary: {relation: -5000000000}
    coverage: none
  - <<: *first
    boundary: {bbox: [177, -20, -178, -15]}
    coverage: {file: ../a.poly}
  - source: https://example.org/a//b.osm.pbf
    split: {file: d.geojson, name: NAME}
    coverage: {name: Fiji}
  - {source: a.osm.pbf, split: {admin_level: 7}}
`

func TestEveryKeyInEveryEncoding(t *testing.T) {
	for _, text := range []string{
		everyKey,
		"%YAML 1.2\n" + everyKey,
		"\ufeff" + strings.ReplaceAll(everyKey, "\n", "\r\n"),
	} {
		got, folder := mustLoad(t, text)
		in := func(name string) string { return filepath.Join(folder, name) }
		ruins := map[string][]string{"ruins": {"yes"}}
		want := &Job{
			Output: in("results"), Settings: Settings{Algorithm: "randomized", Tables: "paper", Centers: 2, Spacing: 1500.5, Placement: "vertices", Alerts: Default().Alerts},
			Rules: Rules{Set: rule.Set{
				Roads: rule.Roads{
					Highway: []string{"primary", "track"}, Candidates: []string{"track"}, Main: []string{"primary"},
					Except: map[string][]string{"access": {"no"}}, Crossings: "join", MinNetwork: 1000, Oneway: true,
				},
				Sites: []rule.Rule{
					{Name: "home", Tags: map[string][]string{"building": {"yes"}, "addr:floor": {"007", "1.10", "true", "*"}}, Except: ruins, Sensitivity: 1},
					{Name: "site_2", UserFile: rule.UserFile{File: "/data/wells.csv"}, Sensitivity: 2.5, Setback: 30},
				},
				Exclude:      []rule.Rule{{Name: "castle", Tags: ruins}},
				PresumeHomes: true,
			}},
			Regions: []Region{
				{Name: "2024", Source: Source{in("a.osm.pbf")}, Boundary: &Area{Relation: -5e9}, Coverage: &Area{None: true}},
				{Name: "2024", Source: Source{in("a.osm.pbf")}, Boundary: &Area{BBox: &[4]float64{177, -20, -178, -15}}, Coverage: &Area{UserFile: rule.UserFile{File: in("../a.poly")}}},
				{Source: Source{"https://example.org/a//b.osm.pbf"}, Split: &Split{UserFile: rule.UserFile{File: in("d.geojson")}, Name: "NAME"}, Coverage: &Area{Name: "Fiji"}},
				{Source: Source{in("a.osm.pbf")}, Split: &Split{AdminLevel: 7}},
			},
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("got  %+v\nwant %+v", got, want)
		}
	}
}

func TestKeysReplaceOnlyTheirOwnDefaults(t *testing.T) {
	for text, change := range map[string]func(*Job){
		"":                                    func(*Job) {},
		"exclude: []":                         func(j *Job) { j.Exclude = nil },
		"roads:\n\u00a0 crossings:\u00a0join": func(j *Job) { j.Roads.Crossings = "join" },
		"roads: {except: {}}":                 func(j *Job) { j.Roads.Except, j.Roads.CheckAccess = nil, false },
		"roads: {candidates: [service]}": func(j *Job) {
			j.Roads.Candidates, j.Roads.Except, j.Roads.CheckAccess = []string{"service"}, nil, false
		},
		"roads: {check_access: true, except: {}}": func(j *Job) { j.Roads.Except = nil },
		"roads: {highway: [track, primary]}": func(j *Job) {
			j.Roads.Highway, j.Roads.Candidates, j.Roads.Main = []string{"track", "primary"}, []string{"primary"}, []string{"primary"}
		},
	} {
		got, folder := mustLoad(t, region+text)
		want := Default()
		want.Regions = []Region{{Source: Source{filepath.Join(folder, "a.osm")}}}
		if change(want); !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v", text, got)
		}
	}
}

func aliasBomb() string {
	text := "a0: &a0 [x, x]\n"
	for i := range 40 {
		text += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	return text
}

// mistakes maps a job file to what must follow its name in the error.
var mistakes = map[string]string{
	"":                               ": the file is empty",
	"# nothing":                      ": regions is missing",
	"- a":                            ":1: the job is a list",
	region + "centres: 3":            `:2: unknown key "centres"; did you mean "centers"?`,
	"roads:\n  crossing: join":       `:2: unknown key "crossing" in roads; did you mean "crossings"?`,
	"sites:\n- file: a\n  weight: 2": `:3: unknown key "weight"; use sensitivity`,
	region + "algorithm: planer":     `:2: algorithm "planer" is unknown; did you mean "planar"?`,
	"tables: x":                      `:1: tables "x" is unknown; use one of auto, paper`,
	"centers: 0":                     ":1: centers is 0",
	"centers: 1.5":                   `:1: centers is "1.5"; give a whole number`,
	"spacing: -1":                    ":1: spacing is -1",
	"spacing: .inf":                  `:1: spacing is ".inf"; give a length`,
	"data_edge: nan":                 `:1: data_edge is "nan"`,
	"data_edge: -1":                  ":1: data_edge is -1",
	"exclude:":                       ":1: exclude is empty; give rules by name",
	"centers: 1\ncenters: 2":         `:2: duplicate key "centers", first given on line 1`,
	region + "---\n" + region:        ":3: a second YAML document",
	"roads:\n\tcrossings: join":      ":2: not valid YAML",
	"roads:\n  candidates:\n  - primary\n  - x":                         `:4: roads.candidates[2] is "x", which roads.highway does not list`,
	"roads:\n  highway: [track, service]":                               ":2: roads.highway lists none of the default candidates",
	"data_edge: 1e76":                                                   ":1: data_edge is 1e+76; give a sensitivity from 1e-75 to 1e75",
	"sites:\n- {file: a, sensitivity: 1e-76}":                           ":2: sites[1].sensitivity must lie between 1e-75 and 1e75",
	"roads:\n  highway: primary, track":                                 `:2: roads.highway is "primary, track"; give several values as [a, b]`,
	"sites:\n- file: a\n  sensitivity: 0":                               ":3: sites[1].sensitivity must be a positive finite number",
	"sites:\n- file: a\n- name: b":                                      ":3: sites[2] has neither tags nor file",
	"sites:\n- {file: a, tags: {b: c}}":                                 ":2: sites[1] has both tags and file",
	"sites:\n- {file: a, name: data_edge}":                              ":2: sites[1].name cannot be data_edge",
	"sites:\n- {file: a, name: b}\n- {file: c, name: b}":                `:3: sites[2].name "b" is taken`,
	"sites:\n- tags:\n    building:":                                    ":3: sites[1].tags.building has no value",
	"sites:\n- tags: {building: []}":                                    ":2: sites[1].tags.building has no values",
	"sites:\n- tags: building=yes":                                      `:2: sites[1].tags is "building=yes"; give tags such as`,
	"exclude:\n- {file: a, sensitivity: 1}":                             ":2: exclude[1].sensitivity has no meaning",
	"regions:\n- name: a":                                               ":2: regions[1] has no source",
	"regions:\n- https://ann:secret@example.org/":                       ":2: regions[1] is (a URL)",
	"regions:\n- source: ftp://ann:secret@a/b":                          ":2: regions[1].source is a URL",
	"regions:\n- {source: a, boundary: Kent}":                           `:2: regions[1].boundary is "Kent"; give none, {relation: ID}`,
	"regions:\n- {source: a, boundary: {name: a, file: b}}":             ":2: regions[1].boundary needs exactly one form",
	"regions:\n- {source: a, boundary: {bbox: [1, 2, 3]}}":              ":2: regions[1].boundary.bbox is not four numbers",
	"regions:\n- {source: a, boundary: {bbox: [1, 4, 3, 2]}}":           ":2: regions[1].boundary.bbox does not have south below north",
	"regions:\n- {source: a, coverage: {bbox: [35, 139, 36, 140]}}":     ":2: regions[1].coverage.bbox has a latitude beyond 90, but fits with lon and lat swapped",
	"regions:\n- {source: a, split: {admin_level: 4}, boundary: none}":  ":2: regions[1] has both boundary and split",
	"regions:\n- {source: a, split: {admin_level: 4, file: b.geojson}}": ":2: regions[1].split needs either",
	"a: &a [*a]":                        ":1: this alias has no anchor",
	"a: b\nc: *d\ne: f":                 ":2: this alias has no anchor",
	"a: b\nc: !d e":                     `:2: YAML reads "!d" as a type`,
	"a:\n  <<: b":                       ":2: << merges keys",
	"a: b\nc:\n  d: e\n f: g\nh: i":     ":4: not valid YAML (did not find expected key)",
	"a: 'b\nc: d\ne: f":                 ":1: not valid YAML",
	"a: b\nc: [d, e\nf: g\nh: i":        ":2: not valid YAML",
	"a: b\nc d\n\n# e\nf: g":            ":2: not valid YAML (could not find expected ':')",
	`output: "C:\Users"`:                ":1: not valid YAML (did not find expected hexdecimal number); write a path with /",
	aliasBomb():                         ":16: the job passes the limit", // line n holds 2^(n+1)-1 values
	strings.Repeat("&a ", 1000):         ":1: not valid YAML",
	strings.Repeat("a: ", 1000):         ":1: not valid YAML",
	strings.Repeat("a:\n  b: c\n", 501): ":1001: a mapping has more than the limit of 500 keys",
	strings.Repeat("[", 20_000):         ":1: not valid YAML (exceeded max depth of 10000)",
	strings.Repeat("- ", 20_000):        ":1: not valid YAML (exceeded max depth of 10000)",
}

func TestMistakes(t *testing.T) {
	for text, want := range mistakes {
		_, folder, err := load(t, text)
		if err == nil || !strings.HasPrefix(err.Error(), filepath.Join(folder, "job.yaml")+want) ||
			strings.Contains(err.Error(), "\n") || strings.Contains(err.Error(), "secret") {
			t.Errorf("%.80q:\ngot  %v\nwant %s", text, err, want)
		}
	}
}

func TestUnquotedStarIsExplained(t *testing.T) {
	for _, tags := range []string{" {building: *}", "\n    building: *", "\n    building: *\n    shop: bakery", " {building: [*]}", " {building: [a, *, b]}", "\n    building: * # any"} {
		before, _, _ := strings.Cut(tags, "*")
		want := fmt.Sprintf(`:%d: YAML reads a bare * as an alias; write "*" in quotes`, 3+strings.Count(before, "\n"))
		if _, _, err := load(t, region+"sites:\n- tags:"+tags+"\n"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", tags, err)
		}
	}
}

func TestManyRegionsAreWithinTheLimits(t *testing.T) {
	for _, entry := range []string{"- source: a.osm\n  boundary:\n    name: b\n", "  - {source: a.osm}\n"} {
		if j, _ := mustLoad(t, "regions:\n"+strings.Repeat(entry, 2*maxKeys)); len(j.Regions) != 2*maxKeys {
			t.Errorf("%q: got %d regions", entry, len(j.Regions))
		}
	}
}

func TestOwnKeysAndEarlierMergesTakePrecedence(t *testing.T) {
	j, _ := mustLoad(t, "regions:\n- &a {name: a, source: /a.osm}\n- &b {name: b, source: /b.osm, coverage: none}\n- {name: c, <<: [*a, *b]}")
	if got, want := j.Regions[2], (Region{Name: "c", Source: Source{"/a.osm"}, Coverage: &Area{None: true}}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestOversizedFile(t *testing.T) {
	if _, _, err := load(t, region+strings.Repeat("#", maxFileSize)); err == nil || !strings.Contains(err.Error(), "limit of 1 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestValidateSeesLaterChanges(t *testing.T) {
	j := Default()
	j.Placement = "vertex"
	if err := j.Validate(); err == nil || !strings.HasPrefix(err.Error(), `placement "vertex" is unknown; did you mean "vertices"?`) {
		t.Errorf("got %v", err)
	}
}

func TestTheManualsExampleLoads(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(fixture.Root(t), "docs", "job-file.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, example, _ := strings.Cut(string(page), "```yaml\n")
	example, _, _ = strings.Cut(example, "```")
	if j, _ := mustLoad(t, example); len(j.Regions) != 2 {
		t.Errorf("got %+v", j)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(everyKey)
	f.Add(configs.Default + region)
	for text := range mistakes {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		b := newBuilder()
		j := b.job
		file, err := parseDocument(text, "job.yaml", "jobs")
		if err == nil {
			err = cmp.Or(b.applyPreset([]document{file}), b.apply(file))
		}
		if err == nil {
			err = b.finish(file.origin)
		}
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Errorf("the error has several lines: %q", err)
			}
			return
		}
		// Marshalling fails on NaN and infinity.
		if _, err := json.Marshal(j); err != nil || len(j.Regions) == 0 {
			t.Errorf("accepted %+v: %v", j, err)
		}
	})
}

func TestACopyOfTheDefaultRulesStaysOptional(t *testing.T) {
	j, _ := mustLoad(t, configs.Default+region)
	if home, school := j.Sites[0], j.Sites[1]; home.Optional || !school.Optional || !reflect.DeepEqual(j.Rules, Default().Rules) {
		t.Errorf("got %+v", j.Rules)
	}
}
