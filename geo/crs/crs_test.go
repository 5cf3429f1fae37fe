package crs

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"
)

const (
	esriWGS84 = `GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],` +
		`PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`
	webSphere = `GEOGCS["Sphere",DATUM["D_WGS_1984_Major_Auxiliary_Sphere",SPHEROID["Sphere",6378137.0,0.0]],` +
		`PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`
	webExtension = `,EXTENSION["PROJ4","+proj=merc +a=6378137 +b=6378137 +lat_ts=0.0 +lon_0=0.0 +x_0=0.0 +y_0=0 ` +
		`+k=1.0 +units=m +nadgrids=@null +wktext  +no_defs"]]`
	heights = `VERTCS["NAVD_1988",VDATUM["NAVD"],PARAMETER["Direction",1.0],UNIT["Foot",0.3048]]`
)

// prj returns ESRI's WKT for a system in metres on WGS84. Each parameter is written "Name=value".
func prj(projection, parameters string) string {
	var b strings.Builder
	for p := range strings.FieldsSeq(parameters) {
		b.WriteString(`PARAMETER["` + strings.Replace(p, "=", `",`, 1) + `],`)
	}
	return `PROJCS["Test",` + esriWGS84 + `,PROJECTION["` + projection + `"],` + b.String() + `UNIT["Meter",1.0]]`
}

// edit replaces the first old in text, which must be there.
func edit(text, old, replacement string) string {
	before, after, found := strings.Cut(text, old)
	if !found {
		panic(old + " is not in " + text)
	}
	return before + replacement + after
}

// with adds nodes to the end of a system.
func with(text, nodes string) string { return strings.TrimSuffix(text, "]") + "," + nodes + "]" }

const atZero = "False_Easting=0 False_Northing=0 Central_Meridian=0 "

var (
	utm31     = prj("Transverse_Mercator", "False_Easting=500000 False_Northing=0 Central_Meridian=3 Scale_Factor=0.9996 Latitude_Of_Origin=0")
	mercator  = prj("Mercator", atZero+"Standard_Parallel_1=0")
	auxiliary = prj("Mercator_Auxiliary_Sphere", atZero+"Standard_Parallel_1=0 Auxiliary_Sphere_Type=0")
	google    = strings.TrimSuffix(prj("Mercator_1SP", atZero+"scale_factor=1"), "]") + webExtension
	tangent   = prj("Lambert_Conformal_Conic", atZero+"Standard_Parallel_1=45 Scale_Factor=0.5 Latitude_Of_Origin=45")
	secant    = prj("Lambert_Conformal_Conic", atZero+"Standard_Parallel_1=-20 Standard_Parallel_2=-40 Scale_Factor=1.0002 Latitude_Of_Origin=-30")
	equalArea = prj("Albers", atZero+"Standard_Parallel_1=29.5 Standard_Parallel_2=45.5 Latitude_Of_Origin=23")
	azimuthal = prj("Lambert_Azimuthal_Equal_Area", "False_Easting=4321000 False_Northing=3210000 Central_Meridian=10 Latitude_Of_Origin=52")
)

func mustParse(t *testing.T, text string) *System {
	t.Helper()
	s, err := Parse(text)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return s
}

// metresApart is close enough for points that are near each other. It is NaN if either is.
func metresApart(p, q orb.Point) float64 {
	return 111700 * math.Hypot(math.Remainder(p[0]-q[0], 360)*math.Cos(q[1]*degree), p[1]-q[1])
}

func TestWorkedValues(t *testing.T) {
	const (
		arc45    = 4984944.378 // metres along the meridian from the equator to 45°
		quadrant = 10001965.729
		apex45   = 6388838.290 // the radius of curvature across the meridian at 45°
	)
	web := orb.Point{6378137 * math.Pi / 2, 6378137 * math.Log(1+math.Sqrt2)}
	turn := math.Pi / 2 * math.Sin(math.Pi/4) // 90° of longitude on a cone that touches at 45°
	for name, c := range map[string]struct {
		text     string
		in, want orb.Point
	}{
		"degrees":         {esriWGS84, orb.Point{-75.5, 39}, orb.Point{-75.5, 39}},
		"rounded degree":  {edit(esriWGS84, "0.0174532925199433", "0.0174533"), orb.Point{170, 39}, orb.Point{170, 39}},
		"grads":           {edit(esriWGS84, "0.0174532925199433", "0.01570796326794897"), orb.Point{100, 50}, orb.Point{90, 45}},
		"null shift":      {edit(esriWGS84, "563]", "563],TOWGS84[0,0,0,0,0,0,0]"), orb.Point{1, 2}, orb.Point{1, 2}},
		"UTM":             {utm31, orb.Point{500000, 0.9996 * arc45}, orb.Point{3, 45}},
		"UTM at the pole": {utm31, orb.Point{500000, 0.9996 * quadrant}, orb.Point{3, 90}},
		"UTM south":       {"EPSG:32760", orb.Point{500000, 1e7 - 0.9996*arc45}, orb.Point{177, -45}},
		"feet":            {edit(utm31, `"Meter",1.0`, `"Foot",0.3048`), orb.Point{500000, 0.9996 * arc45 / 0.3048}, orb.Point{3, 45}},
		"ESRI heights":    {utm31 + "," + heights, orb.Point{500000, 0.9996 * arc45}, orb.Point{3, 45}},
		"OGC heights":     {`COMPD_CS["Both",` + utm31 + "," + heights + "]", orb.Point{500000, 0}, orb.Point{3, 0}},
		"north first":     {with(utm31, `AXIS["N",NORTH],AXIS["E",EAST]`), orb.Point{500000, 0}, orb.Point{3, 0}},
		"untidy":          {"\ufeff" + strings.NewReplacer("[", " (\r\n\t", "]", " )").Replace(strings.ToLower(utm31)) + "\n\x00", orb.Point{500000, 0}, orb.Point{3, 0}},
		"tangent cone":    {tangent, orb.Point{apex45 / 2 * math.Sin(turn), apex45 / 2 * (1 - math.Cos(turn))}, orb.Point{90, 45}},
		"tangent Albers": {
			prj("Albers", atZero+"Standard_Parallel_1=-45 Standard_Parallel_2=-45 Latitude_Of_Origin=-45"),
			orb.Point{apex45 * math.Sin(turn), -apex45 * (1 - math.Cos(turn))},
			orb.Point{90, -45},
		},
		"azimuthal":         {azimuthal, orb.Point{3962799.451, 2999718.853}, orb.Point{5, 50}},
		"web by code":       {"3857", web, orb.Point{90, 45}},
		"web, ESRI":         {auxiliary, web, orb.Point{90, 45}},
		"web, ESRI sphere":  {edit(mercator, esriWGS84, webSphere), web, orb.Point{90, 45}},
		"web, GDAL":         {google, web, orb.Point{90, 45}},
		"web, old GDAL prj": {edit(mercator, "Test", "WGS_84_Pseudo_Mercator"), web, orb.Point{90, 45}},
	} {
		t.Run(name, func(t *testing.T) {
			if got := mustParse(t, c.text).ToWGS84(c.in); !(metresApart(got, c.want) < 0.003) {
				t.Errorf("got %v, want %v", got, c.want)
			}
		})
	}
}

func TestEdgesOfTheWorldKeepTheirSide(t *testing.T) {
	s := mustParse(t, "3857")
	for _, sign := range []float64{-1, 1} {
		if got := s.ToWGS84(orb.Point{sign * 20037508.343, 0}); got[0] != sign*180 {
			t.Errorf("got %v, want longitude %v", got, sign*180)
		}
	}
}

func TestNoAnswerOffTheMap(t *testing.T) {
	for text, outside := range map[string]orb.Point{
		"4326": {10, 91}, "4269": {500000, 40}, "3857": {1e9, 0}, "32631": {5e7, 0}, utm31: {0, 5e7},
		tangent: {0, 2e7}, equalArea: {0, -2e7}, azimuthal: {2e7, 0},
	} {
		for _, p := range []orb.Point{outside, {math.NaN(), 0}, {0, math.NaN()}, {math.Inf(1), 0}, {0, -1e38}} {
			if got := mustParse(t, text).ToWGS84(p); !math.IsNaN(got[0]) || !math.IsNaN(got[1]) {
				t.Errorf("%v became %v in %s", p, got, text)
			}
		}
	}
}

func TestNames(t *testing.T) {
	for _, c := range []struct {
		text, name string
		geographic bool
	}{
		{"4326", "WGS 84", true},
		{" epsg:4258\n", "ETRS89", true},
		{"urn:ogc:def:crs:EPSG::4269", "NAD83", true},
		{"urn:x-ogc:def:crs:EPSG:6.6:4326", "WGS 84", true},
		{"CRS84", "WGS 84 (CRS84)", true},
		{"urn:ogc:def:crs:OGC:1.3:CRS84", "WGS 84 (CRS84)", true},
		{"http://www.opengis.net/def/crs/OGC/1.3/CRS84", "WGS 84 (CRS84)", true},
		{"https://www.opengis.net/def/crs/EPSG/0/32601", "WGS 84 / UTM zone 1N", false},
		{"http://www.opengis.net/gml/srs/epsg.xml#3857", "WGS 84 / Pseudo-Mercator", false},
		{esriWGS84, "GCS_WGS_1984", true},
		{edit(utm31, "Test", `Zone ""31"", [été]`), `Zone "31", [été]`, false},
	} {
		if s := mustParse(t, c.text); s.Name() != c.name || s.Geographic() != c.geographic {
			t.Errorf("%s: got %q and geographic %v", c.text, s.Name(), s.Geographic())
		}
	}
}

func TestUnsupported(t *testing.T) {
	for text, want := range map[string]string{
		"EPSG:27700": `"EPSG:27700"`, "32600": "code", "32661": "code", "ESRI:4326": "code", "EPSG:4326+5773": "code",
		"+proj=utm +zone=31": "neither", `LOCAL_CS["Site",UNIT["m",1]]`: `"Site"`, heights: "VERTCS",

		edit(utm31, "D_WGS_1984", "D_GGRS_1987"):               `"Test": its datum "D_GGRS_1987"`,
		edit(utm31, esriWGS84, webSphere):                      "datum",
		edit(utm31, "6378137.0", "6378388"):                    "ellipsoid",
		edit(utm31, "298.257223563", "0"):                      "ellipsoid",
		edit(utm31, "563]", "563],TOWGS84[0,3,0]"):             "TOWGS84",
		edit(utm31, "563]", "563],TOWGS84[0,0,0,0,0,0.5,0]"):   "TOWGS84",
		edit(utm31, "563]", "563],TOWGS84[0,0,0,0,0,0,-1]"):    "TOWGS84",
		edit(utm31, "563]", `563],EXTENSION["PROJ4_GRIDS",a]`): "grid",
		edit(utm31, `"Greenwich",0.0`, `"Paris",2.337`):        "Paris",
		with(utm31, `AXIS["Y",WEST],AXIS["X",SOUTH]`):          "axes",
		with(esriWGS84, `AXIS["Y",NORTH],AXIS["X",WEST]`):      "axes",
		with(utm31, `PARAMETER["Azimuth",10]`):                 "Azimuth",
		with(utm31, `PARAMETER["Standard_Parallel_1",10]`):     "variant",
		with(utm31, `PARAMETER["Longitude_Of_Center",10]`):     "twice",
		with(utm31, `EXTENSION["PROJ4","+proj=utm +zone=1"]`):  "EXTENSION",
		edit(utm31, `PARAMETER["Central_Meridian",3],`, ""):    "central meridian",
		edit(utm31, "0.9996", "-1"):                            "scale factor",
		edit(utm31, "Mercator", "Mercator_South_Orientated"):   "South_Orientated",
		edit(tangent, `1",45`, `1",44`):                        "variant",
		edit(secant, "-20", "40"):                              "degenerate",
		edit(auxiliary, `Type",0`, `Type",2`):                  "variant",
		edit(auxiliary, `1",0`, `1",30`):                       "variant",
		edit(google, "+lon_0=0.0", "+lon_0=10.0"):              "EXTENSION",
		edit(google, "+nadgrids=@null", ""):                    "EXTENSION",
		mercator:                                               `"Mercator"`,
	} {
		if _, err := Parse(text); !errors.Is(err, ErrUnsupported) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want ErrUnsupported with %s, for %s", err, want, text)
		}
	}
}

func TestNotASystem(t *testing.T) {
	texts := []string{
		"metres", "EPSG:", "EPSG:abc", "-4326", "POINT(1 2)", "https://example.com/4326", `GEOGCS["x"]`, `PROJCS["x"]`,
		`COMPD_CS["x"]`, utm31 + "]", utm31 + ",5", utm31 + "," + utm31, edit(utm31, "500000", "NaN"),
		edit(utm31, "500000", "1e999"), edit(utm31, `"Meter",1.0`, `"Meter",0`), edit(utm31, `,UNIT["Meter",1.0]`, ""),
		edit(utm31, `Origin",0`, `Origin",91`), edit(utm31, "Test", strings.Repeat("x", maxBytes)),
		with(utm31, strings.Repeat("A[", maxDepth)+"1"+strings.Repeat("]", maxDepth)),
	}
	for cut := range len(utm31) {
		texts = append(texts, utm31[:cut])
	}
	for _, text := range texts {
		if _, err := Parse(text); err == nil || errors.Is(err, ErrUnsupported) {
			t.Errorf("got %v for %.500s", err, text)
		}
	}
}

func FuzzParse(f *testing.F) {
	const wkt2 = `COMPOUNDCRS["c",PROJCRS["p",BASEGEOGCRS["g",ENSEMBLE["WGS 84",ELLIPSOID["e",6378137,298.257223563]]],` +
		`CONVERSION["v",METHOD["Lambert Azimuthal Equal Area"],PARAMETER["Latitude of natural origin",90,ANGLEUNIT["d",0.01745329252]],` +
		`PARAMETER["Longitude of natural origin",0],PARAMETER["False easting",0],PARAMETER["False northing",0]],` +
		`CS[Cartesian,2],AXIS["x",east],AXIS["y",north],LENGTHUNIT["m",1]]]`
	for _, text := range []string{"urn:ogc:def:crs:EPSG::32631", esriWGS84, utm31 + "," + heights, google, auxiliary, tangent, secant, equalArea, azimuthal, wkt2} {
		f.Add(text, 50.0, 60.0)
	}
	f.Fuzz(func(t *testing.T, text string, x, y float64) {
		s, err := Parse(text)
		if err != nil {
			if s != nil || len(err.Error()) > 2000 {
				t.Fatalf("got %v with the error %v", s, err)
			}
			return
		}
		p := s.ToWGS84(orb.Point{x, y})
		onEarth, nowhere := math.Abs(p[0]) < 361 && math.Abs(p[1]) <= 90, math.IsNaN(p[0]) && math.IsNaN(p[1])
		if !onEarth && !nowhere {
			t.Fatalf("got %v", p)
		}
	})
}
