package pipeline_test

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// presets holds each preset's plot area and setback from homes, as docs/presets.md gives them.
var presets = [3]struct {
	name       string
	area, home float64
}{{"transfer-station", 20_000, 250}, {"landfill", 200_000, 500}, {"india-landfill", 200_000, 200}}

func plotRadius(area float64) float64 { return math.Sqrt(area / math.Pi) }

// A strip is a map in metres on the equator. A main road runs east from a long house at x = 0
// to x = stripEnd, where a test draws its object.
type strip struct {
	nodes, ways strings.Builder
	ids         map[[2]float64]int
	lastWay     int
}

const (
	stripEnd       = 24_000
	metresInDegree = 111_319.49
)

func newStrip() *strip {
	s := &strip{ids: map[[2]float64]int{}}
	s.box("building=house", -20, 0, 900)
	s.way("highway=secondary", 0, 0, stripEnd, 0)
	return s
}

// way draws a way through pairs of x and y. Its tags are key=value pairs, separated by spaces.
func (s *strip) way(tags string, xy ...float64) {
	s.lastWay++
	fmt.Fprintf(&s.ways, `<way id="%d">`, s.lastWay)
	for i := 0; i < len(xy); i += 2 {
		at := [2]float64(xy[i:])
		if s.ids[at] == 0 {
			id := len(s.ids) + 1
			s.ids[at] = id
			fmt.Fprintf(&s.nodes, `<node id="%d" lon="%.7f" lat="%.7f"/>`, id, 10+at[0]/metresInDegree, at[1]/metresInDegree)
		}
		fmt.Fprintf(&s.ways, `<nd ref="%d"/>`, s.ids[at])
	}
	for tag := range strings.FieldsSeq(tags) {
		key, value, _ := strings.Cut(tag, "=")
		fmt.Fprintf(&s.ways, `<tag k="%s" v="%s"/>`, key, value)
	}
	s.ways.WriteString("</way>")
}

// box draws a rectangle that reaches equally far north and south of the road.
func (s *strip) box(tags string, west, east, north float64) {
	s.way(tags, west, -north, east, -north, east, north, west, north, west, -north)
}

type stripResult struct {
	Warnings   []string
	Candidates float64 `json:"candidates_m"`
	center     centerFeature
}

// solve runs a preset on the strip, with further lines of a job file.
func (s *strip) solve(t *testing.T, preset, keys string) stripResult {
	t.Helper()
	dir := t.TempDir()
	fixture.Write(t, dir, "strip.osm", `<osm version="0.6">`+s.nodes.String()+s.ways.String()+"</osm>")
	job := fmt.Sprintf("preset: %s\ncenters: 1\nregions: [{source: strip.osm, coverage: none}]\n%s\n", preset, keys)
	out := filepath.Join(dir, "out")
	solved(t, pipeline.Options{Input: fixture.Write(t, dir, "job.yaml", job), Out: out})
	r := decode[struct{ Regions []stripResult }](t, out, "run.json").Regions[0]
	r.center = centers(t, out)[0]
	return r
}

// eachPreset checks how much candidate road a drawing adds to the plain strip, whose own plots
// keep a home's setback from x = 0. The tolerance is in metres.
func eachPreset(t *testing.T, name string, draw func(*strip), tolerance float64, gain func(preset int) float64) {
	t.Helper()
	for i, p := range presets {
		t.Run(p.name+"/"+name, func(t *testing.T) {
			s := newStrip()
			draw(s)
			want := stripEnd - plotRadius(p.area) - p.home + gain(i)
			if got := s.solve(t, p.name, "haul: off").Candidates; math.Abs(got-want) > tolerance {
				t.Errorf("%.1f m of candidates, want %.1f", got, want)
			}
		})
	}
}

func TestPresetSetbacks(t *testing.T) {
	const ignored = -1
	none := [3]float64{ignored, ignored, ignored}
	for _, c := range []struct {
		// Each object is drawn alone. The setbacks are in the order of presets.
		objects  []string
		setbacks [3]float64
	}{
		{[]string{"building=yes"}, [3]float64{250, 500, 200}},
		{[]string{"amenity=school", "amenity=hospital"}, [3]float64{500, 500, 500}},
		{[]string{"natural=coastline"}, [3]float64{200, 200, 500}},
		{[]string{"waterway=river", "natural=water water=river", "waterway=stream", "natural=wetland"}, [3]float64{100, 100, 100}},
		{[]string{"natural=water", "landuse=reservoir", "leisure=park", "leisure=golf_course", "landuse=recreation_ground"}, [3]float64{100, 100, 200}},
		{[]string{"tourism=camp_site"}, [3]float64{100, 100, ignored}},
		{[]string{"boundary=protected_area"}, [3]float64{100, 100, 0}},
		{[]string{"aeroway=aerodrome"}, [3]float64{500, 1524, 20_000}},
		{[]string{"military=airfield"}, [3]float64{0, 0, 20_000}},
		{[]string{"landuse=military", "landuse=cemetery", "amenity=grave_yard", "natural=beach"}, [3]float64{0, 0, 0}},
		{[]string{"building=barn", "power=plant", "man_made=wastewater_plant"}, [3]float64{0, 0, 0}},
		{[]string{"natural=cliff", "natural=scree", "natural=bare_rock", "natural=glacier"}, [3]float64{0, 0, 0}},
		{[]string{"railway=rail", "power=line", "power=minor_line", "man_made=pipeline"}, [3]float64{15, 15, 15}},
		{[]string{"highway=trunk"}, [3]float64{0, 0, 200}}, // no plot lies on a road, even on one that joins no other
		{[]string{"man_made=water_well"}, [3]float64{ignored, ignored, 200}},
		{[]string{"waterway=stream tunnel=culvert", "waterway=river tunnel=yes", "railway=rail tunnel=yes",
			"railway=abandoned", "aeroway=aerodrome disused=yes", "landuse=farmland", "power=cable", "power=line location=underground"}, none},
	} {
		for _, tags := range c.objects {
			eachPreset(t, tags, func(s *strip) { s.box(tags, stripEnd, stripEnd+100, 900) }, 1, func(i int) float64 {
				if c.setbacks[i] == ignored {
					return 0
				}
				return -plotRadius(presets[i].area) - c.setbacks[i]
			})
		}
	}
}

func lossToHome(i int) float64 { return -plotRadius(presets[i].area) - presets[i].home }

func TestPresetsTellWorksFromHomes(t *testing.T) {
	inside := func(building, land string) func(*strip) {
		return func(s *strip) {
			s.box(land, stripEnd-0.5, stripEnd+150, 950)
			s.box(building, stripEnd, stripEnd+100, 900)
		}
	}
	for _, land := range []string{"landuse=industrial", "landuse=quarry", "landuse=landfill", "man_made=wastewater_plant"} {
		// The building has no setback, but the plot still cannot lie on it.
		eachPreset(t, land, inside("building=yes", land), 1, func(i int) float64 { return -plotRadius(presets[i].area) })
	}
	eachPreset(t, "a house at the works", inside("building=house", "landuse=industrial"), 1, lossToHome)
	eachPreset(t, "a farmyard", inside("building=yes", "landuse=farmyard"), 1, lossToHome)
}

func TestPresetsPresumeHomes(t *testing.T) {
	// A plot can pass up to 50 m to the side of the nearest presumed home, which gains it under 4 m.
	eachPreset(t, "empty street", func(s *strip) {
		s.way("highway=residential", stripEnd, -900, stripEnd, 0, stripEnd, 900)
	}, 4, lossToHome)
}

func TestPresetsNeedTruckAccess(t *testing.T) {
	// Each road is 6 km long, and its last kilometre is too far from the main road.
	for limits, gain := range map[string]float64{
		"maxweight=26 maxheight=4 maxwidth=2.55": 5000,
		"maxweight=25.9":                         0,
		"maxheight=3.9":                          0,
		"maxwidth=2.5":                           0,
	} {
		eachPreset(t, limits, func(s *strip) {
			s.way("highway=tertiary "+limits, stripEnd, 0, stripEnd+6000, 0)
		}, 1, func(int) float64 { return gain })
	}
}

func TestPresetsLimitHaul(t *testing.T) {
	for _, p := range presets {
		s := newStrip()
		// All waste comes from the road's west end, so a point's haul is its x.
		from := fixture.Write(t, t.TempDir(), "waste.csv", "lon,lat\n10,0\n")
		r := s.solve(t, p.name, fmt.Sprintf("haul: {from: {file: %q}}", from))
		want := 1.25 * (plotRadius(p.area) + p.home)
		if x := (r.center.Geometry.Coordinates[0] - 10) * metresInDegree; math.Abs(x-want) > 2 {
			t.Errorf("%s: the center is at x = %.1f, want %.1f", p.name, x, want)
		}
		if len(r.Warnings) > 0 {
			t.Errorf("%s: rules that match nothing should be silent, but: %q", p.name, r.Warnings)
		}
	}
}

func TestTransferStationOnRealExtracts(t *testing.T) {
	total := 0
	for _, name := range []string{"delaware", "malta", "isle-of-man", "liechtenstein", "andorra", "faroe", "belize", "imperial"} {
		o := pipeline.Options{Input: fixture.Path(t, "data", "osm", name+".osm.pbf"), Preset: "transfer-station", Out: t.TempDir()}
		if name == "delaware" {
			o.Split = 6
		}
		for _, r := range solved(t, o) {
			total += len(r.Centers)
		}
	}
	if total < 35 {
		t.Errorf("%d centers, want at least 35", total)
	}
}

func TestNoRoomForALandfill(t *testing.T) {
	for _, name := range []string{"malta", "liechtenstein"} {
		o := pipeline.Options{Input: fixture.Path(t, "data", "osm", name+".osm.pbf"), Preset: "landfill", Out: t.TempDir()}
		if r := solve(t, o)[0]; r.Status != pipeline.NoCandidate {
			t.Errorf("%s: %s with %d centers, want no candidate", name, r.Status, len(r.Centers))
		}
	}
}
