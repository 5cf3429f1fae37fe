package pipeline_test

import (
	"encoding/json"
	"image/color"
	"image/png"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// everyLayer returns a job on a town that has all the layers. Its places are a point, a line and an area.
func everyLayer(t *testing.T) (o pipeline.Options, path string) {
	t.Helper()
	dir, o := townJob(t, threeDistricts)
	o.GeoPackage, o.Set = true, []string{"haul={}", "tradeoff=3", "plot={area: 10000}", "sites.home.setback=400"}
	o.Assess = []string{fixture.Write(t, dir, "places.csv", `name,wkt
School yard,POINT(10.005 45.015)
Siding <&>,"LINESTRING(10.093 45.004,10.097 45.006)"
Field,"POLYGON((10.033 45.043,10.038 45.043,10.038 45.048,10.033 45.043))"
`)}
	return o, filepath.Join(o.Out, "outskirts.gpkg")
}

// python runs the system's Python, if that has a module, and returns what it prints.
func python(t *testing.T, module string, args ...string) []byte {
	t.Helper()
	const program = "/usr/bin/python3"
	if exec.Command(program, "-c", "import "+module).Run() != nil {
		fixture.Missing(t, "Python's module "+module)
	}
	var complaints strings.Builder
	command := exec.Command(program, args...)
	command.Stderr, command.Env = &complaints, append(os.Environ(), "QT_QPA_PLATFORM=offscreen", "HOME="+t.TempDir())
	text, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %s%s", err, text, &complaints)
	}
	return text
}

func TestTheGeoPackageIsValidAndHoldsEveryLayer(t *testing.T) {
	o, path := everyLayer(t)
	regions := solved(t, o)
	python(t, "osgeo_utils", "-m", "osgeo_utils.samples.validate_gpkg", "--extra", "--warning-as-error", path)
	for name, column := range map[string]string{
		"centers": "score", "routes": "gap_m", "roads": "score", "removed": "removed_by", "clearances": "distance_m",
		"plots": "rank", "tradeoff": "haul_limit_m", "boundary": "region", "assessed": "name",
	} {
		query := "SELECT region, " + column + ", 'at ' || AsText(geometry) FROM " + name
		folders := []string{regions[0].Folder, regions[1].Folder, regions[2].Folder}
		if exists(o.Out, name+".geojson") {
			folders = []string{o.Out}
		}
		var want []string
		for _, folder := range folders {
			want = append(want, sql(t, filepath.Join(folder, name+".geojson"), query))
		}
		if got := sql(t, path, strings.Replace(query, "geometry", "geom", 1)); got == "" || got != strings.Join(want, "\n") {
			t.Errorf("%s: the GeoPackage has\n%.300s\nand the GeoJSON files\n%.300s", name, got, want)
		}
	}
}

func TestTheGeoPackageIsMadeOnlyWhenItMustBe(t *testing.T) {
	o, path := everyLayer(t)
	run := func() os.FileInfo {
		solved(t, o)
		info, err := os.Stat(path)
		must(t, err)
		return info
	}
	first, content := run(), fixture.Read(t, path)
	if second, third := run(), run(); !os.SameFile(first, second) || !os.SameFile(first, third) {
		t.Error("an unchanged run made the file again")
	}
	fixture.Write(t, o.Out, "outskirts.gpkg", "damaged")
	fixture.Write(t, o.Out, "outskirts.gpkg-wal", "an edit of the old file")
	if run(); fixture.Read(t, path) != content || exists(path+"-wal") {
		t.Error("a damaged file did not get its first bytes back, or its journal stays")
	}
	o.Centers, o.Regions = 1, []string{"Alder"}
	if run(); sql(t, path, "SELECT count(*), sum(stale) FROM centers") != "7,6" {
		t.Error("the file does not have the one new center and the six stale ones")
	}
	o.GeoPackage = false
	if solved(t, o); exists(path) {
		t.Error("the file stays after its key was turned off")
	}
}

func TestQGISOpensTheGeoPackageStyled(t *testing.T) {
	o, path := everyLayer(t)
	solved(t, o)
	type styled struct {
		Name, Renderer, Label string
		Classes               map[string]int
		Aliases               map[string]string
	}
	var got struct {
		Layers, Project []styled
		Labels          []string
	}
	picture := filepath.Join(t.TempDir(), "map.png")
	must(t, json.Unmarshal(python(t, "qgis.core", "testdata/qgis_check.py", path, picture), &got))

	renderers := map[string]string{}
	for _, l := range slices.Concat(got.Layers, got.Project) {
		if renderers[l.Name] = l.Renderer; len(l.Classes) == 0 || l.Classes["undrawn"] > 0 || l.Aliases["region"] != "Region" {
			t.Errorf("%+v", l)
		}
		if l.Name == "removed" && l.Classes["Setback: home"] == 0 ||
			l.Name == "roads" && len(l.Classes) < 3 || l.Name == "centers" && l.Label != `"rank"` {
			t.Errorf("%s has the classes %v and the label %s", l.Name, l.Classes, l.Label)
		}
	}
	for name, want := range map[string]string{"centers": "singleSymbol", "roads": "graduatedSymbol", "removed": "categorizedSymbol", "assessed": "RuleRenderer"} {
		if renderers[name] != want {
			t.Errorf("%s has the renderer %q, want %s", name, renderers[name], want)
		}
	}
	if len(got.Layers) != 11 || len(got.Project) != 11 || got.Project[0].Name != "Centers, by rank" || got.Project[10].Name != "Regions" ||
		!maps.Equal(got.Project[2].Classes, map[string]int{"Ruled out": 1}) {
		t.Errorf("QGIS has %d layers, and this project: %+v", len(got.Layers), got.Project)
	}
	for _, label := range []string{"1", "2", "3", "School yard", "Field"} {
		if !slices.Contains(got.Labels, label) {
			t.Errorf("the map lacks the label %s among %q", label, got.Labels)
		}
	}

	drawn, err := png.Decode(strings.NewReader(fixture.Read(t, picture)))
	must(t, err)
	missing := map[color.Color]string{
		color.RGBA{0x1c, 0x25, 0x30, 0xff}: "center", color.RGBA{0x44, 0x01, 0x54, 0xff}: "best road", color.RGBA{0xc9, 0x2a, 0x2a, 0xff}: "place that is ruled out",
	}
	for y := range drawn.Bounds().Dy() {
		for x := range drawn.Bounds().Dx() {
			delete(missing, color.RGBAModel.Convert(drawn.At(x, y)))
		}
	}
	if len(missing) > 0 {
		t.Errorf("the picture lacks: %v", missing)
	}
}
