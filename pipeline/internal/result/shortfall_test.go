package result

import (
	"math"
	"strings"
	"testing"

	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/job"
)

func TestEachFailedFigureStandsBesideItsLimit(t *testing.T) {
	a := &Answer{MetresLimit: 20000}
	a.Graph.OSM, a.Graph.Demand, a.Graph.MaxMainRoad = true, &osmgraph.DemandInfo{By: "distance"}, 5000
	a.Graph.PlotArea, a.Graph.MaxSlope, a.Settings.MinScore, a.Settings.MaxRatio = 20000, 15, 900, 1.25
	a.Settings.MaxMean.Value = 30000
	p := &Assessed{Free: 4000, Gap: 2500, Breaches: []osmgraph.Breach{
		{Reason: "setback:home", Distance: 24.6, Setback: 250}, {Reason: "setback:school", Distance: 499.7, Setback: 500}, {Reason: "exclude:beach"},
	}, Center: Center{Score: 899.97, Measures: append(hauled(33100),
		measure.Figure{Field: measure.Slope, Value: 22}, measure.Figure{Field: measure.ToMainRoad, Value: 5020})}}
	for reason, want := range map[string]string{
		"setback:home":    "25 m away, needs 250 m",
		"setback:school":  "just within 500 m",
		"exclude:beach":   "overlaps",
		"exclude:unknown": "",
		osmgraph.ByPlot:   "4000 m² of free land in one piece, needs 2 ha",
		osmgraph.BySlope:  "22.0% over the whole place, limit 15% for the plot",
		osmgraph.ByNoRoad: "2.5 km from its middle",
		"haul":            "mean haul: 33.1 km, limit 20.0 km",
		"main_road":       "just over the limit of 5 km",
		"min_score":       "899.9, needs 900",
	} {
		if got := a.Shortfall(p, reason); got != want {
			t.Errorf("%s: got %q, want %q", reason, got, want)
		}
	}
	p.Measures = hauled(math.Inf(1))
	if got, want := a.Shortfall(p, "haul"), "no route for a truck, limit 20.0 km"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheTradeOffPricesTheShortestHaulAndNamesWhatBreaksTheLimit(t *testing.T) {
	a := &Answer{MetresLimit: 12000}
	for i, score := range []float64{250, 400, 600, 1000} {
		a.Tradeoff = append(a.Tradeoff, Center{Rank: i + 1, Score: score, HaulLimit: &measure.Reach{}, Measures: hauled(8000 + 4000*float64(i))})
	}
	const want = "Point A has the shortest haul: there, giving up 75% of the score cuts the mean haul by 60%. Points C and D break the haul limit of 12.0 km"
	if got := a.DescribeTrade(); !strings.Contains(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLossesAreGroupedByKeyAndDirection(t *testing.T) {
	for want, descriptions := range map[string][]string{
		"when a falls to 1.1 or 1.2 times the least and when a rises to 2 times the least": {
			"a falls to 1.1 times the least", "a rises to 2 times the least", "a falls to 1.2 times the least"},
		"when a rises to 800 m or 1 km":                        {"a rises to 800 m", "a rises to 1 km"},
		"when a rises to 1 or 2, when b is off, and in 3 more": {"a rises to 1", "b is off", "c is off", "d falls to 1", "d falls to 2", "a rises to 2"},
	} {
		var labels []job.ScenarioLabel
		for _, d := range descriptions {
			labels = append(labels, job.ScenarioLabel{Description: d, Changes: make([]job.KeyChange, 1)})
		}
		if got := occasions(labels); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestARegionThatNeverHadAResultIsNotDropped(t *testing.T) {
	before, now := &Run{Regions: []Region{{Name: "source", ID: "source", Status: Failed}}}, runOf("1", 0)
	now.CompareWith(before)
	if len(now.Changes) != 1 || now.Changes[0].Kind != Added {
		t.Errorf("got %+v, want only the new region", now.Changes)
	}
}
