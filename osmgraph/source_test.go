package osmgraph_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/shape"
)

// countryRoad is the dead end, at a place where swapping lon and lat goes far.
func countryRoad() *scene {
	s := &scene{sketch: newSketch(), rules: plainRules()}
	s.origin = orb.Point{9, 47}
	deadEnd(s)
	return s
}

func (s *scene) addFile(points ...orb.Point) {
	made := rule.Rule{Name: "well", UserFile: rule.UserFile{File: "wells.csv"}, Sensitivity: 1}
	for _, p := range points {
		made.Features = append(made.Features, rule.Feature{Geometry: p})
	}
	s.rules.Sites = append(s.rules.Sites, made)
}

func TestOpenRefuses(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(s *scene)
		words []string
	}{
		"no roads": {func(s *scene) { s.rules.Roads.Highway = []string{"primary"} }, []string{"map.osm: no roads", "roads.highway"}},
		"roads without nodes": {func(s *scene) {
			s.rules.Roads.Highway = []string{"primary"}
			s.way("highway=primary", s.id(), s.id())
		}, []string{"map.osm: no roads", "nodes", "missing"}},
		"only motorways": {func(s *scene) {
			s.rules.Roads.Highway = []string{"motorway"}
			s.line("highway=motorway", 0, 100, 500, 100)
		}, []string{"map.osm: no roads that a site can join"}},
		"no sites":        {func(s *scene) { s.rules.Sites = s.rules.Sites[schools:] }, []string{"map.osm: no sites", "--set sites"}},
		"swapped":         {func(s *scene) { s.addFile(orb.Point{47, 9}, orb.Point{47, 9.01}) }, []string{"wells.csv", "swapped"}},
		"mostly swapped":  {func(s *scene) { s.addFile(orb.Point{47, 9}, orb.Point{47, 9.01}, s.origin) }, []string{"wells.csv: most", "swapped"}},
		"a reserved name": {func(s *scene) { s.rules.Sites[homes].Name = osmgraph.DataEdgeClass }, []string{`"data_edge"`, "another name"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := countryRoad()
			c.spoil(s)
			_, err := open(t.Context(), s.save(t), base.Options{}, s.rules)
			refused(t, err, c.words...)
		})
	}
}

func TestOpenWarns(t *testing.T) {
	for want, spoil := range map[string]func(s *scene){
		`site rule "school" matches nothing in map.osm`: func(s *scene) { s.rules.Sites[schools].Optional = false },
		`exclusion rule "water" matches nothing`:        func(s *scene) { s.rules.Exclude[0].Optional = false },
		`(addr:street=*)`: func(s *scene) {
			s.rules.Sites = append(s.rules.Sites, rule.Rule{Name: "address", Tags: rule.Tags{"addr:street": {"*"}}, Sensitivity: 1})
		},
		"wells.csv: 1 of 3 features":                  func(s *scene) { s.addFile(s.origin, s.origin, orb.Point{47, 9}) },
		"wells.csv: its features lie over 50 km from": func(s *scene) { s.addFile(orb.Point{120, 10}) },
	} {
		s := countryRoad()
		spoil(s)
		warned(t, regionOf(t, cover(t, s.open(t, s.rules), nil), nil), want)
	}
}

func TestOpenReportsProgressAndStops(t *testing.T) {
	s := countryRoad()
	var seen []float64
	_, err := open(t.Context(), s.save(t), base.Options{Progress: func(f float64) { seen = append(seen, f) }}, s.rules)
	if must(t, err); !slices.IsSorted(seen) || seen[len(seen)-1] != 1 {
		t.Errorf("progress went %v", seen)
	}
	b, err := base.ReadAll(t.Context(), []string{s.save(t)}, base.Options{}, s.rules)
	must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err = scenario.Derive(ctx, nil, b, s.rules); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after the cancellation", err)
	}
	_, err = scenario.Derive(t.Context(), nil, b, s.rules) // the base is none the worse
	must(t, err)
}

func TestMisplacedAreas(t *testing.T) {
	s := countryRoad()
	source := s.open(t, s.rules)
	_, err := region.Derive(t.Context(), nil, source, shape.Box(46, 8, 48, 10))
	refused(t, err, "coverage from the box 46, 8, 48, 10", "swapped")
	_, err = region.Derive(t.Context(), nil, source, shape.Box(100, 8, 101, 10))
	refused(t, err, "holds no road; check that it belongs")
	_, err = cover(t, source, nil).Region(t.Context(), "test", shape.Box(46, 8, 48, 10), nil)
	refused(t, err, "boundary from the box", "swapped")
}

func TestBoundaries(t *testing.T) {
	s := countryRoad()
	s.last = 1000
	kent := s.district("Kent County", 6, -100, 1000)
	s.relation(adminTags("Bücken", 6)+",name:en=Bucks", []int64{s.rectangle("", 1000, -900, 3000, 900)})
	cut := s.relation(adminTags("Cecil County", 6), []int64{s.line("", 3000, 900, 3000, -900), s.id()})
	s.relation(adminTags("Kent County", 6), []int64{s.id()}) // a scrap of a namesake
	s.relation(adminTags("Cecil County", 6), []int64{s.id()})
	first, second := s.district("Newport", 8, 0, 500), s.district("Newport", 8, 600, 900)
	park := s.relation("type=multipolygon,leisure=park", []int64{s.rectangle("", 100, -50, 400, 50)})
	source, err := open(t.Context(), s.save(t), base.Options{AnyRelation: true}, s.rules)
	must(t, err)
	m := cover(t, source, nil)

	holds := func(want float64) func(*shape.Area, error) {
		return func(area *shape.Area, err error) {
			t.Helper()
			must(t, err)
			got, _ := regionOf(t, m, area).Removals()
			within(t, "the road in "+area.Name, got, want, tolerance)
		}
	}
	holds(1000)(source.Boundaries.Relation(kent))
	holds(300)(source.Boundaries.Relation(park))
	holds(1000)(source.Boundaries.Named("kent county"))
	holds(2000)(source.Boundaries.Named("BÜCKEN"))
	holds(2000)(source.Boundaries.Named("Bucks"))
	holds(2000)(source.Boundaries.Named("bucken"))
	listed, err := shape.ListBoundaries(t.Context(), s.save(t))
	if must(t, err); len(listed) != 7 || listed[1] != (shape.Boundary{Name: "Cecil County", Kind: "administrative", Level: 6, Relation: cut}) ||
		listed[5] != (shape.Boundary{Name: "Newport", Kind: "administrative", Level: 8, Relation: first, Complete: true}) {
		t.Errorf("got the boundaries %v", listed)
	}

	_, err = source.Boundaries.Named("Kent")
	refused(t, err, `map.osm: no boundary named "Kent"; the nearest matches are "Kent County"`)
	_, err = source.Boundaries.Named("Newprot")
	refused(t, err, `nearest matches are "Newport"`)
	_, err = source.Boundaries.Named("Newport")
	refused(t, err, "ambiguous", fmt.Sprint("relation ", first), fmt.Sprint("relation ", second))
	_, err = source.Boundaries.Named("Cecil County")
	refused(t, err, "incomplete: 1 of its 2 ways")
	_, err = source.Boundaries.Relation(cut)
	refused(t, err, `"Cecil County"`, "incomplete")
	_, err = source.Boundaries.Relation(10 * kent)
	refused(t, err, fmt.Sprintf(`the nearest matches are "Kent County" (relation %d`, kent))

	areas, warning, err := source.Districts(6)
	if must(t, err); len(areas) != 2 || areas[0].Name != "Bücken" || warning != "" {
		t.Errorf("got the districts %v and the warning %q", areas, warning)
	}
	_, _, err = source.Districts(4)
	refused(t, err, "admin_level 4", "2 at level 6, 2 at level 8")

	s = countryRoad()
	_, err = s.open(t, s.rules).Boundaries.Named("Kent")
	refused(t, err, "holds no boundaries")
}
