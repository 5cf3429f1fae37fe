package osmgraph_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/rule"
)

// farmland is a road from x = 0 to 6000 with a home at its start, under rules with a plot of 2 ha.
func farmland(origin orb.Point) *scene {
	s := &scene{sketch: newSketch(), rules: plainRules()}
	s.origin = origin
	s.road(0, 0, 6000, 0)
	s.home(0, 0)
	s.rules.PlotArea, s.rules.Sites[homes].Setback = 20_000, 250
	s.rules.Exclude = append(s.rules.Exclude,
		rule.Rule{Name: "shed", Tags: rule.Tags{"building": {"*"}}, PlotOnly: true, Optional: true},
		rule.Rule{Name: "cliff", Tags: rule.Tags{"natural": {"cliff"}}, PlotOnly: true, Optional: true},
		rule.Rule{Name: "power", Tags: rule.Tags{"power": {"line"}}, Setback: 15, PlotOnly: true, Optional: true})
	return s
}

func TestAnAreaIsJudgedByItsFreeLand(t *testing.T) {
	const disc = math.Pi * 250 * 250
	cases := map[string]struct {
		draw  func(s *scene) orb.Geometry
		free  float64
		own   int
		fails string
	}{
		"too small":          {func(s *scene) orb.Geometry { return s.field(2000, 10, 2010, 20) }, 100, 0, "plot"},
		"just within 1%":     {func(s *scene) orb.Geometry { return s.field(2000, 10, 2199, 110) }, 19_900, 0, ""},
		"a corner near home": {func(s *scene) orb.Geometry { return s.field(0, 0.1, 800, 400.1) }, 320_000 - disc/4, 0, ""},
		"all near a home":    {func(s *scene) orb.Geometry { return s.field(10, 10, 160, 160) }, 0, 0, "setback:home,plot"},
		"halved by a line along the parallels": {func(s *scene) orb.Geometry {
			s.line("power=line", 1900, 93, 2300, 93)
			return s.field(2000, 10, 2200, 200)
		}, 200 * 92, 0, "exclude:power,plot"},
		"divided by a cliff": {func(s *scene) orb.Geometry {
			s.line("natural=cliff", 1990, 0.5, 2190, 200.5)
			return s.field(2000, 10.5, 2180, 190.5)
		}, 180 * 180 / 2, 0, "exclude:cliff,plot"},
		"not divided by a cliff that ends in it": {func(s *scene) orb.Geometry {
			s.line("natural=cliff", 1990, 101, 2150, 101)
			return s.field(2000, 10, 2180, 190)
		}, 180 * 180, 0, ""},
		"two fields apart": {func(s *scene) orb.Geometry {
			return orb.MultiPolygon{s.field(2000, 10, 2100, 160), s.field(2500, 900, 2600, 1000)}
		}, 15_000, 0, "plot"},
		"two fields that share a side": {func(s *scene) orb.Geometry {
			return orb.MultiPolygon{s.field(2000, 10, 2100, 160), s.field(2000, 160, 2100, 260)}
		}, 25_000, 0, ""},
		"a thin strip beside a lake": {func(s *scene) orb.Geometry {
			s.rectangle("natural=water", 1900, 14, 3100, 1100)
			return s.field(2000, 10, 3000, 1000)
		}, 4000, 0, "exclude:water,plot"},
		"its own house and shed": {func(s *scene) orb.Geometry {
			s.rectangle("building=house", 2050, 50, 2060, 60)
			s.rectangle("building=shed", 2100, 50, 2150, 100)
			return s.field(2000, 10, 2200, 110)
		}, 20_000, 2, ""},
		"a neighbour's house too": {func(s *scene) orb.Geometry {
			s.home(2400, 200)
			s.home(2000, -0.1)
			return s.field(2000, 0, 2800, 400)
		}, 320_000 - disc/4, 1, ""},
		"a school is not its own": {func(s *scene) orb.Geometry {
			s.rules.Sites[schools].Setback = 500
			s.rectangle("building=school,amenity=school", 2050, 50, 2060, 60)
			return s.field(2000, 10, 2200, 210)
		}, 0, 0, "setback:home,setback:school,plot"},
		"nor is a home from a file": {func(s *scene) orb.Geometry {
			s.rules.Sites[homes] = rule.Rule{Name: "home", UserFile: rule.UserFile{File: "homes.csv"}, Features: []rule.Feature{{Geometry: s.at(2100, 100)}}, Sensitivity: 1, Setback: 250}
			return s.field(2000, 10, 2200, 210)
		}, 0, 0, "setback:home,plot"},
		"the sea is not free land": {func(s *scene) orb.Geometry {
			s.rules.Exclude = append(s.rules.Exclude, rule.Rule{Name: "sea", Tags: rule.Tags{"natural": {"coastline"}}, Setback: 50})
			s.line("natural=coastline", 6000, 160, 0, 160)
			return s.field(2000, 10, 2100, 1000)
		}, 10_000, 0, "exclude:sea,plot"},
	}
	for name, c := range cases {
		for _, origin := range []orb.Point{{9, 47}, {179.981, -17}} {
			s := farmland(origin)
			shape := c.draw(s)
			a := assessed(t, cover(t, s.open(t, s.rules), nil), nil, decide.Goal{}, shape)[0]
			within(t, fmt.Sprint(name, " at ", origin, ": the free land"), a.Free, c.free, c.free/300+0.5)
			if got := strings.Join(a.Fails, ","); got != c.fails || a.OwnBuildings != c.own || a.LandUnchecked {
				t.Errorf("%s at %v: fails %q with %d buildings of its own, want %q and %d", name, origin, got, a.OwnBuildings, c.fails, c.own)
			}
		}
	}
}

func TestTheLandOfAPointIsNotChecked(t *testing.T) {
	s := farmland(orb.Point{9, 47})
	if a := assessed(t, cover(t, s.open(t, s.rules), nil), nil, decide.Goal{}, s.at(2000, 50))[0]; !a.LandUnchecked || !math.IsInf(a.Free, 1) || len(a.Fails) > 0 {
		t.Errorf("got %+v", a)
	}
}

// The expected size comes from filling a grid of square metres. The grid cannot tell whether a gap of under a
// metre is open, so the fill is made both with such gaps closed and with them open.
func TestFreeLandAmongRandomWells(t *testing.T) {
	const side = 400
	for seed := range fixture.Rounds(10) {
		r, s := rand.New(rand.NewPCG(seed, 9)), farmland(orb.Point{9, 47})
		wells := rule.Rule{Name: "well", UserFile: rule.UserFile{File: "wells.csv"}}
		room := make([]float64, side*side) // by cell: how far its middle is from the nearest ground that is not free
		middle := func(cell int) [2]float64 { return [2]float64{float64(cell%side) + 0.5, float64(cell/side) + 0.25} }
		for cell := range room {
			room[cell] = (side/2 - math.Abs(middle(cell)[0]-side/2) - math.Abs(middle(cell)[1]-side/2)) / math.Sqrt2
		}
		for range 4 + 2*seed {
			at, setback := [2]float64{side * r.Float64(), side * r.Float64()}, 10+70*r.Float64()
			wells.Features = append(wells.Features, rule.Feature{Geometry: s.at(2000+at[0], 10+at[1]), Setback: &setback})
			for cell := range room {
				room[cell] = min(room[cell], apart(at, middle(cell))-setback)
			}
		}
		largest := func(least float64) (size float64) {
			seen := make([]bool, len(room))
			for start := range room {
				free := 0.0
				for todo := []int{start}; len(todo) > 0; {
					cell := todo[len(todo)-1]
					if todo = todo[:len(todo)-1]; cell >= 0 && cell < len(room) && !seen[cell] && room[cell] > least {
						if seen[cell], todo = true, append(todo, cell-1, cell+1, cell-side, cell+side); room[cell] > 0 {
							free++
						}
					}
				}
				size = max(size, free)
			}
			return size
		}
		s.rules.Exclude = []rule.Rule{wells}
		diamond := orb.Polygon{{s.at(2200, 10), s.at(2400, 210), s.at(2200, 410), s.at(2000, 210), s.at(2200, 10)}}
		got := assessed(t, cover(t, s.open(t, s.rules), nil), nil, decide.Goal{}, diamond)[0].Free
		if closed, open := largest(0), largest(-0.75); math.Abs(got-closed) > closed/200 && math.Abs(got-open) > open/200 {
			t.Errorf("seed %d: %g m² are free, want %g or %g", seed, got, closed, open)
		}
	}
}

func TestTheEntranceIsOnAUsableRoadBesideTheParcel(t *testing.T) {
	cases := map[string]struct {
		draw  func(s *scene) orb.Geometry
		x, y  float64
		fails string
	}{
		"not on a private drive": {func(s *scene) orb.Geometry {
			s.line("highway=service,access=private", 6000, 0, 6000, 250, 2000, 250)
			return s.field(2000, 10, 2400, 510)
		}, 2200, 0, ""},
		"nor on a weak road": {func(s *scene) orb.Geometry {
			s.line("highway=service,maxweight=3", 6000, 0, 6000, 250, 2000, 250)
			return s.at(2200, 240)
		}, 2200, 0, ""},
		"nor on a nearer road that does not touch it": {func(s *scene) orb.Geometry {
			s.road(6000, 0, 6000, 2000, 2300, 2000, 2300, 300)
			s.road(6000, 0, 7000, 0)
			return s.field(2000, 10, 2200, 1010)
		}, 2100, 0, ""},
		"but on one within 25 m more": {func(s *scene) orb.Geometry {
			s.road(6000, 0, 6000, 2000, 2230, 2000, 2230, 300)
			s.road(6000, 0, 7000, 0)
			return s.field(2000, 10, 2200, 1010)
		}, 2230, 510, ""},
		"wherever its way was split": {func(s *scene) orb.Geometry {
			s.road(6000, 0, 6000, 3000, 2200, 3000)
			s.road(2200, 3000, 2000, 3000)
			s.road(2000, 3000, 1000, 3000)
			return orb.Polygon{{s.at(2300, 2990), s.at(1800, 2500), s.at(2200, 2500), s.at(2300, 2990)}}
		}, 2100, 3000, ""},
		"1.9 km from its side": {func(s *scene) orb.Geometry { return s.field(2000, 1900, 2400, 2900) }, 2200, 0, ""},
		"over 2 km away":       {func(s *scene) orb.Geometry { return s.at(2200, 2100) }, 2200, 0, "no_road"},
	}
	for name, c := range cases {
		s := farmland(orb.Point{9, 0})
		s.rules.Truck = &osmgraph.Truck{Weight: 26}
		shape := c.draw(s)
		a := assessed(t, cover(t, s.open(t, s.rules), nil), nil, decide.Goal{}, shape)[0]
		if got := strings.Join(a.Fails, ","); geo.Distance(a.Point, s.at(c.x, c.y)) > 0.5 || got != c.fails {
			x, y := s.xy(a.Point)
			t.Errorf("%s: the entrance is at %.1f, %.1f, and it fails %q", name, x, y, got)
		}
	}
}

func TestACentersOwnPlotPasses(t *testing.T) {
	tried := 0
	for seed := range uint64(8) {
		r := rand.New(rand.NewPCG(seed, 5))
		w := newHaulTown(r, []int{30, 400}[seed%2], int(seed/2%2), true) // above 256 the demand is merged
		w.rules.PlotArea = 5000 + 40_000*r.Float64()
		m := cover(t, w.open(t, w.rules), w.coverage)
		goal := decide.Goal{Centers: 12, Spacing: 150, All: limits{MaxMainRoad: 2500, MaxRatio: 1.2, MinScore: 100}.all()}
		centers := searchOf(t, regionOf(t, m, nil), goal).Centers
		var plots []orb.Geometry
		for _, c := range centers {
			plots = append(plots, orb.Round(c.Plot.Outline(), 1e7))
		}
		for i, a := range assessed(t, m, nil, goal, plots...) {
			if tried++; len(a.Fails) > 0 || geo.Distance(a.Point, centers[i].Point) > 0.1 {
				t.Errorf("seed %d: plot %d fails %q, and is entered %g m from its center", seed, i+1, a.Fails, geo.Distance(a.Point, centers[i].Point))
			}
		}
	}
	if tried < 40 {
		t.Errorf("only %d plots were tried", tried)
	}
}

func TestAPlotKeepsOffTheRoadsOfDroppedNetworks(t *testing.T) {
	for tags, want := range map[string]float64{"highway=service": 4000 - math.Sqrt(20_000/math.Pi), "highway=service,tunnel=yes": 6000} {
		s := farmland(orb.Point{9, 0})
		s.rules.Roads.MinNetwork = 5000
		s.line(tags, 4000, 89.8, 6500, 89.8)
		s.line(tags, 4000, -89.8, 6500, -89.8)
		within(t, tags, searchOf(t, regionOf(t, cover(t, s.open(t, s.rules), nil), nil), decide.Goal{Centers: 1}).Centers[0].Score, want, tolerance)
	}
}

func TestABrokenSetbackHasItsDistance(t *testing.T) {
	s := farmland(orb.Point{9, 47})
	s.rectangle("natural=water", 3040, 50, 3050, 60)
	all := assessed(t, cover(t, s.open(t, s.rules), nil), nil, decide.Goal{}, s.at(120, 90), s.field(30, 40, 60, 70), s.field(3000, 10, 3100, 110), s.field(0, 10, 800, 400))
	for i, want := range []osmgraph.Breach{{Reason: "setback:home", Distance: 150, Setback: 250}, {Reason: "setback:home", Distance: 50, Setback: 250}, {Reason: "exclude:water"}} {
		got := all[i].Breaches
		if len(got) != 1 || got[0].Reason != want.Reason || got[0].Setback != want.Setback || math.Abs(got[0].Distance-want.Distance) > 0.5 {
			t.Errorf("place %d: got %+v, want %+v", i, got, want)
		}
	}
	if got := all[3].Breaches; got != nil {
		t.Errorf("a parcel with enough free land has %+v", got)
	}
}
