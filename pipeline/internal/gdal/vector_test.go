package gdal

import (
	"archive/zip"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/input"
)

const wellsCSV = "name,status,lon,lat\nNörd,open,-1.51234567,52.41234567\nSouth,shut,-1.6,52.3\nEast,open,-1.4,52.35\n"

// wells writes wells.csv and wells.geojson into a new folder.
func wells(t *testing.T) string {
	dir := t.TempDir()
	fixture.Write(t, dir, "wells.csv", wellsCSV)
	tool(t, dir, "ogr2ogr -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat -oo KEEP_GEOM_COLUMNS=NO -a_srs EPSG:4326 wells.geojson wells.csv")
	return dir
}

func zipUp(t *testing.T, path, dir string) {
	must(t, create(path, func(w io.Writer) error {
		archive := zip.NewWriter(w)
		must(t, archive.AddFS(os.DirFS(dir)))
		return archive.Close()
	}))
}

func TestEveryFormatAndSystemGivesTheSameFeatures(t *testing.T) {
	source := filepath.Join(wells(t), "wells.geojson")
	const grid = " -t_srs EPSG:27700"
	for _, c := range []struct{ file, options, crs string }{
		{"w.kml", "-f KML", ""}, {"w.kmz", "-f LIBKML", ""}, {"w.gml", "-f GML" + grid, ""}, {"lat first.gml", "-f GML -dsco FORMAT=GML3.2 -t_srs EPSG:4258", ""},
		{"w.gpx", "-f GPX -select name", ""}, {"w.fgb", "-f FlatGeobuf -lco SPATIAL_INDEX=NO -t_srs EPSG:3035", ""},
		{"w.gdb", "-f OpenFileGDB" + grid, ""}, {"w.gdb.zip", "-f OpenFileGDB" + grid, ""}, {"w.tab", grid + " -lco ENCODING=CP1252", "EPSG:27700"},
		{"w.mif", "-lco ENCODING=CP1252", ""}, {"w.shp", grid, ""}, {"w.shp.zip", grid, ""}, {"w.gpkg", "-t_srs EPSG:23030", ""},
		{"w.geojson", grid, ""}, {"w.csv", "-lco GEOMETRY=AS_XY" + grid, "27700"}, {"wkt.csv", "-lco GEOMETRY=AS_WKT -t_srs ESRI:54009", "ESRI:54009"},
		{"w.sqlite", "-f SQLite" + grid, ""}, {"w.parquet", "-f Parquet" + grid, ""}, {"--help.kml", "-f KML", ""}, {"PG:dbname=x.kml", "-f KML", ""},
	} {
		t.Run(c.file, func(t *testing.T) {
			dir := t.TempDir()
			saved, zipped := strings.CutSuffix(c.file, ".zip")
			path := filepath.Join(dir, saved)
			tool(t, dir, "ogr2ogr "+c.options, path, source)
			if zipped {
				path = filepath.Join(t.TempDir(), c.file)
				zipUp(t, path, dir)
			}
			before := names(t, dir)
			found, warnings, err := features(t, input.File{Path: path, CRS: c.crs, Where: map[string][]string{"NAME": {"nörd", "East"}}})
			must(t, err)
			checkOpenWells(t, found, warnings)
			if after := names(t, dir); !slices.Equal(after, before) {
				t.Errorf("the user's folder held %q, and now holds %q", before, after)
			}
		})
	}
}

func checkOpenWells(t *testing.T, found []rule.Feature, warnings []string) {
	t.Helper()
	if len(found) != 2 || found[0].Name != "Nörd" || found[1].Name != "East" || len(warnings) > 0 {
		t.Fatalf("got %v with warnings %q", found, warnings)
	}
	for i, want := range []orb.Point{{-1.51234567, 52.41234567}, {-1.4, 52.35}} {
		if off := geo.Distance(found[i].Geometry.Bound().Center(), want); off > 0.1 {
			t.Errorf("%s is %.2f m off", found[i].Name, off)
		}
	}
}

func TestSpreadsheetsAreReadAsTables(t *testing.T) {
	dir := wells(t)
	tool(t, dir, "ogr2ogr -lco GEOMETRY=AS_XY -t_srs EPSG:27700 grid.csv wells.geojson")
	for table, crs := range map[string]string{"wells": "", "grid": "EPSG:27700"} {
		tool(t, dir, "ogr2ogr -oo AUTODETECT_TYPE=YES", table+".ods", table+".csv")
		found, warnings, err := features(t, input.File{Path: filepath.Join(dir, table+".ods"), Layer: table, CRS: crs, Where: map[string][]string{"status": {"open"}}})
		must(t, err)
		checkOpenWells(t, found, warnings)
	}
}

func TestChoosingALayer(t *testing.T) {
	dir := wells(t)
	tool(t, dir, "ogr2ogr -f SQLite -nln notes two.sqlite wells.csv")
	tool(t, dir, "ogr2ogr -update -nln All -lco LAUNDER=NO two.sqlite wells.geojson")
	path := filepath.Join(dir, "two.sqlite")
	count := func(layer string, want int) {
		t.Helper()
		if found, _, err := features(t, input.File{Path: path, Layer: layer}); len(found) != want {
			t.Errorf("layer %q: got %d features and %v, want %d", layer, len(found), err, want)
		}
	}
	count("", 3)
	fixture.Write(t, dir, "one.geojson", `{"type":"FeatureCollection","name":"-one","features":[{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]}}]}`)
	tool(t, dir, "ogr2ogr -update -lco LAUNDER=NO two.sqlite one.geojson")
	count("all", 3)
	count("-one", 1)
	_, _, err := features(t, input.File{Path: path})
	wantError(t, err, path, `2 layers with positions ("All", "-one"); choose one with layer`)
	_, _, err = features(t, input.File{Path: path, Layer: "wels"})
	wantError(t, err, path, `no layer is named "wels"`)
	_, _, err = features(t, input.File{Path: path, Layer: "All", Where: map[string][]string{"kind": {"x"}}})
	wantError(t, err, path, `"kind"`)
}

func TestNoSystemIsGuessed(t *testing.T) {
	dir := wells(t)
	tool(t, dir, "ogr2ogr -t_srs EPSG:27700 -lco GEOMETRY=AS_WKT grid.csv wells.geojson")
	for _, name := range []string{"w.dxf", "w.fgb", "w.mif"} {
		tool(t, dir, "ogr2ogr -skipfailures -select name -nlt POINT", name, "grid.csv")
		path := filepath.Join(dir, name)
		_, _, err := features(t, input.File{Path: path})
		wantError(t, err, path, "crs")
		found, _, err := features(t, input.File{Path: path, CRS: "EPSG:27700"})
		if err != nil || len(found) != 3 || !slices.ContainsFunc(found, func(f rule.Feature) bool {
			return geo.Distance(f.Geometry.Bound().Center(), orb.Point{-1.6, 52.3}) < 0.1
		}) {
			t.Errorf("%s: got %v, %v", name, found, err)
		}
	}
	path := filepath.Join(dir, "w.dxf")
	_, _, err := features(t, input.File{Path: path, CRS: "EPSG:999999"})
	wantError(t, err, path, `knows no crs "EPSG:999999"`)
}

func TestABallparkShiftIsReported(t *testing.T) {
	path := fixture.Write(t, t.TempDir(), "w.csv", "x,y\n1.5,42.5\n")
	// NAD27 has shifts, but none for Europe. 4022 names only an ellipsoid.
	for crs, want := range map[string]bool{"EPSG:4267": true, "EPSG:4022": true, "EPSG:4230": false, "EPSG:4171": false} {
		if _, warnings, err := features(t, input.File{Path: path, CRS: crs}); err != nil || mentions(warnings, "w.csv: GDAL had only a ballpark") != want {
			t.Errorf("%s: got %q, %v", crs, warnings, err)
		}
	}
}

func TestACircleStaysRound(t *testing.T) {
	dir := t.TempDir()
	fixture.Write(t, dir, "c.csv", "id,WKT\n1,\"CURVEPOLYGON(CIRCULARSTRING(499000 6651411.19,501000 6651411.19,499000 6651411.19))\"\n")
	tool(t, dir, "ogr2ogr -a_srs EPSG:32632 -f SQLite c.sqlite c.csv")
	found, _, err := features(t, input.File{Path: filepath.Join(dir, "c.sqlite")})
	must(t, err)
	ring := found[0].Geometry.(orb.Polygon)[0]
	for i := range ring[1:] {
		middle := orb.LineString(ring[i : i+2]).Bound().Center()
		if radius := geo.Distance(middle, orb.Point{9, 60}); math.Abs(radius-1000/0.9996) > 0.1 {
			t.Fatalf("side %d is %.2f m from the middle", i, radius)
		}
	}
}

func TestDamageIsRefused(t *testing.T) {
	dir := wells(t)
	for _, name := range []string{"w.gml", "w.kml", "w.fgb"} {
		tool(t, dir, "ogr2ogr", name, "wells.geojson")
		path := filepath.Join(dir, name)
		must(t, os.Truncate(path, fetch.SourceSize(path)-100))
		_, _, err := features(t, input.File{Path: path})
		wantError(t, err, path, "whole")
	}
}

func TestParts(t *testing.T) {
	dir := t.TempDir()
	must(t, os.Mkdir(filepath.Join(dir, "a.gdb"), 0o777))
	for name := range strings.FieldsSeq("a.TAB a.DAT a.map a.id ab.map a.shp a.dbf a.tif a.tfw a.tif.aux.xml a.kml a.gdb/t.gdbtable a.gdb/t.lock") {
		fixture.Write(t, dir, name, "x")
	}
	for name, want := range map[string]string{
		"a.TAB": "a.TAB a.DAT a.dbf a.id a.map", "a.shp": "a.shp a.dbf", "a.tif": "a.tif a.tfw a.tif.aux.xml", "a.kml": "a.kml", "a.gdb": "t.gdbtable", "gone.tab": "gone.tab",
	} {
		var got []string
		for _, part := range Parts(filepath.Join(dir, name)) {
			got = append(got, filepath.Base(part))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, want %s", name, got, want)
		}
	}
}
