package gdal

import (
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/internal/words"
	"outskirts/pipeline/internal/input"
)

// readable returns what a run reads for a file, and whether that took GDAL.
func readable(t *testing.T, file input.File) (input.File, bool) {
	t.Helper()
	cause, needed := errors.AsType[*input.GDALError](input.Probe(t.Context(), file))
	if !needed {
		return file, false
	}
	fixture.Tool(t, "ogr2ogr")
	dir := t.TempDir()
	must(t, shared.Vector(t.Context(), file, cause, dir))
	made, err := Open(dir)
	must(t, err)
	return inputOf(made, file), true
}

const lotsCSV = `OBJECTID,name,lot,code,fid,long,size,sold,WKT
70412,Łódź,1234/5/6,[012],a,9007199254740993,12.0,2024-01-31,"POLYGON ((7.4 46.9,7.401 46.9,7.401 46.901,7.4 46.901,7.4 46.9),(7.4002 46.9002,7.4002 46.9008,7.4008 46.9008,7.4002 46.9002))"
80000,nowhere,,,,,,,
90555,,12:30:00,007,a,,0.1,,"POLYGON ((7.5 46.9,7.501 46.9,7.501 46.901,7.5 46.9))"
`

func TestOneTableOfFeaturesThroughBothWays(t *testing.T) {
	dir := t.TempDir()
	fixture.Write(t, dir, "lots.csv", lotsCSV)
	fixture.Write(t, dir, "lots.csvt", "Integer,String,String,String,String,Integer64,Real,Date,WKT")
	tool(t, dir, "ogr2ogr -oo KEEP_GEOM_COLUMNS=NO -a_srs EPSG:4326 -nlt POLYGON -lco FID=OBJECTID -lco GEOMETRY_NAME=shape lots.gpkg lots.csv")
	columns := []string{"objectid", "name", "lot", "code", "fid", "long", "size", "sold"}
	want := [][]string{
		{"70412", "Łódź", "1234/5/6", "[012]", "a", "9007199254740993", "12", "2024-01-31"}, {"90555", "", "12:30:00", "007", "a", "", "0.1", ""},
	}
	shapes, err := input.Read(t.Context(), input.File{Path: filepath.Join(dir, "lots.csv")})
	must(t, err)
	const utm, swiss, keyed = " -t_srs EPSG:32632", " -t_srs EPSG:2056", " -preserve_fid -lco FID=OBJECTID"
	for _, c := range []struct {
		file, options string
		needsGDAL     bool
		lacks         string // a column that GDAL cannot save in this format as it is
	}{
		{"a.gpkg", keyed + utm, false, ""}, {"a.gpkg", keyed + swiss, true, ""},
		{"a.shp", utm, false, ""}, {"a.shp", swiss, true, ""},
		{"a.geojson", utm, false, "code"}, {"a.geojson", swiss, true, "code"},
		{"a.sqlite", "-f SQLite -lco LAUNDER=NO -nlt GEOMETRY" + keyed + swiss, true, ""},
		{"a.gdb", "-f OpenFileGDB -mapFieldType Date=String,Integer64=String" + keyed + swiss, true, "sold"},
	} {
		t.Run(c.file+c.options, func(t *testing.T) {
			folder := t.TempDir()
			path := filepath.Join(folder, c.file)
			switch c.file {
			case "a.shp": // UTF-8 under the language byte for ANSI, and no index
				tool(t, dir, "ogr2ogr -oo KEEP_GEOM_COLUMNS=NO -s_srs EPSG:4326 -lco ENCODING=UTF-8"+c.options, path, "lots.csv")
				dbf := []byte(fixture.Read(t, folder, "a.dbf"))
				dbf[29] = 0x57
				fixture.Write(t, folder, "a.dbf", string(dbf))
				must(t, errors.Join(os.Remove(filepath.Join(folder, "a.cpg")), os.Remove(filepath.Join(folder, "a.shx"))))
			case "a.geojson":
				tool(t, dir, "ogr2ogr -oo KEEP_GEOM_COLUMNS=NO -s_srs EPSG:4326"+c.options, path, "lots.csv")
			default:
				tool(t, dir, "ogr2ogr "+c.options, path, "lots.gpkg")
			}
			file, converted := readable(t, input.File{Path: path, Where: map[string][]string{"OBJECTID": {"70412", "80000", "90555"}}})
			got, err := input.Read(t.Context(), file, columns...)
			must(t, err)
			if converted != c.needsGDAL || len(got.Records) != len(want) {
				t.Fatalf("got %v; through GDAL: %v", got.Records, converted)
			}
			for i, r := range got.Records {
				if k := slices.Index(columns, c.lacks); k >= 0 {
					r.Values[k] = want[i][k]
				}
				middle, area := planar.CentroidArea(r.Geometry)
				wantMiddle, wantArea := planar.CentroidArea(shapes.Records[i].Geometry)
				if !slices.Equal(r.Values, want[i]) || geo.Distance(middle, wantMiddle) > 0.05 || area < 0.999*wantArea || area > 1.001*wantArea {
					t.Errorf("got %q with %g at %v, want %q with %g at %v", r.Values, area, middle, want[i], wantArea, wantMiddle)
				}
			}
			if file.Where = map[string][]string{"code": {"7"}}; c.lacks != "code" {
				_, err = input.Read(t.Context(), file)
				wantError(t, err, path, `"007"`) // Text is no number.
			}
		})
	}
}

func TestASheetsNumbersAreTheSameBothWays(t *testing.T) {
	dir := t.TempDir()
	fixture.Write(t, dir, "a.csv", "lon,lat,lot,size\n1,2,12.1,1.125\n3,4,7,2\n")
	for _, name := range []string{"a.xlsx", "a.ods"} {
		tool(t, dir, "ogr2ogr -oo AUTODETECT_TYPE=YES", name, "a.csv")
		file, _ := readable(t, input.File{Path: filepath.Join(dir, name), Where: map[string][]string{"lot": {"12.1", "7.0"}}})
		got, err := input.Read(t.Context(), file, "lot", "size")
		if err != nil || len(got.Records) != 2 || !slices.Equal(got.Records[0].Values, []string{"12.1", "1.125"}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestAShapefilesSystemKeepsItsDatumShift(t *testing.T) {
	for system, place := range map[string]orb.Point{"5514": {15, 50}, "26718": {-75.5, 39}} {
		dir := t.TempDir()
		fixture.Write(t, dir, "a.csv", "id,WKT\n1,POINT ("+strings.TrimSpace(pointLines([]orb.Point{place}))+")\n")
		tool(t, dir, "ogr2ogr -s_srs EPSG:4326 -t_srs EPSG:"+system+" a.shp a.csv")
		if system == "26718" {
			fixture.Write(t, dir, "a.prj", "Projection    UTM\r\nZone          18\r\nDatum         NAD27\r\nUnits         METERS\r\nSpheroid      CLARKE1866\r\nParameters\r\n")
		}
		found, warnings, err := features(t, input.File{Path: filepath.Join(dir, "a.shp")})
		if err != nil || len(warnings) > 0 || geo.Distance(found[0].Geometry.Bound().Min, place) > 0.1 {
			t.Errorf("EPSG:%s: got %v, %q, %v", system, found, warnings, err)
		}
	}
}

func TestAMessageNamesTheLineOfAReprojectedTable(t *testing.T) {
	path := fixture.Write(t, t.TempDir(), "a.csv", "Wells\nname;Easting;Northing;setback;use\nTower;533 600,0;180500;12,500;1\nb;1;2;far;0\n")
	found, _, err := features(t, input.File{Path: path, CRS: "EPSG:27700", Where: map[string][]string{"use": {"1"}}})
	if err != nil || len(found) != 1 || *found[0].Setback != 12.5 || planar.Distance(found[0].Geometry.Bound().Min, orb.Point{-0.076, 51.508}) > 0.001 {
		t.Errorf("got %v, %v", found, err)
	}
	_, _, err = features(t, input.File{Path: path, CRS: "EPSG:27700"})
	wantError(t, err, path, ":4: setback must be")
}

func TestSavedEditsOfAnOpenDatabaseCount(t *testing.T) {
	source := filepath.Join(wells(t), "wells.geojson")
	for name, options := range map[string]string{"a.gpkg": "", "b.gpkg": "-t_srs EPSG:27700", "a.sqlite": "-f SQLite"} {
		dir := t.TempDir()
		if name != "a.sqlite" {
			options += " -lco SPATIAL_INDEX=NO" // whose triggers need GDAL's functions
		}
		tool(t, dir, "ogr2ogr "+options, name, source)
		path := filepath.Join(dir, name)
		db, err := sql.Open("sqlite", path)
		must(t, err)
		_, err = db.Exec("PRAGMA journal_mode=WAL; UPDATE wells SET name = 'New' WHERE name = 'South'")
		must(t, err)
		// The folder is copied while the database is open, and without the log's index.
		left := t.TempDir()
		fixture.Write(t, left, name+"-wal", fixture.Read(t, path+"-wal"))
		path = fixture.Write(t, left, name, fixture.Read(t, path))
		must(t, db.Close())

		for path, files := range map[string]int{path: 2, filepath.Join(dir, name): 1} {
			file, _ := readable(t, input.File{Path: path})
			found, warnings, err := input.ReadFeatures(t.Context(), file)
			if err != nil || len(warnings) > 0 || found[1].Name != "New" {
				t.Errorf("%s: got %v, %v, %v", name, found, warnings, err)
			}
			if beside := names(t, filepath.Dir(path)); len(beside) != files || len(Parts(path)) != files {
				t.Errorf("%s: its folder holds %q, and its parts are %q", name, beside, Parts(path))
			}
		}
	}
}

func TestLayersAreChosenAlikeBothWays(t *testing.T) {
	dir := wells(t)
	for name, format := range map[string]string{"a.gpkg": "GPKG", "a.gdb": "OpenFileGDB"} {
		tool(t, dir, "ogr2ogr -f "+format, name, "wells.geojson")
		tool(t, dir, "ogr2ogr -update -nln unused -where status='none'", name, "wells.geojson")
		open := map[string][]string{"status": {"open"}}
		for _, layer := range []string{"", "Rows"} {
			if layer != "" {
				tool(t, dir, "ogr2ogr -update -nln rows", name, "wells.csv")
			}
			file, _ := readable(t, input.File{Path: filepath.Join(dir, name), Layer: layer, Where: open})
			found, warnings, err := input.ReadFeatures(t.Context(), file)
			must(t, err)
			checkOpenWells(t, found, words.Texts(warnings))
		}
	}
	folder, path := t.TempDir(), filepath.Join(dir, "both.zip")
	tool(t, dir, "ogr2ogr -where status='shut'", filepath.Join(folder, "shut.shp"), "wells.geojson")
	tool(t, dir, "ogr2ogr -f KML -where status='open'", filepath.Join(folder, "open.kml"), "wells.geojson")
	zipUp(t, path, folder)
	found, warnings, err := features(t, input.File{Path: path, Layer: "open"})
	must(t, err)
	checkOpenWells(t, found, warnings)
}

func TestAClosedLineOfADrawingIsAnArea(t *testing.T) {
	const corners = " 10 500000 20 0 10 500100 20 0 10 500100 20 100 10 500000 20 100"
	entities := "0 SECTION 2 ENTITIES 0 LWPOLYLINE 8 a 90 4 70 1" + corners + " 0 LWPOLYLINE 8 a 90 4 70 0" + corners +
		" 0 CIRCLE 8 a 10 500000 20 0 40 100 0 TEXT 8 a 10 500000 20 0 1 Lot 0 ENDSEC 0 EOF "
	path := fixture.Write(t, t.TempDir(), "a.dxf", strings.ReplaceAll(entities, " ", "\n"))
	found, _, err := features(t, input.File{Path: path, CRS: "EPSG:32632"})
	must(t, err)
	var kinds []string
	for _, f := range found {
		kinds = append(kinds, f.Geometry.GeoJSONType())
	}
	if !slices.Equal(kinds, []string{"Polygon", "LineString", "Polygon", "Point"}) {
		t.Fatalf("got %q", kinds)
	}
	if ratio := planar.Area(found[2].Geometry) / planar.Area(found[0].Geometry); ratio < 3.13 || ratio > 3.15 {
		t.Errorf("the circle is %.3f times the square", ratio)
	}
}

func TestAnEncodingActsTheSameThroughGDAL(t *testing.T) {
	const lodz, point = "\xa3\xf3d\x9f", "0\nSECTION\n2\nENTITIES\n0\nPOINT\n8\nNAME\n10\n1\n20\n2\n0\nENDSEC\n0\nEOF\n"
	const newer = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1027\n9\n$DWGCODEPAGE\n3\nANSI_1252\n0\nENDSEC\n"
	dir := t.TempDir()
	fixture.Write(t, dir, "a.mid", `"`+lodz+"\"\n")
	for _, c := range []struct {
		name, content, encoding string
		unmarked                bool
	}{
		{"a.csv", "x,y,layer\n1,2," + lodz, "windows-1250", true},
		{"a.mif", "Version 300\nCharset \"Neutral\"\nDelimiter \",\"\nColumns 1\n layer Char(20)\nData\nPoint 1 2\n", "windows-1250", true},
		{"a.dxf", strings.Replace(point, "NAME", lodz, 1), "windows-1250", false},
		{"b.dxf", newer + strings.Replace(point, "NAME", "Łódź", 1), "", false},
	} {
		path := fixture.Write(t, dir, c.name, c.content)
		file, _ := readable(t, input.File{Path: path, CRS: "EPSG:27700", Encoding: c.encoding})
		if got, err := input.Read(t.Context(), file, "layer"); err != nil || got.Records[0].Values[0] != "Łódź" {
			t.Errorf("%s: got %v, %v", c.name, got, err)
		}
		if file.Encoding = ""; c.unmarked {
			_, err := input.Read(t.Context(), file, "layer")
			wantError(t, err, path, "set encoding")
		}
	}
}
