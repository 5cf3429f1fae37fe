package gdal

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
)

func slopesOf(t *testing.T, path string, keys rule.Terrain, around orb.Bound) *osmgraph.Terrain {
	t.Helper()
	dir := t.TempDir()
	must(t, shared.Terrain(t.Context(), []string{path}, keys, []orb.Bound{around}, dir))
	data := fixture.Read(t, dir, slopesName)
	terrain, err := osmgraph.OpenTerrain(strings.NewReader(data), int64(len(data)))
	must(t, err)
	return terrain
}

func TestAConeOfFineCellsInFeet(t *testing.T) {
	fixture.Tool(t, "gdal_translate")
	// The cone's tip lies on the central meridian of its zone, at 3°E on the equator.
	path := grid(t, 301, 500_000-301, -301, 2, func(column, row int) float64 {
		return 0.25 * 2 * math.Hypot(float64(column-150), float64(row-150)) / foot
	})
	terrain := slopesOf(t, path, rule.Terrain{CRS: "EPSG:32631", HeightUnit: "feet"}, box(2.9, -0.1, 3.1, 0.1))
	for _, north := range []float64{-200, -90, 0, 130, 215} {
		if got := terrain.Mean(geo.Move(orb.Point{3, 0}, north/2, north), 80); math.Abs(got-25) > 0.05 {
			t.Errorf("%v m north of the tip: the slope is %v, want 25", north, got)
		}
	}
	if got := terrain.Mean(geo.Move(orb.Point{3, 0}, 0, 280), 80); !math.IsInf(got, 1) {
		t.Errorf("a disc that reaches beyond the raster has the slope %v", got)
	}
}

func TestAFineTileWithAVoidInTheSouthWest(t *testing.T) {
	// The ground rises by 3 m in each cell eastward, and by 4 m in each northward.
	heights := make([]byte, 2*fineSide*fineSide)
	for row := 1700; row < 1900; row++ {
		for column := 1700; column < 1900; column++ {
			binary.BigEndian.PutUint16(heights[2*(row*fineSide+column):], uint16(3*column-4*row))
		}
	}
	binary.BigEndian.PutUint16(heights[2*(1836*fineSide+1836):], 0x8000)
	middle := orb.Point{-70.5, -33.5}
	terrain := slopesOf(t, fixture.Write(t, t.TempDir(), "s34w071.hgt", string(heights)), rule.Terrain{}, middle.Bound().Pad(0.02))
	width, height := geo.Distance(middle, orb.Point{-70.5 + 1.0/3600, -33.5}), geo.Distance(middle, orb.Point{-70.5, -33.5 + 1.0/3600})
	if got, want := terrain.Mean(middle, 80), 100*math.Hypot(3/width, 4/height); math.Abs(got-want) > 0.02 {
		t.Errorf("the slope is %v, want %v", got, want)
	}
	if got := terrain.Mean(orb.Point{-70.49, -33.51}, 80); !math.IsInf(got, 1) {
		t.Errorf("a disc around the void has the slope %v", got)
	}
}

func TestAndorrasPlotsHaveTheMeanOfGdaldem(t *testing.T) {
	path, dir := fixture.Path(t, "data", "gis", "N42E001.hgt.zip"), t.TempDir()
	// gdaldem needs the cells' sizes in metres, which at 42.5°N are these.
	const side, width, height = coarseSide, 68.4956, 92.5694
	tool(t, dir, "gdal_translate -q -a_srs EPSG:32631 -a_ullr 0 111175.85 82263.22 0 /vsizip/"+path+"/N42E001.hgt metres.tif")
	tool(t, dir, "gdaldem slope -q -p -of ENVI metres.tif slope.bin")
	cells := []byte(fixture.Read(t, dir, "slope.bin"))
	terrain, random := slopesOf(t, path, rule.Terrain{}, box(1.4, 42.4, 1.8, 42.6)), rand.New(rand.NewPCG(1, 2))
	for range 100 {
		p, sum, count := orb.Point{1.45 + 0.3*random.Float64(), 42.48 + 0.04*random.Float64()}, 0.0, 0.0
		for x := -79.5; x < 80; x++ {
			for y := -79.5; y < 80; y++ {
				if x*x+y*y <= 80*80 {
					column, row := math.Round((p[0]-1)*(side-1)+x/width), math.Round((43-p[1])*(side-1)+y/height)
					sum, count = sum+float64(math.Float32frombits(binary.NativeEndian.Uint32(cells[4*int(row*side+column):]))), count+1
				}
			}
		}
		if got, want := terrain.Mean(p, 80), sum/count; math.Abs(got-want) > 0.25 && want > 0 {
			t.Errorf("%v: the slope is %v, want %v", p, got, want)
		}
	}
}

func TestBadTilesAreRefused(t *testing.T) {
	whole := make([]byte, 2*coarseSide*coarseSide)
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	member, err := w.Create("N10E010.hgt")
	must(t, err)
	_, err = member.Write(whole)
	must(t, err)
	must(t, w.Close())
	for name, c := range map[string]struct{ content, want string }{
		"N42E001.hgt":     {string(whole[2:]), "no whole .hgt tile"},
		"N42E001.hgt.gz":  {"\x1f\x8b\x08\x00", "cannot be read"},
		"N42E001.hgt.zip": {archive.String(), "holds N10E010"},
		"andorra.hgt":     {string(whole), "only its name says"},
		"andorra.hgt.zip": {archive.String(), "only its name says"},
		"N43E001.hgt":     {string(whole), "which need N42E001.hgt"},
		"notes.txt":       {"", "holds no heights"},
	} {
		dir, boxes := t.TempDir(), []orb.Bound{box(1.4, 42.4, 1.8, 42.6)}
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(c.content), 0o666))
		paths, err := TerrainFiles(dir, boxes)
		if err == nil {
			err = shared.Terrain(t.Context(), paths, rule.Terrain{}, boxes, t.TempDir())
		}
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasPrefix(err.Error(), dir) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
		// The check knows no region, so only the missing tile escapes it.
		if _, err := shared.CheckTerrain(t.Context(), rule.Terrain{File: dir}, t.TempDir()); name != "N43E001.hgt" && !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s: the check gives %v, want %q", name, err, c.want)
		}
	}
	download := filepath.Join(t.TempDir(), "1.part")
	must(t, os.WriteFile(download, archive.Bytes(), 0o666))
	must(t, CheckTile(t.Context(), download))
}
