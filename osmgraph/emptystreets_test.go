package osmgraph_test

import (
	"testing"

	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
)

func TestOnlyHomesKeepAStreetFromBeingEmpty(t *testing.T) {
	// The street has ten parts. Four have their middle within 200 m of the thing that each case adds.
	const x, y, all, rest = 5020, 500, 10, 6
	mapped := func(tags string) func(*scene) { return func(s *scene) { s.node(tags, x, y) } }
	file := func(name string) func(*scene) {
		return func(s *scene) {
			s.rules.Sites = append(s.rules.Sites, rule.Rule{Name: name, Sensitivity: 1, Features: []rule.Feature{{Geometry: s.at(x, y)}}})
		}
	}
	from := func(first int, add func(*scene)) func(*scene) {
		return func(s *scene) { s.rules.Sites = s.rules.Sites[first:]; add(s) }
	}
	for name, c := range map[string]struct {
		add                 func(*scene)
		presumed, otherwise int // the empty parts if homes are presumed, and if not
	}{
		"a house":                      {mapped("building=house"), rest, rest},
		"a school":                     {mapped("amenity=school"), all, all},
		"a school's building":          {mapped("amenity=school,building=yes"), all, all},
		"flats with a school in them":  {mapped("amenity=school,building=apartments"), rest, rest},
		"a file of wells":              {file("well"), all, all},
		"a file of addresses":          {file("address"), rest, rest},
		"a file that is the only rule": {from(2, file("residents")), rest, rest},
		"a file beside schools alone":  {from(1, file("residents")), all, rest},
		"houses under another name": {func(s *scene) {
			s.rules.Sites[homes].Name = "dwelling"
			s.node("building=house", x, y)
			s.node("amenity=school", x, 900)
		}, rest, rest},
	} {
		t.Run(name, func(t *testing.T) {
			for presume, want := range map[bool]int{true: c.presumed, false: c.otherwise} {
				s := &scene{sketch: newSketch(), rules: plainRules()}
				deadEnd(s)
				s.line("highway=residential", 5000, 0, 5000, 999.9)
				c.add(s)
				s.rules.PresumeHomes = presume
				g := regionOf(t, cover(t, s.open(t, s.rules), nil), nil)
				within(t, "the length of empty street", g.Info.Counts.BareStreets, 100*float64(want), 0.5)
				presumed := 0
				for _, site := range g.Sites {
					if site.Class == osmgraph.PresumedHomeClass {
						presumed++
					}
				}
				if presume && presumed != want {
					t.Errorf("%d homes are presumed, want %d", presumed, want)
				}
			}
		})
	}
}
