package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/result"
)

// A planRow is a whole plan in the table beside a chart.
type planRow struct {
	result.PlanFigures
	Label string
	// Chosen says that it is the region's plan.
	Chosen bool
	// OverLimit is set only in the trade-off, for a plan whose mean haul breaks the limit.
	OverLimit bool
}

func newPlanRow(p *result.Plan, f result.PlanFigures, label string) planRow {
	return planRow{PlanFigures: f, Label: label, Chosen: f.New == p.New && f.Haul == p.Haul && f.LowestScore == p.LowestScore}
}

// LeftOut is the share of the demand that the plan's haul leaves out, or "" if it is slight or there is no haul.
func (r planRow) LeftOut() string {
	if !r.Mean.Known() {
		return ""
	}
	return words.LeftOut(r.Served)
}

// Cover is the share of the demand that the plan covers, or "" if the job has no facilities.within.
func (r planRow) Cover() string {
	if r.Covered == nil {
		return ""
	}
	return words.Percent(*r.Covered)
}

// Lowest is the lowest score of the plan's new facilities.
func (r planRow) Lowest() string { return figure(float64(r.LowestScore), words.GroupedScore) }

// stepRows has a row for each number of new facilities. It leaves out a step in which one more facility gains nothing.
func stepRows(p *result.Plan) (rows []planRow) {
	for i, step := range p.Steps {
		if i+1 == len(p.Steps) || step.New < p.Steps[i+1].New {
			rows = append(rows, newPlanRow(p, step, strconv.Itoa(step.New)))
		}
	}
	return rows
}

// A stepsChart plots cover or mean haul against the number of new facilities.
type stepsChart struct {
	// The last point is the region's plan.
	lineChart
	Rows []planRow
}

// StepsChart returns the chart of what each further facility gains, or nil if there is nothing to compare.
func (r *section) StepsChart() *stepsChart {
	if !r.Planned() {
		return nil
	}
	chart := &stepsChart{Rows: stepRows(r.Plan)}
	var counts, values []float64
	var labels []string
	for _, row := range chart.Rows {
		if mean := r.PlanMean(row.Haul); r.Plan.ByCover && row.Covered != nil {
			counts, values, labels = append(counts, float64(row.New)), append(values, 100**row.Covered), append(labels, row.Cover())
		} else if mean.Known() {
			counts, values, labels = append(counts, float64(row.New)), append(values, float64(mean)), append(labels, r.HaulWords(float64(mean)))
		}
	}
	if len(values) < 2 {
		return nil
	}
	const mostTicks, mostLabels = 12, 7
	last := counts[len(counts)-1]
	across, up := dimension{axis{0, last, 1}, "New facilities", 1}, dimension{percentAxis, "Demand within " + r.Within() + " (%)", 1}
	if last > mostTicks {
		across.axis = axisOver([]float64{0, last})
	}
	if !r.Plan.ByCover {
		up = haulDimension(r.ByTime(), append(slices.Clip(values), 0))
	}
	chart.axes = newAxes(across, up)
	for i, value := range values {
		p := chartPoint{Title: fmt.Sprintf("%.0f new: %s", counts[i], labels[i])}
		if len(values) <= mostLabels || i == 0 || i == len(values)-1 {
			p.Label = labels[i]
		}
		chart.add(counts[i], value, p, i > 0)
	}
	return chart
}

// chosenLabel marks the region's own plan among those of the trade-off.
const chosenLabel = "★"

// tradeRows has a row for each plan of the trade-off.
func tradeRows(p *result.Plan) (rows []planRow) {
	for i, f := range p.Tradeoff {
		rows = append(rows, newPlanRow(p, f, result.Letter(i+1)))
	}
	return rows
}

// TradeRows returns the plans of the region's trade-off, and then its own plan unless it is one of them.
func (r *section) TradeRows() []planRow {
	rows := tradeRows(r.Plan)
	for i, row := range rows {
		rows[i].OverLimit = r.OverLimit(float64(r.PlanMean(row.Haul)))
	}
	if !slices.ContainsFunc(rows, func(row planRow) bool { return row.Chosen }) {
		rows = append(rows, r.Chosen())
	}
	return rows
}

// DescribePlanTrade says what the shortest haul costs in score, and which plans break the limit.
func (r *section) DescribePlanTrade() string {
	var sentences, over []string
	rows, own := r.TradeRows(), r.Chosen()
	if first := rows[0]; first.LowestScore < own.LowestScore && own.LowestScore.Known() && r.PlanMean(first.Haul) < r.PlanMean(own.Haul) {
		sentences = append(sentences, fmt.Sprintf("Plan %s has the shortest haul: against this plan, giving up %s of the lowest score cuts the %s by %s.", first.Label,
			words.Percent(float64(1-first.LowestScore/own.LowestScore)), r.MeanField().Noun, words.Percent(float64(1-r.PlanMean(first.Haul)/r.PlanMean(own.Haul)))))
	} else if last := rows[len(r.Plan.Tradeoff)-1]; last.LowestScore > own.LowestScore && last.LowestScore.Known() && r.PlanMean(last.Haul) > r.PlanMean(own.Haul) {
		sentences = append(sentences, fmt.Sprintf("Plan %s keeps farthest from the sites. Against it, this plan gives up %s of the lowest score, and cuts the %s by %s.", last.Label,
			words.Percent(float64(1-own.LowestScore/last.LowestScore)), r.MeanField().Noun, words.Percent(float64(1-r.PlanMean(own.Haul)/r.PlanMean(last.Haul)))))
	}
	for _, row := range rows {
		if row.OverLimit {
			over = append(over, row.Label)
		}
	}
	if over != nil {
		sentences = append(sentences, "Over the haul limit of "+r.MeanLimitWords()+": "+strings.Join(over, ", ")+".")
	}
	return strings.Join(sentences, " ")
}

// PlansChart returns the chart of the trade-off between whole plans, or nil if there is none.
func (r *section) PlansChart() *tradeoffChart {
	if !r.Planned() {
		return nil
	}
	plot := func(rows ...planRow) (all []option) {
		for _, row := range rows {
			if mean := r.PlanMean(row.Haul); mean.Known() && row.LowestScore.Known() {
				title := "Plan " + row.Label + ": lowest score " + row.Lowest()
				if clearance := row.Clearance(); clearance != "" {
					title += " (least clearance " + clearance + ")"
				}
				title += ", mean haul " + row.MeanWords()
				all = append(all, option{row.Label, title, float64(mean), float64(row.LowestScore)})
			}
		}
		return all
	}
	chart := r.chartOf(plot(tradeRows(r.Plan)...), plot(r.Chosen()))
	if chart != nil {
		chart.Heading, chart.Plans = "Lowest score"+scoreUnit, true
	}
	return chart
}
