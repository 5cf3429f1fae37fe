package report

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

// A tradeoffChart plots the traded field against mean haul, in the form that haul.html needs.
type tradeoffChart struct {
	axes
	// Plans says that the marks are whole plans, which have no pin on the map.
	Plans bool
	// Points are the points of the trade-off. Centers are the ranked centers, with the best last.
	Points, Centers []chartPoint
	// Steps is a staircase, which shows the best value of any point or center under each limit on the mean haul.
	Steps []chartLine
	// Limit is nil if no limit on the mean is in force.
	Limit *tick
	// LimitOnLeft puts the limit's label on the left of its line, where there is more room.
	LimitOnLeft bool
}

// An option is a place or a whole plan on the chart. Its value is that of the traded field.
type option struct {
	label, title string
	haul, value  float64
}

// frontier returns the options that are better than every option with less haul, in order of rising haul.
func frontier(options []option, traded measure.Field) (best []option) {
	for _, c := range slices.SortedStableFunc(slices.Values(options), func(a, b option) int { return cmp.Compare(a.haul, b.haul) }) {
		if len(best) == 0 || traded.Cost(c.value) < traded.Cost(best[len(best)-1].value) {
			best = append(best, c)
		}
	}
	return best
}

// Chart returns the chart of the region's trade-off, or nil if it has none.
func (r *section) Chart() *tradeoffChart {
	traded, lead := r.Traded(), "score "
	if traded != measure.Score {
		lead = "the " + traded.Noun + " is "
	}
	plot := func(kind string, places []result.Center) (all []option) {
		for _, p := range places {
			title := kind + " " + p.Label() + ": " + lead + p.Words(traded) + ", mean haul " + p.MeanHaul()
			all = append(all, option{p.Label(), title, r.Mean(p), p.Figure(traded)})
		}
		return all
	}
	return r.chartOf(plot("Point", r.Tradeoff), plot("Center", r.Centers))
}

const scoreUnit = " (road metres / sensitivity)"

func axisHeading(f measure.Field) string {
	switch f {
	case measure.Score:
		return f.Label + scoreUnit
	case measure.Clearance:
		return f.Label + " (metres in a straight line)"
	}
	return f.Label
}

// haulDimension returns an axis for some mean hauls, which are in the unit of haul.by.
func haulDimension(byTime bool, hauls []float64) dimension {
	if byTime {
		return dimension{axisOver(hauls), "Mean haul (min)", 1}
	}
	return dimension{axisOver(hauls), "Mean haul (km)", 1000}
}

// chartOf plots the points of a trade-off beside the options that were chosen. It returns nil for no points.
func (r *section) chartOf(points, chosen []option) *tradeoffChart {
	if len(points) == 0 {
		return nil
	}
	places, limit := slices.Concat(points, chosen), r.MeanLimit()
	hauls, values := []float64{}, []float64{0, 1}
	for _, c := range places {
		hauls, values = append(hauls, c.haul), append(values, c.value)
	}
	// A limit far beyond every point would squeeze the points together, so such a limit appears only in the caption.
	showLimit := limit > 0 && limit <= 2*slices.Max(hauls)
	if showLimit {
		hauls = append(hauls, limit)
	}
	chart := &tradeoffChart{axes: newAxes(haulDimension(r.ByTime(), hauls), dimension{axisOver(values), axisHeading(r.Traded()), 1})}
	across, up, x, y := chart.across, chart.up, chart.x, chart.y
	// The chart's width follows the screen's, but its height is fixed. So every mark's anchor has the same y, and the
	// mark's box holds its vertical position in pixels. That y lies outside the board, so that the board does not keep
	// the marks within its edges.
	var board draw.Board
	anchor := func(haul float64) orb.Point {
		const narrowing = 0.75 // the chart's width relative to a map's on the same phone
		return orb.Point{narrowing * across.part(haul), 2}
	}
	mark := func(c option, dx, dy int, size float64) draw.Mark {
		return draw.Mark{At: anchor(c.haul), Box: draw.LabelBox(float64(dx), chartHeight*(1-up.part(c.value))+float64(dy), size, size)}
	}
	if showLimit {
		chart.Limit, chart.LimitOnLeft = &tick{x(limit), "Limit " + r.MeanLimitWords()}, across.part(limit) > 0.7
		const width, height = 112, 16 // of its label, which stands beside the foot of its line
		aside := width / 2.0
		if chart.LimitOnLeft {
			aside = -aside
		}
		board.Reserve(draw.Mark{At: anchor(limit), Box: draw.LabelBox(aside, chartHeight-12, width, height)})
	}
	for _, c := range places {
		board.Reserve(mark(c, 0, 0, 8))
	}
	point := func(c option, size float64) chartPoint {
		var options []draw.Mark
		var offsets [][2]int
		for _, length := range []float64{size + 3, 2*size + 4, 3*size + 5} {
			for _, turn := range []float64{-45, 135, 0, 180, 90, -90, 45, -135} {
				offset := leaning(turn, length)
				if height := up.part(c.value) - float64(offset[1])/chartHeight; height > 0.03 && height < 1.06 {
					options, offsets = append(options, mark(c, offset[0], offset[1], size+1)), append(offsets, offset)
				}
			}
		}
		best, _ := board.Place(options)
		return chartPoint{X: x(c.haul), Y: y(c.value), Label: c.label, Title: c.title, DX: offsets[best][0], DY: offsets[best][1]}
	}
	steps := frontier(places, r.Traded())
	for i, c := range steps[1:] {
		fromX, fromY, toX := x(steps[i].haul), y(steps[i].value), x(c.haul)
		chart.Steps = append(chart.Steps, chartLine{fromX, fromY, toX, fromY}, chartLine{toX, fromY, toX, y(c.value)})
	}
	for _, c := range points {
		chart.Points = append(chart.Points, point(c, 13))
	}
	for _, c := range chosen {
		chart.Centers = append(chart.Centers, point(c, 18))
	}
	slices.Reverse(chart.Centers)
	return chart
}
