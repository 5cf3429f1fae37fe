package input

import (
	"archive/zip"
	"bytes"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/internal/fixture"
	"outskirts/osmgraph/rule"
)

// Features in Delaware. The lake has a hole, an island in the hole, and a pond on the island.
var samples = map[string]string{
	"points": `{"type":"Feature","properties":{"name":"Café","sensitivity":1.125,"zone":"AE"},"geometry":{"type":"Point","coordinates":[-75.5,39.25]}},
		{"type":"Feature","properties":{"name":"nowhere"},"geometry":null},
		{"type":"Feature","properties":{"setback":1500,"zone":"X"},"geometry":{"type":"Point","coordinates":[-75.123456789,38.987654321]}}`,
	"clusters": `{"type":"Feature","properties":{"name":"a"},"geometry":{"type":"MultiPoint","coordinates":[[-75.5,39.25],[-75.4,39.2]]}}`,
	"lines": `{"type":"Feature","properties":{"name":"a"},"geometry":{"type":"MultiLineString",
		"coordinates":[[[-75.5,39],[-75.5005,39.0005],[-75.5,39.0009]],[[-75.4,39],[-75.4,39.0005]]]}}`,
	"lake": `{"type":"Feature","properties":{"name":"lake"},"geometry":{"type":"MultiPolygon","coordinates":[
		[[[-75,39],[-74.9991,39],[-74.9991,39.0009],[-75,39.0009],[-75,39]],
		 [[-74.9999,39.0001],[-74.9999,39.0008],[-74.9992,39.0008],[-74.9992,39.0001],[-74.9999,39.0001]]],
		[[[-74.9998,39.0002],[-74.9993,39.0002],[-74.9993,39.0007],[-74.9998,39.0007],[-74.9998,39.0002]],
		 [[-74.9997,39.0003],[-74.9997,39.0006],[-74.9994,39.0006],[-74.9997,39.0003]]]]}}`,
}

func sample(t testing.TB, name string) string {
	t.Helper()
	return fixture.Write(t, t.TempDir(), name+".geojson", `{"type":"FeatureCollection","features":[`+samples[name]+"]}")
}

// saved has GDAL save a file under a name in a new folder, or at an absolute path.
func saved(t testing.TB, source, name string, options ...string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("it starts GDAL many times")
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(t.TempDir(), name)
	}
	if out, err := exec.Command(fixture.Tool(t, "ogr2ogr"), append([]string{name, source}, options...)...).CombinedOutput(); err != nil {
		t.Fatal(err, string(out))
	}
	return name
}

func zipped(t testing.TB, entries map[string]string) string {
	t.Helper()
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for name, content := range entries {
		entry, err := w.Create(name)
		if err == nil {
			_, err = entry.Write([]byte(content))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return fixture.Write(t, t.TempDir(), "download.zip", data.String())
}

// outline flattens a geometry into its lists of points, with an empty list before each polygon.
func outline(g orb.Geometry) (lists [][]orb.Point) {
	switch g := g.(type) {
	case orb.Point:
		return [][]orb.Point{{g}}
	case orb.MultiPoint:
		return [][]orb.Point{g}
	case orb.LineString:
		return [][]orb.Point{g}
	case orb.MultiLineString:
		for _, line := range g {
			lists = append(lists, line)
		}
	case orb.Polygon:
		lists = append(lists, nil)
		for _, ring := range g {
			lists = append(lists, ring)
		}
	case orb.MultiPolygon:
		for _, polygon := range g {
			lists = append(lists, outline(polygon)...)
		}
	}
	return lists
}

// checkSame requires the same attributes, rings and corners, to within about 1 cm.
func checkSame(t *testing.T, source File, want []rule.Feature) {
	t.Helper()
	got, _, err := ReadFeatures(t.Context(), source)
	if err != nil || len(got) != len(want) {
		t.Fatalf("%v: got %v, %v", source, got, err)
	}
	near := func(a, b []orb.Point) bool {
		return slices.EqualFunc(a, b, func(p, q orb.Point) bool { return planar.Distance(p, q) < 1e-7 })
	}
	for i, f := range got {
		same := slices.EqualFunc(outline(f.Geometry), outline(want[i].Geometry), near)
		if f.Geometry = want[i].Geometry; !same || !reflect.DeepEqual(f, want[i]) {
			t.Errorf("%v: got %v, want %v", source, got[i], want[i])
		}
	}
	if err := Probe(t.Context(), source); err != nil {
		t.Error(err)
	}
}

func mustRead(t *testing.T, source File) []rule.Feature {
	t.Helper()
	features, _, err := ReadFeatures(t.Context(), source)
	if err != nil {
		t.Fatal(err)
	}
	return features
}

func TestWhatGDALSavesComesBack(t *testing.T) {
	for name := range samples {
		source := sample(t, name)
		want := mustRead(t, File{Path: source})
		for _, form := range []string{
			"a.shp -t_srs EPSG:2235 -dim XYZM", "a.shp -t_srs EPSG:5070 -dim XYM -lco ENCODING=UTF-8", "a.shp.zip -t_srs EPSG:26985",
			"a.gpkg -t_srs EPSG:26918 -dim XYZ", "a.gpkg -t_srs EPSG:3035 -dim XYM", "a.gpkg -t_srs EPSG:4269 -dim XYZM -nlt CONVERT_TO_CURVE",
			"a.geojson -t_srs EPSG:3857", "a.geojsons -lco RS=YES -lco COORDINATE_PRECISION=10",
		} {
			words := strings.Fields(form)
			checkSame(t, File{Path: saved(t, source, words[0], words[1:]...)}, want)
		}
		wkt := saved(t, source, "a.csv", "-t_srs", "EPSG:32618", "-lco", "GEOMETRY=AS_WKT")
		checkSame(t, File{Path: wkt, CRS: "EPSG:32618"}, want)
	}
}

func TestTablesOfCoordinates(t *testing.T) {
	source := sample(t, "points")
	want := mustRead(t, File{Path: source})
	for _, system := range []string{"EPSG:4326", "EPSG:32618"} {
		csv := saved(t, source, "a.csv", "-t_srs", system, "-lco", "GEOMETRY=AS_XY")
		checkSame(t, File{Path: csv, CRS: system}, want)
		checkSame(t, File{Path: zipped(t, map[string]string{"data/a.csv": fixture.Read(t, csv), "README.txt": "x"}), CRS: system}, want)
		for _, name := range []string{"a.xlsx", "a.gpkg", "a.dbf"} {
			checkSame(t, File{Path: saved(t, csv, name, "-oo", "AUTODETECT_TYPE=YES"), CRS: system}, want)
		}
	}
}

func TestShapefilesAsTheyArrive(t *testing.T) {
	source := sample(t, "points")
	want := mustRead(t, File{Path: source})
	shp := saved(t, source, "wells.shp", "-t_srs", "EPSG:2235")
	folder, entries := t.TempDir(), map[string]string{"columns.csv": "x,y\n1,2\n"}
	for _, part := range Parts(shp) {
		name := "Wells" + strings.ToUpper(extension(part))
		entries[`2024\gis\`+name], entries["__MACOSX/2024/gis/._"+name] = fixture.Read(t, part), "junk"
		fixture.Write(t, folder, name, fixture.Read(t, part))
	}
	checkSame(t, File{Path: zipped(t, entries)}, want)
	checkSame(t, File{Path: zipped(t, entries), Layer: "wells"}, want)
	for _, name := range []string{"Wells.SHP", "Wells.DBF", "Wells.PRJ", "Wells.SHX"} {
		path := filepath.Join(folder, name)
		if checkSame(t, File{Path: path}, want); len(Parts(path)) != 4 {
			t.Errorf("the parts are %q", Parts(path))
		}
	}
	entries["other.shp"] = fixture.Read(t, shp)
	path := zipped(t, entries)
	_, _, err := Features(path)
	checkRefusal(t, err, path, `set layer to one of ["Wells" "other"]`)

	remove := func(extension string) {
		if err := os.Remove(stem(shp) + extension); err != nil {
			t.Fatal(err)
		}
	}
	remove(".shx")
	checkSame(t, File{Path: shp}, want)
	prj := fixture.Read(t, stem(shp)+".prj")
	remove(".prj")
	_, _, err = Features(shp)
	checkRefusal(t, err, shp, "put its .prj beside it, or set crs")

	dbf := []byte(fixture.Read(t, stem(shp)+".dbf"))
	dbf[int(dbf[8])+int(dbf[9])<<8] = '*' // deletes the first record
	fixture.Write(t, filepath.Dir(shp), "wells.dbf", string(dbf))
	checkSame(t, File{Path: shp, CRS: prj}, want[1:])
	dbf[4]--
	fixture.Write(t, filepath.Dir(shp), "wells.dbf", string(dbf))
	_, _, err = ReadFeatures(t.Context(), File{Path: shp, CRS: prj})
	checkRefusal(t, err, shp, "do not belong together")
	remove(".dbf")
	checkSame(t, File{Path: shp, CRS: prj}, []rule.Feature{{Geometry: want[0].Geometry}, {Geometry: want[1].Geometry}})
}

func TestShapefileEncodings(t *testing.T) {
	for encoding, name := range map[string]string{
		"CP1251": "Москва", "ISO-8859-2": "Łódź", "CP850": "Añejo", "CP932": "東京", "LDID/201": "Омск", "LDID/87": "Ærø", "": "Łódź",
		"CP857": "Iğdır", "LDID/107": "Şişli", "CP737": "Αθήνα", "LDID/106": "Βόλος",
	} {
		path := saved(t, write(t, "a.geojson", pointWith(`"name":"`+name+`"`)), "a.shp", "-lco", "ENCODING="+encoding)
		checkSame(t, File{Path: path}, []rule.Feature{{Name: name, Geometry: orb.Point{1, 2}}})
	}
}

func TestShortNamesAreMatchedOnlyInShapefiles(t *testing.T) {
	source := write(t, "a.geojson", pointWith(`"population_2020":7`))
	if got, _, err := ReadDemand(t.Context(), File{Path: saved(t, source, "a.shp")}, "population_2020"); err != nil || got[0].Amount != 7 {
		t.Errorf("got %v, %v", got, err)
	}
	path := write(t, "a.csv", "lon,lat,population\n1,2,3\n")
	_, _, err := ReadDemand(t.Context(), File{Path: path}, "population_2020")
	checkRefusal(t, err, path, "no column is named")
}

func TestGeoPackageLayers(t *testing.T) {
	const odd = `a"; DROP TABLE 'b?`
	points, lake := sample(t, "points"), sample(t, "lake")
	want := mustRead(t, File{Path: points})
	path := saved(t, points, "50% #1?.gpkg", "-nln", odd, "-lco", `GEOMETRY_NAME=the "shape"`)
	saved(t, write(t, "notes.csv", "a,b\n1,2\n"), path, "-update")
	checkSame(t, File{Path: path}, want)
	checkSame(t, File{Path: zipped(t, map[string]string{"gis/a.gpkg": fixture.Read(t, path)}), Layer: odd}, want)
	saved(t, lake, path, "-update", "-nln", "lake")
	for _, statement := range []string{
		`CREATE VIEW v AS SELECT * FROM lake`,
		`INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('v', 'features', 4326)`,
		`INSERT INTO gpkg_geometry_columns VALUES ('v', 'geom', 'MULTIPOLYGON', 4326, 0, 0)`,
	} {
		if out, err := exec.Command(fixture.Tool(t, "ogrinfo"), path, "-sql", statement).CombinedOutput(); err != nil {
			t.Fatal(err, string(out))
		}
	}
	checkSame(t, File{Path: path, Layer: "V"}, mustRead(t, File{Path: lake}))
	for layer, cause := range map[string]string{"": `3 layers have positions`, "sea": `no layer is named "sea"`, "notes": "has no geometry"} {
		_, err := Read(t.Context(), File{Path: path, Layer: layer})
		checkRefusal(t, err, path, cause)
	}
	if beside := namesBeside(path); len(beside) != 1 {
		t.Errorf("left %q", beside)
	}
}

func TestArcsAndSurfacesAsGDALFlattensThem(t *testing.T) {
	const triangles = "(((1 1 0, 1 2 0, 2 2 5, 1 1 0)), ((1 1 0, 2 2 5, 2 1 0, 1 1 0)), ((2 1 0, 2 2 5, 3 1 0, 2 1 0)))"
	for _, c := range []struct{ wkt, form string }{
		{"CIRCULARSTRING (1 1, 2 2, 3 1, 3.2 0.4, 5 1, 6 1, 7 1)", "a.gpkg"},
		{"CURVEPOLYGON (CIRCULARSTRING (0 0, 4 0, 0 0), COMPOUNDCURVE (CIRCULARSTRING (1 0, 2 1, 2 -1), (2 -1, 1 0)))", "a.gpkg"},
		{"POLYHEDRALSURFACE Z " + triangles, "a.gpkg"}, {"TIN Z " + triangles, "a.gpkg"}, {"TIN Z " + triangles, "a.shp -lco SHPT=MULTIPATCH"},
	} {
		source, words := write(t, "a.csv", "id,WKT\n1,\""+c.wkt+"\"\n"), strings.Fields(c.form)
		kind := "CONVERT_TO_LINEAR"
		if strings.Contains(c.wkt, triangles) {
			kind = "MULTIPOLYGON"
		}
		got := mustRead(t, File{Path: saved(t, source, words[0], words[1:]...)})[0].Geometry
		want := mustRead(t, File{Path: saved(t, source, "a.geojson", "-nlt", kind, "--config", "OGR_ARC_STEPSIZE", "0.2")})[0].Geometry
		for _, p := range slices.Concat(outline(want)...) {
			if off := planar.DistanceFrom(got, p); off > 1e-4 {
				t.Fatalf("%s: %v is %g off", c.wkt, p, off)
			}
		}
		if math.Abs(planar.Area(got)-planar.Area(want)) > 1e-3 || math.Abs(planar.Length(got)-planar.Length(want)) > 1e-3 {
			t.Errorf("%s: got %v", c.wkt, got)
		}
	}
}

func TestWhatNeedsGDAL(t *testing.T) {
	points := sample(t, "points")
	for reason, source := range map[string]File{
		"KML":        {Path: saved(t, points, "a.kml")},
		".kml file":  {Path: zipped(t, map[string]string{"doc.kml": "<kml/>"})},
		"FlatGeobuf": {Path: saved(t, sample(t, "lake"), "a.fgb")},
		"Document":   {Path: saved(t, points, "a.ods")},
		"NAD_1927":   {Path: saved(t, points, "a.shp.zip", "-a_srs", "EPSG:26718")},
		"British":    {Path: saved(t, points, "a.gpkg", "-a_srs", "EPSG:27700")},
		"EPSG:2056":  {Path: write(t, "a.csv", "x,y\n2600000,1200000\n"), CRS: "EPSG:2056"},
	} {
		_, err := Read(t.Context(), source)
		for _, err := range []error{err, Probe(t.Context(), source)} {
			checkRefusal(t, err, source.Path, reason)
			if gdal, ok := errors.AsType[*GDALError](err); !ok || (gdal.CRS != "") != strings.Contains(gdal.Reason, "system") {
				t.Errorf("%s: got %#v", reason, err)
			}
		}
	}
}

func TestLongSidesStayWhereTheyWere(t *testing.T) {
	for system, wkt := range map[string]string{
		"EPSG:32635": "LINESTRING (300000 7000000, 400000 7000000, 400300 7000300)",
		"EPSG:32631": "LINESTRING (450000 -50000, 550000 50000)", // It bends both ways about its middle.
		"EPSG:3857":  "LINESTRING (1000000 8000000, 1100000 8100000)",
	} {
		path := write(t, "a.csv", "id,WKT\n1,\""+wkt+"\"\n")
		line := mustRead(t, File{Path: path, CRS: system})[0].Geometry
		// GDAL cuts the sides before it projects them.
		fine := saved(t, path, "a.gpkg", "-s_srs", system, "-t_srs", "EPSG:4326", "-segmentize", "97")
		worst := 0.0
		for _, p := range mustRead(t, File{Path: fine})[0].Geometry.(orb.LineString) {
			worst = math.Max(worst, 111_000*planar.DistanceFrom(line, p))
		}
		if corners := len(line.(orb.LineString)); worst > 0.03 || corners > 600 {
			t.Errorf("%s: %.3f m off with %d corners", system, worst, corners)
		}
	}
}

func TestArchiveBombsAreRefused(t *testing.T) {
	for cause, sizes := range map[string][2]uint64{"limit of 4096 MiB": {1 << 30, 5 << 30}, "400 times": {1 << 20, 1 << 30}} {
		var data bytes.Buffer
		w := zip.NewWriter(&data)
		_, err := w.CreateRaw(&zip.FileHeader{Name: "a.shp", Method: zip.Deflate, CompressedSize64: sizes[0], UncompressedSize64: sizes[1]})
		if err = errors.Join(err, w.Close()); err != nil {
			t.Fatal(err)
		}
		path := write(t, "a.zip", data.String())
		_, _, err = Features(path)
		checkRefusal(t, err, path, cause)
	}
}

func TestRealFilesAsGDALReadsThem(t *testing.T) {
	for name, amount := range map[string]string{
		"DE_precincts.zip": "POPULATION", "cb_2020_10_tract_500k.zip": "ALAND", "helsinki_population_grid_2020.gpkg": "population",
	} {
		path := fixture.Path(t, "data", "gis", name)
		got, warnings, err := ReadDemand(t.Context(), File{Path: path}, amount)
		if err != nil || len(warnings) > 0 {
			t.Fatal(warnings, err)
		}
		if extension(path) == ".zip" {
			path = "/vsizip/" + path
		}
		// NAD83 is taken as it is, since PROJ may shift it by a metre or so.
		want, _, err := ReadDemand(t.Context(), File{Path: saved(t, path, "a.geojson", "-t_srs", "+proj=longlat +ellps=GRS80", "-lco", "RFC7946=NO"), CRS: "EPSG:4326"}, amount)
		if err != nil || len(got) != len(want) {
			t.Fatal(name, len(got), len(want), err)
		}
		for i, d := range got {
			center, area := planar.CentroidArea(d.Geometry)
			wantCenter, wantArea := planar.CentroidArea(want[i].Geometry)
			if d.Amount != want[i].Amount || len(outline(d.Geometry)) != len(outline(want[i].Geometry)) ||
				math.Abs(area/wantArea-1) > 1e-3 || planar.Distance(center, wantCenter) > 1e-5 {
				t.Errorf("%s, feature %d: got %v at %v, want %v at %v", name, i+1, area, center, wantArea, wantCenter)
			}
		}
	}
}

func TestRealWorkbooks(t *testing.T) {
	national := File{Path: fixture.Path(t, "data", "gis", "landfilllmopdata.xlsx")}
	all, warnings, err := ReadParcels(t.Context(), national, "")
	if err != nil || all[0].Name == "" || len(warnings) != 1 || !strings.Contains(warnings[0].Text, "skipped (329)") {
		t.Errorf("got %v, %v", warnings, err)
	}
	national.Where = map[string][]string{"state": {"DE"}}
	for rows, source := range map[int]File{4: national, 11: {Path: fixture.Path(t, "data", "gis", "lmopdatade.xlsx")}} {
		got, _, err := ReadParcels(t.Context(), source, "Landfill Name")
		if err != nil || len(got) != rows || got[0] != (Parcel{"Cherry Island Landfill", orb.Point{-75.52, 39.7308}}) {
			t.Errorf("got %v, %v", got, err)
		}
	}
}
