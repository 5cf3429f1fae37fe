package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/dustin/go-humanize"
	"github.com/paulmach/orb"

	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

// A tradeoffChart plots the traded field against mean haul, as haul.html takes it. Places are in percent of the
// area between the axes, so that the text keeps its size at any width.
type tradeoffChart struct {
	Across, Up []tick
	// Unit is that of the ticks across, and Heading names those going up.
	Unit, Heading string
	// Plans says that the marks are whole plans, which have no pin on the map.
	Plans bool
	// Points are those of the trade-off, and Centers the ranked ones, the best last.
	Points, Centers []chartPoint
	// Steps is a staircase, which shows the best value of any point or center under each limit on the mean haul.
	Steps []chartLine
	// Limit is nil if no limit on the mean is in force.
	Limit *tick
	// LimitOnLeft puts the limit's label on the left of its line, where there is more room.
	LimitOnLeft bool
}

// chartHeight is in pixels, as in page.css.
const chartHeight = 260

type tick struct{ At, Label string }

// A chartPoint has its label DX and DY pixels aside, clear of the others.
type chartPoint struct {
	X, Y, Label, Title string
	DX, DY             int
}

type chartLine struct{ X1, Y1, X2, Y2 string }

// An axis runs between two multiples of its step.
type axis struct{ from, to, step float64 }

// axisOver returns an axis with round steps that holds some values, with a little room at both ends.
func axisOver(values []float64) axis {
	const mostSteps = 5
	low, high := slices.Min(values), slices.Max(values)
	room := max((high-low)/25, high/200, 1e-6)
	low, high = max(0, low-room), high+room
	step := math.Pow(10, math.Floor(math.Log10((high-low)/mostSteps)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step*mostSteps >= high-low {
			step *= factor
			break
		}
	}
	return axis{math.Floor(low/step) * step, math.Ceil(high/step) * step, step}
}

func (a axis) part(x float64) float64 { return (x - a.from) / (a.to - a.from) }

// ticks labels each step, in multiples of a unit.
func (a axis) ticks(place func(float64) string, unit float64) (ticks []tick) {
	for i := range draw.Round((a.to-a.from)/a.step) + 1 {
		x := a.from + float64(i)*a.step
		ticks = append(ticks, tick{place(x), humanize.Commaf(math.Round(x/unit*1e9) / 1e9)})
	}
	return ticks
}

// An option is a place or a whole plan on the chart. Its value is that of the traded field.
type option struct {
	label, title string
	haul, value  float64
}

// frontier returns those of some options that are better than any with less haul, by rising haul.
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

// haulUnit returns the unit in which the region's charts give haul, and its size in the unit of haul.by.
func (r *section) haulUnit() (name string, size float64) {
	if r.ByTime() {
		return "min", 1
	}
	return "km", 1000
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
	// A limit far beyond every point would squeeze them together, so only the caption gives that.
	showLimit := limit > 0 && limit <= 2*slices.Max(hauls)
	if showLimit {
		hauls = append(hauls, limit)
	}
	across, up := axisOver(hauls), axisOver(values)
	x := func(haul float64) string { return percent(across.part(haul)) }
	y := func(value float64) string { return percent(1 - up.part(value)) }
	unit, size := r.haulUnit()
	chart := &tradeoffChart{Unit: unit, Heading: axisHeading(r.Traded()), Across: across.ticks(x, size), Up: up.ticks(y, 1)}
	// The chart's width follows the screen's, but its height is fixed. So every mark's anchor has the same
	// y, outside the board so that its edges do not apply, and the mark's box gives its height in pixels.
	var board draw.Board
	anchor := func(haul float64) orb.Point {
		const narrowing = 0.75 // the chart is so much narrower than a map on the same phone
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
		return chartPoint{x(c.haul), y(c.value), c.label, c.title, offsets[best][0], offsets[best][1]}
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
