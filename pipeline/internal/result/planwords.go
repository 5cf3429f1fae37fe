package result

import (
	"fmt"
	"math"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
)

// PlanMean returns the mean of a haul in the unit of the answer's MeanField.
func (a *Answer) PlanMean(h Haul) Optional {
	if a.ByTime() {
		return h.MeanMinutes
	}
	return h.Mean
}

// MeanWords formats the mean in each unit that it has, as in "9.1 km, 12 min", or returns "none".
func (h Haul) MeanWords() string { return tripWords(h.Mean, h.MeanMinutes) }

// LongestWords does the same for the longest haul.
func (h Haul) LongestWords() string { return tripWords(h.Longest, h.LongestMinutes) }

func tripWords(metres, minutes Optional) string {
	if !minutes.Known() {
		return metres.words(words.Length)
	}
	return metres.words(words.Length) + ", " + minutes.words(words.Minutes)
}

func (o Optional) words(format func(float64) string) string {
	if !o.Known() {
		return "none"
	}
	return format(float64(o))
}

// DescribePlan gives the plan's answer in a sentence or a few, or returns "" if there is no plan.
func (a *Answer) DescribePlan() string {
	p := a.Plan
	switch {
	case p == nil:
		return ""
	case !p.Mean.Known():
		return "No facility serves any demand."
	}
	var lowest, leftOut string
	if p.New > 0 && a.Settings.Objective == "" {
		lowest = english.PluralWord(p.New, "Its score", "Their lowest score") + " is " +
			withClearance(p.LowestScore.words(words.GroupedScore), english.PluralWord(p.New, "clearance", "least clearance"), p.Clearance()) + "."
	}
	if share := words.LeftOut(p.Served); share != "" {
		leftOut = "The haul leaves out " + share + " of the demand, which can reach no facility."
	}
	if p.New == 0 {
		return sentences(a.describeExisting(), leftOut)
	}
	return sentences(a.describeGain(), lowest, a.describeNeighbours(), leftOut)
}

// Clearance formats the least clearance of the new facilities, or returns "" if it is not known.
func (f PlanFigures) Clearance() string {
	if !f.LeastClearance.Known() {
		return ""
	}
	return words.Length(float64(f.LeastClearance))
}

// Counted returns what a graph's rings count: "people" or "homes".
func Counted(g *osmgraph.Info) string {
	if g.Rings.Homes {
		return "homes"
	}
	return "people"
}

// describeNeighbours gives the plan's total in its first ring, or returns "".
func (a *Answer) describeNeighbours() string {
	rings := measure.RingsOf(&a.Graph, a.Plan.Totals)
	if len(rings) == 0 {
		return ""
	}
	text := "The number of " + Counted(&a.Graph) + " within " + words.GivenLength(rings[0].Radius) + " of a new facility is " + words.Count(rings[0].Count)
	if rings[0].Incomplete {
		text += ", but that count is incomplete"
	}
	return text + "."
}

// describeExisting gives the figures of a plan without a new facility.
func (a *Answer) describeExisting() string {
	p, asked := a.Plan, a.Settings.Plan
	text := "The plan has no new facility. "
	if asked.New == 0 {
		text = ""
	}
	text += "With the existing " + english.PluralWord(len(p.Facilities), "facility", "") + ", "
	if p.Covered != nil {
		text += words.Percent(*p.Covered) + " of the demand is within " + asked.Within.Words() + ", and "
	}
	return text + "the mean haul is " + a.PlanMean(p.Haul).words(a.HaulWords) + "."
}

// describeGain compares the plan with its first step, which has only the existing facilities.
func (a *Answer) describeGain() string {
	p, before := a.Plan, a.Plan.Steps[0]
	they := func(verb string) string {
		return countWord(p.New) + " new " + english.PluralWord(p.New, "facility "+verb+"s ", "facilities "+verb+" ")
	}
	var cover string
	if p.Covered != nil {
		cover = " within " + a.Settings.Plan.Within.Words() + upFrom(*before.Covered, *p.Covered) + "."
		if p.ByCover {
			return they("bring") + words.Percent(*p.Covered) + " of the demand" + cover
		}
		cover = "That puts " + words.Percent(*p.Covered) + " of the demand" + cover
	}
	was, is := a.PlanMean(before.Haul), a.PlanMean(p.Haul)
	from, to := was.words(a.HaulWords), is.words(a.HaulWords)
	switch more := upFrom(before.Served, p.Served); {
	case more != "": // the two means are over different demand
		return sentences(they("raise")+"the demand that is served to "+words.Percent(p.Served)+more+", at a mean haul of "+to+".", cover)
	case was.Known() && is < was && from != to:
		return sentences(they("cut")+"the mean haul from "+from+" to "+to+".", cover)
	}
	return sentences(they("give")+"a mean haul of "+to+".", cover)
}

// upFrom names an earlier share, as in ", up from 40%". It returns "" if that share is 0, is greater than the present
// one, or rounds to the same text.
func upFrom(before, now float64) string {
	if before == 0 || before > now || words.Percent(before) == words.Percent(now) {
		return ""
	}
	return ", up from " + words.Percent(before)
}

// countWord spells a small count for the start of a sentence.
func countWord(n int) string {
	if names := []string{"No", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine", "Ten"}; n < len(names) {
		return names[n]
	}
	return fmt.Sprint(n)
}

// DescribeProof says whether the plan is proven best, or else how much better one could be. It returns "" if
// there was nothing to choose.
func (a *Answer) DescribeProof() string {
	p := a.Plan
	if p == nil || a.Settings.Plan.New == 0 {
		return ""
	}
	var groups string
	if p.Groups > 0 {
		groups = " for the demand gathered into " + humanize.Comma(int64(p.Groups)) + " groups"
	}
	if p.Optimal {
		return "The plan is proven best" + groups + "."
	}
	hundredths := math.Ceil(p.Gap*1e4 - 1e-9) // a bound is rounded up
	return fmt.Sprintf("The plan is not proven best: another could be up to %g%% better%s.", hundredths/100, groups)
}

// describePlanLimits states the least mean haul and the limit on cover, if that was in force.
func (a *Answer) describePlanLimits() string {
	var least, cover string
	if figure, _ := a.leastHaul(); a.LeastMean > 0 {
		least = "The least mean found for any plan is " + figure + "."
	}
	if asked := a.Settings.Plan; asked.MinCovered > 0 && (asked.New == decide.Fewest || asked.New > 0 && a.Settings.Objective == "") {
		cover = fmt.Sprintf("At least %.4g%% of the demand must be within %s.", 100*asked.MinCovered, asked.Within.Words())
	}
	return sentences(least, cover)
}

// longestLimit returns the limit on the longest haul that was in force, or 0. The limit does not apply to a plan that
// is chosen by the demand it covers, nor to a plan without a new facility.
func (a *Answer) longestLimit() float64 {
	s := a.Settings
	byCover := s.Plan != nil && (s.Objective == decide.MostCovered || s.Objective == "" && s.Plan.MinCovered > 0)
	if byCover || a.Plan != nil && a.Plan.New == 0 {
		return 0
	}
	return s.MaxLongest.Value
}
