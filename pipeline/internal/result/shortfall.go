package result

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
)

// ReasonWords returns the label of a reason why a road or a place is ruled out.
func ReasonWords(reason string) string { return strings.ReplaceAll(measure.Label(reason), "_", " ") }

// Shortfall gives the figure that rules a place out for a reason, together with its limit, as in "25 m away, needs 250
// m". The place must have been assessed with this answer. It returns "" for a reason that has no figure.
func (a *Answer) Shortfall(p *Assessed, reason string) string {
	if i := slices.IndexFunc(p.Breaches, func(b osmgraph.Breach) bool { return b.Reason == reason }); i >= 0 {
		return describeBreach(p.Breaches[i])
	}
	isArea := !math.IsInf(p.Free, 1)
	switch {
	case reason == osmgraph.ByNoRoad:
		return words.Length(p.Gap) + " from its middle"
	case reason == osmgraph.ByPlot && isArea:
		return words.Area(p.Free) + " of free land in one piece, needs " + words.Area(a.Graph.PlotArea)
	case reason == osmgraph.BySlope && isArea:
		return fmt.Sprintf("%s over the whole place, limit %v%% for the plot", p.Words(measure.Slope), a.Graph.MaxSlope)
	case reason == osmgraph.BySlope:
		return fmt.Sprintf("%s, limit %v%%", p.Words(measure.Slope), a.Graph.MaxSlope)
	}
	var parts []string
	for _, l := range a.strictestLimits() {
		if l.Reason == reason {
			parts = append(parts, describeExcess(&p.Center, l))
		}
	}
	return strings.Join(without(parts, []string{""}), "; ")
}

func describeBreach(b osmgraph.Breach) string {
	switch {
	case b.Setback == 0:
		return "overlaps"
	case b.Distance == 0:
		return "overlaps, needs " + words.GivenLength(b.Setback)
	}
	distance := math.Round(b.Distance)
	if distance >= b.Setback {
		return "just within " + words.GivenLength(b.Setback)
	}
	return words.GivenLength(distance) + " away, needs " + words.GivenLength(b.Setback)
}

// strictestLimits returns one limit for each field that has any. A limit that is given as a ratio is replaced by the
// value that the ratio worked out to.
func (a *Answer) strictestLimits() (limits []measure.Limit) {
	for _, l := range measure.Limits(a.limitKeys(), &a.Graph) {
		if l.Field == a.MeanField() {
			l.Value, l.Term.Value = a.MeanLimit(), a.MeanLimitWords()
			if l.Value == 0 && !l.Ratio { // no candidate was left to be limited
				l.Value, l.Term.Value = a.Settings.MaxMean.Value, a.Settings.MaxMean.Words()
			}
		}
		if l.Value > 0 && !slices.ContainsFunc(limits, func(other measure.Limit) bool { return other.Field == l.Field }) {
			limits = append(limits, l)
		}
	}
	return limits
}

// describeExcess gives a place's figure together with a limit, or returns "" if the place is within an upper limit.
func describeExcess(c *Center, l measure.Limit) string {
	value, field := c.Figure(l.Field), MeasureField(l.Field)
	if l.Floor {
		return fmt.Sprintf("%s, needs %s", humanize.Commaf(math.Floor(value*10)/10), humanize.Commaf(l.Value))
	}
	lead, limit := inSentence(l.Field.Label)+": ", cmp.Or(l.Term.Value, field.Words(layer.Value{State: layer.Set, Real: l.Value}))
	if l.Field == measure.ToMainRoad {
		lead = "" // the label of the reason already names the figure
	}
	measured := c.Measure(l.Field.Name)
	switch text := field.Words(measured); {
	case measured.State == layer.Null && l.Field.Unit != layer.Count:
		return "no route for a truck, limit " + limit
	case c.Measure(l.Unsure.Name).Boolean:
		return fmt.Sprintf("%sat least %s (incomplete), limit %s", lead, text, limit)
	case value <= l.Value:
		return ""
	case text == field.Words(layer.Value{State: layer.Set, Real: l.Value}):
		return lead + "just over the limit of " + limit
	default:
		return lead + text + ", limit " + limit
	}
}
