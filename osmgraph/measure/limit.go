package measure

import (
	"fmt"
	"math"
	"slices"

	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
)

// A Limit is a job key that keeps a field from being too large, or too small.
type Limit struct {
	Field Field
	// Value is 0 if the limit is off.
	Value float64
	// Floor makes Value a minimum instead of a maximum. Ratio makes Value a multiple of the field's least value among
	// the candidates that pass the earlier limits.
	Floor, Ratio bool
	// Unsure, unless zero, is a flag that is set where the value of Field is not known. A place where it is set breaks
	// the limit.
	Unsure Field
	// Reason is the code that is recorded for road that the limit removes. Label is the same reason in words for
	// people.
	Reason, Label string
	// Term says what the limit demands, if it is on.
	Term Term
	// Scale names the key, and has the words for advice. Loosest is the last value that advice tries before off.
	advice.Scale
	Loosest float64
	// Misfit, unless "", says why the limit cannot apply to the graph. A message puts the key's name before it, so it
	// starts with a verb.
	Misfit string
}

// Dial returns the steps by which advice may ease the limit.
func (l Limit) Dial() advice.Dial {
	d := l.Scale.Dial(l.Value, l.Loosest)
	if l.Field.Unit == "count" {
		d.Steps = slices.DeleteFunc(d.Steps, func(s advice.Step) bool { return s.Value != math.Trunc(s.Value) })
	}
	return d
}

// Limits returns the limits that the keys turn on, in the order that they apply to a graph.
func Limits(keys All, info *osmgraph.Info) (on []Limit) {
	for _, d := range keys.described(info) {
		on = append(on, slices.DeleteFunc(d.Limits, func(l Limit) bool { return l.Value == 0 })...)
	}
	return on
}

// Objectives returns the values of the job key "objective" that name a measure. It maps each to the field that ranks
// the centers of the given graph.
func Objectives(info *osmgraph.Info) map[string]Field {
	fields := map[string]Field{}
	for _, d := range (All{}).described(info) {
		if d.Objective != "" {
			fields[d.Objective] = d.Ranks
		}
	}
	return fields
}

// Traded returns the field that the trade-off weighs against haul under an objective. For most objectives that is
// [Score].
func Traded(info *osmgraph.Info, objective string) Field {
	for _, d := range (All{}).described(info) {
		if d.Bounded && d.Objective == objective {
			return d.Ranks
		}
	}
	return Score
}

// Requested returns the names for [osmgraph.Limits.Measured].
func Requested(keys All, objective string) (names []string) {
	for _, d := range keys.described(&osmgraph.Info{}) {
		if d.OnRequest && (objective != "" && d.Objective == objective || slices.ContainsFunc(d.Limits, func(l Limit) bool { return l.Value != 0 })) {
			names = append(names, d.Fields[0].Name)
		}
	}
	return names
}

// Check returns the first key that is out of range, and the problem with it, worded to follow the key's name. Both are
// "" if all is well.
func Check(keys All) (key, problem string) {
	for _, l := range Limits(keys, &osmgraph.Info{}) {
		switch {
		case l.Ratio && l.Value < 1:
			return l.Key, fmt.Sprintf("is %g, and nothing is less than the least; give 1 or more, such as 1.25", l.Value)
		case l.Value < 0:
			return l.Key, fmt.Sprintf("is %g; give a number above 0, or off for no limit", l.Value)
		}
	}
	return "", ""
}
