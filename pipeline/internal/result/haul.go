package result

import (
	"fmt"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
)

// MeanHaulName is the name of a center's mean haul in metres among its properties.
const MeanHaulName = "haul_mean_m"

// MeanHaul formats the center's mean haul in each unit that it has, or returns "" if it has none.
func (c Center) MeanHaul() string { return c.Cell(MeasureField(measure.MeanHaul)) }

// MeanField returns the field of the mean haul that the answer's limits, ranks and trade-off use: the one in metres, or
// the one in minutes.
func (a *Answer) MeanField() measure.Field { return measure.MeanOf(&a.Graph) }

// ByTime reports whether the answer's MeanField is in minutes.
func (a *Answer) ByTime() bool { return a.MeanField().Unit == layer.Minutes }

// Mean returns a center's mean haul in the unit of MeanField, or 0 if it has none.
func (a *Answer) Mean(c Center) float64 { return c.Measure(a.MeanField().Name).Real }

// MeanLimit returns the limit on the mean haul that was in force, in the unit of MeanField, or 0.
func (a *Answer) MeanLimit() float64 { return max(a.MetresLimit, a.MinutesLimit) }

// MeanLimitWords formats MeanLimit. A limit that the job gives keeps all its digits, and one that comes from a ratio is
// rounded like any haul.
func (a *Answer) MeanLimitWords() string {
	if given := a.Settings.MaxMean; given.Value == a.MeanLimit() {
		return given.Words()
	}
	return a.HaulWords(a.MeanLimit())
}

// OverLimit reports whether a mean haul, in the unit of MeanField, breaks MeanLimit.
func (a *Answer) OverLimit(mean float64) bool {
	return a.MeanLimit() > 0 && mean > a.MeanLimit()+a.MeanField().Accuracy()
}

// HaulWords formats a haul in the unit of MeanField.
func (a *Answer) HaulWords(haul float64) string {
	return MeasureField(a.MeanField()).Words(layer.Value{State: layer.Set, Real: haul})
}

// SetMeanLimit records the limit on the mean haul, which is in the unit of the answer's MeanField.
func (a *Answer) SetMeanLimit(limit float64) {
	if a.ByTime() {
		a.MinutesLimit = limit
	} else {
		a.MetresLimit = limit
	}
}

// Connected returns the share of the demand that truck roads connect to the center, or 1 if it has no haul.
// It is also 1 for a facility of a plan, because its haul covers all the demand of its own catchment.
func (c Center) Connected() float64 {
	if v := c.Measure(servedName); v.State == layer.Set && c.Measure(Amount.Name).State == layer.Absent {
		return v.Real
	}
	return 1
}

// LeftOut is the share of the demand that the center's haul leaves out, as a percentage, or "" if it is slight.
func (c Center) LeftOut() string { return words.LeftOut(c.Connected()) }

// Label is the center's rank, or for a point of the trade-off its Letter.
func (c Center) Label() string {
	if c.HaulLimit == nil {
		return fmt.Sprint(c.Rank)
	}
	return Letter(c.Rank)
}

// Letter names a step of the trade-off, counted from 1: A to Z, then AA.
func Letter(step int) (letters string) {
	for n := step; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return letters
}

// DescribeDemand sums up the region's demand, or returns "" for a job without haul.
func (a *Answer) DescribeDemand() string {
	d := a.Graph.Demand
	if d == nil {
		return ""
	} else if d.Points == 0 {
		return "None in this region."
	}
	text := pointCount(d.Points)
	if d.Amount != float64(d.Points) {
		text += " with a total amount of " + words.GroupedScore(d.Amount)
	}
	text += "."
	if d.OffRoadPoints > 0 {
		text += fmt.Sprintf(" Over 2 km from any truck road: %s, %s of the demand.", pointCount(d.OffRoadPoints), words.Percent(d.OffRoadAmount/d.Amount))
	}
	if d.CutOffPoints > 0 {
		text += fmt.Sprintf(" Cut off from every candidate: %s, %s of the demand.", pointCount(d.CutOffPoints), words.Percent(d.CutOffAmount/d.Amount))
	}
	return text
}

func pointCount(n int) string {
	return humanize.Comma(int64(n)) + " " + english.PluralWord(n, "point", "")
}

// leastHaul formats the least mean haul in the unit of MeanField. other is the same candidate's mean haul in the other
// unit, where it need not be the least. It is "" for a graph without minutes.
func (a *Answer) leastHaul() (least, other string) {
	switch {
	case a.ByTime():
		return words.Minutes(a.LeastMinutes), words.Length(a.LeastMean)
	case a.LeastMinutes > 0:
		return words.Length(a.LeastMean), words.Minutes(a.LeastMinutes)
	}
	return words.Length(a.LeastMean), ""
}

// DescribeHaulLimits states the choice of routes, the least mean haul and the limits on haul. It returns "" if
// there is nothing to say.
func (a *Answer) DescribeHaulLimits() string {
	var routes, least, mean, longest string
	if a.ByTime() {
		routes = "Trucks take the quickest routes."
	} else if a.Graph.Demand != nil {
		routes = "Trucks take the shortest routes."
	}
	if figure, other := a.leastHaul(); a.Settings.Plan != nil {
		least = a.describePlanLimits()
	} else if a.LeastMean > 0 {
		if other != "" {
			figure += " (" + other + " at that place)"
		}
		least = "The least mean of any candidate is " + figure + "."
	}
	if limit := a.MeanLimit(); limit > 0 {
		mean = "The mean is limited to " + a.MeanLimitWords()
		switch ratio := a.Settings.MaxRatio; {
		case limit == a.Settings.MaxMean.Value:
		case ratio == 1:
			mean += ", which is the least"
		default:
			mean += fmt.Sprintf(", which is %g times the least", ratio)
		}
		mean += "."
	}
	if limit := a.longestLimit(); limit > 0 {
		longest = "The longest haul is limited to " + a.Settings.MaxLongest.Words() + "."
	}
	return sentences(routes, least, mean, longest)
}

// Terms returns the terms of the limits that each center meets. For a plan it leaves out the limits on haul, which
// apply to the plan as a whole.
func (a *Answer) Terms() []measure.Term { return measure.Terms(&a.Graph, a.limitKeys()) }

func (a *Answer) limitKeys() measure.All {
	keys := a.Settings.All
	keys.MaxMainRoad = a.Graph.MaxMainRoad // the graph has it in format 2 as well
	if a.Settings.Plan != nil {
		keys.Hauling = measure.Hauling{}
	}
	return keys
}
