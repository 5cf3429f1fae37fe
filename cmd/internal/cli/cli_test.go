package cli

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

func call(t *testing.T, command Command, line string) (status int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	status = command(t.Context(), strings.Fields(line), &out, &errs)
	return status, out.String(), errs.String()
}

func inTown(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	fixture.Town{Districts: []string{"Alder", "北京\u009b2J"}}.Write(t, ".", "town.osm")
}

func TestResultsGoToStdoutAndProgressToStderr(t *testing.T) {
	inTown(t)
	status, stdout, stderr := call(t, Solve, "--centers 2 town.osm --split=8 -o results")
	table := regexp.MustCompile(`^REGION +STATUS .*\nAlder    solved +2 +\d+\.\d +[\d.]+ k?m\n北京 2J  solved .*\n\n` +
		`REGION +LON .*\nAlder    10\.\d{6}  45\.\d{6}  planar, verified .*\n北京 2J  10.*\n$`)
	if status != 0 || !table.MatchString(stdout) || !strings.Contains(stderr, "ingest town.osm\n") || !strings.Contains(stderr, "(2 of 2)\n") {
		t.Errorf("status %d\n%s\n%s", status, stdout, stderr)
	}
	status, stdout, stderr = call(t, Ingest, "town.osm --split 8 --out results --quiet")
	if status != 0 || strings.Count(stdout, "ingested (reused)") != 2 || !regexp.MustCompile(`^(warning: .*\n)*$`).MatchString(stderr) {
		t.Errorf("status %d\n%s\n%s", status, stdout, stderr)
	}
}

func TestAssessedPlacesArePrinted(t *testing.T) {
	inTown(t)
	line := "town.osm --split 8 --set haul={} --set objective=least_haul --assess 12,45"
	for i := range 41 {
		line += fmt.Sprintf(" --assess 10.005%03d,45.015", i)
	}
	status, stdout, stderr := call(t, Solve, line)
	table := regexp.MustCompile(`CENTERS +SCORE .*\n.*\n.*\n\nREGION .*\n.*\n.*\n\nPLACE +REGION +TO ROAD +MEAN HAUL\n12, 45 +- .*\n(10.005\d*, 45.015 +Alder .*\n){39}\n` +
		`PLACE +SCORE +CLEARANCE +PERCENTILE .*\n12, 45 .* usable road;\n +Outside .*\n(10.005\d*, 45.015 .* no +Setback: school\n){39}[01] of 42 places pass.* the first 40; .*\n$`)
	if status != 0 || !table.MatchString(stdout) {
		t.Errorf("status %d\n%s\n%s", status, stdout, stderr)
	}
}

func TestHelpAndVersion(t *testing.T) {
	for line, want := range map[string]string{"--help": "--algorithm=NAME", "-h": "Usage: solve", "--version": "outskirts solve 0."} {
		if status, stdout, stderr := call(t, Solve, line); status != 0 || !strings.Contains(stdout, want) || stderr != "" {
			t.Errorf("%s: status %d\n%s\n%s", line, status, stdout, stderr)
		}
	}
}

func TestBadInputGetsOneLineAndItsStatus(t *testing.T) {
	inTown(t)
	const road = `<node id="1" lon="1" lat="1"/><node id="2" lon="1.1" lat="1"/><way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>`
	for name, content := range map[string]string{
		"no-sites.osm":  `<osm version="0.6">` + road + `</osm>`,
		"no-roads.osm":  `<osm version="0.6">` + strings.Replace(road, "primary", "footway", 1) + `</osm>`,
		"no-ways.osm":   `<osm version="0.6"><node id="1" lon="1" lat="1"><tag k="building" v="yes"/></node></osm>`,
		"key.yaml":      "regions: [{source: town.osm}]\ncentres: 3\n",
		"method.yaml":   "algorithm: fast\nregions: [{source: town.osm}]\n",
		"negative.yaml": "sites: [{tags: {building: yes}, sensitivity: -1}]\nregions: [{source: town.osm}]\n",
		"source.yaml":   "regions: [{source: gone.osm.pbf}]\n",
		"nan.csv":       "lon,lat,sensitivity\n10.01,45.01,NaN\n",
		"swapped.csv":   "lon,lat\n45.01,10.01\n",
		"projected.csv": "x,y\n579000,4984000\n",
		"sites.shp":     "\x00\x00\x27\x0a" + strings.Repeat("\x00", 20),
		"notes.txt":     "",
		"g.gr":          "p sp 2 1\na 1 2 5\n",
		"g.co":          "p aux sp co 2\nv 1 0 0\nv 2 10 0\n",
		"lone.gr":       "p sp 2 1\na 1 2 5\n",
		"nodes.csv":     "node,sensitivity\n3,1\n",
	} {
		fixture.Write(t, ".", name, content)
	}
	if err := os.Mkdir("empty", 0o777); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"", 2, "no INPUT"},
		{"town.osm key.yaml", 2, "more than one INPUT"},
		{"town.osm --force key.yaml", 2, "more than one INPUT"},
		{"town.osm password=secret", 2, "a database's address is no INPUT"},
		{"password=secret", 2, "a database's address is no INPUT"},
		{"town.osm --jobs password=secret", 2, "write --queue URL"},
		{"town.osm -queue=password=secret", 2, "write --queue URL"},
		{"town.osm --print-job --list-boundaries", 2, "give one of them"},
		{"gone.osm.pbf", 2, "gone.osm.pbf: no such file"},
		{"notes.txt", 2, "notes.txt: unknown kind of input"},
		{"empty", 2, "empty: the folder has neither"},
		{"town.osm --fast", 2, "unknown flag --fast"},
		{"town.osm --centres 3", 2, `unknown flag --centres, did you mean "--centers"?`},
		{"town.osm -out results", 2, "-out: a long flag starts with two hyphens"},
		{"town.osm -out=results", 2, "-out=results: a long flag starts with two hyphens"},
		{"town.osm -o=results", 2, "put a space after -o"},
		{"town.osm --algorithm planer", 2, `did you mean "planar"`},
		{"town.osm --placement edges", 2, "anywhere, vertices"},
		{"town.osm --crossings over", 2, "separate, join"},
		{"town.osm --centers 0", 2, `--centers: "0" is not a whole number of 1 or more`},
		{"town.osm --jobs many", 2, `--jobs: "many" is not a whole number`},
		{"town.osm --memory 8", 2, `--memory: "8" is not a size`},
		{"ftp://me:secret@127.0.0.1/x.osm.pbf", 2, "only http or https"},
		{"town.osm --out=", 2, "--out: the value is missing or empty"},
		{"town.osm --out", 2, "--out: the value is missing or empty"},
		{"town.osm --assess=", 2, "--assess: the value is missing or empty"},
		{"town.osm --sites gone.csv", 2, "gone.csv: no such file"},
		{"town.osm --split 8 --region Elm", 2, `no region is named "Elm"; give --region one of "Alder"`},
		{"key.yaml", 2, `key.yaml:2: unknown key "centres"`},
		{"method.yaml", 2, `method.yaml:1: algorithm "fast" is unknown`},
		{"negative.yaml", 2, "negative.yaml:1: sites[1].sensitivity"},
		{"g.gr", 2, "give --sites"},
		{"source.yaml", 1, "gone.osm.pbf: no such file"},
		{"no-sites.osm", 1, "no-sites.osm: no sites"},
		{"no-ways.osm", 1, "no-ways.osm: the file may be cut short: it has nodes but no ways, and so no roads"},
		{"no-roads.osm", 1, "no-roads.osm: no roads"},
		{"town.osm --split 5", 1, "it has 1 at level 2, 2 at level 8"},
		{"town.osm --sites nan.csv", 1, "nan.csv:2: "},
		{"town.osm --sites swapped.csv", 1, "swapped"},
		{"town.osm --sites projected.csv", 1, "projected"},
		{"town.osm --sites sites.shp", 1, "sites.shp: "},
		{"g.gr --sites nodes.csv", 1, "nodes.csv:2: node 3 is not in"},
		{"lone.gr --sites nodes.csv", 1, "lone.co: no such file"},
		{"town.osm --out notes.txt", 1, "notes.txt: cannot write to the output folder"},
	} {
		status, _, stderr := call(t, Solve, "--quiet "+c.line)
		if status != c.status || !strings.Contains(stderr, c.want) || strings.Count(stderr, "\n") != 1 || strings.Contains(stderr, "secret") {
			t.Errorf("solve %s: status %d and %q, want %d and one line with %q", c.line, status, stderr, c.status, c.want)
		}
	}
}

func TestPresetsBoundariesAndAdvice(t *testing.T) {
	t.Chdir(t.TempDir())
	fixture.Town{Districts: []string{"Alder", "Süd"}}.Write(t, ".", "town.osm")
	if err := os.WriteFile("wells.csv", []byte("lon,lat\n10.01,45.01\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	const hint = "add --preset"
	for _, c := range []struct {
		line                   string
		status                 int
		stdout, stderr, absent string
	}{
		{"town.osm", statusOK, "solved", hint, "HAUL"},
		{"town.osm -q", statusOK, "solved", "", hint},
		{"out -o again", statusOK, "solved", "", hint},
		{"town.osm --preset transfer-station", statusOK, "MEAN HAUL", "", hint},
		{"town.osm --sites wells.csv", statusOK, "solved", "the default homes are dropped", "the map is thin"},
		{"town.osm --set sites.well.file=wells.csv", statusOK, "solved", "", "are dropped"},
		{"town.osm --split 8 --region SUD", statusOK, "Süd", "", "Alder"},
		{"town.osm --region sud", statusUsage, "", "add --split 8", "solved"},
		{"town.osm --region Oak", statusUsage, "", "--list-boundaries", "solved"},
		{"town.osm --list-boundaries", statusOK, "Süd          8         3  complete", "", hint},
		{"out --print-job", statusUsage, "", "this is a folder", "sites:"},
		{"out --preset landfill", statusUsage, "", "give --preset with the source", "solved"},
		// Printing a job fetches nothing.
		{"http://ann:secret@localhost/a.osm.pbf --print-job -q", statusOK, "ann:${SECRET_1}@", "set the environment variable SECRET_1 to the password", hint},
	} {
		status, stdout, stderr := call(t, Solve, c.line)
		if status != c.status || !strings.Contains(stdout, c.stdout) || !strings.Contains(stderr, c.stderr) ||
			strings.Contains(stdout+stderr, c.absent) || strings.Contains(stderr, "secret") {
			t.Errorf("%s: status %d\n%s%s", c.line, status, stdout, stderr)
		}
	}
}
