package osmgraph_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"outskirts/osmgraph/rule"
)

func TestTheMostSpecificAccessTagDecides(t *testing.T) {
	for tags, open := range map[string]bool{
		"access=no,hgv=yes": true, "access=private,motor_vehicle=destination": true, "vehicle=no,access:hgv=delivery": true,
		"motor_vehicle=forestry;destination": true, "hgv=designated,motor_vehicle=no": true, "foot=no": true,
		"access=yes,hgv=no": false, "motor_vehicle=permit": false, "vehicle=customers": false, "access:hgv=private": false,
		"access=agricultural;forestry": false, "hgv=unknown,access=military": false, "access=yes,access:motor_vehicle=no": false,
	} {
		for _, checked := range []bool{true, false} {
			s := countryRoad()
			s.rules.Roads.Except, s.rules.Roads.CheckAccess = nil, checked
			s.line(tertiary+","+tags, 5000, 0, 6000, 0)
			got, _ := regionOf(t, cover(t, s.open(t, s.rules), nil), nil).Removals()
			if (got > 5500) != (open || !checked) {
				t.Errorf("%s, checked %v: %.0f m of candidates", tags, checked, got)
			}
		}
	}
}

func TestWhatTheMapSays(t *testing.T) {
	yard := func(s *scene) {
		s.road(0, 0, 1000, 0)
		s.road(1100, 0, 3000, 0)
		s.home(0, 30)
	}
	coast := func(s *scene) {
		deadEnd(s)
		s.rules.Exclude[0] = rule.Rule{Name: "water", Tags: rule.Tags{"natural": {"water", "coastline"}}, Setback: 100}
	}
	const outline = 100 + 2*40 + 2*10 + 100
	runMaps(t, []mapCase{{
		name: "roads meet at a yard",
		draw: func(s *scene) {
			yard(s)
			s.line(tertiary+",area=yes", 1000, 0, 1000, 10, 1100, 10, 1100, 0, 1100, -40, 1000, -40, 1000, 0)
		},
		want: []center{{score: 30 + 1000 + 120 + 1900, x: 3000}},
		more: removes(map[string]float64{"": 2900, rule.ByYard: outline}),
	}, {
		name: "or at one that is a multipolygon",
		draw: func(s *scene) {
			yard(s)
			s.relation(tertiary+",type=multipolygon", []int64{s.line("", 1000, 0, 1000, 10, 1100, 10, 1100, 0), s.line("", 1100, 0, 1100, -40, 1000, -40, 1000, 0)})
		},
		want: []center{{score: 30 + 1000 + 120 + 1900, x: 3000}},
		more: removes(map[string]float64{"": 2900, rule.ByYard: outline}),
	}, {
		name: "an island is no water, even with area=yes",
		draw: func(s *scene) { coast(s); s.rectangle("natural=coastline,area=yes", -500, -500, 5010, 500) },
		want: []center{{score: 4940, x: 4910}},
	}, {
		name: "nor as a multipolygon",
		draw: func(s *scene) {
			coast(s)
			s.relation("type=multipolygon,natural=coastline", []int64{s.rectangle("", -500, -500, 5010, 500)})
		},
		want: []center{{score: 4940, x: 4910}},
	}, {
		name: "nor when another rule takes its inside",
		draw: func(s *scene) {
			coast(s)
			s.rules.Exclude = append(s.rules.Exclude, rule.Rule{Name: "park", Tags: rule.Tags{"leisure": {"park"}}})
			s.rectangle("natural=coastline,leisure=park", 4000, -500, 5010, 500)
		},
		want: []center{{score: 3930, x: 3900}},
		more: removes(map[string]float64{"": 3900, "exclude:water": 200 + 90, "exclude:park": 810}),
	}, {
		name: "except drops a list only if it has every value",
		draw: func(s *scene) {
			deadEnd(s)
			s.rules.Sites[homes].Except = rule.Tags{"building": {"shed", "garage"}}
			s.node("building=garage; shed", 2500, 30)
			s.node("building=house;garage", 5000, 30)
		},
		want: []center{{score: 2530, x: 2500}},
	}})
}

func TestEachFeatureKeepsItsOwnSetback(t *testing.T) {
	for seed := range uint64(5) {
		r := rand.New(rand.NewPCG(seed, 7))
		s := &scene{sketch: newSketch(), rules: plainRules()}
		deadEnd(s)
		wells := rule.Rule{Name: "well", UserFile: rule.UserFile{File: "wells.csv"}, Setback: 60}
		type well struct{ x, y, setback float64 }
		var all []well
		for i := range 40 {
			w, own := well{5000 * r.Float64(), 300 * r.NormFloat64(), wells.Setback}, (*float64)(nil)
			if i%4 > 0 {
				w.setback = math.Floor(30*r.Float64()) * 10
				own = &w.setback
			}
			all, wells.Features = append(all, w), append(wells.Features, rule.Feature{Geometry: s.at(w.x, w.y), Setback: own})
		}
		s.rules.Exclude = []rule.Rule{wells}
		const step = 0.05
		free := 0.0
	samples:
		for x := step / 2; x < 5000; x += step {
			for _, w := range all {
				if math.Hypot(x-w.x, w.y) <= w.setback {
					continue samples
				}
			}
			free += step
		}
		got, _ := regionOf(t, cover(t, s.open(t, s.rules), nil), nil).Removals()
		within(t, "the road clear of every well", got, free, 0.5)
	}
}
