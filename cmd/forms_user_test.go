package cmd_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const cleanCSV = "lon,lat,sensitivity,name\n10.003,45.004,1.5,Café\n10.047,45.021,2,Süd\n"

func solveSites(t *testing.T, name, content string) attempt {
	t.Helper()
	return solveIn(t, folderOf(t, map[string]string{"town.osm": formsTown.XML(), name: content}), "town.osm", "--sites", name)
}

func TestEveryFormOfCSVGivesTheSameCenters(t *testing.T) {
	t.Parallel()
	want := solveSites(t, "sites.csv", cleanCSV).centers(t)
	for _, site := range []string{"Café", "Süd"} {
		if !slices.ContainsFunc(want, func(c rankedPoint) bool { return c.Site == site }) {
			t.Fatalf("%s limits none of %v, so misreading it would not show", site, want)
		}
	}
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanCSV) }
	for name, content := range map[string]string{
		"byte-order mark": "\ufeff" + cleanCSV,
		"UTF-16LE":        savedAs(t, utf16LE, with(",", "\t", "\n", "\r\n")),
		"UTF-16BE":        savedAs(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), cleanCSV),
		"semicolons":      with(",", ";"),
		"tabs":            with(",", "\t"),
		"decimal commas":  with(",", ";", ".", ","),
		"quoted commas":   "lon,lat,sensitivity,name\n\"10,003\",\"45,004\",\"1,5\",Café\n\"10,047\",\"45,021\",2,Süd",
		"title":           "Wells, by district\n\n" + cleanCSV,
		"blank rows":      with("\n", "\n\n,,,\n"),
		"capitals":        with("lon,lat,sensitivity,name", "LON,Lat,Sensitivity,NAME"),
		"lng":             with("lon", "lng"),
		"long":            with("lon", "long"),
		"longitude":       with("lon", "Longitude", "lat", "Latitude"),
		"x and y":         with("lon", "X", "lat", "Y"),
		"latitude first":  "name,lat,lon,sensitivity\nCafé,45.004,10.003,1.5\nSüd,45.021,10.047,2\n",
	} {
		t.Run(name, func(t *testing.T) { solveSites(t, "sites.csv", content).wantCenters(t, want) })
	}
}

const (
	cleanPolygon = `{"type":"Polygon","coordinates":[[[10.015,45.015],[10.035,45.015],[10.035,45.025],[10.015,45.015]]]}`
	cleanFeature = `{"type":"Feature","properties":{},"geometry":` + cleanPolygon + `}`
	cleanGeoJSON = `{"type":"FeatureCollection","features":[` + cleanFeature + `]}`
)

func withCRS(name string) string {
	return fmt.Sprintf(`{"crs":{"type":"name","properties":{"name":%q}},`, name) + cleanGeoJSON[1:]
}

func TestEveryFormOfGeoJSONGivesTheSameCenters(t *testing.T) {
	t.Parallel()
	forms := map[string]string{
		"byte-order mark": "\ufeff" + cleanGeoJSON,
		"UTF-16":          savedAs(t, utf16LE, cleanGeoJSON),
		"one feature":     cleanFeature,
		"bare geometry":   cleanPolygon,
		"collection":      `{"type":"GeometryCollection","geometries":[null,` + cleanPolygon + "]}",
		"heights":         strings.ReplaceAll(cleanGeoJSON, "5]", "5,120.5]"),
		"null geometry":   strings.Replace(cleanGeoJSON, "[", `[{"type":"Feature","properties":null,"geometry":null},`, 1),
		"clockwise":       strings.Replace(cleanGeoJSON, "[10.035,45.015],[10.035,45.025]", "[10.035,45.025],[10.035,45.015]", 1),
		"CRS84":           withCRS("urn:ogc:def:crs:OGC:1.3:CRS84"),
		"EPSG 4326":       withCRS("EPSG:4326"),
	}
	for use, job := range map[string]string{
		"sites":     "sites: [{file: area.geojson}]\nregions: [{source: town.osm}]",
		"exclusion": "exclude: [{file: area.geojson, setback: 1500}]\nregions: [{source: town.osm}]",
		"boundary":  "regions: [{source: town.osm, boundary: {file: area.geojson}}]",
	} {
		t.Run(use, func(t *testing.T) {
			solve := func(t *testing.T, content string) attempt {
				t.Helper()
				return solveIn(t, folderOf(t, map[string]string{"town.osm": formsTown.XML(), "job.yaml": job, "area.geojson": content}), "job.yaml")
			}
			want := solve(t, cleanGeoJSON).centers(t)
			if slices.Equal(want, townCenters(t)) {
				t.Fatal("the area moves no center, so misreading it would not show")
			}
			for name, content := range forms {
				t.Run(name, func(t *testing.T) { solve(t, content).wantCenters(t, want) })
			}
		})
	}
}

func TestDoubtfulSitesAreRefusedByCause(t *testing.T) {
	t.Parallel()
	for name, bad := range map[string]badInput{
		"headless.csv":    {"10.003,45.004\n", "no header row names lon and lat"},
		"commas.csv":      {"lon,lat\n10,003,45,004\n", ":2: the row has 4 cells"},
		"thousands.csv":   {"lon;lat;sensitivity\n10.003;45.004;1,250\n", `"1,250" is ambiguous`},
		"twice.csv":       {"lon,lng,lat\n10,11,45\n", "could both be lon"},
		"cyrillic.csv":    {savedAs(t, charmap.Windows1251, "lon,lat,name\n10,45,Колодец\n"), "encoding"},
		"projected.csv":   {"x,y\n578815,4983436\n", "projected"},
		"swapped.csv":     {"lon,lat\n45.004,10.003\n", "swapped"},
		"unknown.geojson": {withCRS("urn:ogc:def:crs:EPSG::999999"), "GDAL"},
		"map.geojson":     {`{"type":"FeatureCollection","features":{}}`, `"features" cannot be a JSON object`},
		"numbers.geojson": {`{"type":"GeometryCollection","geometries":[0,0]}`, "a JSON number stands where"},
		"cut.geojson":     {cleanGeoJSON[:90], "cut short"},
		"page.geojson":    {"<html><body>Sign in</body></html>", "web page"},
		"spreadsheet.csv": {"PK\x03\x04xl/workbook.xml", "spreadsheet"},
	} {
		t.Run(name, func(t *testing.T) { solveSites(t, name, bad.content).wantRefusal(t, 1, name, bad.cause) })
	}
}

const cleanJob = `centers: 3
sites:
  - name: Häuser
    tags:
      building: "yes"
regions:
  - source: town.osm
`

func solveJobText(t *testing.T, job string) attempt {
	t.Helper()
	xml := strings.ReplaceAll(formsTown.XML(), `v="house"`, `v="yes"`)
	return solveIn(t, folderOf(t, map[string]string{"town.osm": xml, "job.yaml": job}), "job.yaml")
}

func TestEveryFormOfJobGivesTheSameCenters(t *testing.T) {
	t.Parallel()
	want := solveJobText(t, cleanJob).centers(t)
	for name, job := range map[string]string{
		"CRLF":            strings.ReplaceAll(cleanJob, "\n", "\r\n"),
		"byte-order mark": "\ufeff" + cleanJob,
		"UTF-16":          savedAs(t, utf16LE, cleanJob),
		"bare yes":        strings.ReplaceAll(cleanJob, `"`, ""),
		"no-break spaces": strings.ReplaceAll(cleanJob, " ", "\u00a0"),
	} {
		t.Run(name, func(t *testing.T) { solveJobText(t, job).wantCenters(t, want) })
	}
}

func TestAMistakeInAJobGetsItsLine(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ right, wrong, message string }{
		{"centers", "centres", `:1: unknown key "centres"; did you mean "centers"?`},
		{"tags", "tag", `:4: unknown key "tag" in sites[1]; did you mean "tags"?`},
		{"source", "sorce", `:7: unknown key "sorce" in regions[1]; did you mean "source"?`},
		{"town.osm\n", "town.osm\n---\n# More\n---\ncenters: 1\n", ":11: a second YAML document"},
		{`"yes"`, "*", ":5: YAML reads a bare * as an alias"},
	} {
		job := strings.ReplaceAll(strings.Replace(cleanJob, c.right, c.wrong, 1), "\n", "\r\n")
		solveJobText(t, job).wantRefusal(t, 2, "job.yaml", c.message)
	}
}
