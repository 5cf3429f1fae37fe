package advice

import (
	"math"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize"
)

// A Dial is a job key that could be eased, so that a region without a candidate has some.
type Dial struct {
	// Name identifies the dial in a Trial. Kind names its sort of key, such as "exclusions", in the list of what was
	// tried.
	Name, Kind string
	// Steps are ever looser values, at rising costs.
	Steps []Step
	// Say describes the change that a trial makes to the dial.
	Say func(Trial) Change
}

// A Step is one value of a dial. Its Cost is used to compare it with other changes. Any change costs 1, and its size
// usually adds up to 2 more.
type Step struct{ Value, Cost float64 }

// These are the costs of the steps that give up a rule altogether, and so have no size to be measured by.
const (
	CostOfClass = 2.4 // allowing candidates on another class of road
	// CostOfOff is the cost of turning a limit off. It is higher than the cost of any new value for the limit.
	CostOfOff    = 3.2
	CostOfWaiver = 4 // building in an exclusion, or on a closed road
)

// CostOfSetback is added to the cost of each step of a setback. A setback may be required by law, whereas the other
// limits are the planner's own choice.
const CostOfSetback = 0.3

// A Trial holds the values of the dials that differ from the job, by name.
type Trial map[string]float64

// Has reports whether the trial moves a dial.
func (t Trial) Has(name string) bool {
	_, moved := t[name]
	return moved
}

// ValueOr returns the value of a dial, or the given one if the trial does not move it.
func (t Trial) ValueOr(name string, given float64) float64 {
	if t.Has(name) {
		return t[name]
	}
	return given
}

// Changes describes what the trial does to the dials, in their order.
func (t Trial) Changes(dials []Dial) (changes []Change) {
	for _, d := range dials {
		if t.Has(d.Name) {
			changes = append(changes, d.Say(t))
		}
	}
	return slices.CompactFunc(changes, func(a, b Change) bool { return a.Words == b.Words }) // dials may share a key
}

// A Change is one change to a job. Words describes it, as a clause that can follow "if". Set holds the KEY=VALUE pairs
// that make the change with --set.
type Change struct {
	Words string
	Set   []string
}

// Switch returns a dial with one step, which makes the given change.
func Switch(name, kind string, cost float64, change Change) Dial {
	return Dial{Name: name, Kind: kind, Steps: []Step{{Cost: cost}}, Say: func(Trial) Change { return change }}
}

// A Scale describes a key whose value is a number.
type Scale struct {
	Key, Kind string
	// Subject is followed by a value in a sentence, as in "the plot is". Unit formats that value.
	Subject string
	Unit    func(float64) string
	// Off is the Change that turns the limit off.
	Off Change
	// Suffix is the unit that follows a number in a flag, if it needs one.
	Suffix string
}

// Dial returns a dial whose steps move the key from its given value to the loosest one. A last step sets it to 0, which
// turns it off. The dial has no steps if the key is off already.
func (s Scale) Dial(given, loosest float64) Dial {
	d := Dial{Name: s.Key, Kind: s.Kind, Say: func(t Trial) Change {
		if t[s.Key] == 0 {
			return s.Off
		}
		return Change{s.Subject + " " + s.Unit(t[s.Key]) + " instead of " + s.Unit(given), []string{s.Key + "=" + Number(t[s.Key]) + s.Suffix}}
	}}
	if given > 0 {
		d.Steps = append(StepsTo(given, loosest), Step{0, CostOfOff})
	}
	return d
}

// StepsTo returns a step for each number with two significant digits between given and last, starting with the nearest
// to given. It leaves out given itself. Both arguments must be positive.
func StepsTo(given, last float64) (steps []Step) {
	low, high := min(given, last), max(given, last)
	for power := int(math.Floor(math.Log10(low))) - 1; 10*math.Pow10(power) <= high; power++ {
		for digits := 10.0; digits < 100; digits++ {
			// Dividing by an exact power of ten gives the same float64 as parsing the printed number does.
			if x := digits * math.Pow10(max(power, 0)) / math.Pow10(max(-power, 0)); x >= low && x <= high && x != given {
				steps = append(steps, StepTo(given, x))
			}
		}
	}
	if last < given {
		slices.Reverse(steps)
	}
	return steps
}

// StepTo returns the step from a given value to another, with its cost.
func StepTo(given, value float64) Step {
	return Step{value, 3 - 2*min(given, value)/max(given, value)}
}

// LongestDrive is the loosest limit on a distance by road that is tried, in metres.
const LongestDrive = 2e7

// Number formats a value for a flag.
func Number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// Metres formats a length without rounding it, so that it matches its flag.
func Metres(x float64) string { return humanize.Commaf(x) + " m" }
