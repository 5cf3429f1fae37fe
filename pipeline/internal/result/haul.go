package result

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
)

// MeanHaulName is the name of a center's mean haul among its properties.
const MeanHaulName = "haul_mean_m"

// MeanHaul returns the center's mean haul in metres, if it has one.
func (c Center) MeanHaul() (metres float64, ok bool) {
	v := c.Measure(MeanHaulName)
	return v.Real, v.State == layer.Set
}

// Connected returns the share of the demand that truck roads connect to the center, or 1 if it has no haul.
func (c Center) Connected() float64 {
	if v := c.Measure("served_share"); v.State == layer.Set {
		return v.Real
	}
	return 1
}

// LeftOut is the share of the demand that the center's haul leaves out, as a percentage, or "" if it is slight.
func (c Center) LeftOut() string { return words.LeftOut(c.Connected()) }

// Label is the center's rank, or for a point of the trade-off its letter: A to Z, then AA.
func (c Center) Label() string {
	if c.HaulLimit == nil {
		return fmt.Sprint(c.Rank)
	}
	letters := ""
	for n := c.Rank; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return letters
}

// RankedBy returns the field that is least at rank 1, or the zero Field if rank 1 has the highest score.
func (a *Answer) RankedBy() measure.Field { return measure.Objectives(&a.Graph)[a.Settings.Objective] }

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

func tradeOf(c, farthest Center) trade {
	haul, measured := c.MeanHaul()
	farHaul, _ := farthest.MeanHaul()
	if !measured || !(haul < farHaul && c.Score < farthest.Score) {
		return trade{}
	}
	return trade{1 - c.Score/farthest.Score, 1 - haul/farHaul}
}

func (t trade) gain() float64 { return t.haulCut - t.scoreLost }

func (t trade) String() string {
	return fmt.Sprintf("giving up %s of the score cuts the mean haul by %s", words.Percent(t.scoreLost), words.Percent(t.haulCut))
}

// DescribeTrade sums up the trade-off in a few sentences, or returns "" if there is none. It names the
// point with the highest score, and says what center 1 trades against that. It also names the point whose
// saving in haul most exceeds its loss of score, unless center 1 is the better trade.
func (a *Answer) DescribeTrade() string {
	if len(a.Tradeoff) == 0 {
		return ""
	}
	others, farthest := a.Tradeoff[:len(a.Tradeoff)-1], a.Tradeoff[len(a.Tradeoff)-1]
	haul, _ := farthest.MeanHaul()
	text := fmt.Sprintf("Point %s has the highest score, %s, at a mean haul of %s.", farthest.Label(), words.GroupedScore(farthest.Score), words.Length(haul))
	var first, best trade
	if len(a.Centers) > 0 {
		first = tradeOf(a.Centers[0], farthest)
	}
	var label string
	for _, point := range others {
		if t := tradeOf(point, farthest); t.haulCut > 0 && (label == "" || t.gain() > best.gain()) {
			best, label = t, point.Label()
		}
	}
	if first.haulCut > 0 {
		text += fmt.Sprintf(" At center 1, %s.", first)
	}
	if label != "" && (first.haulCut == 0 || best.gain() > max(0, first.gain()) && best.String() != first.String()) {
		text += fmt.Sprintf(" At point %s, %s.", label, best)
	}
	if len(others) == 0 && words.Length(haul) == words.Length(a.LeastMean) {
		text += " That is also the least mean haul, so there is nothing to trade."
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

// DescribeHaulLimits states the least mean haul and the limits on haul, or returns "" if there are none.
func (a *Answer) DescribeHaulLimits() string {
	var sentences []string
	if a.LeastMean > 0 {
		sentences = append(sentences, "The least mean of any candidate is "+words.Length(a.LeastMean)+".")
	}
	if a.MeanLimit > 0 {
		text := "The mean is limited to " + words.Length(a.MeanLimit)
		if a.MeanLimit != a.Settings.MaxMean.Value {
			text += fmt.Sprintf(", which is %g times that", a.Settings.MaxRatio)
		}
		sentences = append(sentences, text+".")
	}
	if a.Settings.MaxLongest.Value > 0 {
		sentences = append(sentences, "The longest haul is limited to "+words.Length(a.Settings.MaxLongest.Value)+".")
	}
	return strings.Join(sentences, " ")
}

// Terms returns the terms of the limits that were in force.
func (a *Answer) Terms() []measure.Term {
	keys := a.Settings.All
	keys.MaxMainRoad = a.Graph.MaxMainRoad // where format 2 has it too
	return measure.Terms(&a.Graph, keys)
}
