package crs

import (
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
)

var dialects = []string{"wkt1", "wkt_esri", "wkt2"}

func runTool(t *testing.T, input, name string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), fixture.Tool(t, name), args...)
	cmd.Stdin = strings.NewReader(input)
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %v: %v", name, args, err)
	}
	return string(out)
}

// compareWithGDAL has GDAL project a grid over area from base to system, and expects each of texts
// to bring it back within 1 cm.
func compareWithGDAL(t *testing.T, base, system string, area [4]float64, texts ...string) {
	t.Helper()
	var grid []orb.Point
	var input strings.Builder
	for i := range 25 {
		p := orb.Point{area[0] + (area[2]-area[0])*float64(i%5)/4, area[1] + (area[3]-area[1])*float64(i/5)/4}
		grid = append(grid, p)
		fmt.Fprintln(&input, p[0], p[1])
	}
	output := strings.NewReader(runTool(t, input.String(), "gdaltransform", "-s_srs", base, "-t_srs", system, "-output_xy"))
	for _, want := range grid {
		var p orb.Point
		if _, err := fmt.Fscan(output, &p[0], &p[1]); err != nil {
			t.Fatal(err)
		}
		for _, text := range texts {
			if got := mustParse(t, text).ToWGS84(p); !(metresApart(got, want) < 0.01) {
				t.Fatalf("%v became %v, want %v, in %s", p, got, want, text)
			}
		}
	}
}

// TestAgainstGDAL is the quick form of scripts/crs/sweep.py.
func TestAgainstGDAL(t *testing.T) {
	for _, c := range []struct {
		name, code, base string
		area             [4]float64 // west, south, east, north
		byCode           bool
	}{
		{"geographic with heights", "EPSG:5498", "EPSG:4269", [4]float64{-125, 25, -67, 49}, false},
		{"UTM across the antimeridian", "EPSG:32760", "EPSG:4326", [4]float64{160, -80, 195, 0}, true},
		{"transverse Mercator in US feet", "EPSG:2235", "EPSG:4269", [4]float64{-76, 38, -75, 40}, false},
		{"north first, with heights", "EPSG:5845", "EPSG:4619", [4]float64{10, 55, 25, 70}, false},
		{"Lambert 1SP", "EPSG:3448", "EPSG:4758", [4]float64{-81, 14, -74, 20}, false},
		{"Lambert 2SP in US feet", "EPSG:2263", "EPSG:4269", [4]float64{-75, 40, -71, 42}, false},
		{"Lambert 2SP south", "EPSG:3112", "EPSG:4283", [4]float64{112, -44, 154, -9}, false},
		{"Albers", "EPSG:3338", "EPSG:4269", [4]float64{-188, 51, -130, 72}, false},
		{"Albers south", "EPSG:3577", "EPSG:4283", [4]float64{112, -44, 154, -9}, false},
		{"azimuthal", "EPSG:3035", "EPSG:4258", [4]float64{-35, 24, 45, 85}, false},
		{"web Mercator", "EPSG:3857", "EPSG:4326", [4]float64{-180, -85, 180, 85}, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			var texts []string
			for _, dialect := range dialects {
				texts = append(texts, runTool(t, "", "gdalsrsinfo", "-o", dialect, c.code))
			}
			if c.byCode {
				texts = append(texts, c.code)
			}
			compareWithGDAL(t, c.base, c.code, c.area, texts...)
		})
	}
	t.Run("ESRI's Lambert 2SP with a scale factor", func(t *testing.T) {
		const same = "+proj=lcc +lat_0=-30 +lat_1=-20 +lat_2=-40 +k_0=1.0002 +datum=WGS84"
		compareWithGDAL(t, "EPSG:4326", same, [4]float64{-30, -60, 30, 0}, secant)
	})
	t.Run("azimuthal at the pole", func(t *testing.T) {
		text := runTool(t, "", "gdalsrsinfo", "-o", "wkt_esri", "EPSG:6932")
		compareWithGDAL(t, "EPSG:4326", "EPSG:6932", [4]float64{-170, -90, 170, 0}, text)
	})
}

func TestLeavesOtherSystemsToGDAL(t *testing.T) {
	// The British datum, a Greek one on WGS84's ellipsoid, axes south and west, and true Mercator.
	for _, code := range []string{"EPSG:27700", "EPSG:2100", "EPSG:2053", "EPSG:3395"} {
		for _, dialect := range dialects {
			if _, err := Parse(runTool(t, "", "gdalsrsinfo", "-o", dialect, code)); !errors.Is(err, ErrUnsupported) {
				t.Errorf("%s as %s: got %v", code, dialect, err)
			}
		}
	}
}
