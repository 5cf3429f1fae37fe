package gdal

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/input"
)

func within(boxes ...orb.Bound) func() ([]orb.Bound, error) {
	return func() ([]orb.Bound, error) { return boxes, nil }
}

func box(west, south, east, north float64) orb.Bound {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}
}

// grid writes an ASCII grid of n × n cells, whose south-west corner is at x, y. -9999 is no data.
func grid(t *testing.T, n int, x, y, cell float64, value func(column, row int) float64) string {
	var text strings.Builder
	fmt.Fprintf(&text, "ncols %d\nnrows %[1]d\nxllcorner %v\nyllcorner %v\ncellsize %v\nNODATA_value -9999\n", n, x, y, cell)
	for i := range n * n {
		fmt.Fprintf(&text, "%.3f\n", value(i%n, i/n))
	}
	return fixture.Write(t, t.TempDir(), "grid.asc", text.String())
}

// excluded returns a test for the ground that a raster excludes.
func excluded(t *testing.T, file input.File, cells Cells, boxes ...orb.Bound) (holds func(orb.Point) bool, warnings []string) {
	t.Helper()
	fixture.Tool(t, "gdal_translate")
	dir := t.TempDir()
	must(t, shared.Raster(t.Context(), file, cells, within(boxes...), dir))
	found, warnings, err := readCopy(t, file, dir)
	must(t, err)
	return func(p orb.Point) bool {
		return slices.ContainsFunc(found, func(f rule.Feature) bool {
			if polygon, single := f.Geometry.(orb.Polygon); single {
				return planar.PolygonContains(polygon, p)
			}
			return planar.MultiPolygonContains(f.Geometry.(orb.MultiPolygon), p)
		})
	}, warnings
}

func TestOutlinesHoldExactlyTheirCells(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for density := 0.0; density < 1.05; density += 0.02 {
		var cells tile
		for i := range tileSize * tileSize {
			cells[i/tileSize][i%tileSize] = random.Float64() < density
		}
		polygons := cells.outlines()
		for i := range tileSize * tileSize {
			x, y := i%tileSize, i/tileSize
			if planar.MultiPolygonContains(polygons, orb.Point{float64(x) + 0.5, float64(y) + 0.5}) != cells[y][x] {
				t.Fatalf("density %.2f: cell %d, %d should be %v", density, x, y, cells[y][x])
			}
		}
	}
}

func TestAboveAndBelow(t *testing.T) {
	const n, size = 40, 0.02
	value := func(column, row int) float64 { return []float64{-9999, -1, 0, 0.1, 0.2}[(column/2+row*row)%5] }
	// The second grid lies across 180°, and the third counts its longitudes to 360.
	for west, boxes := range map[float64][]orb.Bound{
		10: {box(9.9, 45, 10.8, 45.8)}, 179.6: {box(179, 45, 180, 46), box(-180, 45, -179, 46)}, 284: {box(-77, 45, -75, 46)},
	} {
		file := input.File{Path: grid(t, n, west, 45, size, value), CRS: "4326"}
		holds, warnings := excluded(t, file, Cells{Above: new(0.1), Below: new(0.0)}, boxes...)
		for i := range n * n {
			column, row := i%n, i/n
			p := orb.Point{math.Remainder(west+size*(float64(column)+0.5), 360), 45 + size*(n-float64(row)-0.5)}
			if v := value(column, row); holds(p) != (v == -1 || v == 0.2) {
				t.Fatalf("from %v: the cell at %v has the value %v, and excluded is %v", west, p, v, holds(p))
			}
		}
		if !mentions(warnings, "% of those around the roads) have no data") || !mentions(warnings, "grid.asc: it does not cover") {
			t.Errorf("from %v: got warnings %q", west, warnings)
		}
	}
}

func TestSlopeIsThatOfGdaldem(t *testing.T) {
	const n = 45
	random := rand.New(rand.NewPCG(3, 4))
	path := grid(t, n, 400_000, 4_700_000, 30, func(int, int) float64 {
		if random.IntN(100) == 0 {
			return -9999
		}
		return float64(random.IntN(20))
	})
	dir := filepath.Dir(path)
	tool(t, dir, "gdaldem slope -q -p grid.asc slope.tif")
	tool(t, dir, "gdal_translate -q -of XYZ slope.tif slope.xyz")
	tool(t, dir, "ogr2ogr -s_srs EPSG:32631 -t_srs EPSG:4326 -oo X_POSSIBLE_NAMES=field_1 -oo Y_POSSIBLE_NAMES=field_2 -oo HEADERS=NO slope.geojson CSV:slope.xyz")
	slopes, _, err := input.ReadParcels(t.Context(), input.File{Path: filepath.Join(dir, "slope.geojson")}, "field_3")
	must(t, err)
	holds, _ := excluded(t, input.File{Path: path, CRS: "EPSG:32631"}, Cells{SlopeAbove: new(12.3)}, box(1, 42, 2, 43))
	steep := 0
	for _, s := range slopes {
		var percent float64
		_, err := fmt.Sscan(s.Name, &percent)
		if must(t, err); holds(s.Geometry.(orb.Point)) != (percent > 12.3) {
			t.Fatalf("gdaldem gives %v at %v, but we disagree", percent, s.Geometry)
		} else if percent > 12.3 {
			steep++
		}
	}
	if len(slopes) != n*n || steep < n*n/5 || steep > n*n*4/5 {
		t.Errorf("%d of %d cells are steep", steep, len(slopes))
	}
}

func TestTheSlopeOfAPlaneInAnyUnit(t *testing.T) {
	atSeventy := orb.Point{20.005, 70.005}
	degree := [2]float64{geo.Distance(atSeventy, orb.Point{20.006, 70.005}), geo.Distance(atSeventy, orb.Point{20.005, 70.006})}
	for _, c := range []struct {
		crs, heightUnit, warning string
		x, y, cell               float64
		// ground is a cell's width and height in the unit of the heights.
		ground [2]float64
		inside orb.Point
	}{
		{"EPSG:4326", "", "", 20, 70, 0.001, degree, atSeventy},
		{"EPSG:4326", "feet", "", 20, 70, 0.001, [2]float64{degree[0] / foot, degree[1] / foot}, atSeventy},
		{"EPSG:3857", "", "", -500, 8_399_238, 100, [2]float64{50.126, 50.042}, orb.Point{0, 60}},
		{"EPSG:2235", "", "add height_unit", 655_667, 363_700, 100, [2]float64{100, 100}, orb.Point{-75.416667, 39}},
		{"EPSG:2235", "metres", "", 655_667, 363_700, 100, [2]float64{30.48, 30.48}, orb.Point{-75.416667, 39}},
	} {
		// It rises by 12% to the east and 16% to the south, which makes 20%.
		path := grid(t, 10, c.x, c.y, c.cell, func(column, row int) float64 { return 0.12*c.ground[0]*float64(column) + 0.16*c.ground[1]*float64(row) })
		for _, limit := range []float64{19.95, 20.05} {
			holds, warnings := excluded(t, input.File{Path: path, CRS: c.crs}, Cells{SlopeAbove: &limit, HeightUnit: c.heightUnit}, c.inside.Bound().Pad(0.0005))
			if holds(c.inside) != (limit < 20) || !mentions(warnings, c.warning) || c.warning == "" && len(warnings) > 0 {
				t.Errorf("%s in %q above %v: excluded is %v, with warnings %q", c.crs, c.heightUnit, limit, holds(c.inside), warnings)
			}
		}
	}
}

func TestAPopulationRaster(t *testing.T) {
	fixture.Tool(t, "gdal_translate")
	people := map[[2]int]float64{{1, 0}: 1.25, {2, 3}: 1250, {0, 0}: -9999, {9, 9}: 7}
	file, dir := input.File{Path: grid(t, 10, 10, 45, 0.1, func(column, row int) float64 { return people[[2]int{column, row}] }), CRS: "4326"}, t.TempDir()
	must(t, shared.Raster(t.Context(), file, Cells{}, within(box(10, 45.5, 10.5, 46)), dir))
	made, err := Open(dir)
	must(t, err)
	got, _, err := input.ReadDemand(t.Context(), inputOf(made, file), Amount)
	if want := "[{[10.15 45.95] 1.25} {[10.25 45.65] 1250}]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, %v; want %s", got, err, want)
	}
}

func TestRastersThatAreRefused(t *testing.T) {
	path := grid(t, 2, 400_000, 4_700_000, 30, func(int, int) float64 { return 1 })
	dir := filepath.Dir(path)
	tool(t, dir, "gdal_translate -q -b 1 -b 1 -a_srs EPSG:32631 grid.asc two.tif")
	tool(t, dir, "gdal_create -outsize 40000 40000 -a_srs EPSG:4326 -a_ullr 1 43 2 42 -co SPARSE_OK=YES -co TILED=YES huge.tif")
	fixture.Write(t, dir, "text.tif", "hello")
	for name, want := range map[string]string{"grid.asc": "crs: EPSG", "two.tif": "2 bands", "huge.tif": "1,600,000,000 of its cells", "text.tif": "no reader"} {
		file := input.File{Path: filepath.Join(dir, name)}
		wantError(t, shared.Raster(t.Context(), file, Cells{Above: new(0.0)}, within(box(1, 42, 2, 43)), t.TempDir()), file.Path, want)
	}
	// Only the window counts against the limit.
	if holds, _ := excluded(t, input.File{Path: filepath.Join(dir, "huge.tif")}, Cells{Below: new(1.0)}, box(1.5, 42.5, 1.501, 42.501)); !holds(orb.Point{1.5005, 42.5005}) || holds(orb.Point{1.502, 42.5}) {
		t.Error("the window is not what was asked for")
	}
	if _, warnings := excluded(t, input.File{Path: filepath.Join(dir, "two.tif"), Layer: "2"}, Cells{Above: new(0.0)}, box(5, 50, 6, 51)); !mentions(warnings, "covers none of the roads") {
		t.Errorf("got warnings %q", warnings)
	}
}
