package input

import (
	"errors"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/xuri/excelize/v2"

	"outskirts/internal/words"
	"outskirts/osmgraph/rule"
)

func TestAngles(t *testing.T) {
	const want = -(75 + 31.0/60 + 12.0/3600)
	for _, text := range []string{
		`75°31'12"W`, `75° 31′ 12″ W`, `W75°31'12''`, `-75°31'12"`, `−75º31’12,0”`, "75 31 12 w", "-75 31 12", "75:31:12W", "075-31-12.000W",
		"75d31m12sW", "75°31.2'W", "W 75 31.2", "75.52W", "75.52° W", "-75.52 W", "0753112W", "75 deg 31 min 12 sec W",
	} {
		if got, err := parseDegrees("lon", text, "EW"); err != nil || math.Abs(got-want) > 1e-12 {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]float64{"0d30m0s": 0.5, "0d30m0sS": -0.5, "0 30 0 s": -0.5, "-0°30'": -0.5, "0°30'0\"S": -0.5, "3.5s": -3.5} {
		if got, err := parseDegrees("lat", text, "NS"); err != nil || got != want {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	for text, cause := range map[string]string{
		"39°N": "swapped", "75°61'W": "no angle", "75.5°30'": "no angle", "-75°E": "two hemispheres", "7°O": "not a number", "7531W": "",
	} {
		path := write(t, "a.csv", "lon,lat\n"+text+",1\n")
		_, _, err := Features(path)
		checkRefusal(t, err, path, cause)
	}
}

func TestHeadingsOfCoordinates(t *testing.T) {
	for _, content := range []string{
		"LAT_DD,LON_DD\n2,1", "decimalLongitude,decimalLatitude\n1,2", "FAC_LONG,FAC_LAT\n1,2", "INTPTLAT,INTPTLON\n+2.0,+001.0",
		"lat_va,long_va,dec_lat_va,dec_long_va\n20000,10000,2,1", "X,Y,LONGITUDE83,LATITUDE83\n111319,222684,1,2",
		"x,y,owner_lon,owner_lat\n1,2,3,4", "Longitud;Latitud\n1;2", "X_WGS84,Y_WGS84,max,may\n1,2,3,4", "CoordX,CoordY\n1,2",
		"Easting,Northing,lon,lat\n500000,0,1,2", "lat,lon\n2°0'0\"N,1°0'0\"E", "lon,lat\n,\nN/A,N/A\n1,2\nSource: a survey,",
	} {
		checkSame(t, File{Path: write(t, "a.csv", content)}, []rule.Feature{{Geometry: orb.Point{1, 2}}})
	}
	// The origin of UTM zone 31 lies on the equator at 3°E.
	for _, content := range []string{
		"Easting,Northing\n500000,0", "lon,lat,UTM_X,UTM_Y\n1,2,500000,0", "x,y\n\"500,000.0\",0", "UTM_E;UTM_N\n500 000,0;0", "lon,lat\n500000,0",
	} {
		checkSame(t, File{Path: write(t, "a.csv", content), CRS: "EPSG:32631"}, []rule.Feature{{Geometry: orb.Point{3, 0}}})
	}
	checkSame(t, File{Path: write(t, "a.csv", "geom\nSRID=32631;POINT(500000 0)")}, []rule.Feature{{Geometry: orb.Point{3, 0}}})
	for content, cause := range map[string]string{
		"LAT_DD,LAT_MM,LON_DD,LON_MM\n2,30,1,30":                 "could both be lon",
		"start_lon,start_lat,end_lon,end_lat\n1,2,3,4":           "could both be lon",
		"geom\nSRID=32631;POINT(500000 0)\nSRID=4326;POINT(1 2)": "several systems",
	} {
		path := write(t, "a.csv", content)
		_, _, err := Features(path)
		checkRefusal(t, err, path, cause)
	}
}

func TestWhere(t *testing.T) {
	csv := write(t, "a.csv", "lon,lat,name,ZONE,class,open\n1,2,a,AE,1.0,true\n1,2,b,VE,02,false\n1,2,c,,1,false\n")
	typed := []string{"-oo", "AUTODETECT_TYPE=YES", "-oo", "X_POSSIBLE_NAMES=lon", "-oo", "Y_POSSIBLE_NAMES=lat"}
	paths := []string{csv}
	for _, name := range []string{"a.shp", "a.gpkg", "a.geojson", "a.xlsx"} {
		paths = append(paths, saved(t, csv, name, typed...))
	}
	for _, path := range paths {
		for want, where := range map[string]map[string][]string{
			"ab": {"zone": {"ae", "VE", "AO"}}, "ac": {"class": {"1"}}, "b": {"class": {"2.0"}}, "a": {"open": {"true"}},
			"c": {"zone": {""}, "class": {"1"}},
		} {
			got := ""
			for _, f := range mustRead(t, File{Path: path, Where: where}) {
				got += f.Name
			}
			if got != want {
				t.Errorf("%s, %v: got %q", path, where, got)
			}
		}
		for cause, where := range map[string]map[string][]string{
			`is named "flood" (present: [`: {"flood": {""}}, `values include ["" "AE" "VE"]`: {"zone": {"A"}},
			"all conditions": {"zone": {"AE"}, "class": {"2"}},
		} {
			_, err := Read(t.Context(), File{Path: path, Where: where})
			checkRefusal(t, err, path, cause)
		}
	}
}

func TestSheets(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "a.xlsx")
	twoPlaces, err := book.NewStyle(&excelize.Style{NumFmt: 2})
	addSheet := func(name string, lat any) {
		_, sheetErr := book.NewSheet(name)
		err = errors.Join(err, sheetErr, book.SetCellValue(name, "A1", "Wells of 2024"),
			book.SetSheetRow(name, "B3", &[]string{"Name", "Longitude\n(WGS84)", "Latitude"}),
			book.SetSheetRow(name, "B5", &[]any{7, 24.9384567, lat}), book.SetCellStyle(name, "C5", "C5", twoPlaces), book.SaveAs(path))
		if err != nil {
			t.Fatal(err)
		}
	}
	want := []rule.Feature{{Name: "7", Geometry: orb.Point{24.9384567, 60.5}}}
	addSheet("Wells", "60°30'N")
	checkSame(t, File{Path: path}, want)
	addSheet("Old", "north")
	checkSame(t, File{Path: path, Layer: "wells"}, want)
	for layer, cause := range map[string]string{"": `one of ["Wells" "Old"]`, "Old": `sheet "Old", row 5: lat "north"`, "Sheet1": "no row of the sheet"} {
		_, err := Read(t.Context(), File{Path: path, Layer: layer})
		checkRefusal(t, err, path, cause)
	}
}

func TestPointsThatMaySetOffThousands(t *testing.T) {
	for _, source := range []File{
		{Path: saved(t, write(t, "a.csv", "lon,lat,setback\n1,2,1.500\n"), "a.xlsx")},
		{Path: write(t, "a.csv", "x;y\n533.600;180.500\n"), CRS: "EPSG:32631"},
	} {
		_, _, err := ReadFeatures(t.Context(), source)
		checkRefusal(t, err, source.Path, "ambiguous")
	}
}

func TestMessagesUseTheGivenName(t *testing.T) {
	source := File{Path: write(t, "converted.csv", "x,y\n1,2\n"), Name: "wells.kml", CRS: "EPSG:32631"}
	if _, warnings, err := ReadFeatures(t.Context(), source); err != nil || !strings.HasPrefix(strings.Join(words.Texts(warnings), ""), "wells.kml: its coordinates look like degrees") {
		t.Errorf("got %v, %v", warnings, err)
	}
}
