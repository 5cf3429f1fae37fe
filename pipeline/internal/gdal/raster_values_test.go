package gdal

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
	"outskirts/pipeline/internal/input"
)

// twoByTwo writes an Esri raster of four cells of 1°, whose north-west corner is at 10°E, 47°N.
func twoByTwo[T int8 | int16 | uint16 | float32](t *testing.T, header string, values [4]T) input.File {
	t.Helper()
	var data bytes.Buffer
	must(t, binary.Write(&data, binary.LittleEndian, values))
	dir := t.TempDir()
	fixture.Write(t, dir, "a.hdr", fmt.Sprintf("NROWS 2\nNCOLS 2\nNBITS %d\nBYTEORDER I\nULXMAP 10.5\nULYMAP 46.5\nXDIM 1\nYDIM 1\n%s\n", 2*data.Len(), header))
	return input.File{Path: fixture.Write(t, dir, "a.bil", data.String()), CRS: "4326"}
}

func TestStoredNumbersKeepTheirMeaning(t *testing.T) {
	signed := twoByTwo(t, "PIXELTYPE SIGNEDINT\nNODATA -128", [4]int8{-10, 10, -128, 127})
	scaled := twoByTwo(t, "PIXELTYPE SIGNEDINT", [4]int16{-10, 10, -32768, 400})
	tool(t, filepath.Dir(scaled.Path), "gdal_translate -q -a_scale 0.1 a.bil a.tif")
	scaled.Path = filepath.Join(filepath.Dir(scaled.Path), "a.tif")
	for _, c := range []struct {
		file    input.File
		want    [4]bool // which cells are below 0 or above 100
		warning string
	}{
		{signed, [4]bool{true, false, false, true}, "1 cells"},
		{scaled, [4]bool{true, false, false, false}, "-32768 is taken to mean no data"},
		{twoByTwo(t, "PIXELTYPE FLOAT", [4]float32{-3.4e38, 200, 9.96921e36, -9999}), [4]bool{false, true, false, false}, "3 cells"},
		{twoByTwo(t, "", [4]uint16{65535, 32767, 0, 0}), [4]bool{false, true, false, false}, "65535 is taken"},
		{twoByTwo(t, "PIXELTYPE FLOAT\nNODATA -1", [4]float32{-1, -9999, 3.4e38, 0}), [4]bool{false, true, false, false}, "3.4e+38 is taken"},
	} {
		holds, warnings := excluded(t, c.file, Cells{Below: new(0.0), Above: new(100.0)}, box(10.1, 45.1, 11.9, 46.9))
		got := [4]bool{holds(orb.Point{10.5, 46.5}), holds(orb.Point{11.5, 46.5}), holds(orb.Point{10.5, 45.5}), holds(orb.Point{11.5, 45.5})}
		if got != c.want || !mentions(warnings, c.warning) {
			t.Errorf("%s: got %v, %q", c.warning, got, warnings)
		}
	}
}

func TestACompoundSystemGivesTheUnitOfHeights(t *testing.T) {
	// It rises by 20 units in each cell of 100 m, which in feet is 6.1%.
	path := grid(t, 10, 499_500, 5_000_000, 100, func(column, _ int) float64 { return 20 * float64(column) })
	dir, inside := filepath.Dir(path), orb.Point{9, 45.158}
	tool(t, dir, "gdal_translate -q -ot Float32 -a_srs EPSG:32632+6360 grid.asc feet.gpkg")
	for _, file := range []input.File{{Path: filepath.Join(dir, "feet.gpkg")}, {Path: path, CRS: "EPSG:32632+8228"}} {
		for _, limit := range []float64{6, 6.2} {
			if holds, _ := excluded(t, file, Cells{SlopeAbove: &limit}, inside.Bound().Pad(0.001)); holds(inside) != (limit < 6.1) {
				t.Errorf("%v above %v: excluded is %v", file, limit, holds(inside))
			}
		}
	}
}

func TestCutRastersAreRefused(t *testing.T) {
	dir := filepath.Dir(grid(t, 6, 10, 45, 0.1, func(int, int) float64 { return 1 }))
	for name, options := range map[string]string{"a.img": "-of ENVI -b 1 -b 1", "b.nc": "-co FORMAT=NC", "c.nc": "-co FORMAT=NC2 -b 1 -b 1"} {
		tool(t, dir, "gdal_translate -q -a_srs EPSG:4326 -ot Int16 "+options+" grid.asc "+name)
		file := input.File{Path: filepath.Join(dir, name), Layer: map[string]string{"a.img": "1", "c.nc": "Band1"}[name]}
		if holds, _ := excluded(t, file, Cells{Above: new(0.0)}, box(10, 45, 10.6, 45.6)); !holds(orb.Point{10.55, 45.05}) {
			t.Errorf("the whole %s is misread", name)
		}
		info, err := os.Stat(file.Path)
		must(t, err)
		must(t, os.Truncate(file.Path, info.Size()-1))
		err = shared.Raster(t.Context(), file, Cells{Above: new(0.0)}, within(box(10, 45, 10.6, 45.6)), t.TempDir())
		wantError(t, err, file.Path, fmt.Sprintf("cut short, at %d of the %d bytes", info.Size()-1, info.Size()))
	}
}
