package advice

import (
	"math"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize"
)

// A Dial is a job key that could be eased, so that a region without a candidate has some.
type Dial struct {
	// Name stands for the dial in a Trial. Kind says in a list of what was tried which sort of key it is.
	Name, Kind string
	// Steps are ever looser values, at rising costs.
	Steps []Step
	// Say describes the change that a trial makes to the dial.
	Say func(Trial) Change
}

// A Step is one value of a dial. Its cost weighs it against other changes: 1 for making a change at all, and
// as a rule up to 2 more for the size of that change.
type Step struct{ Value, Cost float64 }

// The costs of the steps that give up a rule, and have no size.
const (
	CostOfClass = 2.4 // another class of road
	// CostOfOff is that of turning off a limit, which is more than that of any value of it.
	CostOfOff    = 3.2
	CostOfWaiver = 4 // building in an exclusion, or on a closed road
)

// CostOfSetback is added to the steps of a setback, since that may be law, and other limits are the planner's choice.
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

// A Change to a job is said in Words that can follow "if". Set holds the KEY=VALUE pairs that make it.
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

// Dial returns the dial that moves the key from its given value as far as the loosest one, and then to 0,
// which is off. A key that is off already has no steps.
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

// StepsTo returns the numbers of two digits that follow a given value on the way to another. Both are positive.
func StepsTo(given, last float64) (steps []Step) {
	low, high := min(given, last), max(given, last)
	for power := int(math.Floor(math.Log10(low))) - 1; 10*math.Pow10(power) <= high; power++ {
		for digits := 10.0; digits < 100; digits++ {
			// Dividing by a whole number gives the value that its decimals are read as.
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
