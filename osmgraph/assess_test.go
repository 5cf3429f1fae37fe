package osmgraph_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/shape"
)

func assessed(t *testing.T, m *region.Maker, area *shape.Area, goal decide.Goal, shapes ...orb.Geometry) []decide.Assessment {
	t.Helper()
	var parcels []osmgraph.Parcel
	for i, shape := range shapes {
		parcels = append(parcels, osmgraph.Parcel{ID: i, Shape: shape})
	}
	g, err := m.Region(t.Context(), "test", area, region.DivideParcels(parcels, []*shape.Area{area})[0])
	must(t, err)
	return searchOf(t, reread(t, g), goal).Assessed
}

func (s *sketch) field(west, south, east, north float64) orb.Polygon {
	return orb.Polygon{{s.at(west, south), s.at(east, south), s.at(east, north), s.at(west, north), s.at(west, south)}}
}

func TestAssessingGivenPlaces(t *testing.T) {
	s := &scene{sketch: newSketch(), rules: plainRules()}
	s.line("highway=motorway", 0, -500, 0, 0)
	s.road(0, 0, 6000, 0)
	s.line("highway=service,access=private", 6000, 0, 7000, 0)
	s.home(0, 30)
	s.rectangle("building=house", 4000, 40, 4020, 60)
	s.rectangle("natural=water", 2000, 480, 2020, 500)
	s.rectangle("leisure=park", 2500, -3000, 3500, -200)
	s.rules.Exclude = append(s.rules.Exclude, rule.Rule{Name: "park", Tags: rule.Tags{"leisure": {"park"}}}, rule.Rule{Name: "shed", Tags: rule.Tags{"building": {"shed"}}, PlotOnly: true})
	s.rectangle("building=shed", 3950, 40, 3960, 50)
	s.rules.Sites[homes].Setback, s.rules.Truck = 250, &osmgraph.Truck{}
	s.rules.Roads.Main, s.rules.Measured, s.rules.Haul = []string{"motorway"}, toMainRoad, &rule.Haul{MinServed: 0.5}
	cases := []struct {
		shape             orb.Geometry
		score, gap, below float64
		fails             string
	}{
		// The candidates run from 248 to 3753 and from 4267 to 5500, and the score falls to 0 at 4000.
		{s.at(1000, 70), 1030, 70, (1000 - 248.2) + (3753.2 - 3010) + (4990 - 4266.8), ""},
		{s.field(3900, 20, 4100, 120), 4030, 70, -1, ""},
		{s.field(3500, 20, 4010, 120), 285, 70, -1, "setback:home"},
		{s.field(1000, 100, 3000, 900), 2030, 500, -1, "exclude:water"},
		{s.field(2900, -900, 3100, -700), 1040, 800, -1, "exclude:park"},
		{orb.LineString{s.at(100, 100), s.at(1900, 100)}, 1030, 100, -1, "setback:home"},
		{s.at(5800, 10), 1840, 10, -1, "main_road"},
		{s.at(6500, 0), 2040, 500, -1, "main_road"},
	}
	var shapes []orb.Geometry
	for _, c := range cases {
		shapes = append(shapes, c.shape)
	}
	m := cover(t, s.open(t, s.rules), nil)
	for i, a := range assessed(t, m, nil, decide.Goal{All: limits{MaxMainRoad: 5500}.all()}, shapes...) {
		c := cases[i]
		within(t, fmt.Sprint("score ", i), a.Score, c.score, 20+tolerance) // the house joins somewhere along its front
		within(t, fmt.Sprint("gap ", i), a.Gap, c.gap, tolerance)
		if got := strings.Join(a.Fails, ","); got != c.fails {
			t.Errorf("parcel %d fails %q, want %q", i, got, c.fails)
		}
		if c.below >= 0 {
			within(t, "the percentile", a.Percentile, 100*c.below/(3753.2-248.2+5500-4266.8), 0.5)
		}
	}
	late := assessed(t, m, s.box(-100, -100, 4500, 100), decide.Goal{All: limits{MinScore: 1200, MaxMean: 2400}.all()}, s.at(1000, 70), s.at(5400, 10), s.at(4490, 10))
	if !slices.Equal(late[0].Fails, []string{"min_score"}) || !slices.Equal(late[2].Fails, []string{"min_score", "haul"}) {
		t.Errorf("got %q and %q", late[0].Fails, late[2].Fails)
	}
	if out := late[1]; !out.Outside || len(out.Fails) > 0 || !math.IsInf(out.Percentile, 1) || !math.IsInf(figureAmong(t, out.Measures, "haul_mean_m"), 1) ||
		math.Abs(figureAmong(t, out.Measures, "main_road_m")-5400) > tolerance {
		t.Errorf("outside the region: %+v", out)
	}
}

func TestAssessmentsOnRandomMaps(t *testing.T) {
	for seed := range fixture.Rounds(6) {
		r := rand.New(rand.NewPCG(seed, 4))
		w := newHaulTown(r, 12, int(seed/2%2), seed != 4)
		w.rules.Haul.Scope, w.rules.Haul.MinServed = rule.WholeSource, 0
		usable, most := w.usable(), driven(5000, 35)[w.by]
		var shapes []orb.Geometry
		var places []townSite
		for range []int{40, 300}[seed%2] { // above 256, haul is measured in another way
			p := w.snap(townSize*r.Float64(), townSize*r.Float64())
			shapes, places = append(shapes, w.at(p[0], p[1])), append(places, usable.join(townSite{at: p, gap: math.Inf(1)}))
		}
		var sampled []float64
		w.sample(func(at spot, score float64) {
			if got := w.measure(at, everywhere); !math.IsInf(got.toMain, 1) && got.mean[w.by] <= most && w.lanes[at.segment].network >= 0 {
				sampled = append(sampled, score)
			}
		})
		slices.Sort(sampled)
		for i, a := range assessed(t, cover(t, w.open(t, w.rules), w.coverage), nil, decide.Goal{All: limits{MaxMainRoad: 1e9, MaxMean: most}.in(w.by)}, shapes...) {
			p, want := places[i], math.Inf(1)
			s, d := w.segments[p.segment], w.distances(townSite{segment: p.segment, fraction: p.fraction})
			near := false
			for _, site := range w.sites {
				on := w.segments[site.segment]
				distance := min(d[on.a]+site.fraction*w.length(on), d[on.b]+(1-site.fraction)*w.length(on))
				if on == s {
					distance = min(distance, math.Abs(site.fraction-p.fraction)*w.length(s))
				}
				if want = min(want, (distance+site.gap)/site.sensitivity); apart(site.at, p.at) < site.setback {
					near = true
				}
			}
			within(t, "the gap", a.Gap, p.gap, tolerance)
			haul := w.measure(spot{p.segment, p.fraction}, everywhere)
			agrees(t, a.Measures, haul)
			if over := haul.mean[w.by]/most - 1; slices.Contains(a.Fails, "haul") != (over > 0) && math.Abs(over) > 0.001 {
				t.Errorf("seed %d: parcel %d has a haul of %g and fails %q", seed, i, haul.mean, a.Fails)
			}
			if failed := slices.ContainsFunc(a.Fails, func(f string) bool { return strings.HasPrefix(f, "setback:") }); failed != near {
				t.Errorf("seed %d: parcel %d fails %q", seed, i, a.Fails)
			}
			if math.IsInf(want, 1) != (a.Site == nil) {
				t.Fatalf("seed %d: parcel %d has the site %v and should score %g", seed, i, a.Site, want)
			}
			if a.Site == nil {
				continue
			}
			within(t, "the score", a.Score, want, tolerance)
			rank, _ := slices.BinarySearch(sampled, want)
			within(t, "the percentile", a.Percentile, 100*float64(rank)/float64(len(sampled)), 0.5)
		}
	}
}

func TestClearancesOnRandomMaps(t *testing.T) {
	for seed := range fixture.Rounds(8) {
		r := rand.New(rand.NewPCG(seed, 6))
		w := newTown(r)
		w.rules.PlotArea = float64(seed%2) * 5000
		wells := rule.Rule{Name: "well", UserFile: rule.UserFile{File: "wells.csv"}, Setback: 50}
		objects := map[string][][2]float64{}
		for range 3 {
			p := [2]float64{12_000*r.Float64() - 6000, 12_000 * r.Float64()}
			wells.Features, objects["exclude:well"] = append(wells.Features, rule.Feature{Geometry: w.at(p[0], p[1])}), append(objects["exclude:well"], p)
		}
		w.rules.Exclude = []rule.Rule{wells}
		for _, site := range w.sites {
			if k := slices.IndexFunc(w.rules.Sites, func(r rule.Rule) bool { return r.Sensitivity == site.sensitivity }); site.at != [2]float64{} {
				objects[fmt.Sprint("setback:class", k)] = append(objects[fmt.Sprint("setback:class", k)], site.at)
			}
		}
		o := searchOf(t, reread(t, regionOf(t, cover(t, w.open(t, w.rules), w.coverage), w.box(0, 0, 2000, 2000))), decide.Goal{Centers: 4, Spacing: 500})
		for _, c := range o.Centers {
			middle, radius := c.Point, 0.0
			if c.Plot != nil {
				middle, radius = c.Plot.Middle, c.Plot.Radius
			}
			x, y := w.xy(middle)
			for reason, points := range objects {
				want := math.Inf(1)
				for _, p := range points {
					want = min(want, apart(p, [2]float64{x, y})-radius)
				}
				i := slices.IndexFunc(c.Clearances, func(c osmgraph.Clearance) bool { return c.Reason == reason })
				if (i >= 0) != (want <= osmgraph.ClearanceRange) {
					t.Fatalf("seed %d: %s is %g m away, and the clearances are %v", seed, reason, want, c.Clearances)
				}
				if i >= 0 {
					within(t, "a clearance", c.Clearances[i].Distance, want, tolerance)
					within(t, "its line", geo.Distance(c.Clearances[i].From, c.Clearances[i].To), want, tolerance)
				}
			}
		}
	}
}

func TestBackdrop(t *testing.T) {
	s := countryRoad()
	s.rules.Exclude = nil
	s.line("natural=coastline", 0, -900, 5000, -900)
	s.rectangle("natural=water", 100, 100, 900, 900)
	s.line("waterway=river", 900, 500, 3000, 500)
	s.line("highway=motorway", 0, 0, 0, 1500)
	s.node("place=village,name=Alder", 10, 10)
	s.node("place=town,name=Far Away", 90_000, 0)
	var got []string
	for _, f := range reread(t, regionOf(t, cover(t, s.open(t, s.rules), nil), nil)).Backdrop() {
		got = append(got, fmt.Sprint(f.Kind, f.Name, f.Shape.Dimensions()))
	}
	if want := []string{"villageAlder0", "coast1", "water2", "river1", "main_road1"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAPlaceInTheSeaFails(t *testing.T) {
	s := countryRoad()
	s.rules.Exclude = []rule.Rule{{Name: "sea", Tags: rule.Tags{"natural": {"coastline"}}, Setback: 100}}
	// The land lies to the north, with a sharp cape that points south at x = 2000.
	s.line("natural=coastline", -3000, -500, 1900, -500, 2000, -3000)
	s.line("natural=coastline", 2000, -3000, 2100, -500, 8000, -500)
	places := map[[2]float64]bool{{0, -2000}: true, {1000, -4000}: true, {3000, -4000}: true, {2000, 900}: false, {500, -200}: false, {12_000, -900}: false}
	m := cover(t, s.open(t, s.rules), nil)
	for at, want := range places {
		if got := assessed(t, m, nil, decide.Goal{}, s.at(at[0], at[1]))[0].Fails; slices.Contains(got, "exclude:sea") != want {
			t.Errorf("the place at %v fails %q", at, got)
		}
	}
}
