package result

import (
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/travel"
)

// figures describes a plan whose trucks drive at 60 km/h.
func figures(count int, mean, served, covered float64) decide.PlanFigures {
	trip := travel.Trip{Metres: mean, Minutes: mean / 1000}
	f := decide.PlanFigures{New: count, Mean: trip, Longest: trip, Served: served, Covered: covered, LowestScore: 1500}
	if count == 0 {
		f.LowestScore = math.Inf(1)
	}
	return f
}

// planned returns an answer with a plan of these steps, and one existing facility at 9°E. The new ones lie at lons.
func planned(objective string, asked decide.Planning, lons []float64, steps ...decide.PlanFigures) *Answer {
	a := &Answer{Centers: []Center{}, Graph: osmgraph.Info{Demand: &osmgraph.DemandInfo{By: "distance"}}}
	a.Settings.Objective, a.Settings.Plan = objective, &asked
	p := &decide.Plan{PlanFigures: steps[len(steps)-1], Steps: steps, Optimal: true, ByCover: objective == decide.MostCovered}
	for i, lon := range lons {
		a.Centers = append(a.Centers, Center{Lon: lon, Rank: i + 1, Score: 1500})
		p.Facilities = append(p.Facilities, decide.Facility{Point: orb.Point{lon, 0}, Amount: 5})
	}
	p.Facilities = append(p.Facilities, decide.Facility{Name: "Depot", Existing: true, Point: orb.Point{9, 0}})
	a.SetPlan(p)
	return a
}

func TestAPlanIsPutIntoWords(t *testing.T) {
	none, old := figures(0, math.Inf(1), 0, 0), figures(0, 9100, 1, 0.49)
	plain, within := decide.Planning{New: 4}, decide.Planning{New: 4, Within: measure.Reach{Value: 20000}}
	for want, a := range map[string]*Answer{
		"Four new facilities bring 90% of the demand within 20 km, up from 49%.":                                                    planned(decide.MostCovered, within, nil, old, figures(4, 4900, 1, 0.9)),
		"One new facility brings 90% of the demand within 20 km.":                                                                   planned(decide.MostCovered, within, nil, none, figures(1, 4900, 1, 0.9)),
		"Two new facilities cut the mean haul from 9.1 km to 4.9 km.":                                                               planned(measure.LeastHaul, plain, nil, old, figures(2, 4900, 1, 0)),
		"Two new facilities give a mean haul of 4.9 km. Their lowest score is 1,500 (least clearance 0 m).":                         planned("", plain, nil, none, figures(2, 4900, 1, 0)),
		"Two new facilities give a mean haul of 9.1 km. That puts 49% of the demand within 20 km.":                                  planned(measure.LeastHaul, within, nil, old, figures(2, 9090, 1, 0.49)),
		"One new facility raises the demand that is served to 100%, up from 80%, at a mean haul of 4.9 km.":                         planned(measure.LeastHaul, plain, nil, figures(0, 3000, 0.8, 0), figures(1, 4900, 1, 0)),
		"One new facility gives a mean haul of 4.9 km. The haul leaves out 20% of the demand, which can reach no facility.":         planned(measure.LeastHaul, plain, nil, none, figures(1, 4900, 0.8, 0)),
		"With the existing facility, the mean haul is 9.1 km.":                                                                      planned(measure.LeastHaul, decide.Planning{}, nil, old),
		"The plan has no new facility. With the existing facility, 49% of the demand is within 20 km, and the mean haul is 9.1 km.": planned(decide.MostCovered, within, nil, old),
		"No facility serves any demand.": planned(measure.LeastHaul, decide.Planning{}, nil, none),
	} {
		if got := a.DescribePlan(); got != want || !a.Found() {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAGapIsRoundedUp(t *testing.T) {
	a := planned("", decide.Planning{New: 1}, nil, figures(0, 1, 1, 0))
	a.Plan.Optimal, a.Plan.Gap, a.Plan.Groups = false, 0.00411, 2500
	if got, want := a.DescribeProof(), "The plan is not proven best: another could be up to 0.42% better for the demand gathered into 2,500 groups."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAPlanIsReadBack(t *testing.T) {
	want := planned("", decide.Planning{New: 1}, []float64{1}, figures(0, math.Inf(1), 0, 0), figures(1, 0, 1, 0))
	text, err := json.Marshal(want)
	if err != nil {
		t.Fatal(err)
	}
	var got Answer
	if err := json.Unmarshal(text, &got); err != nil || !reflect.DeepEqual(got.Plan, want.Plan) || !reflect.DeepEqual(got.Centers, want.Centers) {
		t.Errorf("got %+v, %v from %s", got, err, text)
	}
	if s := string(text); !strings.Contains(s, `"steps":[{"new":0,"haul_mean_m":null`) || strings.Contains(s, "covered_share") {
		t.Errorf("got %s", s)
	}
}

func TestPlansAreComparedByPosition(t *testing.T) {
	runWith := func(mean float64, lons ...float64) *Run {
		run := runOf("1", 0)
		run.Regions[0].Answer = planned("", decide.Planning{New: 2}, lons, figures(len(lons), mean, 1, 0))
		return run
	}
	closed := runWith(5000, 1, 2)
	closed.Regions[0].Plan.Facilities = closed.Regions[0].Plan.Facilities[:2]
	for want, now := range map[string]*Run{
		"None.": runWith(5020, 1, 2),
		"The plan's figures changed: mean haul from 5.00 km to 5.06 km; longest haul from 5.00 km to 5.06 km.":                     runWith(5060, 1, 2),
		"Still in it: rank 1 (was rank 2); rank 2 (was rank 1).":                                                                   runWith(5000, 2, 1),
		"Still in it: rank 2 (moved 11 m).":                                                                                        runWith(5000, 1, 2.0001),
		"The plan's figures changed: new facilities from 2 to 1. Left the plan: former rank 2 (nodes 0 to 0, at 2.00000,0.00000).": runWith(5000, 1),
		"Existing facilities removed: Depot (at 9.00000,0.00000).":                                                                 closed,
	} {
		now.CompareWith(runWith(5000, 1, 2))
		if got := now.ChangeLines(); len(got) != 1 || got[0].Text != want || len(now.Changes) > 0 && now.Changes[0].Kind != PlanChanged {
			t.Errorf("got %+v, want %q", got, want)
		}
	}
}

func TestOnlyTheLimitsThatBindAPlanAreStated(t *testing.T) {
	const cover, longest = " At least 90% of the demand must be within 20 km.", " The longest haul is limited to 30 km."
	for _, c := range []struct {
		objective    string
		asked, found int
		want         string
	}{
		{"", 2, 2, cover}, {measure.LeastHaul, 2, 2, longest}, {decide.MostCovered, 2, 2, ""},
		{measure.LeastHaul, decide.Fewest, 2, cover + longest}, {measure.LeastHaul, 0, 0, ""}, {"", 0, 0, ""},
	} {
		a := planned(c.objective, decide.Planning{New: c.asked, Within: measure.Reach{Value: 20000}, MinCovered: 0.9}, nil, figures(c.found, 1, 1, 1))
		a.Settings.MaxLongest.Value = 30000
		if got := a.DescribeHaulLimits(); got != "Trucks take the shortest routes."+c.want || len(a.Terms()) > 0 {
			t.Errorf("%+v: got %q and %v", c, got, a.Terms())
		}
	}
}
