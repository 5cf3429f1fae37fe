package pipeline_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

func runTool(t *testing.T, dir, line string) {
	t.Helper()
	args := strings.Fields(line)
	cmd := exec.CommandContext(t.Context(), fixture.Tool(t, args[0]), args[1:]...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v: %s", line, err, out)
	}
}

func copies(t *testing.T, out string) []string {
	t.Helper()
	found, err := filepath.Glob(filepath.Join(out, ".outskirts", "converted", "*", "features.gpkg"))
	must(t, err)
	return found
}

const townAreas = `name,kind,WKT
West,land,"POLYGON ((9.99 44.99,10.062 44.99,10.062 45.1,9.99 45.1,9.99 44.99))"
East,land,"POLYGON ((10.062 44.99,10.3 44.99,10.3 45.1,10.062 45.1,10.062 44.99))"
Marsh,wet,"POLYGON ((10.015 45.015,10.035 45.015,10.035 45.035,10.015 45.035,10.015 45.015))"
Well,well,POINT (10.101 45.041)
`

// everyRole returns a job that takes all that it can from one file.
func everyRole(file string) string {
	return strings.ReplaceAll(`centers: 2
sites: {well: {FILE, where: {kind: well}, setback: 300}}
exclude: {marsh: {FILE, where: {kind: wet}}}
haul: {from: {FILE, where: {kind: [well, wet]}}, scope: source}
tradeoff: 0
assess: {FILE, where: {kind: wet}}
regions:
  - {source: town.osm, split: {FILE, where: {kind: land}}, coverage: {FILE, where: {kind: land}}}
  - {source: town.osm, boundary: {FILE, where: {name: West}}}
`, "FILE", "file: "+file)
}

func TestAConvertedFileServesInEveryRole(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	fixture.Write(t, dir, "areas.csv", townAreas)
	runTool(t, dir, "ogr2ogr -oo KEEP_GEOM_COLUMNS=NO -a_srs EPSG:4326 -lco SPATIAL_INDEX=NO areas.fgb areas.csv")
	fixture.Write(t, dir, "job.yaml", everyRole("areas.csv"))
	want := solved(t, o)
	fixture.Write(t, dir, "job.yaml", everyRole("areas.fgb"))
	same := func(got []pipeline.Region) {
		t.Helper()
		if !sameCenters(got, want) || len(got) != 3 {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	same(solved(t, o))
	if found := copies(t, o.Out); len(found) != 1 {
		t.Errorf("one file has the copies %q", found)
	}

	// The copy serves a changed job without GDAL, until it is damaged.
	t.Setenv("OUTSKIRTS_GDAL", t.TempDir())
	o.Set = []string{"roads.min_network=4999"}
	same(solved(t, o))
	fixture.Write(t, filepath.Dir(copies(t, o.Out)[0]), "features.gpkg", "{}")
	if r := solved(t, o)[0]; !r.Reused {
		t.Error("an unchanged run did some work")
	}
	o.Set = nil
	if r := solve(t, o)[0]; !strings.Contains(r.Error, "areas.fgb: ") || !strings.Contains(r.Error, "needs GDAL") {
		t.Errorf("got %q", r.Error)
	}
}

func TestCopiesAreKeptOnlyWhileTheyAreUsed(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	fixture.Tool(t, "ogr2ogr")
	o.Sites = fixture.Write(t, dir, "wells.kml", "<kml><Document><Placemark><Point><coordinates>10.1,45.04")
	if r := solve(t, o)[0]; !strings.HasPrefix(r.Error, o.Sites+": GDAL") || exists(o.Out, ".outskirts", "converted") {
		t.Errorf("a failed conversion gave %q, and must leave nothing", r.Error)
	}
	var previous []string
	for _, lon := range []string{"10.1", "10.02"} {
		fixture.Write(t, dir, "wells.kml", "<kml><Document><Placemark><Point><coordinates>"+lon+",45.04</coordinates></Point></Placemark></Document></kml>")
		o.Force = previous != nil // the one site leaves a district
		solved(t, o)
		now := copies(t, o.Out)
		if len(now) != 1 || slices.Equal(now, previous) {
			t.Errorf("the copies were %q, and are %q", previous, now)
		}
		previous = now
	}
	o.Sites = ""
	if solved(t, o); copies(t, o.Out) != nil {
		t.Error("an unused copy stays")
	}
}

func TestEachPartOfAShapefileIsAnInput(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	fixture.Write(t, dir, "wells.csv", "name,WKT\nOld,POINT (10.1 45.04)\n")
	runTool(t, dir, "ogr2ogr -a_srs EPSG:4326 wells.shp wells.csv")
	o.Sites = filepath.Join(dir, "wells.shp")
	solved(t, o)
	fixture.Write(t, dir, "wells.dbf", strings.Replace(fixture.Read(t, dir, "wells.dbf"), "Old", "New", 1))
	solved(t, o)
	if site := centers(t, o.Out)[0].Properties.SiteName; site != "New" {
		t.Errorf("the site is still %q", site)
	}
	summary := filepath.Join(o.Out, "run.json")
	must(t, os.Symlink(summary, filepath.Join(dir, "wells.cpg")))
	if _, err := pipeline.Solve(t.Context(), o); err == nil || !strings.Contains(err.Error(), "its own input (run.json)") {
		t.Errorf("got %v", err)
	}
}

func TestRastersActLikeTheFeaturesOfTheirCells(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	// Two rows of three cells, from 9.95°E 44.97°N. Only the middle of the lower row is above 0.
	fixture.Write(t, dir, "cells.asc", "ncols 3\nnrows 2\nxllcorner 9.955\nyllcorner 44.967\ncellsize 0.07\n0 0 0\n0 5 0\n")
	runTool(t, dir, "gdal_translate -q -a_srs EPSG:4326 cells.asc cells.tif")
	fixture.Write(t, dir, "cell.csv", "WKT\n\"POLYGON ((10.025 44.967,10.095 44.967,10.095 45.037,10.025 45.037,10.025 44.967))\"\n")
	fixture.Write(t, dir, "middle.csv", "lon,lat\n10.06,45.002\n")
	var answers []string
	for _, keys := range [][2]string{{"file: cell.csv", "file: middle.csv"}, {"raster: cells.tif, above: 0", "file: cells.tif"}, {"raster: cells.tif, above: 4", "raster: cells.tif"}} {
		fixture.Write(t, dir, "job.yaml", fmt.Sprintf("exclude: {flood: {%s, setback: 200}}\nhaul: {from: {%s}}\nregions: [{source: town.osm}]\n", keys[0], keys[1]))
		solved(t, o)
		answer := ""
		for _, c := range centers(t, o.Out) {
			answer += fmt.Sprintf("%.5f %.0f; ", c.Geometry.Coordinates, c.Properties.HaulMean)
		}
		for _, removed := range runJSON(t, o.Out)[0].Removed {
			answer += fmt.Sprintf("%s %.0f; ", removed.Rule, removed.Length)
		}
		if answers = append(answers, answer); answer != answers[0] || !strings.Contains(answer, "flood") {
			t.Errorf("%s gives %s, want %s", keys, answer, answers[0])
		}
	}
}
