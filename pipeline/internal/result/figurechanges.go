package result

import (
	"cmp"
	"math"
	"slices"

	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
)

// A FigureShift compares one figure of two centers or two plans, such as the clearance or the people in a ring.
type FigureShift struct {
	Name     string  `json:"name"`
	Previous float64 `json:"previous"`
	Change   float64 `json:"change"`
}

// leastFigureChange has the least change that is news, by unit. A count must also change by 1%, since every new house
// moves it a little.
var leastFigureChange = map[string]float64{layer.Metres: 1, layer.Percent: 0.1, layer.Count: 1}

// shiftsOf compares the headline figures and the counts that both lists have. Haul has rules of its own.
func shiftsOf(before, now []measure.Figure) (shifts []FigureShift) {
	for _, is := range now {
		k := slices.IndexFunc(before, func(f measure.Figure) bool { return f.Name == is.Name })
		least, compared := leastFigureChange[is.Unit]
		if k < 0 || !compared || is.Name == MeanHaulName || !is.Headline && is.Unit != layer.Count {
			continue
		}
		was := before[k].Value
		if is.Unit == layer.Count {
			least = max(least, was/100)
		}
		if change := is.Value - was; math.Abs(change) >= least && !math.IsInf(change, 0) {
			shifts = append(shifts, FigureShift{is.Name, was, change})
		}
	}
	return shifts
}

func (f FigureShift) describe() string {
	field, _ := measure.FieldNamed(f.Name)
	format := func(x float64) string { return MeasureField(field).Words(layer.Value{State: layer.Set, Real: x}) }
	return cmp.Or(field.Noun, inSentence(field.Label)) + " " + step(f.Previous, f.Change, format)
}

// newClearance is the phrase that stands beside a score. It is "" if there is nothing to say.
func (s *Shift) newClearance() string {
	if i := slices.IndexFunc(s.Figures, isClearance); i >= 0 {
		return s.Figures[i].describe()
	} else if s.Clearance != nil && s.rescored() {
		return "clearance is " + words.Length(*s.Clearance)
	}
	return ""
}

func isClearance(f FigureShift) bool { return f.Name == measure.Clearance.Name }

// describeShifts has a phrase for each figure besides the clearance. Those of groups are only counted.
func describeShifts(shifts []FigureShift) (phrases []string) {
	groups := 0
	for _, f := range shifts {
		if field, _ := measure.FieldNamed(f.Name); !field.Headline {
			groups++
		} else if !isClearance(f) {
			phrases = append(phrases, f.describe())
		}
	}
	if groups > 0 {
		phrases = append(phrases, english.Plural(groups, "count", "")+" of groups changed")
	}
	return phrases
}
