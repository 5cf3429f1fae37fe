package pipeline_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// A hamlet is a point of a made-up census.
type hamlet struct {
	at       orb.Point
	all, old float64
}

// hamlets writes people.csv, with points in and around a town of two districts.
func hamlets(t *testing.T, dir string, seed uint64) (all []hamlet) {
	r, text := rand.New(rand.NewPCG(seed, 3)), "lon,lat,Pop,Over 65\n"
	for range 400 {
		h := hamlet{orb.Point{math.Round(9.95e6+0.22e6*r.Float64()) / 1e6, math.Round(44.96e6+0.13e6*r.Float64()) / 1e6}, float64(5 + r.IntN(90)), float64(r.IntN(6))}
		all, text = append(all, h), text+fmt.Sprintf("%f,%f,%g,%g\n", h.at[0], h.at[1], h.all, h.old)
	}
	fixture.Write(t, dir, "people.csv", text)
	return all
}

// countNear adds up the hamlets that are within a radius of any of some places.
func countNear(hamlets []hamlet, radius float64, places ...orb.Point) (all, old float64) {
	for _, h := range hamlets {
		if slices.ContainsFunc(places, func(p orb.Point) bool { return geo.Distance(p, h.at) <= radius }) {
			all, old = all+h.all, old+h.old
		}
	}
	return all, old
}

type placed struct {
	Geometry   struct{ Coordinates orb.Point }
	Properties map[string]any
}

func placesIn(t *testing.T, elem ...string) []placed {
	t.Helper()
	places := decode[struct{ Features []placed }](t, elem...).Features
	if len(places) == 0 {
		t.Fatal(filepath.Join(elem...), "is empty")
	}
	return places
}

func wantRings(t *testing.T, got map[string]any, census []hamlet, places ...orb.Point) {
	t.Helper()
	for _, radius := range []float64{1000, 3000} {
		all, old := countNear(census, radius, places...)
		if name := fmt.Sprintf("people_%gm", radius); got[name] != all || got[name+"_over_65"] != old {
			t.Errorf("%s at %v is %v with %v old, want %v with %v", name, places, got[name], got[name+"_over_65"], all, old)
		}
	}
}

const fromHamlets = "people: {from: {file: people.csv, amount: pop, groups: [over 65]}}\n"

func TestRingsAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(2) {
		dir := t.TempDir()
		fixture.Town{Districts: []string{"Alder", "Birch"}, Seed: seed}.Write(t, dir, "town.osm")
		census, out := hamlets(t, dir, seed), filepath.Join(dir, "out")
		job := fixture.Write(t, dir, "job.yaml", fromHamlets+"haul: {}\ncenters: 3\nregions: [{source: town.osm, split: {admin_level: 8}}]\n")
		solved(t, pipeline.Options{Input: job, Out: out})
		for _, file := range []string{"centers.geojson", "tradeoff.geojson"} {
			for _, c := range placesIn(t, out, file) {
				wantRings(t, c.Properties, census, c.Geometry.Coordinates)
			}
		}
		before := fixture.Read(t, out, "centers.csv")
		if solved(t, pipeline.Options{Input: job, Out: out, GeoPackage: true}); fixture.Read(t, out, "centers.csv") != before {
			t.Error("the centers changed when they were read back")
		}

		// From here on only the stored graphs are used. Every 25 m of Alder's road is compared with its center.
		least, bestScore := math.Inf(1), map[float64]float64{}
		type road struct {
			Geometry struct{ Coordinates orb.LineString }
		}
		for _, r := range decode[struct{ Features []road }](t, out, "alder", "roads.geojson").Features {
			for at := 0.0; at < geo.Length(r.Geometry.Coordinates); at += 25 {
				count, _ := countNear(census, 1000, geo.Along(r.Geometry.Coordinates, at))
				least = min(least, count)
			}
		}
		for set, most := range map[string]float64{"objective=fewest_people": least, fmt.Sprint("people.max=", least): least, fmt.Sprint("people.max=", least+150): least + 150} {
			again := t.TempDir()
			solve(t, pipeline.Options{Input: out, Out: again, Set: []string{set}})
			c := placesIn(t, again, "alder", "centers.geojson")[0]
			wantRings(t, c.Properties, census, c.Geometry.Coordinates)
			if c.Properties["people_1000m"].(float64) > most {
				t.Errorf("%s: the center has %v people, but some road has %v", set, c.Properties["people_1000m"], least)
			}
			bestScore[most] = max(bestScore[most], c.Properties["score"].(float64))
		}
		if bestScore[least+150] <= bestScore[least] {
			t.Errorf("a looser limit gains nothing: %v", bestScore)
		}
	}
}

func TestAnAssessedPointHasItsOwnRings(t *testing.T) {
	dir, out := t.TempDir(), t.TempDir()
	fixture.Town{Districts: []string{"Alder", "Birch"}}.Write(t, dir, "town.osm")
	census := hamlets(t, dir, 1)
	fixture.Write(t, dir, "places.csv", "name,lon,lat\nfield,10.025,45.025\nbeyond the last road,10.03,44.985\nfar away,10.03,44.9\n")
	job := fixture.Write(t, dir, "job.yaml", fromHamlets+"assess: [{file: places.csv}]\nregions: [{source: town.osm, split: {admin_level: 8}}]\n")
	solved(t, pipeline.Options{Input: job, Out: out})
	places := placesIn(t, out, "assessed.geojson")
	for _, p := range places {
		if p.Properties["name"] != "far away" {
			wantRings(t, p.Properties, census, p.Geometry.Coordinates)
		} else if count := p.Properties["people_1000m"]; count != nil {
			t.Errorf("a place 11 km from any road has the count %v", count)
		}
	}
	if len(places) != 3 {
		t.Errorf("%d places, want 3", len(places))
	}
}

func TestAPlanCountsNobodyTwice(t *testing.T) {
	dir := t.TempDir()
	fixture.Town{}.Write(t, dir, "town.osm")
	census, out := hamlets(t, dir, 1), filepath.Join(dir, "out")
	job := fixture.Write(t, dir, "job.yaml", fromHamlets+"haul: {}\nobjective: least_haul\nfacilities: {new: 3}\nregions: [{source: town.osm}]\n")
	for range 2 { // the second run reads the plan back
		solved(t, pipeline.Options{Input: job, Out: out})
		var places []orb.Point
		sum := 0.0
		for _, c := range placesIn(t, out, "centers.geojson") {
			places, sum = append(places, c.Geometry.Coordinates), sum+c.Properties["people_3000m"].(float64)
		}
		plan := plansOf(t, out)[0]
		if wantRings(t, plan, census, places...); plan["people_3000m"].(float64) >= sum {
			t.Error("the rings do not overlap, so the test shows nothing")
		}
	}
}

// houseRoad writes a road that runs 5 km east from a house, and returns the position so many metres along it. If cut, the
// road goes on to a node that the map lacks.
func houseRoad(t *testing.T, dir string, cut bool) func(metres float64) orb.Point {
	at := func(metres float64) orb.Point { return orb.Point{10 + metres/111_319.49, 0} }
	beyond := map[bool]string{true: `<nd ref="9"/>`}[cut]
	fixture.Write(t, dir, "map.osm", fmt.Sprintf(`<osm version="0.6"><node id="1" lon="10" lat="0"><tag k="building" v="house"/></node><node id="2" lon="%.7f" lat="0"/>
		<way id="1"><nd ref="1"/><nd ref="2"/>%s<tag k="highway" v="unclassified"/></way></osm>`, at(5000)[0], beyond))
	return at
}

func TestLimitsOnPeopleFollowByArithmetic(t *testing.T) {
	const wide = "9.9,-0.1,0\n10.1,0.1,0\n"
	for _, c := range []struct {
		name, keys string
		cut        bool
		// The file has these rows, and one person at the road's end.
		rows string
		// The center lies so far along the road, and the places at 500 m and 4500 m fail or pass.
		at    float64
		fails [2]bool
	}{
		{"0 means nobody", "people: {from: {file: p.csv, amount: n}, max: 0}", false, wide, 4000, [2]bool{false, true}},
		{"a count may equal the limit", "people: {from: {file: p.csv, amount: n}, max: 1}", false, wide, 5000, [2]bool{}},
		{"a home beyond the file", "people: {from: {file: p.csv, amount: n}, max: 1}", false, "10.001,-0.1,0\n10.1,0.1,0\n", 5000, [2]bool{true, false}},
		{"the data edge", "data_edge: 0.01\npeople: {from: {file: p.csv, amount: n}, max: 9}", true, wide, 4000, [2]bool{false, true}},
		{"the data edge never wins", "data_edge: 0.01\nobjective: fewest_people", true, wide, 4000, [2]bool{}},
		{"the first ring limits", "people: {from: {file: p.csv, amount: n}, max: 0, within: [1 mi, 100]}", false, wide, 5000 - 1609.344, [2]bool{false, true}},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir, out := t.TempDir(), t.TempDir()
			at := houseRoad(t, dir, c.cut)
			fixture.Write(t, dir, "p.csv", fmt.Sprintf("lon,lat,n\n%s%.7f,0,1\n", c.rows, at(5000)[0]))
			fixture.Write(t, dir, "a.csv", fmt.Sprintf("lon,lat\n%.7f,0\n%.7f,0\n", at(500)[0], at(4500)[0]))
			job := fixture.Write(t, dir, "job.yaml", c.keys+"\nassess: [{file: a.csv}]\nregions: [{source: map.osm}]\n")
			solved(t, pipeline.Options{Input: job, Out: out})
			center := placesIn(t, out, "centers.geojson")[0]
			if geo.Distance(center.Geometry.Coordinates, at(c.at)) > 0.2 || center.Properties["people_incomplete"] != false {
				t.Errorf("the center is %v, want one at %v", center, at(c.at))
			}
			for i, row := range properties(t, out, "assessed.geojson") {
				if agrees("fails", row["fails"], "people") != c.fails[i] || c.cut && row["people_incomplete"] != (i == 1) {
					t.Errorf("place %d is %v", i, row)
				}
			}
		})
	}
}

func TestAdviceEasesTheLimitOnPeople(t *testing.T) {
	dir := t.TempDir()
	houseRoad(t, dir, false)
	fixture.Write(t, dir, "p.csv", "lon,lat,n\n9.9,-0.1,0\n10.1,0.1,0\n10.02,0,7\n")
	job := fixture.Write(t, dir, "job.yaml", "people: {from: {file: p.csv, amount: n}, within: 4 km, max: 0}\nregions: [{source: map.osm}]\n")
	out := t.TempDir()
	solve(t, pipeline.Options{Input: job, Out: out})
	const want = "if the number of people within 4 km may be 7 instead of 0. To try that, add --set people.max=7"
	if run := fixture.Read(t, out, "run.json"); !strings.Contains(run, want) || !strings.Contains(run, `"rule": "people"`) {
		t.Errorf("%s lacks %q", run, want)
	}
}

func TestMistakesInPeople(t *testing.T) {
	const good, from = "lon,lat,n,g\n10,0,5,1\n", "from: {file: p.csv, amount: n, groups: [g]}"
	for _, c := range []struct{ keys, file, want string }{
		{"from: {file: p.csv, amount: pop}", good, `p.csv: no column is named "pop"`},
		{from, "lon,lat,n\n10,0,5\n", `no column is named "g"`},
		{from, "lon,lat,n,g\n10,0,many,1\n", `p.csv:2: the amount "n" must be a number`},
		{from, "lon,lat,n,g\n10,0,5,-1\n", `the group "g" must be a number, 0 or more`},
		{from, "lon,lat,n,g\n10,0,5,6\n", `the group "g" is 6, which is larger than the total of 5`},
		{from, "lon,lat,n,g\n10,0,5,\n", `the group "g" is blank in every feature`},
		{from, "lon,lat,n,g\n", "gives no feature"},
		{from, "lon,lat,n,g\n0,10,5,1\n", "none of it lies within 5 km of the roads of map.osm"},
		{from, "n,g,WKT\n5,1,\"LINESTRING(10 0,10.1 0)\"\n", "it is a line"},
		{"within: [0]", good, "people.within[1] is 0 m; give a radius from 1 m to 50 km"},
		{"within: [1 km, 51 km]", good, "people.within[2] is 51000 m"},
		{"within: [1 km, 1000]", good, "as an earlier radius is"},
		{"within: []", good, "lists 0 radii"},
		{"within: [1, 2, 3, 4, 5, 6]", good, "lists 6 radii; give 1 to 5"},
		{"max: -1", good, "people.max is -1"},
		{"from: {groups: [g]}", good, "add file and amount"},
		{"from: {file: p.csv, amount: n, groups: [a b, A-B]}", good, "would end in _a_b"},
		{"from: {file: p.csv, amount: n, groups: ['%']}", good, "cannot end a property's name"},
		{"from: {file: p.csv, amount: n, groups: [" + strings.Repeat("g,", 21) + "]}", good, "give at most 20"},
	} {
		dir := t.TempDir()
		houseRoad(t, dir, false)
		fixture.Write(t, dir, "p.csv", c.file)
		job := fixture.Write(t, dir, "job.yaml", "people: {"+c.keys+"}\nregions: [{source: map.osm}]\n")
		regions, err := pipeline.Solve(t.Context(), pipeline.Options{Input: job, Out: t.TempDir()})
		said := fmt.Sprint(err)
		for _, r := range regions {
			said += r.Error
		}
		if !strings.Contains(said, c.want) {
			t.Errorf("%s: got %q, want %q", c.keys, said, c.want)
		}
	}
}

func TestARastersCellsAreAreas(t *testing.T) {
	fixture.Tool(t, "gdalinfo")
	dir, out := t.TempDir(), t.TempDir()
	at := houseRoad(t, dir, false)
	// The road ends where a cell of 0.1° with 10,000 people begins. The house lies in an empty cell.
	fixture.Write(t, dir, "p.asc", fmt.Sprintf("ncols 2\nnrows 1\nxllcorner %.7f\nyllcorner -0.05\ncellsize 0.1\n0 10000\n", at(5000)[0]-0.1))
	job := fixture.Write(t, dir, "job.yaml", "people: {from: {raster: p.asc, crs: 'EPSG:4326'}, within: [1 km, 6 km]}\nregions: [{source: map.osm}]\n")
	solved(t, pipeline.Options{Input: job, Out: out})
	want := map[string]any{"people_1000m": 10000 * (math.Pi * 1e6 / 2) / (11_131.949 * 11_057.427), "people_6000m_incomplete": false}
	compareRows(t, properties(t, out, "centers.geojson")[:1], []map[string]any{want})
}

// GDAL draws each ring as a polygon in a projection about its center, and cuts the census areas with it.
func TestRingsAgreeWithGDAL(t *testing.T) {
	file, out := fixture.Path(t, "data", "gis", "helsinki_population_grid_2020.gpkg"), t.TempDir()
	solved(t, pipeline.Options{
		Input: fixture.Path(t, "data", "osm", "helsinki.osm.pbf"), Out: out, Centers: 2,
		Set: []string{fmt.Sprintf("people={from: {file: %q, amount: population}, within: [300, 1000]}", file), "spacing=100", "sites.home.setback=0", "sites.school.setback=0"},
	})
	for _, center := range placesIn(t, out, "centers.geojson") {
		at, local := center.Geometry.Coordinates, filepath.Join(t.TempDir(), "local.gpkg")
		system := fmt.Sprintf("+proj=aeqd +ellps=WGS84 +lon_0=%.7f +lat_0=%.7f", at[0], at[1])
		must(t, exec.Command(fixture.Tool(t, "ogr2ogr"), "-t_srs", system, "-nln", "areas", "-lco", "GEOMETRY_NAME=g", local, file).Run())
		for _, radius := range []int{300, 1000} {
			query := fmt.Sprintf("SELECT total(population * ST_Area(ST_Intersection(g, ST_Buffer(MakePoint(0, 0, ST_SRID(g)), %d, 200))) / ST_Area(g)) AS n FROM areas", radius)
			text, err := exec.Command(fixture.Tool(t, "ogrinfo"), "-q", "-dialect", "SQLite", "-sql", query, local).Output()
			must(t, err)
			var want float64
			_, number, _ := strings.Cut(string(text), "= ")
			_, err = fmt.Sscan(number, &want)
			if got := center.Properties[fmt.Sprintf("people_%dm", radius)].(float64); err != nil || math.Abs(got-want) > 0.001*want {
				t.Errorf("%v within %d m of %v, but GDAL says %s", got, radius, at, text)
			}
		}
	}
}

func TestARegionCountsItsOwnPeople(t *testing.T) {
	dir, o := townJob(t, fixture.Town{Districts: []string{"Alder", "Birch"}})
	type counted struct{ Amount float64 }
	type region struct {
		Graph struct{ People, Demand counted }
	}
	graphs := func(set ...string) []region {
		o.Set = set
		solved(t, o)
		return decode[struct{ Regions []region }](t, o.Out, "run.json").Regions
	}
	for _, r := range graphs("haul={}", "people={}") {
		if r.Graph.People != r.Graph.Demand || r.Graph.People.Amount == 0 {
			t.Errorf("the homes are not those of haul: %v", r)
		}
	}
	// The districts meet at 10.056°E, so a quarter of this area lies in the first.
	file := fixture.Write(t, dir, "p.csv", "n,WKT\n1000,\"POLYGON((10.046 45,10.086 45,10.086 45.02,10.046 45.02,10.046 45))\"\n")
	for i, r := range graphs(fmt.Sprintf("people.from={file: %q, amount: n}", file)) {
		if want := []float64{250, 750}[i]; math.Abs(r.Graph.People.Amount-want) > 0.1 {
			t.Errorf("district %d has %v people, want %v", i+1, r.Graph.People.Amount, want)
		}
	}
}

func TestAFileOfPeopleMayCross180Degrees(t *testing.T) {
	dir, out := t.TempDir(), t.TempDir()
	// The file's extent is the 0.1° around 180°, and so leaves out the house.
	fixture.Write(t, dir, "map.osm", `<osm version="0.6"><node id="1" lon="179.94" lat="0"><tag k="building" v="house"/></node><node id="2" lon="-179.99" lat="0"/>
		<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="unclassified"/></way></osm>`)
	fixture.Write(t, dir, "p.csv", "n,WKT\n10000,\"POLYGON((179.95 -0.05,-179.95 -0.05,-179.95 0.05,179.95 0.05,179.95 -0.05))\"\n")
	job := fixture.Write(t, dir, "job.yaml", "people: {from: {file: p.csv, amount: n}, within: [3 km, 9 km]}\nregions: [{source: map.osm}]\n")
	solved(t, pipeline.Options{Input: job, Out: out})
	want := map[string]any{"people_3000m": 10000 * math.Pi * 9e6 / (11_131.949 * 11_057.427), "people_incomplete": false, "people_9000m_incomplete": true}
	compareRows(t, properties(t, out, "centers.geojson")[:1], []map[string]any{want})
}
