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

// MeanField returns the field of the mean haul that the answer's limits, ranks and trade-off go by.
func (a *Answer) MeanField() measure.Field { return measure.MeanOf(&a.Graph) }

// ByTime reports whether that field is in minutes.
func (a *Answer) ByTime() bool { return a.MeanField().Unit == layer.Minutes }

// Mean returns a center's value of that field, or 0 if it has none.
func (a *Answer) Mean(c Center) float64 { return c.Measure(a.MeanField().Name).Real }

// MeanLimit returns the limit on that field that was in force, or 0.
func (a *Answer) MeanLimit() float64 { return max(a.MetresLimit, a.MinutesLimit) }

// MeanLimitWords formats that limit: with all its digits if the job gives it, and else as any haul.
func (a *Answer) MeanLimitWords() string {
	if given := a.Settings.MaxMean; given.Value == a.MeanLimit() {
		return given.Words()
	}
	return a.HaulWords(a.MeanLimit())
}

// HaulWords formats a haul in the unit of that field.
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
// It is 1 for a facility of a plan too, whose haul leaves out nothing of its own catchment.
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

// RankedBy returns the field that is least at rank 1, or the zero Field if rank 1 has the highest score.
// It is the zero Field for a plan too, whose centers are ranked by falling Amount.
func (a *Answer) RankedBy() measure.Field {
	if a.Settings.Plan != nil {
		return measure.Field{}
	}
	return measure.Objectives(&a.Graph)[a.Settings.Objective]
}

// RankedBy returns the first field that some region's centers are ranked by, or the zero Field.
func (run *Run) RankedBy() measure.Field {
	for _, r := range run.Regions {
		if r.Answer != nil && r.RankedBy().Name != "" {
			return r.RankedBy()
		}
	}
	return measure.Field{}
}

// A trade compares a place with the one that has the highest score: the share of the score that it gives
// up, and the share of the mean haul that it saves.
type trade struct{ scoreLost, haulCut float64 }

func (a *Answer) tradeOf(c, farthest Center) trade {
	haul, farHaul := a.Mean(c), a.Mean(farthest)
	if c.Measure(MeanHaulName).State != layer.Set || !(haul < farHaul && c.Score < farthest.Score) {
		return trade{}
	}
	return trade{1 - c.Score/farthest.Score, 1 - haul/farHaul}
}

func (t trade) gain() float64 { return t.haulCut - t.scoreLost }

func (a *Answer) describe(t trade) string {
	return fmt.Sprintf("giving up %s of the score cuts the %s by %s", words.Percent(t.scoreLost), a.MeanField().Noun, words.Percent(t.haulCut))
}

// DescribeTrade sums up the trade-off in a few sentences, or returns "" if there is none. It names the
// point with the highest score, and says what center 1 trades against that. It also names the point whose
// saving in haul most exceeds its loss of score, unless center 1 is the better trade.
func (a *Answer) DescribeTrade() string {
	if len(a.Tradeoff) == 0 {
		return ""
	}
	others, farthest := a.Tradeoff[:len(a.Tradeoff)-1], a.Tradeoff[len(a.Tradeoff)-1]
	text := fmt.Sprintf("Point %s has the highest score, %s, at a mean haul of %s.", farthest.Label(), words.GroupedScore(farthest.Score), farthest.MeanHaul())
	var first, best trade
	if len(a.Centers) > 0 {
		first = a.tradeOf(a.Centers[0], farthest)
	}
	var label string
	for _, point := range others {
		if t := a.tradeOf(point, farthest); t.haulCut > 0 && (label == "" || t.gain() > best.gain()) {
			best, label = t, point.Label()
		}
	}
	if first.haulCut > 0 {
		text += fmt.Sprintf(" At center 1, %s.", a.describe(first))
	}
	if label != "" && (first.haulCut == 0 || best.gain() > max(0, first.gain()) && a.describe(best) != a.describe(first)) {
		text += fmt.Sprintf(" At point %s, %s.", label, a.describe(best))
	}
	if least, _ := a.leastHaul(); len(others) == 0 && a.HaulWords(a.Mean(farthest)) == least {
		text += " That is also the least " + a.MeanField().Noun + ", so there is nothing to trade."
	}
	return text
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

// leastHaul formats the least mean haul, and the same candidate's in the other unit. That one need not be
// the least, and is "" for a graph without minutes.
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

// Terms returns the terms of the limits that each center keeps. In a plan the limits on haul are not among them.
func (a *Answer) Terms() []measure.Term {
	keys := a.Settings.All
	keys.MaxMainRoad = a.Graph.MaxMainRoad // where format 2 has it too
	if a.Settings.Plan != nil {
		keys.Hauling = measure.Hauling{}
	}
	return measure.Terms(&a.Graph, keys)
}
