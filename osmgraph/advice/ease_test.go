package advice

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

// Each of some made-up places needs a least value of each dial, so the cheapest answer is the cheapest place.
func TestEaseAgainstEveryPlace(t *testing.T) {
	const problems = 300
	excess := 0.0
	for seed := range uint64(problems) {
		r := rand.New(rand.NewPCG(seed, 1))
		dials, places := make([]Dial, 2+r.IntN(20)), make([]Trial, 1+r.IntN(40))
		for i := range dials {
			dials[i] = Dial{Name: fmt.Sprint(i), Steps: StepsTo(10, 500)}
		}
		cheapest, alone := math.Inf(1), math.Inf(1)
		for i := range places {
			places[i] = Trial{}
			cost := 0.0
			for _, k := range r.Perm(len(dials))[:min(len(dials), 2+r.IntN(3)-r.IntN(20)/19)] {
				step := dials[k].Steps[r.IntN(len(dials[k].Steps))]
				places[i][dials[k].Name], cost = step.Value, cost+step.Cost
			}
			if cheapest = min(cheapest, cost); len(places[i]) == 1 {
				alone = min(alone, cost)
			}
		}
		test := testOnPlaces(places)
		got, cost := Ease(dials, test)
		if test(got) == nil || cost > alone || cost < cheapest-1e-9 {
			t.Fatalf("seed %d: %v costs %g; the cheapest place costs %g, and the cheapest of one dial %g", seed, got, cost, cheapest, alone)
		}
		for name := range got {
			if got[name]--; test(got) != nil {
				t.Errorf("seed %d: dial %s is looser than it need be", seed, name)
			}
			got[name]++
		}
		excess += cost/cheapest - 1
	}
	if excess /= problems; excess > 0.2 {
		t.Errorf("the answers cost %.0f%% more than the cheapest, on average", 100*excess)
	}
}

func testOnPlaces(places []Trial) Test {
	return func(t Trial) Test {
		left := slices.DeleteFunc(slices.Clone(places), func(needs Trial) bool {
			for name, value := range needs {
				if t[name] < value {
					return true
				}
			}
			return false
		})
		if len(left) == 0 {
			return nil
		}
		return testOnPlaces(left)
	}
}

func TestStepsHaveTwoDigitsAndRisingCosts(t *testing.T) {
	for _, c := range []struct{ given, last, first float64 }{{1524, 10, 1500}, {0.5, 0.001, 0.49}, {100, 2e7, 110}, {100, 10, 99}} {
		steps := StepsTo(c.given, c.last)
		if steps[0].Value != c.first || steps[len(steps)-1].Value != c.last {
			t.Errorf("%v: the steps run from %v to %v", c, steps[0], steps[len(steps)-1])
		}
		for i, s := range steps {
			if short, _ := strconv.ParseFloat(fmt.Sprintf("%.2g", s.Value), 64); short != s.Value || i > 0 && s.Cost <= steps[i-1].Cost {
				t.Fatalf("%v: step %d is %v", c, i, s)
			}
		}
	}
}
