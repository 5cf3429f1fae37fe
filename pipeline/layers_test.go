package pipeline_test

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

type lineFeature struct {
	Geometry struct {
		Type        string
		Coordinates [][2]float64
	}
	Properties struct {
		Rank         int
		Score        float64
		Length       float64 `json:"length_m"`
		RoadDistance float64 `json:"road_distance_m"`
		Gap          float64 `json:"gap_m"`
		SiteClass    string  `json:"site_class"`
		RoadName     string  `json:"road_name"`
	}
}

func lines(t *testing.T, elem ...string) []lineFeature {
	t.Helper()
	return decode[struct{ Features []lineFeature }](t, elem...).Features
}

// The road runs 0.1° along the equator and across 180°. One home is at its west end, and the other
// 0.001° beyond its east end.
const datelineRoad = `<osm version="0.6">
<node id="1" lon="179.96" lat="0"><tag k="building" v="house"/></node>
<node id="2" lon="-179.94" lat="0"/>
<node id="3" lon="-179.939" lat="0"><tag k="building" v="house"/></node>
<way id="7"><nd ref="1"/><nd ref="2"/><tag k="highway" v="tertiary"/><tag k="name" v="&quot;Date&quot; \ Line ő"/></way>
</osm>`

func TestLayersAreCutAtTheAntimeridian(t *testing.T) {
	const degree = 6378137 * math.Pi / 180
	dir := t.TempDir()
	o := pipeline.Options{Input: fixture.Write(t, dir, "line.osm", datelineRoad), Out: filepath.Join(dir, "out"), Centers: 1}
	folder := solved(t, o)[0].Folder
	near := func(a, b float64) bool { return math.Abs(a-b) < 0.1 }

	var routes []string
	for _, f := range lines(t, folder, "routes.geojson") {
		path := f.Geometry.Coordinates
		routes = append(routes, fmt.Sprintf("%.4f>%.4f+%.0f", path[0][0], path[len(path)-1][0], f.Properties.Gap))
		if !near(f.Properties.RoadDistance, 0.0505*degree) || f.Properties.Rank != 1 || f.Properties.SiteClass != "home" {
			t.Errorf("route %+v", f)
		}
	}
	slices.Sort(routes)
	if got := strings.Join(routes, " "); got != "-179.9895>-179.9390+111 -179.9895>-180.0000+0 180.0000>179.9600+0" {
		t.Errorf("routes: %s", got)
	}

	roads := lines(t, folder, "roads.geojson")
	if len(roads) != 2 || !near(roads[0].Properties.Length, 0.04*degree-250) || !near(roads[1].Properties.Length, 0.061*degree-250) ||
		roads[0].Geometry.Coordinates[1][0] != 180 || roads[1].Geometry.Coordinates[0][0] != -180 ||
		!near(roads[1].Properties.Score, 0.0505*degree) || roads[0].Properties.RoadName != `"Date" \ Line ő` {
		t.Errorf("roads: %+v", roads)
	}
}

func TestTheBestRoadScoresAsRankOne(t *testing.T) {
	for _, placement := range []string{"anywhere", "vertices"} {
		_, o := townJob(t, threeDistricts)
		o.Placement = placement
		for _, r := range solved(t, o) {
			best := 0.0
			for _, f := range lines(t, r.Folder, "roads.geojson") {
				best = max(best, f.Properties.Score)
			}
			if best != r.Centers[0].Score {
				t.Errorf("%s, %s: the best road has %v, and rank 1 %v", r.Name, placement, best, r.Centers[0].Score)
			}
		}
	}
}

// GDAL measures each route on the ellipsoid.
func TestRoutesAreAsLongAsTheirRoadDistance(t *testing.T) {
	folder := solved(t, pipeline.Options{Input: fixture.Bundled(t, "andorra-latest.osm.bz2"), Out: t.TempDir()})[0].Folder
	text := sql(t, filepath.Join(folder, "routes.geojson"), "SELECT count(DISTINCT rank), max(abs(ST_Length(geometry, 1) - road_distance_m)) FROM routes")
	var ranks int
	var off float64
	if _, err := fmt.Sscanf(text, "%d,%g", &ranks, &off); err != nil || ranks != 5 || off > 0.1 {
		t.Errorf("%v: %s", err, text)
	}
}

// Where two nodes of a road coincide, or a rule leaves a single point, a span has no length.
func TestLinesAreValidInGEOS(t *testing.T) {
	dir := t.TempDir()
	fixture.Write(t, dir, "pair.co", "p aux sp co 3\nv 1 10000000 45000000\nv 2 10000000 45000000\nv 3 10010000 45000000\n")
	graph := fixture.Write(t, dir, "pair.gr", "p sp 3 2\na 1 2 5\na 2 3 1\n")
	sites := fixture.Write(t, dir, "sites.csv", "node\n2\n")
	for _, placement := range []string{"anywhere", "vertices"} {
		folder := solved(t, pipeline.Options{Input: graph, Sites: sites, Placement: placement, Out: t.TempDir()})[0].Folder
		for name, want := range map[string]string{"roads": "2,2,5", "routes": "1,1,5"} {
			if got := sql(t, filepath.Join(folder, name+".geojson"), "SELECT count(*), sum(ST_IsValid(geometry)), max(score) FROM "+name); got != want {
				t.Errorf("%s, %s: got %q, want %s", placement, name, got, want)
			}
		}
	}
}

func TestAJobCanTurnTheRoadsLayerOff(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	solved(t, o)
	fixture.Write(t, dir, "job.yaml", "roads_layer: false\n"+fixture.Read(t, o.Input))
	if solved(t, o); exists(o.Out, "birch", "roads.geojson") || !exists(o.Out, "birch", "routes.geojson") {
		t.Error("the layer stays, or another went with it")
	}
}

func TestChangesSinceThePreviousRun(t *testing.T) {
	const degree = 6378137 * math.Pi / 180
	dir := t.TempDir()
	o := pipeline.Options{Input: filepath.Join(dir, "job.yaml"), Out: filepath.Join(dir, "out")}
	fixture.Write(t, dir, "job.yaml", "regions: [{source: lane.osm}]")
	school := func(lon string) { fixture.Write(t, dir, "lane.osm", strings.Replace(equatorRoad, "0.09", lon, 1)) }
	type change struct {
		Name, Kind string
		Moved      float64 `json:"moved_m"`
		Score      float64 `json:"score_change"`
	}
	expect := func(words string, want ...change) {
		t.Helper()
		solve(t, o)
		got := decode[struct{ Changes []change }](t, o.Out, "run.json").Changes
		if !slices.EqualFunc(got, want, func(a, b change) bool {
			return a.Name == b.Name && a.Kind == b.Kind && math.Abs(a.Moved-b.Moved) < 0.1 && math.Abs(a.Score-b.Score) < 0.1
		}) {
			t.Errorf("got %+v, want %+v", got, want)
		}
		if !strings.Contains(fixture.Read(t, o.Out, "summary.md"), words) || len(want) > 0 && !strings.Contains(fixture.Read(t, o.Out, "report.html"), words) {
			t.Errorf("the summary or the report lacks %q", words)
		}
	}
	school("0.09")
	expect("1 solved")
	expect("- None.")
	school("0.12")
	expect("moved 1.1 km, and its score rose by 1113 to 4453", change{"lane", "moved", 0.01 * degree, 0.01 * degree})
	school("x")
	expect("Newly failed", change{Name: "lane", Kind: "newly_failed"})
	expect("1 failed")
	school("0.06")
	o.Force = true // the lane has lost half its road
	expect("No longer fails", change{"lane", "recovered", 0.02 * degree, -0.02 * degree})
	fixture.Write(t, dir, "job.yaml", "sites: [{tags: {building: house}, setback: 9000}]\nregions: [{source: lane.osm}]")
	expect("lost all its candidates", change{Name: "lane", Kind: "lost_candidates"})
	fixture.Write(t, dir, "job.yaml", "regions: [{source: lane.osm}, {source: lane.osm}]")
	expect("New in this run", change{Name: "lane", Kind: "gained_candidates"}, change{Name: "lane", Kind: "added"})
	fixture.Write(t, dir, "job.yaml", "regions: [{source: lane.osm}]")
	expect("No longer in the job", change{Name: "lane", Kind: "dropped"})
}

func TestNamesStayTextInTheSummary(t *testing.T) {
	names := []string{
		"<script>alert(1)</script>", "a | b", "[x](y) ![z](w)", "**bold** _it_ `code` ~~no~~", "&amp; \\", "https://example.com www.example.com",
		"me@example.com", "北京市", "القاهرة",
	}
	_, o := townJob(t, fixture.Town{Districts: names, Blocks: 4})
	solve(t, o)
	page, err := exec.Command(fixture.Tool(t, "cmark-gfm"), "--unsafe", "-e", "table", "-e", "autolink", "-e", "strikethrough", filepath.Join(o.Out, "summary.md")).Output()
	must(t, err)
	html := strings.ReplaceAll(string(page), "<!---->", "")
	for _, name := range names {
		if cell := "<td>" + strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace(name) + "</td>"; !strings.Contains(html, cell) {
			t.Errorf("no cell %s", cell)
		}
	}
	if strings.Count(html, "<a ") != strings.Count(html, `<a href="https://www.openstreetmap.org/?mlat=45.`) || strings.Contains(html, "<script") {
		t.Errorf("a name became a link or a script:\n%s", html)
	}
}

// sql returns the one row that GDAL answers to a query on a file.
func sql(t *testing.T, path, query string) string {
	t.Helper()
	text, err := exec.Command(fixture.Tool(t, "ogr2ogr"), "-f", "CSV", "/vsistdout/", path, "-dialect", "SQLite", "-sql", query).Output()
	must(t, err)
	_, row, _ := strings.Cut(strings.TrimSpace(strings.ReplaceAll(string(text), `"`, "")), "\n")
	return row
}

// lane returns a road along the equator between two longitudes, with a house at each of some others.
func lane(from, to float64, houses ...float64) string {
	text := fmt.Sprintf(`<osm version="0.6"><node id="1" lon="%g" lat="0"/><node id="2" lon="%g" lat="0"/>`, from, to)
	for i, lon := range houses {
		text += fmt.Sprintf(`<node id="%d" lon="%g" lat="0"><tag k="building" v="house"/></node>`, 10+i, lon)
	}
	return text + `<way id="7"><nd ref="1"/><nd ref="2"/><tag k="highway" v="tertiary"/></way></osm>`
}

// laneJob returns the options of a job with some keys, whose one region is a lane.
func laneJob(t *testing.T, keys, lane string) (dir string, o pipeline.Options) {
	t.Helper()
	dir = t.TempDir()
	fixture.Write(t, dir, "lane.osm", lane)
	return dir, pipeline.Options{Input: fixture.Write(t, dir, "job.yaml", keys+"\nregions: [{source: lane.osm}]\n"), Out: filepath.Join(dir, "out")}
}

// The center lies midway between two houses, and its plot beside it.
func TestPlotsAreValidAndOfTheirArea(t *testing.T) {
	for _, c := range []struct {
		west, east float64
		parts      string
	}{{9.95, 10.05, "1,1"}, {179.95, -179.95, "2,2"}, {179.9505, -179.9495, "2,2"}} {
		_, o := laneJob(t, "centers: 1\nplot: {area: 20000}", lane(c.west, c.east, c.west, c.east))
		for _, folder := range []string{solved(t, o)[0].Folder, o.Out} {
			got := sql(t, filepath.Join(folder, "plots.geojson"), `SELECT count(*), sum(ST_IsValid(geometry) AND ST_IsPolygonCCW(geometry)),
				abs(sum(ST_Area(geometry, 1)) - 20000) < 20, max(max(ST_MaxX(geometry), -ST_MinX(geometry))) <= 180, region, rank, area_m2 FROM plots`)
			if want := c.parts + ",1,1,lane,1,20000"; got != want {
				t.Errorf("from %g: got %s, want %s", c.west, got, want)
			}
		}
	}
}

// With one house at the lane's west end, score and haul both equal the distance from it.
func TestTheTradeoffLayer(t *testing.T) {
	const length = 6378137 * math.Pi / 180 / 10
	dir, o := laneJob(t, "centers: 1\ntradeoff: 3\nhaul: {max_mean: 4000}", lane(0, 0.1, 0))
	folder := solved(t, o)[0].Folder
	want := fmt.Sprintf("250 %.0f %.0f,1", (250+length)/2, length)
	for _, folder := range []string{folder, o.Out} {
		if got := sql(t, filepath.Join(folder, "tradeoff.geojson"), `SELECT group_concat(CAST(round(haul_limit_m) AS integer), ' '),
			max(abs(score - haul_limit_m) + abs(haul_mean_m - ST_Distance(geometry, MakePoint(0, 0, 4326), 1))) < 0.1 FROM tradeoff`); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	r := decode[struct {
		Regions []struct {
			Tradeoff []struct{ Score float64 }
			Least    float64 `json:"least_haul_mean_m"`
			Limit    float64 `json:"haul_limit_m"`
		}
	}](t, o.Out, "run.json").Regions[0]
	if len(r.Tradeoff) != 3 || math.Abs(r.Least-250) > 0.1 || r.Limit != 4000 {
		t.Errorf("run.json has %+v", r)
	}
	for _, name := range []string{"summary.md", "report.html"} {
		for _, want := range []string{"At center 1, giving up 64% of the score cuts the mean haul by 64%.", "limited to 4 km.", "1 point."} {
			if !strings.Contains(fixture.Read(t, o.Out, name), want) {
				t.Errorf("%s lacks %q", name, want)
			}
		}
	}
	if !strings.Contains(fixture.Read(t, o.Out, "report.html"), "Haul too long") {
		t.Error("the limit has no row among the removed road")
	}
	if exists(folder, "plots.geojson") || exists(o.Out, "plots.geojson") {
		t.Error("a job without plots has their layer")
	}
	fixture.Write(t, dir, "job.yaml", "tradeoff: 0\nhaul: {}\nregions: [{source: lane.osm}]\n")
	if solved(t, o); exists(folder, "tradeoff.geojson") || exists(o.Out, "tradeoff.geojson") {
		t.Error("the layer stays after its key was turned off")
	}
}

func TestNoCandidateNamesTheLimit(t *testing.T) {
	_, o := laneJob(t, "min_score: 20000", lane(0, 0.1, 0))
	warnings := strings.Join(solve(t, o)[0].Warnings, "\n")
	if !regexp.MustCompile(`no candidate: .* --set min_score=11000$`).MatchString(warnings) {
		t.Errorf("want the limit and the best score, 11,132, in:\n%s", warnings)
	}
	if !strings.Contains(fixture.Read(t, o.Out, "report.html"), "the least score is 11,000 instead of 20,000") {
		t.Error("the report does not name the limit beside the region's map")
	}
}

// The center stays at the lane's east end. A second house, west of the first, adds half their distance to its haul.
func TestAChangeOfHaulAloneIsAChange(t *testing.T) {
	dir, o := laneJob(t, "haul: {}", lane(0, 0.1, 0.02))
	solved(t, o)
	fixture.Write(t, dir, "lane.osm", lane(0, 0.1, 0.02, 0))
	solved(t, o)
	got := decode[struct {
		Changes []struct {
			Kind string
			Haul float64 `json:"haul_mean_change_m"`
		}
	}](t, o.Out, "run.json").Changes
	if len(got) != 1 || got[0].Kind != "haul_changed" || math.Abs(got[0].Haul-6378137*math.Pi/180/100) > 0.1 {
		t.Errorf("changes: %+v", got)
	}
	if want := "stayed, and its score is unchanged. Its mean haul rose by 1.1 km to 10.0 km and rose by 1.7 min to 15 min."; !strings.Contains(fixture.Read(t, o.Out, "summary.md"), want) {
		t.Errorf("the summary lacks %q", want)
	}
}
