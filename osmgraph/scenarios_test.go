package osmgraph_test

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/store"
)

// disputedLand has something for each kind of rule to disagree about.
func disputedLand() *sketch {
	s := newSketch()
	s.shared(0, 0)
	s.placed[[2]float64{1500, 0}] = s.node("barrier=gate,access=private", 1500, 0)
	s.placed[[2]float64{2500, 0}] = s.node("maxheight=3.5", 2500, 0)
	s.placed[[2]float64{2700, 0}] = s.node("maxweight=heavy", 2700, 0)
	s.road(0, 0, 1000, 0, 1500, 0, 2000, 0, 2500, 0, 2700, 0, 3000, 0)
	s.line(tertiary+",maxweight=12", 1000, 0, 1000, 800)
	s.line("highway=service", 1000, 800, 1000, 0)                    // its twin, which only a heavy truck prefers
	s.line(tertiary+",bridge=yes", 1000, 800, 1800, 300, 1800, -600) // a crossing
	s.line("highway=residential", 2000, 0, 2000, 900, 2600, 900)     // an empty street
	s.line(tertiary+",surface=dirt", 200, 400, 600, 400, 600, 700)   // a small network
	s.rectangle("natural=wood", 2100, -300, 2400, 100)               // whole
	s.way("natural=water", s.shared(300, -200), s.shared(700, -200), s.shared(700, -2000), s.id(), s.shared(300, -2000), s.shared(300, -200))
	s.relation("type=multipolygon,natural=water", []int64{s.line("", 2800, 700, 2800, -100, 3200, -100), s.id()})
	s.line("route=ferry,duration=10", 600, 400, 800, 1200, 2600, 900)
	s.home(0, 30)
	s.home(300, 420)
	s.node("amenity=school", 3000, 40)
	s.node("amenity=hospital", 5000, -3000) // for one set of rules it widens the ground around which cut areas are closed
	return s
}

// disputingRules returns two sets that share only the roads.
func disputingRules(crossings string) []*rule.Set {
	mild, strict := plainRules(), plainRules()
	mild.Roads.Crossings, strict.Roads.Crossings = crossings, crossings
	mild.Sites[homes].Setback = 50

	strict.Sites[homes].Setback = 300
	strict.Sites[schools] = rule.Rule{Name: "hospital", Tags: rule.Tags{"amenity": {"hospital"}}, Sensitivity: 3}
	strict.Exclude = append(strict.Exclude, rule.Rule{Name: "wood", Tags: rule.Tags{"natural": {"wood"}}, Setback: 20})
	strict.Roads.MinNetwork, strict.Roads.Except = 1000, rule.Tags{"surface": {"dirt"}}
	strict.Truck, strict.PresumeHomes, strict.Haul = &osmgraph.Truck{Weight: 26, Height: 4}, true, &rule.Haul{Ferries: true}
	strict.Roads.Oneway = true
	return []*rule.Set{mild, strict}
}

// storedFiles returns the files of the whole source's graph, by name.
func storedFiles(t *testing.T, s *scenario.Source) map[string][]byte {
	t.Helper()
	dir, files := t.TempDir(), map[string][]byte{}
	must(t, store.Write(regionOf(t, cover(t, s, nil), nil), dir))
	entries, err := os.ReadDir(dir)
	must(t, err)
	for _, entry := range entries {
		files[entry.Name()], err = os.ReadFile(filepath.Join(dir, entry.Name()))
		must(t, err)
	}
	return files
}

func TestOneBaseServesTwoSetsOfRules(t *testing.T) {
	path := disputedLand().save(t)
	for _, crossings := range []string{"separate", rule.Join} {
		sets := disputingRules(crossings)
		var want []map[string][]byte
		for _, set := range sets {
			alone, err := open(t.Context(), path, base.Options{}, set)
			must(t, err)
			want = append(want, storedFiles(t, alone))
		}
		if maps.EqualFunc(want[0], want[1], bytes.Equal) {
			t.Fatal("the two sets of rules give the same graph")
		}

		shared, err := base.ReadAll(t.Context(), []string{path}, base.Options{}, sets...)
		must(t, err)
		const atOnce = 4
		sources := make([]*scenario.Source, atOnce+len(sets))
		apply := func(i int) (err error) {
			sources[i], err = scenario.Derive(t.Context(), nil, shared, sets[i%len(sets)])
			return err
		}
		must(t, work.All(atOnce, apply))
		for i := atOnce; i < len(sources); i++ { // and again, on a base that has been used
			must(t, apply(i))
		}
		for i, s := range sources {
			got := storedFiles(t, s)
			for name, content := range want[i%len(sets)] {
				if !bytes.Equal(got[name], content) {
					t.Errorf("crossings %s, scenario %d: %s differs from that of a read of its own", crossings, i, name)
				}
			}
		}
	}
}

func TestRulesThatABaseCannotServe(t *testing.T) {
	path := disputedLand().save(t)
	b, err := base.ReadAll(t.Context(), []string{path}, base.Options{}, plainRules())
	must(t, err)
	for want, change := range map[string]func(r *rule.Set){
		`amenity=hospital that rule "school" needs`: func(r *rule.Set) { r.Sites[schools].Tags["amenity"] = []string{"school", "hospital"} },
		`building=* that rule "home" needs`:         func(r *rule.Set) { r.Sites[homes].Except = nil },
		`landuse=farmyard that rule "home" needs`: func(r *rule.Set) {
			r.Sites[homes].ExceptInside = &rule.Inside{Tags: rule.Tags{"building": {"yes"}}, Areas: rule.Tags{"landuse": {"farmyard"}}}
		},
		"the key surface":  func(r *rule.Set) { r.Roads.Except["surface"] = []string{"dirt"} },
		"the key addr:":    func(r *rule.Set) { r.Haul = &rule.Haul{} },
		"in roads.highway": func(r *rule.Set) { r.Roads.Highway = r.Roads.Highway[1:] },
		"roads.crossings":  func(r *rule.Set) { r.Roads.Crossings = rule.Join },
	} {
		rules := plainRules()
		change(rules)
		_, err := scenario.Derive(t.Context(), nil, b, rules)
		refused(t, err, "map.osm: ", want, "; read it")
	}

	// Thresholds, a truck and a narrower rule need nothing more.
	rules := plainRules()
	rules.Sites[homes].Tags, rules.Sites[homes].Setback = rule.Tags{"building": {"house"}}, 100
	rules.Truck, rules.Roads.MinNetwork = &osmgraph.Truck{Height: 4}, 1000
	slices.Reverse(rules.Roads.Highway)
	served, err := scenario.Derive(t.Context(), nil, b, rules)
	must(t, err)
	alone, err := open(t.Context(), path, base.Options{}, rules)
	if must(t, err); !maps.EqualFunc(storedFiles(t, served), storedFiles(t, alone), bytes.Equal) {
		t.Error("narrower rules give another graph than a read of their own")
	}

	rules.Roads.Crossings = rule.Join
	_, err = base.ReadAll(t.Context(), []string{path}, base.Options{}, plainRules(), rules)
	refused(t, err, "cannot share one read")
}

func TestABaseKeepsDirectionsAndSpeeds(t *testing.T) {
	s := newSketch()
	east := s.line(tertiary+",oneway=yes,maxspeed=70,maxspeed:hgv=50", 0, 0, 1000, 0)
	west := s.line("highway=service,maxweight=7.5", 1000, 0, 0, 0)
	s.road(500, -100, 500, 100) // it cuts both in two
	rules := plainRules()
	rules.Roads.Crossings = rule.Join
	b, err := base.ReadAll(t.Context(), []string{s.save(t)}, base.Options{}, rules)
	must(t, err)
	n, err := b.Roads.Network(t.Context())
	if must(t, err); len(n.Edges) != 4 || len(n.Twins) != 2 {
		t.Fatalf("got %d edges and the twins %v", len(n.Edges), n.Twins)
	}
	for edge, twins := range n.Twins {
		e, way, twin := n.Edges[edge], b.Roads.Ways[n.WayOf[edge]], b.Roads.Ways[twins[0].Way]
		if way.ID != east || n.Vertices[e.U].Point.Lon() >= n.Vertices[e.V].Point.Lon() || twin.ID != west || !twins[0].Against {
			t.Errorf("edge %v of way %d has the twins %v", e, way.ID, twins)
		}
		if len(way.Tags) != 4 || twin.Tags.Find("maxweight") != "7.5" {
			t.Errorf("kept the tags %v and %v", way.Tags, twin.Tags)
		}
	}
}
