package osmgraph_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/rule"
)

// A street is a line in metres, as x, y, x, y, ...
type street []float64

// drawInPieces adds the streets as ways that are split at random corners and between them, turned round at
// random, and shuffled. Some of the splits have a driveway.
func drawInPieces(s *sketch, r *rand.Rand, streets []street) {
	var ways []func()
	add := func(tags string, nodes [][2]float64) {
		if nodes = slices.Clone(nodes); r.IntN(2) == 0 {
			slices.Reverse(nodes)
		}
		var xy []float64
		for _, p := range nodes {
			xy = append(xy, p[:]...)
		}
		ways = append(ways, func() { s.line(tags, xy...) })
	}
	for _, st := range streets {
		var nodes [][2]float64
		for i := 0; i < len(st); i += 2 {
			if f := 0.1 + 0.8*r.Float64(); i > 0 && r.IntN(2) == 0 {
				nodes = append(nodes, [2]float64{st[i-2] + f*(st[i]-st[i-2]), st[i-1] + f*(st[i+1]-st[i-1])})
			}
			nodes = append(nodes, [2]float64{st[i], st[i+1]})
		}
		if last := len(nodes) - 1; nodes[0] == nodes[last] { // a ring may start anywhere
			k := r.IntN(last)
			nodes = slices.Concat(nodes[k:last], nodes[:k+1])
		}
		for from, i := 0, 1; i < len(nodes); i++ {
			if i == len(nodes)-1 || r.IntN(2) == 0 {
				add([]string{"highway=residential", "highway=living_street"}[r.IntN(2)], nodes[from:i+1])
				from = i
			}
			if p := nodes[i]; r.IntN(4) == 0 {
				add("highway=service", [][2]float64{p, {p[0] + 7, p[1] + 9}})
			}
		}
	}
	r.Shuffle(len(ways), func(i, j int) { ways[i], ways[j] = ways[j], ways[i] })
	for _, draw := range ways {
		draw()
	}
}

func TestPresumedHomesDependOnlyOnTheStreetsShape(t *testing.T) {
	streets := []street{
		{0, 0, 0, 400, 0, 1000},                                            // ten parts, of which two are near the house
		{1000, 0, 1000, 250, 1000, 530}, {1000, 250, 1170, 250, 1170, 330}, // a fork: 3 + 3 + 3
		{2000, 0, 2310, 0, 2310, 220, 2000, 220, 2000, 0},                  // a ring: 11
		{3000, 0, 3000, 150}, {3000, 150, 3200, 150, 3000, 300, 3000, 150}, // a loop on a stalk: 2 + 6
		{4000, -130, 4000, 0, 4000, 140}, // across the main road: 3
	}
	presumed := func(draw func(*sketch)) (homes []orb.Point, empty float64) {
		s, rules := newSketch(), plainRules()
		rules.Roads.Highway, rules.PresumeHomes = append(rules.Roads.Highway, "living_street"), true
		draw(s)
		s.road(0, 0, 1000, 0, 2000, 0, 2100, -300, 3000, 0, 4000, 0)
		s.home(0, 0)
		g := regionOf(t, cover(t, s.open(t, rules), nil), nil)
		for _, site := range g.Sites {
			if site.Class == osmgraph.PresumedHomeClass {
				homes = append(homes, site.Shape.(orb.Point))
			}
		}
		return homes, g.Info.Counts.BareStreets
	}
	want, _ := presumed(func(s *sketch) {
		for _, st := range streets {
			s.line("highway=residential", st...)
		}
	})
	has := func(homes []orb.Point, p orb.Point) bool {
		return slices.ContainsFunc(homes, func(q orb.Point) bool { return geo.Distance(p, q) < 0.03 })
	}
	for _, xy := range [][2]float64{{0, 250}, {0, 950}, {1000, 125}, {2000 + 1060.0/22, 0}, {3000, 37.5}, {4000, 5}} {
		if len(want) != 8+9+11+8+3 || !has(want, newSketch().at(xy[0], xy[1])) {
			t.Fatalf("of %d presumed homes, want one at %v", len(want), xy)
		}
	}
	for seed := range uint64(30) {
		got, empty := presumed(func(s *sketch) { drawInPieces(s, rand.New(rand.NewPCG(seed, 24)), streets) })
		if len(got) != len(want) || slices.ContainsFunc(want, func(p orb.Point) bool { return !has(got, p) }) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
		within(t, "the length of empty street", empty, 800+780+1060+750+270, 0.1)
	}
}

func TestAPresumedHomeCopiesTheRuleThatTakesHouses(t *testing.T) {
	s := &scene{sketch: newSketch(), rules: plainRules()}
	deadEnd(s)
	s.line("highway=residential", 5000, 0, 5000, 80)
	s.rules.PresumeHomes, s.rules.Sites[homes].Name, s.rules.Sites[homes].Sensitivity = true, "houses", 4
	best := searchOf(t, regionOf(t, cover(t, s.open(t, s.rules), nil), nil), decide.Goal{}).Centers[0]
	within(t, "the score", best.Score, (30+5000+40)/2.0/4, tolerance)
}

func TestEachHomeCountsOnce(t *testing.T) {
	const house, block, land, number = "building=house", "building=apartments", "landuse=residential", "addr:housenumber="
	// Each building covers 20 m by 20 m.
	building := func(tags string, nodes ...string) func(*sketch) {
		return func(s *sketch) {
			s.rectangle(tags, 0, 100, 20, 120)
			for i, node := range nodes {
				s.node(node, 2+3*float64(i), 103)
			}
		}
	}
	with := func(first, second func(*sketch)) func(*sketch) { return func(s *sketch) { first(s); second(s) } }
	node := func(tags string, x, y float64) func(*sketch) { return func(s *sketch) { s.node(tags, x, y) } }
	area := func(tags string, margin float64) func(*sketch) {
		return func(s *sketch) { s.rectangle(tags, -margin, 100-margin, 20+margin, 120+margin) }
	}
	row := func(step string, first, last int) func(*sketch) {
		return func(s *sketch) {
			s.way("addr:interpolation="+step, s.node(fmt.Sprint(number, first), -90, 110), s.node(fmt.Sprint(number, last), 110, 110))
		}
	}
	mainStreet := func(s *sketch) { s.line("highway=residential", 0, 0, 0, 1000) }
	for name, c := range map[string]struct {
		draw func(*sketch)
		want float64
	}{
		"a house, its address and its land":   {with(building(house, number+"1"), area(land, 30)), 1},
		"a house as a node and as an outline": {building("building=yes", house), 1},
		"an address on the wall":              {with(building(house+","+number+"1"), node(number+"1a", 20, 110)), 1},
		"an address at the gate":              {with(building(house), node(number+"1", 10, 90)), 1},
		"the same address at the street":      {with(building(house+","+number+"1 A"), node(number+"1a", 10, 60)), 1},
		"the neighbour's address":             {with(building(house+","+number+"1"), node(number+"3", 30, 110)), 2},
		"an address far from the house":       {with(building(house), node(number+"3", 60, 110)), 2},
		"an address given twice":              {with(node(number+"1,addr:street=A", 0, 100), node(number+"1,addr:street=A,shop=bakery", 9, 100)), 1},
		"one number on two streets":           {with(node(number+"1,addr:street=A", 0, 100), node(number+"1,addr:street=B", 9, 100)), 2},
		"a lot with its house's address":      {with(building(house), func(s *sketch) { s.rectangle(number+"1", -5, 95, 200, 300) }), 1},
		"a part of a building":                {with(building(house), area("building:part=yes,"+number+"1", -5)), 1},
		"an outline drawn twice":              {with(building("building=yes"), building(block+",building:flats=7")), 7},
		"a multipolygon and its outer way": {func(s *sketch) {
			s.relation("type=multipolygon,"+block+",building:levels=5", []int64{s.rectangle("building=yes", 0, 100, 20, 120)})
		}, 20},
		"a building relation and its members": {func(s *sketch) {
			s.relation("type=building,"+block, []int64{s.rectangle(block, 0, 100, 20, 120), s.rectangle("building=yes", 1, 101, 9, 119)})
		}, 12},
		"a house in a courtyard": {func(s *sketch) {
			s.relation("type=multipolygon,"+house, []int64{s.rectangle("", -20, 80, 40, 140)}, s.rectangle("", -10, 90, 30, 130))
			building(house)(s)
		}, 2},
		"two houses with a shared wall": {with(building(house), func(s *sketch) { s.rectangle(house, 20, 100, 30, 120) }), 2},

		"stated flats":                 {building(block+",building:flats=3,building:levels=9", number+"1", number+"2", number+"3", number+"4"), 3},
		"no flats":                     {building("building=yes,building:flats=0", number+"1"), 0},
		"flats listed at entrances":    {building(block, number+"1,addr:flats=1-8", number+"1,addr:flats=9-15;17"), 16},
		"floor area":                   {building(block+",building:levels=10", number+"1", number+"2"), 40},
		"floors from the height":       {building(block + ",height=18.5 m"), 24},
		"numbers that cannot be meant": {building(block + ",building:flats=-4,building:levels=NaN,height=9000"), 12},
		"a block without an outline":   {node(block, 0, 100), 1},
		"a tall house":                 {building(house + ",building:levels=4"), 1},
		"a low residential building":   {building("building=residential,building:levels=2"), 1},
		"a tall residential building":  {building("building=residential,building:levels=4"), 16},
		"several addresses":            {building("building=yes", number+"1", number+"3", number+"3", number+"3,addr:unit=B", number+"5,shop=books"), 3},
		"a house with two addresses":   {building(house, number+"1", number+"3"), 1},
		"a school's address":           {building("building=yes,amenity=school", number+"1"), 0},
		"a school in a block of flats": {building(block + ",amenity=school"), 12},

		"a row of even numbers":       {with(row("even", 2, 12), area(land, 30)), 6},
		"a row that runs backward":    {row("all", 9, 5), 5},
		"a row with one house mapped": {with(row("odd", 1, 9), building(house)), 5},
		"a row with too many numbers": {func(s *sketch) {
			s.way("addr:interpolation=all", s.node(number+"1", 0, 100), s.node(number+"999", 52, 100))
		}, 11},
		"a row with no numbers":          {func(s *sketch) { s.line("addr:interpolation=odd", 0, 100, 90, 100) }, 1},
		"empty land":                     {area(land, 30), 1},
		"a suburb with only its street":  {with(area(land, 300), mainStreet), 10},
		"a village with only its street": {with(node("place=village", 0, 500), mainStreet), 10},
		"a suburb with one house mapped": {with(with(area(land, 300), mainStreet), node(house, 5, 100)), 1 + 7},
		"land beside a house":            {with(area(land, 30), node(house, 60, 110)), 2},
		"land with only a school":        {with(area(land, 30), building("building=yes,amenity=school")), 1},
		"a village on its land":          {with(with(area(land, 30), area("place=village", 60)), node("place=village", 0, 100)), 1},
		"a village beside its house":     {with(building(house), node("place=village", 400, 110)), 1},
		"a farm far from another house":  {with(building(house), node("place=farm", 400, 110)), 2},
	} {
		s, rules := newSketch(), plainRules()
		rules.Haul, rules.PresumeHomes = &rule.Haul{}, true
		rules.Sites[homes].Tags = rule.Tags{"building": {"*"}, "addr:housenumber": {"*"}, "addr:interpolation": {"*"}, "landuse": {"residential"}, "place": {"*"}}
		s.road(0, 0, 5000, 0)
		s.home(5000, 0)
		c.draw(s)
		counted, err := s.open(t, rules).CountHomes(t.Context())
		must(t, err)
		total := 0.0
		for _, h := range counted {
			total += h.Amount
		}
		within(t, name, total, 1+c.want, 0)
	}
}

func TestHomesAlongStreetsCountOnceAndKnowTheirRoad(t *testing.T) {
	s, rules := newSketch(), plainRules()
	rules.Haul, rules.PresumeHomes = &rule.Haul{}, true
	rules.Sites[homes].Name, rules.Sites[homes].Tags["landuse"] = "dwelling", []string{"residential"} // so every site counts
	s.road(0, 0, 5000, 0)
	s.line("highway=residential", 0, 0, 0, 999.9)
	s.line("highway=residential", 5000, 0, 5000, 999.9)
	s.rectangle("landuse=residential", -300, 10, 300, 500)
	s.node("amenity=school", 20, 950)
	source := s.open(t, rules)
	counted, err := source.CountHomes(t.Context())
	must(t, err)
	roads, _ := source.Index(func(int32) bool { return true })
	linked := 0.0
	for _, h := range counted {
		if hit, _ := roads.Nearest(h.Position); h.Link != nil {
			linked++
			within(t, "the edge", float64(h.Link.Edge), float64(hit.Shape), 0)
			within(t, "the offset", h.Link.From, hit.Offset, 1e-6)
			within(t, "the gap", h.Link.Gap, hit.Distance, 1e-6)
		}
	}
	within(t, "the homes along the streets", linked, 20, 0)
}

func TestEachFeatureOfAFileOfHomesCounts(t *testing.T) {
	s, rules := newSketch(), plainRules()
	s.road(0, 0, 5000, 0)
	s.node("amenity=school", 900, 30)
	rules.Haul = &rule.Haul{}
	rules.Sites[homes] = rule.Rule{Name: "home", UserFile: rule.UserFile{File: "homes.csv"}, Sensitivity: 1, Features: []rule.Feature{{Geometry: s.at(0, 30)}, {Geometry: s.at(0, 30)}}}
	within(t, "the amount", regionOf(t, cover(t, s.open(t, rules), nil), nil).Info.Demand.Amount, 2, 0)
}

func TestHaulWeighsHomesByTheirFlats(t *testing.T) {
	s, rules := newSketch(), plainRules()
	rules.Haul, rules.Sites[homes].Tags["addr:housenumber"] = &rule.Haul{}, []string{"*"}
	s.road(0, 0, 5000, 0)
	s.rectangle("building=house", -5, 15, 5, 25)
	s.node("addr:housenumber=1", 2, 18)
	s.node("building=apartments,building:flats=4", 1000, 20)
	best := searchOf(t, regionOf(t, cover(t, s.open(t, rules), nil), nil), decide.Goal{}).Centers[0]
	within(t, "the mean haul", figureOf(t, best, "haul_mean_m"), (5020+4*4020)/5.0, tolerance)
}
