package job

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/gdal"
)

func TestTheFormsOfAssess(t *testing.T) {
	at, file := Place{Lon: new(-75.5), Lat: new(0.0)}, Place{UserFile: rule.UserFile{File: "/p.shp"}, Name: "PIN"}
	for _, c := range []struct {
		text  string
		flags Flags
		want  []Place
	}{
		{"assess: [-75.5, 0]", Flags{}, []Place{at}},
		{"assess: {lon: -75.5, lat: 0}", Flags{}, []Place{at}},
		{"assess: {file: /p.shp, name: PIN}", Flags{}, []Place{file}},
		{"assess: [{file: /p.shp, name: PIN}, [-75.5, 0]]", Flags{}, []Place{file, at}},
		{"assess: /p.shp", sets("assess.name=PIN"), []Place{file}},
		{"assess: [[-75.5, 0], /p.shp]", sets("assess.2.name=PIN"), []Place{at, file}},
		{"assess: /p.shp", sets("assess=off"), nil},
		{"assess: /p.shp", Flags{Assess: []string{"-75.5,0", "-75.5, 0.0"}}, []Place{at, at}},
	} {
		if got := mustBuild(t, c.text, c.flags).Assess; !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s %v: got %+v", c.text, c.flags, got)
		}
	}
}

func TestTheKeysOfFilesArePrinted(t *testing.T) {
	j := mustBuild(t, `geopackage: true
sites: {well: {file: w.gpkg, layer: "2020", where: {status: [active, ""], county: "Kent, DE"}, crs: 27700}}
exclude: {low: {raster: d.tif, below: 0, above: 2000, slope_above: 15, height_unit: feet, layer: 2}}
haul: {from: {raster: p.tif}}
assess: [{file: p.shp, where: {use: 1}}, {lon: 0, lat: -1, name: Field}]
`, sets("sites.well.where.kind=deep", "exclude.low.above=off", "regions.1.boundary={file: /b.kml, layer: Kent}"))
	wantWhere := map[string][]string{"status": {"active", ""}, "county": {"Kent, DE"}, "kind": {"deep"}}
	if got := gdal.Input(named(j.Sites, "well").UserFile); !reflect.DeepEqual(got.Where, wantWhere) || got.Layer != "2020" || got.CRS != "27700" {
		t.Errorf("got %+v", got)
	}
	if got := named(j.Exclude, "low").Describe(); got != "below 0 or slope above 15%" {
		t.Errorf("got %q", got)
	}
	j.Output = filepath.Join(t.TempDir(), "out")
	again, err := Flags{Input: fixture.Write(t, t.TempDir(), "job.yaml", j.YAML(func(path string) string { return path }))}.Job()
	if err != nil || !reflect.DeepEqual(again, j) {
		t.Errorf("got %+v, %v\nwant %+v", again, err, j)
	}
}

func TestMistakesInFilesAndPlaces(t *testing.T) {
	for text, want := range map[string]string{
		"assess: [39, -175]":                                   "lon and lat swapped",
		"assess: [500000, 4300000]":                            "projected",
		"assess: [1, 2, 3]":                                    "[lon, lat]",
		"assess: {lon: 1}":                                     "both lon and lat",
		"sites: {home: {layer: a}}":                            "sites.home.layer says how to read a file",
		"sites: {a: {file: a.csv, where: a=1}}":                "give columns and their values",
		"sites: {a: {raster: a.tif}}":                          "gives no sites",
		"exclude: {a: {raster: a.tif}}":                        "add above, below or slope_above",
		"exclude: {a: {file: a.tif, above: 1}}":                "write raster: PATH",
		"exclude: {a: {raster: a.tif, above: 1, below: 5}}":    "every cell",
		"exclude: {a: {raster: a.tif, slope_above: 15%}}":      "no unit",
		"exclude: {a: {raster: a, above: 1, where: {a: b}}}":   "a raster has none",
		"haul: {from: {file: people.tif, amount: POPULATION}}": "each cell's value is its amount",
	} {
		if _, err := withFlags(t, text, Flags{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
	for value, want := range map[string]string{"75.5": "neither a file nor LON,LAT", "39,-175": "swapped", "gone.shp": "no such file"} {
		if _, err := withFlags(t, "", Flags{Assess: []string{value}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("--assess %s: got %v, want %s", value, err, want)
		}
	}
}
