package input

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
)

var triangle = orb.Polygon{{{1, 1}, {4, 1}, {4, 4}, {1, 1}}}

var wktForms = map[string]orb.Geometry{
	"POINT (1 2)":                        orb.Point{1, 2},
	"point(-1.5e0 +2)":                   orb.Point{-1.5, 2},
	"POINT Z (1 2 3)":                    orb.Point{1, 2},
	"PointZM (1 2 3 nan)":                orb.Point{1, 2},
	"SRID=4326;POINTM(1 2 3)":            orb.Point{1, 2},
	"MULTIPOINT (1 2, 3 4)":              orb.MultiPoint{{1, 2}, {3, 4}},
	"MULTIPOINT ((1 2), EMPTY, (3 4))":   orb.MultiPoint{{1, 2}, {3, 4}},
	"LINESTRING(1 2 9,\n3 4 9)":          orb.LineString{{1, 2}, {3, 4}},
	"MULTILINESTRING M ((1 2 0, 3 4 1))": orb.MultiLineString{{{1, 2}, {3, 4}}},
	"POLYGON ((1 1, 4 4, 4 1, 1 1))":     triangle,
	"POLYGON ((1 1, 4 1, 4 4))":          triangle,

	"MULTIPOLYGON (EMPTY, ((1 1, 4 1, 4 4, 1 1)))":                                   orb.MultiPolygon{triangle},
	"GEOMETRYCOLLECTION (POINT EMPTY, GEOMETRYCOLLECTION (POINT (1 2)), POINT(3 4))": orb.Collection{orb.Point{1, 2}, orb.Point{3, 4}},

	// A row with no geometry has its point.
	"POLYGON Z EMPTY": orb.Point{7, 8}, "GEOMETRYCOLLECTION EMPTY": orb.Point{7, 8}, "": orb.Point{7, 8}, "NULL": orb.Point{7, 8},
	"POINT (450000 4200000)": orb.Point{7, 8},
}

func TestWKTWinsOverCentroids(t *testing.T) {
	for wkt, want := range wktForms {
		for _, heading := range []string{"WKT", "the_geom", "SHAPE", "Outline of site"} {
			if isNull(wkt) && heading == "Outline of site" {
				continue
			}
			l, err := Read(t.Context(), File{Path: write(t, "a.csv", fmt.Sprintf("Zones\nlon,lat,%s\n7,8,\"%s\"\n", heading, wkt))})
			if err != nil || len(l.Records) != 1 || !reflect.DeepEqual(l.Records[0].Geometry, want) {
				t.Errorf("%q under %s: got %v, %v", wkt, heading, l, err)
			}
		}
	}
}

func TestWKTThatStartsLateOrBesideOtherWKT(t *testing.T) {
	const cell = `"POLYGON ((1 1, 4 1, 4 4, 1 1))"`
	for _, content := range []string{
		"lon,lat,geom\n" + strings.Repeat("7,8,\n", 500) + "7,8," + cell,
		"geom\n" + strings.Repeat("NULL\n", 500) + cell,
		"centroid,geometry\nPOINT (7 8)," + cell,
		"shape,outline\nround," + cell,
	} {
		got, _, err := Features(write(t, "a.csv", content))
		if err != nil || !reflect.DeepEqual(got[len(got)-1].Geometry, triangle) {
			t.Errorf("%.30q: %v", content, err)
		}
	}
}

func TestAVeryLongWKTCell(t *testing.T) {
	const corners = 150_000
	var ring []string
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
		ring = append(ring, fmt.Sprintf("%.8f %.8f", cos, sin))
	}
	wkt := "POLYGON ((" + strings.Join(ring, ",") + "))"
	for _, content := range []string{"outline,name\n\"" + wkt + "\",Disc\n", "name;WKT\nDisc;" + wkt} {
		area, name, err := Area(write(t, "a.csv", content))
		if err != nil || name != "Disc" || len(area[0][0]) != corners+1 {
			t.Errorf("got %q, %v", name, err)
		}
	}
}

func TestGDALsCSVReadsAsItsGeoJSON(t *testing.T) {
	source := write(t, "a.geojson", `{"type":"FeatureCollection","features":[
		{"type":"Feature","properties":{"name":"a, b","setback":12.5},"geometry":{"type":"MultiPolygon",
			"coordinates":[[[[0,0],[0,4],[4,4],[4,0],[0,0]],[[1,1],[2,1],[2,2],[1,1]]],[[[5,5],[6,5],[6,6],[5,5]]]]}},
		{"type":"Feature","properties":{"name":"none"},"geometry":null},
		{"type":"Feature","properties":{"setback":0},"geometry":{"type":"GeometryCollection","geometries":[
			{"type":"MultiPoint","coordinates":[[1.25,2],[3,4]]},{"type":"LineString","coordinates":[[-1,2],[3,-4]]}]}}]}`)
	want, _, err := Features(source)
	if err != nil || len(want) != 3 {
		t.Fatal(want, err)
	}
	for dimensions, separator := range map[string]string{"XY": "COMMA", "XYZ": "SEMICOLON", "XYM": "TAB", "XYZM": "COMMA"} {
		path := filepath.Join(t.TempDir(), "a.csv")
		convert := exec.Command(fixture.Tool(t, "ogr2ogr"), "-lco", "GEOMETRY=AS_WKT", "-lco", "SEPARATOR="+separator, "-dim", dimensions, path, source)
		if out, err := convert.CombinedOutput(); err != nil {
			t.Fatal(err, string(out))
		}
		if got, warnings, err := Features(path); err != nil || len(warnings) != 1 || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %q, %v", dimensions, got, warnings, err)
		}
	}
}
