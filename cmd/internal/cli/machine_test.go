package cli

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

type logRecord struct{ Time, Level, Msg, Command, Event, Region, Code, Key string }

// logOf calls a command with --log json, and fails unless every line of its standard error is a whole record.
func logOf(t *testing.T, name, line string) (status int, records []logRecord) {
	t.Helper()
	status, _, stderr := call(t, commands[name], line+" --log json")
	for text := range strings.Lines(stderr) {
		var r logRecord
		if err := json.Unmarshal([]byte(text), &r); err != nil || r.Time == "" || r.Msg == "" || r.Event == "" || r.Command != name || strings.Contains(text, "hunter2") {
			t.Errorf("%s %s wrote %q: %v", name, line, text, err)
		}
		records = append(records, r)
	}
	return status, records
}

func TestEveryLineOfAJSONLogIsARecord(t *testing.T) {
	inTown(t)
	t.Setenv("OUTSKIRTS_QUEUE", "")
	t.Setenv("NO_TOKEN", "")
	fixture.Write(t, ".", "job.yaml", `sites: {well: {tags: {man_made: water_well}}}
regions: [{source: town.osm, split: {admin_level: 8}}, {name: Far, source: "http://me:hunter2@127.0.0.1:1/far.osm?key=${NO_TOKEN}"}]`)
	for _, c := range []struct {
		name, line string
		status     int
		want       []string // level, event and region
	}{
		{"ingest", "job.yaml", 1, []string{"INFO start ", "INFO end ", "INFO region Alder", "WARN warning Alder", "ERROR error Far"}},
		{"solve", "job.yaml", 1, []string{"INFO note ", "INFO region Alder", "WARN warning Alder", "ERROR error Far"}},
		{"solve", "job.yaml", 1, []string{"INFO region Alder"}},
		{"solve", "job.yaml -q --set min_score=1e6", 1, []string{"INFO change Alder", "ERROR error Far"}},
		{"solve", "job.yaml --check", 1, []string{"ERROR error "}},
		{"solve", "job.yaml --print-job", 0, []string{"WARN warning "}},
		{"solve", "job.yaml --set centres=2", 2, []string{"ERROR fatal "}},
		{"solve", "job.yaml --centres 2", 2, []string{"ERROR fatal "}},
		{"worker", "", 2, []string{"ERROR fatal "}},
		{"worker", "--queu postgres://me:hunter2@127.0.0.1:1/x", 2, []string{"ERROR fatal "}},
	} {
		status, records := logOf(t, c.name, c.line)
		var got []string
		for _, r := range records {
			got = append(got, r.Level+" "+r.Event+" "+r.Region)
			if r.Event == "warning" && r.Region != "" && r.Code == "" || r.Event == "start" && strings.Contains(c.line, "-q") ||
				r.Event == "change" && !strings.Contains(c.line, "min_score") {
				t.Errorf("%s %s: unwanted %+v", c.name, c.line, r)
			}
		}
		if status != c.status || slices.ContainsFunc(c.want, func(w string) bool { return !slices.Contains(got, w) }) {
			t.Errorf("%s %s: status %d and %q, want %d and %q", c.name, c.line, status, got, c.status, c.want)
		}
	}
}

func TestCheckReportsEveryFaultAndWritesNothing(t *testing.T) {
	inTown(t)
	t.Setenv("TOKEN", "hunter2")
	t.Setenv("NO_TOKEN", "")
	fixture.Write(t, ".", "good.csv", "lon,lat,name,tonnes\n10.01,45.01,A,3\n")
	fixture.Write(t, ".", "bare.csv", "a,b\n1,2\n")
	fixture.Write(t, ".", "page.osm", "<html><body>Sign in to download this</body></html>")
	fixture.Write(t, ".", "N45E010.hgt", "cut short")
	fixture.Write(t, ".", "job.yaml", `sites: {well: {file: good.csv}, farm: {file: bare.csv}}
exclude: {flood: {file: gone.geojson}, steep: {raster: gone.tif, above: 3}}
haul: {from: {file: good.csv, amount: tons}}
people: {from: {file: good.csv, amount: tonnes, groups: [old]}}
facilities: {new: 1, existing: {file: good.csv, name: title}}
objective: least_haul
terrain: N45E010.hgt
assess: [{file: good.csv, crs: "EPSG:nonsense"}, [10, 45]]
scenarios: {wet: {exclude: {marsh: {file: gone.csv}}}}
regions:
  - {source: town.osm, boundary: {file: good.csv}, coverage: {file: gone.poly}}
  - {source: page.osm, split: {file: gone.zip}, sites: {mine: {file: mines.csv}}}
  - {source: "http://127.0.0.1:1/a.osm?key=${NO_TOKEN}"}
  - {source: "http://127.0.0.1:1/b.osm?key=${TOKEN}"}
`)
	status, stdout, stderr := call(t, Solve, "job.yaml --check -q")
	var faulty []string
	for _, found := range regexp.MustCompile(`(?m)^error: (\S+): `).FindAllStringSubmatch(stderr, -1) {
		faulty = append(faulty, found[1])
	}
	want := strings.Fields(`regions.1.boundary regions.1.coverage sites.farm exclude.flood exclude.steep haul.from people.from facilities.existing
		assess.1 terrain scenarios.wet.exclude.marsh regions.2.source regions.2.split regions.2.sites.mine regions.3.source`)
	if status != statusFailed || !slices.Equal(faulty, want) || !strings.Contains(stderr, "NO_TOKEN is not set") || strings.Contains(stdout+stderr, "hunter2") ||
		!regexp.MustCompile(`regions.4.source .* ok +whether the server has it.*\n\n.* 15 of 18\.`).MatchString(stdout) {
		t.Errorf("status %d\n%s\n%s", status, stdout, stderr)
	}
	for line, want := range map[string]int{"town.osm --sites good.csv": statusOK, "town.osm --centers 99999": statusUsage, ".": statusUsage, "town.osm --print-job": statusUsage} {
		if status, _, stderr := call(t, Solve, line+" --check"); status != want {
			t.Errorf("%s: status %d, want %d\n%s", line, status, want, stderr)
		}
	}
	if _, err := os.Stat("out"); err == nil {
		t.Error("the output folder was made")
	}
	fixture.Write(t, ".", "run.json", "my own")
	if status, _, stderr := call(t, Solve, "town.osm --check -o ."); status != statusUsage || !strings.Contains(stderr, "run.json") {
		t.Errorf("over the user's own file: status %d\n%s", status, stderr)
	}
}

func TestCheckSeesACutExtract(t *testing.T) {
	whole := fixture.Bundled(t, "delaware-latest.osm.pbf")
	cut := fixture.Write(t, t.TempDir(), "cut.osm.pbf", fixture.Read(t, whole)[:1e6])
	for path, want := range map[string]int{whole: statusOK, cut: statusFailed} {
		if status, _, stderr := call(t, Solve, path+" --check -o "+t.TempDir()); status != want || strings.Contains(stderr, "cut short") != (path == cut) {
			t.Errorf("%s: status %d\n%s", path, status, stderr)
		}
	}
}

func TestCheckOpensRastersWithGDAL(t *testing.T) {
	fixture.Tool(t, "gdalinfo")
	inTown(t)
	fixture.Write(t, ".", "depth.asc", "ncols 2\nnrows 1\nxllcorner 10\nyllcorner 45\ncellsize 0.01\n1 2\n")
	fixture.Write(t, ".", "job.yaml", `exclude: {a: {raster: depth.asc, above: 1, crs: "EPSG:4326"}, b: {raster: depth.asc, above: 1}}
regions: [{source: town.osm}]`)
	status, stdout, stderr := call(t, Solve, "job.yaml --check -q")
	if status != statusFailed || !regexp.MustCompile(`exclude.a .* ok +its cells`).MatchString(stdout) || !strings.HasPrefix(stderr, "error: exclude.b: depth.asc: it states no coordinate system") {
		t.Errorf("status %d\n%s\n%s", status, stdout, stderr)
	}
}

func TestSchemasNeedNoInput(t *testing.T) {
	for flag, wrong := range map[string]string{"--print-schema": `{"centres": 1}`, "--print-run-schema": `{}`} {
		if status, stdout, stderr := call(t, Solve, flag); status != statusOK || fixture.Validator(t, []byte(stdout))([]byte(wrong)) == nil {
			t.Errorf("%s: status %d, and it takes %s\n%s", flag, status, wrong, stderr)
		}
	}
}

// When a shell asks for completions, the test's binary stands in for solve.
func init() {
	if os.Getenv("COMP_LINE") != "" && len(os.Args) == 1 {
		Main(Solve)
	}
}

func TestBashCompletes(t *testing.T) {
	bash, dir := fixture.Tool(t, "bash"), t.TempDir()
	self, err := os.Executable()
	if err == nil {
		err = os.Symlink(self, filepath.Join(dir, "solve"))
	}
	if err != nil {
		t.Fatal(err)
	}
	_, script, _ := call(t, Solve, "--print-completion bash")
	for typed, want := range map[string]string{
		"solve job.yaml --pres":         "--preset",
		"solve --force --preset=tr":     "transfer-station",
		"solve --crossings ":            "join separate",
		"solve --set sites.sc":          "sites.school. sites.school=",
		"solve --vary haul.max_m":       "haul.max_mean=",
		"solve --set haul.by=":          "distance time",
		"solve --set haul.by=time job":  "",
		"solve --sites ":                "", // so that bash completes files
		"solve --set exclude.wetland=o": "off",
	} {
		ask := exec.CommandContext(t.Context(), bash, "--norc", "-c", script+`COMP_LINE=$1 COMP_POINT=${#1}; _outskirts "$2"; echo "${COMPREPLY[@]}"`, "bash", typed, filepath.Join(dir, "solve"))
		out, err := ask.CombinedOutput()
		if got := strings.Join(slices.Sorted(strings.FieldsSeq(string(out))), " "); err != nil || got != want {
			t.Errorf("%q gives %q, want %q: %v", typed, got, want, err)
		}
	}
}
