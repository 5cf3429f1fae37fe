package report

import (
	"math"
	"slices"

	"github.com/dustin/go-humanize"

	"outskirts/pipeline/internal/draw"
)

// axes holds what all charts have in common. Positions are in percent of the plotting area, so that the text keeps its
// size at any width.
type axes struct {
	// Heading is the title of the vertical axis, and Footing that of the horizontal one.
	Heading, Footing string
	Across, Up       []tick
	across, up       axis
}

// A dimension is an axis with its name. The labels of its ticks are in multiples of unit.
type dimension struct {
	axis
	name string
	unit float64
}

func newAxes(across, up dimension) axes {
	a := axes{Heading: up.name, Footing: across.name, across: across.axis, up: up.axis}
	a.Across, a.Up = across.ticks(a.x, across.unit), up.ticks(a.y, up.unit)
	return a
}

func (a axes) x(value float64) string { return percent(a.across.part(value)) }
func (a axes) y(value float64) string { return percent(1 - a.up.part(value)) }

// A lineChart has points, with lines between some of them.
type lineChart struct {
	axes
	Points []chartPoint
	Lines  []chartLine
}

// add plots a point with its label above it. joined draws a line to it from the point before.
func (c *lineChart) add(x, y float64, p chartPoint, joined bool) {
	p.X, p.Y, p.DY = c.x(x), c.y(y), -14
	if x == c.across.from {
		p.DX = 4 + draw.Round(draw.TextWidth(p.Label, true)/2) // clear of the axis
	}
	if joined {
		last := c.Points[len(c.Points)-1]
		c.Lines = append(c.Lines, chartLine{last.X, last.Y, p.X, p.Y})
	}
	c.Points = append(c.Points, p)
}

// chartHeight is in pixels, as in page.css.
const chartHeight = 260

type tick struct{ At, Label string }

// A chartPoint is a point of a chart. Its label is offset by DX and DY pixels, to keep it clear of other labels.
type chartPoint struct {
	X, Y, Label, Title string
	DX, DY             int
	// Style is its class in a lineChart, or "".
	Style string
}

type chartLine struct{ X1, Y1, X2, Y2 string }

// An axis runs between two multiples of its step.
type axis struct{ from, to, step float64 }

var percentAxis = axis{0, 100, 20}

// axisOver returns an axis with round steps that holds some values, with a little room at both ends.
func axisOver(values []float64) axis {
	low, high := slices.Min(values), slices.Max(values)
	room := max((high-low)/25, math.Abs(high)/200, 1e-6)
	return axisBetween(max(min(0, 2*low), low-room), high+room) // it goes below 0 only if a value does
}

// axisBetween returns the shortest axis with a few round steps that holds two different values.
func axisBetween(low, high float64) axis {
	const mostSteps = 5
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
