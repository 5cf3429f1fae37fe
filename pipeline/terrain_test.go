package pipeline_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// hillSlope is the slope in per cent of the ground under the town, which is flat at 45°N and ever steeper northward.
func hillSlope(lat float64) float64 { return 600 * math.Abs(lat-45) }

// hillTiles has the four tiles that meet at the town's corner.
var hillTiles = sync.OnceValue(func() map[string]string {
	const side, degree = 1201, 111_132
	tiles := map[string]string{}
	for _, south := range []int{44, 45} {
		var packed bytes.Buffer
		w, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
		for row := range side {
			lat := min(45.08, max(44.92, float64(south+1)-float64(row)/(side-1)))
			height := math.Round(hillSlope(lat) / 100 * math.Abs(lat-45) * degree / 2)
			_, _ = w.Write(bytes.Repeat(binary.BigEndian.AppendUint16(nil, uint16(height)), side))
		}
		_ = w.Close()
		tiles[fmt.Sprintf("N%dE009.hgt.gz", south)], tiles[fmt.Sprintf("N%dE010.hgt.gz", south)] = packed.String(), packed.String()
	}
	return tiles
})

func hillJob(t *testing.T, sets ...string) (dir string, o pipeline.Options) {
	dir = t.TempDir()
	o = pipeline.Options{Input: fixture.Town{}.Write(t, dir, "town.osm"), Out: filepath.Join(dir, "out"), Terrain: t.TempDir(), Set: sets}
	for name, content := range hillTiles() {
		fixture.Write(t, o.Terrain, name, content)
	}
	return dir, o
}

// rectangle returns a place that is 0.003° wide.
func rectangle(name string, south, north float64) string {
	return fmt.Sprintf("%s,\"POLYGON((10.044 %v,10.047 %[2]v,10.047 %v,10.044 %[3]v,10.044 %[2]v))\"\n", name, south, north)
}

func TestSlopeLimitsPlotsAndAssessedPlaces(t *testing.T) {
	dir, o := hillJob(t, "plot={area: 2 ha, max_slope: 12}", "centers=12", "spacing=500")
	found := solved(t, o)
	steepest := 0.0
	for i, plot := range plotLatitudes(t, o.Out) {
		got := measure(t, found[0].Centers[i], "slope")
		if steepest = max(steepest, got); got > 12 || math.Abs(got-hillSlope(plot)) > 0.5 {
			t.Errorf("center %d has the slope %v, want %v and at most 12", i+1, got, hillSlope(plot))
		}
	}
	if steepest < 11.99 {
		t.Errorf("no center lies at the limit: the steepest has %v", steepest)
	}
	report, _ := prose(t, o.Out)
	wantPhrases(t, report, map[string]int{"Too steep for the plot": 1, "floods; slope": 0})
	if again := solved(t, pipeline.Options{Input: o.Out, Out: filepath.Join(dir, "again")}); !sameCenters(found, again) {
		t.Error("the stored folder gives other centers")
	}

	plots := fixture.Write(t, dir, "own.geojson", fixture.Read(t, o.Out, "plots.geojson"))
	farms := "name,wkt\n" + rectangle("farm", 45.015, 45.05) + rectangle("cliff", 45.03, 45.04) + rectangle("unmapped", 45.2, 45.21)
	o.Assess = []string{plots, fixture.Write(t, dir, "farms.csv", farms)}
	for i, a := range pipeline.Assessments(solved(t, o)) {
		want, slope := "", 0.0
		switch a.Name {
		case "farm":
			slope = hillSlope(45.0325)
		case "cliff":
			want, slope = "slope", hillSlope(45.035)
		case "unmapped":
			if !slices.Contains(a.Fails, "no_terrain") {
				t.Errorf("a place without heights fails %v", a.Fails)
			}
			continue
		default:
			slope = measure(t, found[0].Centers[i], "slope")
		}
		if got := measure(t, pipeline.Center{Measures: a.Measures}, "slope"); strings.Join(a.Fails, " ") != want || math.Abs(got-slope) > 0.1 {
			t.Errorf("place %d fails %v with the slope %v, want %q and %v", i+1, a.Fails, got, want, slope)
		}
	}
}

// The coast runs along 45.06°N, with the sea to the north. The sea floor drops 60 m at once, and then ever deeper.
func TestTheSeaFloorIsNoSlope(t *testing.T) {
	const side, coast, metresPerRow = 1201, 1128, 92.61 // coast is a row
	for name, c := range map[string]struct {
		// The land is at base on the coast, and rises by rise in each row to the south.
		base, rise int
		voidAtSea  bool
		want       map[string]float64
	}{
		"a plain":         {1, 0, false, map[string]float64{"shore": 0, "half at sea": 0, "inland": 0}},
		"a hillside":      {0, 20, false, map[string]float64{"shore": 20.1, "half at sea": 19, "inland": 2000 / metresPerRow}},
		"below sea level": {0, -5, false, map[string]float64{"inland": 500 / metresPerRow}},
		"no data at sea":  {1, 5, true, map[string]float64{"shore": 500 / metresPerRow, "half at sea": 500 / metresPerRow}},
	} {
		dir, o := hillJob(t)
		var tile []byte
		for row := range side {
			height := c.base + c.rise*(row-coast)
			if row < coast && c.voidAtSea {
				height = math.MinInt16
			} else if row < coast {
				height = -60 - 8*(coast-row)
			}
			tile = append(tile, bytes.Repeat(binary.BigEndian.AppendUint16(nil, uint16(height)), side)...)
		}
		o.Terrain = fixture.Write(t, dir, "N45E010.hgt", string(tile))
		fixture.Write(t, dir, "town.osm", strings.Replace(fixture.Town{}.XML(), "<way ", `<node id="9001" lon="10.2" lat="45.06"/><node id="9002" lon="9.9" lat="45.06"/>`+
			`<way id="9000"><nd ref="9001"/><nd ref="9002"/><tag k="natural" v="coastline"/></way><way `, 1))
		o.Input = filepath.Join(dir, "town.osm")
		o.Assess = []string{fixture.Write(t, dir, "places.csv", "name,wkt\n"+rectangle("shore", 45.057, 45.06)+rectangle("half at sea", 45.057, 45.063)+rectangle("inland", 45.055, 45.058))}
		places := pipeline.Assessments(solved(t, o))
		if len(places) != 3 {
			t.Fatalf("%s: %d places are assessed", name, len(places))
		}
		for _, a := range places {
			if want, asked := c.want[a.Name]; asked {
				if got := measure(t, pipeline.Center{Measures: a.Measures}, "slope"); math.Abs(got-want) > 0.5 {
					t.Errorf("%s: %q has the slope %.1f, want %.1f", name, a.Name, got, want)
				}
			}
		}
	}
}

// plotLatitudes returns the latitude of each plot's middle.
func plotLatitudes(t *testing.T, out string) (latitudes []float64) {
	type plots struct {
		Features []struct {
			Geometry struct{ Coordinates [][][2]float64 }
		}
	}
	for _, f := range decode[plots](t, out, "plots.geojson").Features {
		latitudes = append(latitudes, f.Geometry.Coordinates[0][0][1]) // the rim starts due east
	}
	return latitudes
}

func TestSlopeWithoutAPlotFollowsTheTiles(t *testing.T) {
	_, o := hillJob(t)
	for _, c := range solved(t, o)[0].Centers {
		if got := measure(t, c, "slope"); math.Abs(got-hillSlope(c.Lat)) > 0.5 {
			t.Errorf("the slope at %v is %v, want %v", c.Lat, got, hillSlope(c.Lat))
		}
	}
	fixture.Write(t, o.Terrain, "N10E010.hgt", "a tile of another land")
	if !solved(t, o)[0].Reused {
		t.Error("a tile that the source does not need made it out of date")
	}
	fixture.Write(t, o.Terrain, "N45E010.hgt.gz", hillTiles()["N44E010.hgt.gz"])
	if r := solved(t, o)[0]; r.Reused || measure(t, r.Centers[1], "slope") != 0 {
		t.Errorf("a flat tile gives %+v", r.Centers[1])
	}
	for name := range hillTiles() {
		fixture.Write(t, o.Terrain, name, strings.Repeat("\x80\x00", 1201*1201))
	}
	if r := solve(t, o)[0]; !strings.Contains(r.Error, "no heights along the region's roads") {
		t.Errorf("tiles of voids give %+v", r)
	}
}

func TestAdviceEasesTheSlope(t *testing.T) {
	_, o := hillJob(t, "plot={area: 2 ha, max_slope: 5}", "regions.1.boundary={bbox: [10, 45.03, 10.06, 45.06]}")
	if sets := follow(t, o, solve(t, o)[0]); !slices.Equal(sets, []string{"plot.max_slope=19"}) {
		t.Errorf("the advice is %v, though the gentlest plot has 18.4%%", sets)
	}
}

func TestOnlyAPresetsSlopeGoesWithoutATerrain(t *testing.T) {
	_, o := hillJob(t, "plot.area=1 ha")
	o.Preset = "transfer-station"
	for terrain, want := range map[string]int{o.Terrain: 1, "": 0} {
		o.Terrain = terrain
		printed, err := pipeline.JobText(o)
		must(t, err)
		wantPhrases(t, printed, map[string]int{"area: 10000\n": 1, "max_slope: 15\n": want})
	}
	o.Terrain, o.Set = "", []string{"plot.max_slope=15"}
	if _, err := pipeline.Solve(t.Context(), o); err == nil || !strings.Contains(err.Error(), "add --terrain") {
		t.Errorf("a limit without a terrain gives %v", err)
	}
}

func TestTerrainIsDownloadedOnceAndCredited(t *testing.T) {
	var sent atomic.Int32
	var lacking atomic.Bool
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := path.Base(r.URL.Path)
		if tile := hillTiles()[name]; tile == "" || r.URL.Path != "/skadi/"+name[:3]+"/"+name || lacking.Load() {
			http.NotFound(w, r)
		} else if _, err := w.Write([]byte(tile)); err == nil {
			sent.Add(1)
		}
	}))
	defer server.Close()
	t.Setenv("OUTSKIRTS_TERRAIN_URL", server.URL+"/skadi/")
	_, o := hillJob(t)
	want := solved(t, o)

	o.Terrain = "download"
	lacking.Store(true)
	if r := solve(t, o)[0]; !strings.Contains(r.Error, "404") || !strings.Contains(r.Error, "tile N4") {
		t.Errorf("a missing tile gives %q", r.Error)
	}
	lacking.Store(false)
	if got := solved(t, o); !sameCenters(got, want) || sent.Load() != 4 {
		t.Errorf("%d tiles give %v, want 4 and %v", sent.Load(), got, want)
	}
	for _, name := range []string{"run.json", "summary.md", "report.html", "centers.geojson"} {
		if count := strings.Count(fixture.Read(t, o.Out, name), "courtesy of the U.S. Geological Survey"); count != 1 {
			t.Errorf("%s has the credit %d times", name, count)
		}
	}
	server.Close()
	o.Set = []string{"plot.area=1 ha"}
	solved(t, o)
	o.Terrain = ""
	solved(t, o)
	if left, _ := os.ReadDir(filepath.Join(o.Out, ".outskirts", "downloads")); len(left) > 0 {
		t.Errorf("%d tiles are kept for a job without a terrain", len(left))
	}
}

func TestMappedHeightsShowMountains(t *testing.T) {
	for _, c := range []struct {
		heights   string
		withTiles bool
		want      bool
	}{{"400|410 m|1,950|7000 ft", false, true}, {"400|410|420|430|4100|4", false, false}, {"400|410|1950|2100", true, false}} {
		dir, o := hillJob(t)
		var nodes string
		for i, height := range strings.Split(c.heights, "|") {
			nodes += fmt.Sprintf(`<node id="%d" lon="10.02" lat="45.0%d"><tag k="ele" v="%s"/></node>`, 9000+i, i, height)
		}
		fixture.Write(t, dir, "town.osm", strings.Replace(fixture.Town{}.XML(), "<way ", nodes+"<way ", 1))
		if !c.withTiles {
			o.Terrain = ""
		}
		warnings := strings.Join(solved(t, o)[0].Warnings, "\n")
		if strings.Contains(warnings, "--terrain download") != c.want {
			t.Errorf("%+v: the warnings are %q", c, warnings)
		}
	}
}
