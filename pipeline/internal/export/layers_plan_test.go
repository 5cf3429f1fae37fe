package export

import (
	"math"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/travel"
	"outskirts/pipeline/internal/result"
)

// unplanned is a region whose job has facilities, before its plan is set.
func unplanned(name string) *result.Solution {
	s := solution(name, true, measure.Figure{Field: measure.Field{Name: "served_share", Label: "Served", Unit: "share"}, Value: 0.7})
	s.Graph.Demand, s.Settings.Plan, s.Settings.Tradeoff = &osmgraph.DemandInfo{By: "distance"}, &decide.Planning{New: 1}, 2
	return s
}

// planned has a new facility, an existing one just west of 180°, and an existing one without demand.
func planned(name string) *result.Solution {
	s, trip, none := unplanned(name), travel.Trip{Metres: 3000, Minutes: 4}, travel.Trip{Metres: math.Inf(1), Minutes: math.Inf(1)}
	before := decide.PlanFigures{Mean: trip, Longest: trip, Served: 1, LowestScore: math.Inf(1)}
	after := decide.PlanFigures{New: 1, Mean: trip, Longest: trip, Served: 1, LowestScore: 900, Points: []orb.Point{{10, 45}}}
	s.SetPlan(&decide.Plan{
		PlanFigures: after, Optimal: true, Steps: []decide.PlanFigures{before, after}, Tradeoff: []decide.PlanFigures{after, before},
		Facilities: []decide.Facility{
			{Point: orb.Point{10, 45}, Amount: 7, Mean: trip, Longest: trip},
			{Name: "=Depot", Existing: true, Point: orb.Point{179.5, 45}, Amount: 3, Mean: trip, Longest: trip},
			{Existing: true, Point: orb.Point{11, 45}, Mean: none, Longest: none},
		},
	})
	s.Allocation = []decide.Allocation{{From: orb.Point{10, 45}, Amount: 7, Haul: trip}, {From: orb.Point{-179.5, 45}, Facility: 1, Amount: 3, Haul: trip}}
	return s
}

func TestAPlanHasItsLayers(t *testing.T) {
	dir := written(t, func(regions []result.Region) { regions[1].Stale = true }, planned("a"), planned("b"))
	expect(t, dir, "centers.geojson", map[string]int{`"served_share":0.7,"amount":7.0,`: 2})
	expect(t, dir, "facilities.geojson", map[string]int{
		`"rank":1,"name":"","existing":false,"amount":7.0,"haul_mean_m":3000.0,"haul_mean_min":4.0,`: 2,
		`"rank":null,"name":"","existing":true,"amount":0.0,"haul_mean_m":null,`:                     2, `"stale":true`: 3,
	})
	expect(t, dir, "facilities.csv", map[string]int{`"a",,"'=Depot",true,3.0,3000.0,4.0,3000.0,4.0,,,false,179.5,45`: 1})
	expect(t, dir, "allocation.geojson", map[string]int{
		`"amount":3.0,"haul_m":3000.0,"haul_min":4.0,`: 2, `[[[-179.5,45],[-180,45]],[[180,45],[179.5,45]]]`: 2, `"LineString","coordinates":[[10,45],[10,44.99999999]]`: 2,
	})
	expect(t, dir, "tradeoff.geojson", map[string]int{`"rank":1,"new":1,"lowest_score":900.0,"least_clearance_m":0.0,"haul_mean_m":3000.0,`: 2, `"MultiPoint","coordinates":[[10,45]]`: 2, `"Feature"`: 2})
	if c := planned("a").Centers[0]; c.LeftOut() != "" {
		t.Errorf("a facility that takes 70%% of the demand is said to leave out %s", c.LeftOut())
	}
}

func TestThePlanLayersStayWithoutAPlan(t *testing.T) {
	s := unplanned("a")
	s.Centers, s.Places = nil, nil
	dir := written(t, func([]result.Region) {}, s)
	expect(t, dir, "centers.csv", map[string]int{",served_share,amount,region_id,": 1})
	expect(t, dir, "facilities.csv", map[string]int{"region,rank,name,existing,amount,haul_mean_m,": 1, "\n": 1})
	for _, name := range []string{"allocation.geojson", "tradeoff.geojson"} {
		expect(t, dir, name, map[string]int{`"FeatureCollection"`: 1, `"Feature"`: 0})
	}
}
