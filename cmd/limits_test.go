package cmd_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// crossingRoads returns n roads that each cross n others, and a house.
func crossingRoads(n int) string {
	var nodes, ways strings.Builder
	for i := range n {
		at := float64(i) * 1e-4
		for k, p := range [4][2]float64{{at, -1}, {at, 1}, {-1, at}, {1, at}} {
			fmt.Fprintf(&nodes, `<node id="%d" lon="%f" lat="%f"/>`, 4*i+k+1, p[0], p[1])
		}
	}
	for i := range 2 * n {
		fmt.Fprintf(&ways, `<way id="%d"><nd ref="%d"/><nd ref="%d"/><tag k="highway" v="tertiary"/></way>`, i+1, 2*i+1, 2*i+2)
	}
	return `<osm><node id="-1" lon="0" lat="0"><tag k="building" v="house"/></node>` + nodes.String() + ways.String() + "</osm>"
}

func TestAnExtractPastALimitFailsItsOwnRegion(t *testing.T) {
	t.Parallel()
	frame := func(kind string, blob []byte) string { return pbfFrame(kind, len(blob), blob) }
	header := frame("OSMHeader", pbfBytes(1, pbfBytes(4, []byte("OsmSchema-V0.6"))))
	mebibyte := gzipText(t, strings.Repeat(strings.Repeat(" ", 1<<16)+"<a/>", 16))
	wantOwnFailures(t, map[string]badInput{
		"header.osm.pbf":   {header + "\x7f\x00\x00\x00", "over 64 KiB"},
		"blob.osm.pbf":     {header + pbfFrame("OSMData", 1<<30, nil), "over 32 MiB"},
		"inflated.osm.pbf": {header + frame("OSMData", append(pbfNumber(2, 1<<30), pbfBytes(3, []byte("x"))...)), "outside 0 to 32 MiB"},
		"bomb.osm.gz":      {gzipText(t, "<osm>") + strings.Repeat(mebibyte, 1000), "over 200 times its size"},
		"tag.osm":          {"<osm><way " + strings.Repeat(`a="" `, 1<<18) + "/></osm>", "over 1 MiB"},
		"deep.osm":         {"<osm>" + strings.Repeat("<a>", 1000), "nests over 32 deep"},
		"crossings.osm":    {crossingRoads(3000), "too many crossings"},
	})
}

func TestAJobPastALimitIsRefused(t *testing.T) {
	t.Parallel()
	var aliases, keys strings.Builder
	aliases.WriteString("a0: &a0 [x, x]\n")
	for i := range 30 {
		fmt.Fprintf(&aliases, "a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	for i := range 501 {
		fmt.Fprintf(&keys, "k%d: 1\n", i)
	}
	for cause, job := range map[string]string{
		"limit of 1 MiB":             cleanJob + strings.Repeat("#", 1<<20),
		"passes the limit of 150000": "regions: [" + strings.Repeat("a,", 500_000) + "]",
		"limit of 150000 values":     aliases.String(),
		"max depth of 10000":         "regions: " + strings.Repeat("[", 20_000),
		"limit of 500 keys":          keys.String(),
		"500 keys; check":            "roads: {" + strings.Repeat("k,", 500) + "k}",
	} {
		t.Run(cause, func(t *testing.T) { solveJobText(t, job).wantRefusal(t, 2, "job.yaml", cause) })
	}
}

func TestSitesPastALimitAreRefused(t *testing.T) {
	t.Parallel()
	for name, bad := range map[string]badInput{
		"deep.geojson":  {`{"type":"Point","coordinates":` + strings.Repeat("[", 1<<20), "limit of 64 levels"},
		"rows.csv":      {"x,y\n" + strings.Repeat("1,1\n", 5_000_001), "limit of 5000000 rows"},
		"line.csv":      {"x,y,name\n1,1," + strings.Repeat("a", 1<<20), "limit of 1 MiB"},
		"sections.poly": {"area\n" + strings.Repeat("1\n0 0\n1 0\n1 1\nEND\n", 10_001) + "END\n", "limit of 10000"},
	} {
		t.Run(name, func(t *testing.T) { solveSites(t, name, bad.content).wantRefusal(t, 1, name, bad.cause) })
	}
	// The file starts with enough rows to be known as text. Truncate fills the rest with zeros.
	dir := folderOf(t, map[string]string{"town.osm": formsTown.XML(), "large.csv": "x,y\n" + strings.Repeat("1,1\n", 1<<18)})
	if err := os.Truncate(filepath.Join(dir, "large.csv"), 256<<20+1); err != nil {
		t.Fatal(err)
	}
	solveIn(t, dir, "town.osm", "--sites", "large.csv").wantRefusal(t, 1, "large.csv", "limit of 256 MiB")
}

func TestADIMACSHeaderPastALimitIsRefused(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ arcs, coordinates, file, cause string }{
		{"p sp 100000001 1", "p aux sp co 2", "g.gr", "limit of 100000000"},
		{"p sp 2 250000001", "p aux sp co 2", "g.gr", "limit of 250000000"},
		{"p sp 2 250000000", "p aux sp co 2", "g.gr", "arcs cannot fit"},
		{"p sp 100000000 1", "p aux sp co 100000000", "g.co", "nodes cannot fit"},
	} {
		dir := folderOf(t, map[string]string{
			"g.gr": c.arcs + "\na 1 2 5\n", "g.co": c.coordinates + "\nv 1 0 0\nv 2 9 9\n", "sites.csv": "node\n1\n",
		})
		solveIn(t, dir, "g.gr", "--sites", "sites.csv").wantRefusal(t, 1, c.file, c.cause)
	}
}

func TestNoRegionNameLeadsOutOfTheOutputFolder(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	dir := filepath.Join(root, "a", "b")
	if err := os.MkdirAll(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	names := []string{"..", ".", "../up", "../../up", `..\up`, filepath.Join(root, "absolute"), "run.json", strings.Repeat("long", 100)}
	districts := formsTown
	districts.Districts = []string{"../../mapped"}
	job := fmt.Sprintf("regions:\n- {source: %q, split: {admin_level: 8}}\n", districts.Write(t, t.TempDir(), "districts.osm"))
	source := formsTown.Write(t, t.TempDir(), "town.osm")
	for _, name := range names {
		job += fmt.Sprintf("- {name: %q, source: %q}\n", name, source)
	}
	a := solveIn(t, dir, filepath.Join(folderOf(t, map[string]string{"job.yaml": job}), "job.yaml"))
	folders := map[string]bool{}
	for _, r := range a.regions {
		if r.Status == "solved" && filepath.IsLocal(r.Folder) && r.Folder != "." {
			folders[r.Folder] = true
		}
	}
	if a.exit != 0 || len(folders) != len(names)+1 {
		t.Errorf("got exit status %d and folders %v\n%s", a.exit, folders, a.stderr)
	}
	out := filepath.Join(dir, "out") + string(filepath.Separator)
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if !strings.HasPrefix(path, out) && !strings.HasPrefix(out, path+string(filepath.Separator)) {
			t.Errorf("solve wrote %s", path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
