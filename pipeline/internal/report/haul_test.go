package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

func TestTheStepsPassUnderNoCenter(t *testing.T) {
	place := func(metres, score float64) result.Center {
		return result.Center{Score: score, Measures: []measure.Figure{{Field: measure.MeanHaul, Value: metres}}}
	}
	r := section{Region: result.Region{Answer: &result.Answer{
		Tradeoff: []result.Center{place(16000, 1440), place(19900, 1900)},
		Centers:  []result.Center{place(19100, 1782), place(18000, 1200)},
	}}}
	chart := r.Chart()
	a, b, center := chart.Points[0], chart.Points[1], chart.Centers[1]
	want := []chartLine{{a.X, a.Y, center.X, a.Y}, {center.X, a.Y, center.X, center.Y}, {center.X, center.Y, b.X, center.Y}, {b.X, center.Y, b.X, b.Y}}
	if fmt.Sprint(chart.Steps) != fmt.Sprint(want) {
		t.Errorf("got %v, want %v", chart.Steps, want)
	}
}

func TestTheLimitsKeepSpeakingOfTheCenter(t *testing.T) {
	a := &result.Answer{Graph: osmgraph.Info{Rules: []osmgraph.RuleInfo{{PlotOnly: true}}}}
	a.Graph.Truck, a.Graph.MaxMainRoad, a.Settings.MinScore = new(osmgraph.Truck), 5000, 100
	first, rest, _ := strings.Cut(limits(a), ". Its ")
	if strings.Contains(first, ". ") || strings.Contains(rest, "Its ") || !strings.Contains(rest, "binds only a plot") {
		t.Errorf(`"Its" must follow the sentence on the center: %s`, limits(a))
	}
}

func TestACardDrawsTheTrucksRoute(t *testing.T) {
	for _, c := range []struct {
		name          string
		degreesNorth  float64
		cut           bool
		lines, ending int
	}{{"none", 0, false, 0, 0}, {"in view", 0.002, false, 1, 1}, {"cut short", 0.002, true, 1, 0}, {"leaving the view", 0.05, false, 1, 0}} {
		s := scattered("x", orb.Point{10, 45}, 2)
		if p := &s.Places[0].Place; c.degreesNorth > 0 {
			p.TruckRoute, p.TruckRouteCut = orb.LineString{p.Point, {p.Point[0], p.Point[1] + c.degreesNorth}}, c.cut
		}
		files, _ := drawn(t, s)
		page := written(t, s.Answer, files, 1)
		for class, want := range map[string]int{"truck": c.lines, "key-truck": c.lines, "truck-end": c.ending, "key-truck-end": c.ending} {
			if got := strings.Count(page, `class="`+class+`"`); got != want {
				t.Errorf("%s: %d of class %s, want %d", c.name, got, class, want)
			}
		}
		u := draw.ReadCloseUps(func(name string) ([]byte, error) { return files[name], nil }, 1)[0]
		if want := [2]int{0, -draw.Round(222.3 / u.Unit)}; c.ending > 0 && *u.MainRoad != want { // 0.002° of latitude
			t.Errorf("%s: the route ends at %v, want %v", c.name, *u.MainRoad, want)
		}
	}
}
