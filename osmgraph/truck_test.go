package osmgraph_test

import (
	"math"
	"testing"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/rule"
)

// passes reports whether a truck of 26 t, 4 m and 2.55 m gets from a main road through a way and a node.
func passes(t *testing.T, wayTags, nodeTags string) (bool, *osmgraph.Graph) {
	t.Helper()
	s := &scene{sketch: newSketch(), rules: plainRules()}
	s.home(0, 30)
	s.line("highway=motorway", 0, -100, 0, 0)
	s.road(0, 0, 1000, 0)
	s.way("highway=service,"+wayTags, s.shared(1000, 0), s.node(nodeTags, 1050, 0), s.shared(1100, 0))
	s.road(1100, 0, 2000, 0)
	s.rules.Truck, s.rules.Roads.Main, s.rules.Measured = &osmgraph.Truck{Weight: 26, Height: 4, Width: 2.55}, []string{"motorway"}, toMainRoad
	g := regionOf(t, cover(t, s.open(t, s.rules), nil), nil)
	return searchOf(t, g, decide.Goal{All: limits{MaxMainRoad: 9000}.all()}).Centers[0].Score > 2000, g
}

func TestLimitsInEveryUnit(t *testing.T) {
	for tags, open := range map[string]bool{
		"maxweight=26": true, "maxweight=25.9": false, "maxweight=30 t": true, "maxweight=7.5t": false,
		"maxweight=26000 kg": true, "maxweight=25000 kg": false, "maxweight=29 st": true, "maxweight=28 st": false,
		"maxweight=26 lt": true, "maxweight=25 lt": false, "maxweight=58000 lbs": true, "maxweight=57000 lbs": false,
		"maxweight=520 cwt": true, "maxweight=500 cwt": false, "maxweight=40;12": false, "maxweight=none": true,
		"maxweight=3.5,maxweight:hgv=40": true, "maxweightrating:hgv=7.5": false,
		"maxheight=4": true, "maxheight=3.9 m": false, `maxheight=13'2"`: true, `maxheight=13' 1"`: false, "maxheight=13 ft": false,
		"maxheight=14'": true, "maxheight=13 ft 2 in": true, "maxheight=default": true, "maxheight:physical=3.5": false,
		"maxwidth=2.55": true, "maxwidth=2.5": false, `maxwidth=6'6"`: false, "maxwidth=101 in": true,
	} {
		onWay, g := passes(t, tags, "")
		if onNode, _ := passes(t, "", tags); onWay != open || onNode != open || len(g.Info.Warnings) > 0 {
			t.Errorf("%s: a way is open: %v, a node: %v; warnings %q", tags, onWay, onNode, words.Texts(g.Info.Warnings))
		}
	}
	for _, tags := range []string{"maxweight=5 elephants", "maxheight=low", "maxwidth=2 t", "maxweight=0", "maxweight=-3", "maxheight=1.2.3"} {
		open, g := passes(t, tags, tags)
		if warned(t, g, "could not be read, so they close no road. Details: 2 of them"); !open || g.Info.Counts.UnreadableLimits != 2 {
			t.Errorf("%s: open %v, with %d unreadable", tags, open, g.Info.Counts.UnreadableLimits)
		}
	}
}

func TestBarriersAndAccess(t *testing.T) {
	for tags, open := range map[string]bool{
		"barrier=bollard": false, "barrier=block": false, "barrier=bollard,foot=yes": false, "barrier=bollard,hgv=delivery": true,
		"barrier=bollard,access=no,motor_vehicle=yes": true, "barrier=gate": true, "barrier=lift_gate,locked=no": true,
		"barrier=gate,locked=yes": false, "barrier=gate,access=private": false, "barrier=gate,access=private,hgv=destination": true,
		"barrier=cattle_grid": true, "barrier=toll_booth": true, "barrier=no": true,
	} {
		if got, _ := passes(t, "", tags); got != open {
			t.Errorf("a node with %s is open: %v", tags, got)
		}
	}
	for tags, open := range map[string]bool{"access=destination": true, "access=no,hgv=delivery": true, "hgv=no": false, "vehicle=private": false} {
		if got, _ := passes(t, tags, ""); got != open {
			t.Errorf("a way with %s is open: %v", tags, got)
		}
	}
}

func TestPresumedHomes(t *testing.T) {
	s := &scene{sketch: newSketch(), rules: plainRules()}
	s.road(0, 0, 5000, 0)
	s.home(0, 0)
	s.line("highway=residential", 5000, 0, 5000, 1980)
	s.rules.PresumeHomes, s.rules.Sites[homes].Sensitivity, s.rules.Sites[homes].Setback = true, 2, 300
	g := reread(t, regionOf(t, cover(t, s.open(t, s.rules), nil), nil))
	warned(t, g, "presumed homes were used")
	best := searchOf(t, g, decide.Goal{}).Centers[0]
	within(t, "the score", best.Score, (5000+49.5)/2/2, tolerance)
	within(t, "the number of sites", float64(g.Info.Counts.Sites), 1+20, 0)
	presumed := math.Sqrt(300*300 - 49.5*49.5)
	removes(map[string]float64{"": 4700 - presumed, "road_class": 1980, "setback:home": 300, "setback:presumed_home": presumed})(t, g, answer{})
}

func TestAPlainBuildingInIndustrialLandIsNoHome(t *testing.T) {
	runMaps(t, []mapCase{{
		name: "only the plain one inside is dropped",
		draw: func(s *scene) {
			deadEnd(s)
			s.rules.Sites[homes].ExceptInside = &rule.Inside{Tags: rule.Tags{"building": {"yes"}}, Areas: rule.Tags{"landuse": {"industrial"}}}
			s.rectangle("landuse=industrial", 1900, 10, 5100, 300)
			s.node("building=yes", 1000, 30)
			s.node("building=house", 2000, 30)
			s.rectangle("building=yes", 4900, 30, 4950, 60)
		},
		want: []center{{score: 3030, x: 5000}},
	}})
}
