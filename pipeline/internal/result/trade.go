package result

import (
	"fmt"
	"slices"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/layer"
)

// A trade compares a place with the place that is best by the traded field.
type trade struct {
	// haulCut is the share of the mean haul that the place saves, and price says what it gives up.
	haulCut float64
	price   string
	// gain rates the bargain: greater is better, and below 0 is bad. It is the share of haul saved minus the share of
	// the traded field lost. For a count of people, it is the share of haul saved for each additional person.
	gain float64
}

func (a *Answer) tradeOf(c, best Center) trade {
	field, haul, farHaul := a.Traded(), a.Mean(c), a.Mean(best)
	value, bestValue := c.Figure(field), best.Figure(field)
	if field.Cost(value) <= field.Cost(bestValue) || c.Measure(MeanHaulName).State != layer.Set || haul >= farHaul {
		return trade{}
	}
	cut := 1 - haul/farHaul
	if !field.Greatest { // the best count is often 0, so a share of it would be undefined
		return trade{cut, "a rise of " + words.Count(value-bestValue) + " in the " + field.Noun, cut / (value - bestValue)}
	}
	lost := 1 - value/bestValue
	return trade{cut, "giving up " + words.Percent(lost) + " of the " + field.Noun, cut - lost}
}

func (a *Answer) describe(t trade) string {
	return fmt.Sprintf("%s cuts the %s by %s", t.price, a.MeanField().Noun, words.Percent(t.haulCut))
}

// DescribeTrade sums up the trade-off in a few sentences, or returns "" if there is none. It names the best point by
// the traded field, and says what center 1 gives up and saves compared with that point. It then names the point that is
// the best bargain (unless center 1 is a better one), says what the shortest haul costs, and names the points that are
// over the limit on haul.
func (a *Answer) DescribeTrade() string {
	if len(a.Tradeoff) == 0 {
		return ""
	}
	others, last := a.Tradeoff[:len(a.Tradeoff)-1], a.Tradeoff[len(a.Tradeoff)-1]
	text := fmt.Sprintf("Point %s has the %s, %s, at a mean haul of %s.", last.Label(), Superlative(a.Traded()), last.Words(a.Traded()), last.MeanHaul())
	var first, best trade
	if len(a.Centers) > 0 {
		first = a.tradeOf(a.Centers[0], last)
	}
	var label string
	for _, point := range others {
		if t := a.tradeOf(point, last); t.haulCut > 0 && (label == "" || t.gain > best.gain) {
			best, label = t, point.Label()
		}
	}
	if first.haulCut > 0 {
		text += fmt.Sprintf(" At center 1, %s.", a.describe(first))
	}
	if label != "" && label != others[0].Label() && (first.haulCut == 0 || best.gain > max(0, first.gain) && a.describe(best) != a.describe(first)) {
		text += fmt.Sprintf(" At point %s, %s.", label, a.describe(best))
	}
	if t := a.tradeOf(a.Tradeoff[0], last); t.haulCut > 0 {
		text += fmt.Sprintf(" Point %s has the shortest haul: there, %s.", others[0].Label(), a.describe(t))
	}
	if least, _ := a.leastHaul(); len(others) == 0 && a.HaulWords(a.Mean(last)) == least {
		text += " That is also the least " + a.MeanField().Noun + ", so there is nothing to trade."
	}
	return text + a.describeOverLimit()
}

// describeOverLimit names the points that break the limit on the mean haul. They are the last ones.
func (a *Answer) describeOverLimit() string {
	first := slices.IndexFunc(a.Tradeoff, func(c Center) bool { return a.OverLimit(a.Mean(c)) })
	if first < 0 {
		return ""
	}
	from, to := a.Tradeoff[first].Label(), a.Tradeoff[len(a.Tradeoff)-1].Label()
	subject := "Points " + from + " to " + to + " break"
	switch len(a.Tradeoff) - first {
	case 1:
		subject = "Point " + from + " breaks"
	case 2:
		subject = "Points " + from + " and " + to + " break"
	}
	return " " + subject + " the haul limit of " + a.MeanLimitWords() + ", and so cannot be shortlisted."
}
