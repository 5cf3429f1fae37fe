package export

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// solution has one center at 10°E 45°N.
func solution(name string, osm bool, measures ...measure.Figure) *result.Solution {
	s := &result.Solution{Answer: &result.Answer{Graph: osmgraph.Info{Name: name, OSM: osm}}}
	s.Places = []decide.Center{{Place: decide.Place{
		Point: orb.Point{10, 45}, Road: osmgraph.Road{Way: 7, Highway: "tertiary"}, Nodes: [2]int64{3, 4}, Offset: 0.5, Measures: measures,
		Limits: []decide.LimitingSite{{Site: osmgraph.Site{Class: "home", Sensitivity: 1}, Distance: 900, Route: orb.LineString{{10, 45}, {10.01, 45}}}},
	}}}
	s.Centers = []result.Center{s.NewCenter(1, 900, s.Places[0].Place)}
	return s
}

// written writes each region, lets edit change the run, and returns the folder of the run's files.
func written(t *testing.T, edit func([]result.Region), solutions ...*result.Solution) string {
	t.Helper()
	run, dir := &result.Run{}, t.TempDir()
	var folders []string
	for i, s := range solutions {
		run.Regions, folders = append(run.Regions, result.Region{Name: s.Graph.Name, Status: result.Solved, Answer: s.Answer}), append(folders, t.TempDir())
		must(WriteRegion(folders[i], s))
	}
	edit(run.Regions)
	must(WriteRun(dir, run, folders))
	return dir
}

// expect checks how often each text occurs in a file.
func expect(t *testing.T, dir, name string, counts map[string]int) {
	t.Helper()
	content := fixture.Read(t, dir, name)
	for text, want := range counts {
		if got := strings.Count(content, text); got != want {
			t.Errorf("%s has %s %d times, want %d", name, text, got, want)
		}
	}
}

func TestANewMeasureShowsEverywhere(t *testing.T) {
	climb := measure.Field{Name: "climb_m", Label: "Climb", Unit: "m", Headline: true}
	dir := written(t, func([]result.Region) {},
		solution("a", true, measure.Figure{Field: climb, Value: 12345},
			measure.Figure{Field: measure.Field{Name: "paved", Label: "Paved", Unit: "share", Headline: true}, Value: 0.75},
			measure.Figure{Field: measure.Field{Name: "icy", Label: "icy in winter", Unit: "flag", Headline: true}, Value: 1}),
		solution("b", true, measure.Figure{Field: climb, Value: math.Inf(1)}), solution("c", false))
	expect(t, dir, "centers.geojson", map[string]int{`"climb_m":12345.0,"paved":0.75,"icy":true,`: 1, `"climb_m":null,`: 1, `"verified":true,"from_node":3,"to_node":4,"offset":0.5,`: 1})
	expect(t, dir, RunFile, map[string]int{`"climb_m": 12345.0`: 1, `"climb_m": null`: 1, `"icy": true`: 1})
	expect(t, dir, "summary.md", map[string]int{"| Climb | Paved | Note |": 1, "| 12.3 km | 75% | icy in winter |": 1, "| none |  |  |": 1})
	expect(t, dir, "report.html", map[string]int{">Climb</th>": 2, ">12.3\u00a0km</td>": 1, ">75%</td>": 1, ">none</td>": 1, ">icy in winter<": 1})
}

func TestCentersAreReadBack(t *testing.T) {
	var measures []measure.Figure
	for i, f := range measure.Fields() {
		measures = append(measures, measure.Figure{Field: f, Value: []float64{1, math.Inf(1), 0}[i%3]})
	}
	for _, want := range []result.Center{solution("a", true, measures...).MarkedStale().Centers[0], solution("b", false).Centers[0]} {
		var got result.Center
		if err := json.Unmarshal(must(json.Marshal(want)), &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
}

func TestANewLayerIsWrittenInANewFormat(t *testing.T) {
	corners := func(s *result.Solution) *layer.Layer {
		return layer.New("corners", layer.Polygon, []result.Column{result.RegionColumn, result.ScoreColumn}, func(add func(orb.Geometry, *result.Center)) {
			for i, place := range s.Places {
				add(orb.Polygon{{place.Point, {11, 45}, {11, 46}, place.Point}}, &s.Centers[i])
			}
		})
	}
	list := func(w io.Writer, l *layer.Layer) error {
		return l.Each(func(_ orb.Geometry, values []layer.Value) error {
			_, err := fmt.Fprintln(w, l.Fields[0].Label, l.Fields[0].Words(values[0]))
			return err
		})
	}
	oldLayers, oldFormats := layers, formats
	defer func() { layers, formats = oldLayers, oldFormats }()
	layers, formats = append(slices.Clip(layers), corners), append(slices.Clip(formats), format{".txt", list, func(*layer.Layer, bool) bool { return true }})

	dir := written(t, func(regions []result.Region) { regions[1].Stale = true }, solution("a", true), solution("b", true))
	expect(t, dir, "corners.txt", map[string]int{"Region a\nRegion b\n": 1})
	expect(t, dir, "centers.txt", map[string]int{"Region a\nRegion b\n": 1})
	expect(t, dir, "corners.geojson", map[string]int{
		`{"region":"a","score":900.0,"region_id":"","stale":false}`: 1, `{"region":"b","score":900.0,"region_id":"","stale":true}`: 1, `"Polygon","coordinates":[[[10,45],[11,45],[11,46],[10,45]]]`: 2,
	})
}

func TestStaleCentersAreMarkedEverywhere(t *testing.T) {
	old := solution("old", true)
	dir := written(t, func(regions []result.Region) { regions[0].Stale = true }, old, solution("new", true))
	expect(t, dir, "centers.geojson", map[string]int{`"stale":false}`: 1, `"stale":true}`: 1})
	expect(t, dir, RunFile, map[string]int{`"stale": true`: 2}) // the region and its center
	expect(t, dir, "summary.md", map[string]int{"| stale |": 1, "## Stale results\n\n- **old**: ": 1})
	expect(t, dir, "report.html", map[string]int{"Stale results": 1, ">stale<": 3}) // the overview, the region and its center
	if old.Centers[0].Stale {
		t.Error("the caller's answer was changed")
	}
}

func TestEachWarningIsSaidOnce(t *testing.T) {
	dir := written(t, func(regions []result.Region) {
		for i, detail := range []string{"two ruts", "two ruts", "nine ruts"} {
			regions[i].Warnings = []string{words.Warning{Text: "the road is rough"}.With("%s", detail).Text, "it rains"}
		}
	}, solution("a", true), solution("b", true), solution("c", true))
	expect(t, dir, "summary.md", map[string]int{
		"- **a, b, c**: the road is rough\n  - **a, b**: two ruts\n  - **c**: nine ruts\n- **a, b, c**: it rains\n": 1, "rough": 1,
	})
	expect(t, dir, "report.html", map[string]int{"the road is rough": 1, "two ruts": 1, "nine ruts": 1, "it rains": 1})
}

func TestNoLineRoundsToAPoint(t *testing.T) {
	for _, c := range []struct {
		line orb.LineString
		want string
	}{
		{orb.LineString{{10, 45}, {10, 45}}, "[[10,45],[10,44.99999999]]"},
		{orb.LineString{{10, -90}}, "[[10,-90],[10,-89.99999999]]"},
		{orb.LineString{{0, 0}, {4e-9, -4e-9}, {1e-9, 0}}, "[[0,0],[0,-0.00000001]]"},
		{orb.LineString{{179.9, 1}, {-179.999999999, 1}}, "[[179.9,1],[180,1]]"},
		{orb.LineString{{1, 1}, {2, 1}, {1, 1}}, "[[1,1],[2,1],[1,1]]"},
	} {
		s, dir := solution("a", true), t.TempDir()
		s.Settings.RoadsLayer, s.Stretches = true, []decide.Stretch{{Road: &osmgraph.Road{}, Line: c.line, Score: 900, Scored: true}}
		s.Places[0].Limits[0].Route = c.line
		must(WriteRegion(dir, s))
		for _, name := range []string{"roads.geojson", "routes.geojson"} {
			expect(t, dir, name, map[string]int{`"coordinates":`: 1, `"coordinates":` + c.want: 1})
		}
	}
}

// withHaul gives a solution a trade-off of scores and mean hauls. Its center stays as it is.
func withHaul(s *result.Solution, points ...[2]float64) *result.Solution {
	s.Graph.Demand, s.Settings.Tradeoff = &osmgraph.DemandInfo{Points: 1200, Amount: 50, OffRoadPoints: 1, OffRoadAmount: 5}, len(points)
	for i, p := range points {
		place := s.Places[0].Place
		place.Measures = []measure.Figure{{Field: measure.MeanHaul, Value: p[1]}}
		point := s.NewCenter(i+1, p[0], place)
		point.HaulLimit = &measure.Reach{Value: p[1]}
		s.Tradeoff, s.TradeoffPlaces = append(s.Tradeoff, point), append(s.TradeoffPlaces, decide.Center{Place: place})
	}
	return s
}

func TestTheTradeAndThePresetAreStated(t *testing.T) {
	s := withHaul(solution("a", true), [2]float64{100, 10e3}, [2]float64{700, 11e3}, [2]float64{750, 18e3}, [2]float64{1000, 20e3})
	s.Settings.Preset = &job.Preset{Name: "yard", Title: "A <yard>", Sources: []string{"the yard code"}, NotChecked: []string{"floods"}}
	dir := written(t, func([]result.Region) {}, s, solution("b", true))
	for _, name := range []string{"summary.md", "report.html"} {
		expect(t, dir, name, map[string]int{
			"Point D has the highest score, 1,000, at a mean haul of 20.0 km. At point B, giving up 30% of the score cuts the mean haul by 45%.": 1,
			"1,200 points with a total amount of 50. Over 2 km from any truck road: 1 point, 10% of the demand.":                                 1,
			"A &lt;yard&gt; (preset yard)": 1, "For ": 1,
		})
	}
	expect(t, dir, "report.html", map[string]int{"the yard code": 1, "<li><bdi>floods": 1})
	expect(t, dir, "summary.md", map[string]int{"floods": 1})
}

func TestStaleMarksReachTheTradeoffAndThePlots(t *testing.T) {
	s := withHaul(solution("old", true), [2]float64{100, 10e3}, [2]float64{700, 11e3})
	var back result.Answer
	if err := json.Unmarshal(must(json.Marshal(s.Answer)), &back); err != nil {
		t.Fatal(err)
	}
	region := t.TempDir()
	s.Graph.PlotArea, s.Places[0].Plot = 1e4, &osmgraph.Plot{Middle: orb.Point{10, 45}, Area: 1e4, Radius: 56}
	back.Graph.PlotArea = s.Graph.PlotArea
	sums := must(WriteRegion(region, s))
	must(WriteStale(region, back.MarkedStale(), func(name string) ([]byte, error) { return sums.Read(region, name) }))
	for _, dir := range []string{region, written(t, func(regions []result.Region) { regions[0].Stale = true }, s)} {
		expect(t, dir, "tradeoff.geojson", map[string]int{`"stale"`: 2, `"haul_mean_m":11000.0,"haul_limit_m":11000.0,"region_id":"","stale":true}`: 1})
		expect(t, dir, "plots.geojson", map[string]int{`"area_m2":10000.0,"region_id":"","stale":true}`: 1})
	}
}

func TestPresumedHomesAreToldApart(t *testing.T) {
	s := solution("a", true)
	presumed := osmgraph.Site{Class: "presumed_home", Sensitivity: 1, Shape: orb.Point{10.01, 45}}
	s.Sites, s.Places[0].Limits[0].Site = []osmgraph.Site{presumed}, presumed
	s.Centers[0] = s.NewCenter(1, 900, s.Places[0].Place)
	dir := written(t, func([]result.Region) {}, s, solution("b", true))
	expect(t, dir, "summary.md", map[string]int{"| presumed home, 900 m by road |": 1, "| home, 900 m by road |": 1})
	// The class marks the map's layer and its key. The words name the route's end, and the site in the table.
	expect(t, dir, "report.html", map[string]int{`class="presumed"`: 2, "Presumed home, not mapped": 1, ">presumed home<": 2, `class="site"`: 0})
}

// Rank 1 has the least haul, and a far lower score than the best road.
func TestTheReportFitsTheObjective(t *testing.T) {
	s := solution("a", true)
	s.Settings.Objective, s.Stretches = measure.LeastHaul, []decide.Stretch{{Road: &osmgraph.Road{}, Line: orb.LineString{{10, 45}, {10.01, 45}}, Score: 6000, Scored: true}}
	dir := written(t, func([]result.Region) {}, s)
	expect(t, dir, "report.html", map[string]int{"≥ 5,000": 1, "highest scores": 0, "Best score": 0, "ranked by least mean haul": 1})
	expect(t, dir, "summary.md", map[string]int{"ranked by least mean haul": 1})
}
