package input

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/osmgraph/rule"
)

func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func inUTF16(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func checkRefusal(t *testing.T, err error, path, cause string) {
	t.Helper()
	if err == nil || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), "\n") {
		t.Errorf("got %v, want one line with the path and %q", err, cause)
	}
}

const cleanCSV = "lon,lat,sensitivity,name\n-75.5,38.25,1.5,Café\n1,2,,\n"

var siteForms = map[string]string{
	"clean":            cleanCSV,
	"byte-order mark":  "\ufeff" + cleanCSV,
	"UTF-16LE":         inUTF16(binary.LittleEndian, "\ufeff"+cleanCSV),
	"UTF-16BE":         inUTF16(binary.BigEndian, "\ufeff"+cleanCSV),
	"CRLF":             strings.ReplaceAll(cleanCSV, "\n", "\r\n"),
	"CR":               strings.ReplaceAll(cleanCSV, "\n", "\r"),
	"tabs":             strings.ReplaceAll(cleanCSV, ",", "\t"),
	"decimal commas":   "sep=;\nName;Y;X;Sensitivity\nCafé;38,25;−75,5;1,500\n;2;1\n",
	"quoted commas":    "lng,lat,sensitivity,name\n\"-75,5\", \"38,25\" ,\"1,5\",Café\n1,2\n",
	"title and blanks": "Wells, \"2024\n\n,,\n LONGITUDE (deg) ,Latitude,SENSITIVITY,name,,\n\n-75.5°,38.25,1.5,\"Café\n\",,\n,,,\n# checked\n1,2,,",
	"lon before x":     "x,y,long,lat,sensitivity,name,note\n450000,4200000,-75.5,38.25,1.5,Café,5\" pipe\n0,0,1,2\n",
	"header twice":     "lon,lat,sensitivity,name\n-75.5,38.25,1.5,Café\n\ufefflon,lat,sensitivity,name\n1,2\n",
	"WKT":              "Wells\n,name,sensitivity,geometry\n0,Café,1.5,POINT (-75.5 38.25)\n1,,,POINT EMPTY\n2,,,POINT (1 2)\n",
	"shape not WKT":    "lon,lat,sensitivity,name,shape\n-75.5,38.25,1.5,Café,Point (1)\n1,2,,,Polygon\n",
	"GeoJSON": "\ufeff" + `{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:OGC:1.3:CRS84"}},"features":[
		{"type":"Feature","properties":{"NAME":"Café","Sensitivity":"1.5"},"geometry":{"type":"Point","coordinates":[-75.5,38.25,12]}},
		{"type":"Feature","properties":null,"geometry":null}, null,
		{"type":"Feature","properties":[],"geometry":{"type":"GeometryCollection","geometries":[null,{"type":"Polygon","coordinates":[[]]},{"type":"Point","coordinates":["1","2"]}]}}]}`,
	"GeoJSON lines": `{"type":"Feature","properties":{"name":"Café","sensitivity":1.5},"geometry":{"type":"Point","coordinates":[-75.5,38.25]}}
		{"type":"Point","crs":{"type":"EPSG","properties":{"code":4326}},"coordinates":[1,2]}`,
}

func TestEveryFormGivesTheSameSites(t *testing.T) {
	want := []rule.Feature{{Name: "Café", Sensitivity: 1.5, Geometry: orb.Point{-75.5, 38.25}}, {Geometry: orb.Point{1, 2}}}
	for name, content := range siteForms {
		if got, _, err := Features(write(t, "sites.txt", content)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

var refusals = []struct{ name, content, cause string }{
	{"a.csv", "", "empty"},
	{"a.csv", "1.5,42.5\n", "no header row names lon and lat"},
	{"a.csv", "lon,lat\n1,2\n\n35.6,139.7\n", ":4: latitude 139.7 is beyond 90, but fits with lon and lat swapped"},
	{"a.csv", "x,y\n450000,4200000\n", "projected coordinates, not degrees; set crs"},
	{"a.csv", "Easting,Northing\n1,2\n", "projected"},
	{"a.csv", "lon,lat\n200,10\n", "out of range"},
	{"a.csv", "lon,lat\nNaN,10\n", `lon "NaN" is not a number`},
	{"a.csv", "lon,lat\n1,5,42,5\n", "decimal comma"},
	{"a.csv", "lon,lat,longitude\n1,2,3\n", "columns 1 and 3 could both be lon"},
	{"a.csv", "lon,lat,name\n1,2,\"open\n3,4,b\n", ":2: a quotation mark is not closed"},
	{"a.csv", "lon,lat,name\n1,2,\"open", ":2: a quotation mark is not closed"},
	{"a.csv", "lon,lat,name\n1,2,a\n3,4,b\n4,6,Total\n", ":4: this row is the total"},
	{"a.csv", "lon,lat,sensitivity\n1,2,0\n", "positive finite"},
	{"a.csv", "lon,lat,sensitivity\n1,2,-1\n", "positive finite"},
	{"a.csv", "lon,lat,sensitivity\n1,2,inf\n", "positive finite"},
	{"a.csv", "lon,lat,sensitivity\n1,2,1e999\n", "positive finite"},
	{"a.csv", "lon,lat,sensitivity\n1,2,1e-320\n", "between 1e-75 and 1e75"},
	{"a.csv", "lon,lat,sensitivity\n1,2,1e76\n", "between 1e-75 and 1e75"},
	{"a.csv", "lon,lat,sensitivity\n1.5,2,\"1,250\"\n", "ambiguous"},
	{"a.csv", "lon;lat;sensitivity\n1,5;2;1.250\n", "ambiguous"},
	{"a.csv", "lon,lat,name\n1,2,\xcc\xee\xf1\xea\xe2\xe0\n", "encoding"},
	{"a.csv", "lon,lat,setback\n1,2,-1\n", `:2: setback must be a number of metres, 0 or more, not "-1"`},
	{"a.csv", "lon,lat,setback\n1,2,far\n", "setback must be a number"},
	{"a.csv", "lon,lat,setback\n1.5,2,\"1,000\"\n", `setback "1,000" is ambiguous`},
	{"a.csv", "WKT;setback\nPOINT (1.5 2);1.000\n", `setback "1.000" is ambiguous`},
	{"a.csv", "lon,lat,Setback (ft)\n1,2,500\n", "not in metres"},
	{"a.csv", "POINT (1 2)\nPOINT (3 4)\n", "no header row"},
	{"a.csv", "WKT,lon,lat\n\"POLYGON ((1 1, 4 1, 4\",1,2\n", ":2: the WKT stops in mid-way"},
	{"a.csv", "WKT,lon,lat\nPOINT (1 2),1,2\nPIONT (1 2),1,2\n", `:3: not valid WKT at "PIONT`},
	{"a.csv", "WKT;x;y\nCURVEPOLYGON (CIRCULARSTRING (1 1, 2 2, 1 1));1;2\n", "no curves"},
	{"a.csv", "WKT\nPOINT (1 2) 3\n", "not valid WKT"},
	{"a.csv", "WKT\nPOINT (1 nan)\n", "not valid WKT"},
	{"a.csv", "WKT\nPOINT (35 139)\n", "swapped"},
	{"a.csv", "geom\n0101000000000000000000F03F0000000000000040\n", "not valid WKT"},
	{"a.csv", "WKT\nSRID=27700;POINT (1 2)\n", `"EPSG:27700", which needs GDAL`},
	{"a.csv", "WKT;lon;lat\nLINESTRING (450000 4200000, 450001 4200000);1;2\n", "projected"},
	{"a.csv", "WKT\n" + strings.Repeat("GEOMETRYCOLLECTION(", 40), "limit of 32 levels"},
	{"a.csv", "a,b\nPOINT (1 2),POINT (3 4)\n", "could both be WKT"},
	{"a.json", pointWith(`"setback":NaN`), `feature 1: setback must be a number of metres, 0 or more, not "NaN"`},
	{"a.json", pointWith(`"sensitivity":-Infinity`), "positive finite"},
	{"a.json", `{"type":"Point","coordinates":[1,NaN]}`, "[lon, lat]"},
	{"a.csv", "<!DOCTYPE html><html>", "web page"},
	{"a.csv", "\x1f\x8b\x08", "gzip"},
	{"a.csv", "PK\x03\x04 xl/workbook.xml", "cut short or damaged"},
	{"a.xlsx", "\x01\x00\x00\x00", "damaged"},
	{"a.SHX", "x", "put that file beside it"},
	{"a.zip", "<?xml version=\"1.0\"?><html>", "web page"},
	{"a.csv", "II*\x00\x08\x00", "GeoTIFF raster, which needs GDAL"},
	{"a.hgt", "\x00\x64\x00\x05\x00\x04\x00\x03", "a binary file"},
	{"a.txt", "ncols 4\nnrows 2\n", "ASCII raster"},
	{"a.geojson", "\x00\x00\x27\x0a\x00", "Shapefile"},
	{"a.geojson", "SQLite format 3\x00", "export the file again"},
	{"a.xml", `<?xml version="1.0"?><kml>`, "KML"},
	{"a.json", `{"type":"Topology"}`, "TopoJSON"},
	{"a.json", `{"a":1}`, "not GeoJSON"},
	{"a.json", `[1]`, "a JSON array stands where GeoJSON has an object"},
	{"a.json", "{\n\"type\":,}", ":2: not valid JSON"},
	{"a.json", `{"type":"Point","coordinates":[1,`, "cut short"},
	{"a.json", `{"type":"FeatureCollection"}`, `no "features"`},
	{"a.json", `{"type":"Point","coordinates":[1]}`, "[lon, lat]"},
	{"a.json", `{"type":"Point","coordinates":[1,null]}`, "[lon, lat]"},
	{"a.json", `{"type":"MultiPoint","coordinates":[[1,2],null]}`, "[lon, lat]"},
	{"a.json", `{"type":"Polygon","coordinates":[1,2]}`, "[lon, lat]"},
	{"a.json", `{"type":"Polygon","coordinates":[[[1,2],[3,4]]]}`, "three corners"},
	{"a.json", `{"type":"LineString","coordinates":[[1,2],[35,139]]}`, "swapped"},
	{"a.json", `{"type":"Point","coordinates":[450000,4200000]}`, "projected"},
	{"a.json", `{"type":"Point","coordinates":[1,2],"crs":{"properties":{"name":"urn:ogc:def:crs:EPSG::27700"}}}`, "EPSG::27700"},
	{"a.json", `{"type":"Point","coordinates":[1,2],"crs":"EPSG:104326"}`, "EPSG:104326"},
	{"a.json", `{"type":"Feature","properties":{"sensitivity":0},"geometry":{"type":"Point","coordinates":[1,2]}}`, "feature 1: sensitivity must be a positive finite"},
	{"a.json", strings.Repeat("[", 65), "limit of 64 levels"},
	{"a.poly", "a\n1\n0 0\n1 0\n1 1\nEND\n", "cut short"},
	{"a.poly", "a\n1\n0 0\n1 x\n", ":4: \"1 x\" is not a position"},
	{"a.poly", "1\n0 0\n4 0\n4 4\n0 4\nEND\nEND\n", ":2: a position stands where a section's title belongs"},
	{"a.poly", "a\n1\n0 0\n1 0\n1 1\nEND\n5 5\n6 5\n6 6\n5 6\nEND\nEND\n", ":7: a position stands where a section's title belongs"},
	{"a.poly", "a\n1\n35 139\n", "swapped"},
	{"a.poly", "a\n!1\n0 0\n1 0\n1 1\nEND\nEND\n", ":2: this hole lies in no outer ring"},
	{"a.poly", "lon,lat\n1,2\n", "neither GeoJSON nor an Osmosis polygon"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		path := write(t, c.name, c.content)
		_, _, err := Features(path)
		checkRefusal(t, err, path, c.cause)
	}
}

func TestUnreadableAndOversizedFiles(t *testing.T) {
	huge := write(t, "huge.csv", strings.Repeat("1,2\n", headSize))
	if err := os.Truncate(huge, maxFileSize+1); err != nil {
		t.Fatal(err)
	}
	for cause, path := range map[string]string{
		"limit of 256 MiB":      huge,
		"no such file":          filepath.Join(t.TempDir(), "gone.csv"),
		"directory":             t.TempDir(),
		"limit of 5000000 rows": write(t, "a.csv", "lon,lat\n"+strings.Repeat("\n", maxRows+1)),
		"limit of 1 MiB":        write(t, "a.csv", "lon,lat\n"+strings.Repeat(",", maxLineSize+1)),
	} {
		_, _, err := Features(path)
		checkRefusal(t, err, path, cause)
	}
}

func TestWarnings(t *testing.T) {
	for content, want := range map[string]string{
		"lon,lat\n":                                                      "",
		"lon,lat,weight,sensitivity\n1,2,3,4\n":                          "",
		"lon,lat,Weight\n1,2,3\n":                                        "1/sensitivity",
		"lon,lat,sensitiv1ty\n1,2,3\n":                                   "rename it",
		"lon,lat,setback_ft\n1,2,3\n":                                    "rename it if it means setback in metres",
		"lon,lat\n0,2\n0,0\n0.0,-0\n":                                    "points at 0,0 (2, first at line 3)",
		`{"type":"Point","coordinates":[0,0]}`:                           "points at 0,0 (1, first at feature 1)",
		"lon,lat,geom\n1,2,0101000000000000000000F03F0000000000000040\n": "is not WKT",
		siteForms["WKT"]:                                                 "skipped (1)",
		siteForms["shape not WKT"]:                                       "",
		siteForms["GeoJSON"]:                                             "skipped (2)",
		`{"type":"Feature","properties":{"weight":2},"geometry":{"type":"Point","coordinates":[1,2]}}`: "1/sensitivity",
	} {
		_, warnings, err := Features(write(t, "sites", content))
		if err != nil || len(warnings) != min(len(want), 1) || !strings.Contains(strings.Join(warnings, ""), want) {
			t.Errorf("%q: got %q, %v; want %q", content, warnings, err, want)
		}
	}
}

const cleanPoly = "Isle\n1\n 0 0\n 4 0\n 4 4\n 0 4\nEND\n!2\n 1 1\n 2.0E+00 1\n 2 2\nEND\nEND\n"

func TestEveryFormGivesTheSameArea(t *testing.T) {
	want := orb.MultiPolygon{{{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}}, {{1, 1}, {2, 2}, {2, 1}, {1, 1}}}}
	for content, wantName := range map[string]string{
		cleanPoly:          "Isle",
		"\n\n" + cleanPoly: "Isle",
		strings.Replace(cleanPoly, "Isle", "", 1):                                                "",
		"none\n!2\n1 1\n2 2\n2 1\nend\n1\n0 0\n0 4\n4 4\n4 0\nend\nend":                          "",
		`{"type":"Polygon","coordinates":[[[0,0],[0,4],[4,4],[4,0]],[[1,1],[2,1],[2,2],[1,1]]]}`: "",
		`{"type":"Feature","properties":{"name":"Isle"},"geometry":{"type":"MultiPolygon",
			"coordinates":[[[[0,0,9],[4,0,9],[4,4,9],[0,4,9],[0,0,9]],[[1,1],[2,2],[2,1],[1,1]]]]}}`: "Isle",
	} {
		if got, name, err := Area(write(t, "area", content)); err != nil || name != wantName || !got.Equal(want) {
			t.Errorf("%q: got %v, %q, %v", content, got, name, err)
		}
	}
	path := write(t, "a.json", `{"type":"Point","coordinates":[1,2]}`)
	_, _, err := Area(path)
	checkRefusal(t, err, path, "no polygon")
}

func TestAreaAcross180(t *testing.T) {
	want := orb.MultiPolygon{{
		{{178, 0}, {-178, 0}, {-178, 4}, {178, 4}, {178, 0}},
		{{-179.5, 1}, {-179, 2}, {-179, 1}, {-179.5, 1}},
	}}
	got, _, err := Area(write(t, "a.poly", "a\n1\n178 0\n178 4\n-178 4\n-178 0\nEND\n!2\n-179.5 1\n-179 1\n-179 2\nEND\nEND\n"))
	if err != nil || !got.Equal(want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestDistricts(t *testing.T) {
	path := write(t, "d.geojson", `{"type":"FeatureCollection","features":[
		{"type":"Feature","properties":{"NAME":"North","code":10},"geometry":{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,0]]]}},
		{"type":"Feature","properties":{},"geometry":null},
		{"type":"Feature","properties":{"NAME":"South","code":20},"geometry":{"type":"Polygon","coordinates":[[[0,0],[2,0],[2,-2],[0,0]]]}}]}`)
	for property, names := range map[string][2]string{"": {"North", "South"}, "code": {"10", "20"}} {
		got, err := Districts(path, property)
		if err != nil || len(got) != 2 || got[0].Name != names[0] || got[1].Name != names[1] || planar.Area(got[1].Area) != 2 {
			t.Errorf("%q: got %v, %v", property, got, err)
		}
	}
	_, err := Districts(path, "label")
	checkRefusal(t, err, path, `"label" is missing or empty (present: ["NAME" "code"])`)
}

func TestNodeSites(t *testing.T) {
	for content, want := range map[string][]NodeSite{
		"node,sensitivity\n3,2.125\n\n7,\n":     {{3, 2.125, 2}, {7, 1, 4}},
		"Sites\nSensitivity;Node\n2,5;3\n1;7\n": {{3, 2.5, 3}, {7, 1, 4}},
		"node\n3\n":                             {{3, 1, 2}},
	} {
		if got, _, err := NodeSites(File{Path: write(t, "s.csv", content)}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v", content, got, err)
		}
	}
	for content, cause := range map[string]string{
		"node\n0\n":                 `:2: node "0" is not a vertex number`,
		"node\n1.5\n":               "not a vertex number",
		"node,sensitivity\n1,nan\n": "positive finite",
		"lon,lat\n1,2\n":            "no header row names node",
	} {
		path := write(t, "s.csv", content)
		_, _, err := NodeSites(File{Path: path})
		checkRefusal(t, err, path, cause)
	}
}
