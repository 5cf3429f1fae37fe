package result

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
)

// A FigureShift compares one figure of two centers, plans or places. Change is None if either of the two has no value.
type FigureShift struct {
	Name     string   `json:"name"`
	Previous Optional `json:"previous"`
	Change   Optional `json:"change"`

	field measure.Field
	now   Optional
}

// leastShift returns the smallest change of a figure that is worth listing. Without such a threshold every new house
// would be reported, since it moves a haul or a count a little.
func leastShift(f measure.Field, was float64) float64 {
	switch {
	case f.Name == measure.EmptyStreets.Name: // never listed: it describes the map, and thin_map reports on that
		return math.Inf(1)
	case f.Name == measure.MeanHaul.Name, f.Name == measure.LongestHaul.Name:
		return 50
	case f.Name == Amount.Name:
		return was / 100
	case f.Unit == layer.Count:
		return max(1, was/100)
	case f.Unit == "":
		return leastChange * was
	}
	return map[string]float64{layer.Metres: 1, layer.Minutes: 0.1, layer.Percent: 0.1, layer.Share: 0.001}[f.Unit]
}

// shiftsOf compares the figures that both lists have.
func shiftsOf(before, now []measure.Figure) (shifts []FigureShift) {
	for _, is := range now {
		k := slices.IndexFunc(before, func(f measure.Figure) bool { return f.Name == is.Name })
		if k < 0 || before[k].Value == is.Value {
			continue
		}
		f := FigureShift{Name: is.Name, Previous: Optional(before[k].Value), Change: None, field: is.Field, now: Optional(is.Value)}
		if f.Previous.Known() && f.now.Known() {
			f.Change = f.now - f.Previous
		}
		if math.Abs(float64(f.Change)) >= leastShift(is.Field, before[k].Value) {
			shifts = append(shifts, f)
		}
	}
	return shifts
}

// reaches reports whether a change is at least a percentage of the previous value. It is always true if the previous
// value is 0.
func reaches(previous, change, percent float64) bool {
	return 100*math.Abs(change) >= percent*math.Abs(previous)
}

func anyReaches(shifts []FigureShift, percent float64) bool {
	return slices.ContainsFunc(shifts, func(f FigureShift) bool {
		return !f.Change.Known() || reaches(float64(f.Previous), float64(f.Change), percent)
	})
}

func (f FigureShift) format(x float64) string {
	return MeasureField(f.field).Words(MeasureValue(measure.Figure{Field: f.field, Value: x}))
}

func (f FigureShift) noun() string {
	noun := cmp.Or(f.field.Noun, inSentence(f.field.Label))
	if f.field.Unit == layer.Minutes && !strings.HasSuffix(noun, " time") {
		return noun + " time"
	}
	return noun
}

func (f FigureShift) step() string {
	if !f.Change.Known() || f.field.Unit == flagUnit {
		return "went from " + f.format(float64(f.Previous)) + " to " + f.format(float64(f.now))
	}
	return step(float64(f.Previous), float64(f.Change), f.format)
}

func (f FigureShift) describe() string { return f.noun() + " " + f.step() }

func (f FigureShift) isClearance() bool { return f.Name == measure.Clearance.Name }

func (f FigureShift) isMeanHaul() bool {
	return f.Name == measure.MeanHaul.Name || f.Name == measure.MeanMinutes.Name
}

// describeShifts returns a phrase for each figure. The counts of population groups share one phrase, which only says
// how many of them changed.
func describeShifts(shifts []FigureShift) (phrases []string) {
	groups := 0
	for _, f := range shifts {
		if f.field.Unit == layer.Count && !f.field.Headline {
			groups++
		} else {
			phrases = append(phrases, f.describe())
		}
	}
	if groups > 0 {
		phrases = append(phrases, english.Plural(groups, "count", "")+" of groups changed")
	}
	return phrases
}
