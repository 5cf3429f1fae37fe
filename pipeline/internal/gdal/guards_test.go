package gdal

import (
	"archive/zip"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
	"outskirts/pipeline/internal/input"
)

var foreign = &input.GDALError{Reason: "this is KML"}

func TestNoFileOpensAURL(t *testing.T) {
	var connections atomic.Int64
	server := httptest.NewUnstartedServer(http.NotFoundHandler())
	server.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateNew {
			connections.Add(1)
		}
	}
	server.Start()
	defer server.Close()
	t.Setenv("no_proxy", "*") // with which libcurl would pass over our proxy
	dir, v := t.TempDir(), Converter{}
	const point = `<gml:featureMember><a:w><a:g><gml:Point><gml:coordinates>1,2</gml:coordinates></gml:Point></a:g><a:p xlink:href="URL/x.gml#p"/></a:w></gml:featureMember>`
	for _, c := range []struct {
		name, text string
		// unguarded is a command that reaches the server in every version of GDAL when run without our guards, or "".
		unguarded string
	}{
		{"a.vrt", `<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>/vsicurl/URL/a.fgb</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>`, "ogrinfo -al"},
		{"vrt.tif", `<VRTDataset rasterXSize="9" rasterYSize="9"><SRS>EPSG:4326</SRS><GeoTransform>0,1,0,9,0,-1</GeoTransform><VRTRasterBand dataType="Byte" band="1">` +
			`<SimpleSource><SourceFilename>/vsicurl/URL/a.tif</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>`, "gdalinfo -checksum"},
		{"wfs.xml", `<OGRWFSDataSource><URL>URL/wfs</URL></OGRWFSDataSource>`, "ogrinfo"},
		{"wmts.tif", `<GDAL_WMTS><GetCapabilitiesUrl>URL/wmts</GetCapabilitiesUrl></GDAL_WMTS>`, "gdalinfo"},
		{"link.geojson", `{"type":"FeatureCollection","crs":{"type":"link","properties":{"href":"URL/crs","type":"ogcwkt"}},"features":[]}`, "ogrinfo -al"},
		{"schema.gml", `<wfs:FeatureCollection xmlns:wfs="urn:wfs" xmlns:gml="http://www.opengis.net/gml" xmlns:a="urn:a" xmlns:xlink="urn:xlink" xmlns:xsi="urn:xsi" ` +
			`xsi:schemaLocation="urn:a URL/wfs?SERVICE=WFS&amp;VERSION=1.0.0&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=a:w">` + point + `</wfs:FeatureCollection>`, ""},
		{"link.kml", `<kml><Document><NetworkLink><Link><href>URL/b.kml</href></Link></NetworkLink>` +
			`<Placemark><styleUrl>URL/s.kml#s</styleUrl><Point><coordinates>1,2</coordinates></Point></Placemark></Document></kml>`, ""},
	} {
		file := input.File{Path: fixture.Write(t, dir, c.name, strings.NewReplacer(">URL", ">"+server.URL, `"URL`, `"`+server.URL, "/URL/", "/"+server.URL+"/", " URL", " "+server.URL).Replace(c.text))}
		fixture.Tool(t, "ogr2ogr")
		for _, file.CRS = range []string{"", server.URL + "/crs", "/vsicurl/" + server.URL + "/crs"} {
			if extension(c.name) == ".tif" {
				_ = v.Raster(t.Context(), file, Cells{}, within(orb.Bound{Max: orb.Point{9, 9}}), t.TempDir())
				break
			}
			if _ = v.Vector(t.Context(), file, foreign, t.TempDir()); c.name != "link.kml" {
				break
			}
		}
		if n := connections.Swap(0); n > 0 {
			t.Errorf("%s made %d connections", c.name, n)
		}
		if args := strings.Fields(c.unguarded); len(args) > 0 {
			_ = exec.CommandContext(t.Context(), fixture.Tool(t, args[0]), append(args[1:], file.Path)...).Run() // it fails, as the server has no data
			if connections.Swap(0) == 0 {
				t.Errorf("%s makes no connection even without the guards, so it tests nothing", c.name)
			}
		}
	}
}

func TestWithoutGDAL(t *testing.T) {
	file := input.File{Path: fixture.Write(t, t.TempDir(), "w.kml", "<kml/>")}
	t.Setenv(Variable, t.TempDir())
	err := new(Converter).Vector(t.Context(), file, foreign, t.TempDir())
	wantError(t, err, file.Path, "this is KML, which needs GDAL, but OUTSKIRTS_GDAL names")
	wantError(t, err, file.Path, "apt install gdal-bin")
}

func TestGDALIsFoundOffThePath(t *testing.T) {
	program := fixture.Tool(t, "ogr2ogr")
	t.Setenv("PATH", "")
	for _, given := range []string{program, filepath.Dir(program)} {
		t.Setenv(Variable, given)
		if folder, err := findFolder(); folder != filepath.Dir(program) {
			t.Errorf("%s: got %q, %v", given, folder, err)
		}
	}
	for system, folder := range map[string]string{"windows": "QGIS 3.40.4/bin", "darwin": "Applications/QGIS-LTR.app/Contents/MacOS/bin"} {
		root := t.TempDir()
		folder = filepath.Join(root, folder)
		must(t, os.MkdirAll(folder, 0o777))
		must(t, os.Symlink(program, filepath.Join(folder, filepath.Base(program))))
		if got := newestInstall(installPatterns(system, func(string) string { return root })); got != folder {
			t.Errorf("%s: got %q, want %s", system, got, folder)
		}
	}
}

func TestTheTimeLimit(t *testing.T) {
	fixture.Tool(t, "ogr2ogr")
	file, dir := input.File{Path: fixture.Write(t, t.TempDir(), "w.kml", "<kml/>")}, t.TempDir()
	wantError(t, (&Converter{TimeLimit: time.Microsecond}).Vector(t.Context(), file, foreign, dir), file.Path, "GDAL was stopped after 1µs")
	if left := names(t, dir); left != nil {
		t.Errorf("%q is left", left)
	}
}

func TestAnArchiveThatUnpacksToTooMuch(t *testing.T) {
	fixture.Tool(t, "ogr2ogr")
	path := filepath.Join(t.TempDir(), "w.kmz")
	must(t, create(path, func(w io.Writer) error {
		archive := zip.NewWriter(w)
		_, err := archive.CreateRaw(&zip.FileHeader{Name: "doc.kml", Method: zip.Deflate, UncompressedSize64: 1 << 30})
		must(t, err)
		return archive.Close()
	}))
	wantError(t, shared.Vector(t.Context(), input.File{Path: path}, foreign, t.TempDir()), path, "unpacks to 1024 MiB")
}
