package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"outskirts/internal/words"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/layer"
)

// A sweep has the trials for one key that --vary changes, each with its position on an axis.
type sweep struct {
	stops  []stop
	across dimension
	// names is nil if all values are numbers. Otherwise the values are categories at the positions 1, 2 and so on, and
	// names has their ticks.
	names []tick
}

type stop struct {
	trial
	at float64
}

// sweepOf returns the sweep of a key. If the values are numbers, the base gets a stop too.
func (c *comparison) sweepOf(key string) (s sweep) {
	for _, t := range c.trials {
		if t.Vary != nil && t.Vary.Key == key {
			s.stops = append(s.stops, stop{t, float64(len(s.stops) + 1)})
		}
	}
	first, name := s.stops[0].Vary, shorten(capital(strings.TrimPrefix(job.KeyNoun(key), "the ")), 40)
	if slices.ContainsFunc(s.stops, func(p stop) bool { return p.Vary.Number == nil || p.Vary.Unit != first.Unit }) {
		const mostNames, columns = 6, 42 // as many as fit across a phone
		n := len(s.stops)
		s.across = dimension{axis{0.5, float64(n) + 0.5, 1}, name, 1}
		for i := 0; i < n; i += (n + mostNames - 1) / mostNames {
			s.names = append(s.names, tick{percent(s.across.part(s.stops[i].at)), shorten(s.stops[i].Vary.Value, columns/min(n, mostNames))})
		}
		return s
	}
	var values []float64
	for i, p := range s.stops {
		s.stops[i].at, values = *p.Vary.Number, append(values, *p.Vary.Number)
	}
	if first.Base != nil && !slices.Contains(values, *first.Base) {
		s.stops, values = append(s.stops, stop{c.Base, *first.Base}), append(values, *first.Base)
	}
	slices.SortStableFunc(s.stops, func(a, b stop) int { return cmp.Compare(a.at, b.at) })
	s.across = dimension{axisOver(values), name, 1}
	low, high := slices.Min(values), slices.Max(values)
	if high-low > 1e-6*math.Abs(high) {
		s.across.axis = axisBetween(low, high)
	}
	if !slices.ContainsFunc(values, func(x float64) bool { return x != math.Round(x) }) && s.across.step < 1 {
		s.across.axis = axis{low, max(high, low+1), 1} // a count has no halves
	}
	unit := first.Unit
	switch {
	case unit == "m" && high >= 5000:
		unit, s.across.unit = "km", 1000
	case unit == "m2":
		unit, s.across.unit = "ha", 1e4
	case key == "haul.max_ratio":
		unit = "times the least"
	}
	if unit != "" {
		s.across.name += " (" + unit + ")"
	}
	return s
}

// A series is one figure of the trials. value returns +Inf for a trial that lacks the figure.
type series struct {
	value func(trial) float64
	words func(float64) string
	up    func(values []float64) dimension
}

// series returns the figures that are worth a chart: the score, what ranks the centers, the cover and the haul.
func (c *comparison) series() []series {
	of := func(f measure.Field, ofPlan func(*planRow) float64) func(trial) float64 {
		return func(t trial) float64 {
			if plan := t.Whole(); plan != nil && ofPlan != nil {
				return ofPlan(plan)
			} else if w := t.Winner(); w != nil && (f == measure.Score || w.Measure(f.Name).State == layer.Set) {
				return w.Figure(f)
			}
			return math.Inf(1)
		}
	}
	named := func(name string) func([]float64) dimension {
		return func(values []float64) dimension { return dimension{axisOver(append(values, 1)), name, 1} }
	}
	score := axisHeading(measure.Score)
	if c.Plans {
		score = "Lowest score" + scoreUnit
	}
	all := []series{{of(measure.Score, func(p *planRow) float64 { return float64(p.LowestScore) }), words.GroupedScore, named(score)}}
	byTime := c.Answer != nil && c.ByTime()
	haul := series{of(measure.MeanHaul, func(p *planRow) float64 { return float64(p.Mean) }), words.Length, func(values []float64) dimension { return haulDimension(byTime, values) }}
	if byTime {
		haul.value, haul.words = of(measure.MeanMinutes, func(p *planRow) float64 { return float64(p.MeanMinutes) }), words.Minutes
	}
	if c.Answer != nil && c.RankedBy().Name != "" && c.RankedBy() != c.MeanField() {
		all = append(all, series{of(c.RankedBy(), nil), words.Count, named(axisHeading(c.RankedBy()))})
	}
	cover := of(measure.Field{}, func(p *planRow) float64 {
		if p.Covered == nil {
			return math.Inf(1)
		}
		return 100 * *p.Covered
	})
	share := func(x float64) string { return words.Percent(x / 100) }
	return append(all, series{cover, share, func([]float64) dimension { return dimension{percentAxis, "Demand covered (%)", 1} }}, haul)
}

// Charts plots each series against each key that --vary changes.
func (c *comparison) Charts() (charts []*lineChart) {
	var keys []string
	for _, t := range c.trials {
		if t.Origin == job.Varied && !slices.Contains(keys, t.Vary.Key) {
			keys = append(keys, t.Vary.Key)
		}
	}
	for _, key := range keys {
		s := c.sweepOf(key)
		for _, figure := range c.series() {
			if chart := s.chart(figure); chart != nil {
				charts = append(charts, chart)
			}
		}
	}
	return charts
}

// chart plots a series over the sweep. It returns nil if there is only one stop, or if no stop has the figure.
func (s sweep) chart(figure series) *lineChart {
	values := []float64{0}
	for _, p := range s.stops {
		if y := figure.value(p.trial); !math.IsInf(y, 1) {
			values = append(values, y)
		}
	}
	if len(values) == 1 || len(s.stops) < 2 {
		return nil
	}
	chart := &lineChart{axes: newAxes(s.across, figure.up(values))}
	if s.names != nil {
		chart.Across = s.names
	}
	const narrowest = 280 // pixels, on a phone
	free, joined := math.Inf(-1), false
	for _, p := range s.stops {
		y := figure.value(p.trial)
		known := !math.IsInf(y, 1)
		point := chartPoint{Title: p.Heading().Title + ": " + cmp.Or(p.Effect, "no figure"), Style: "missing"}
		if !known {
			y = chart.up.from
		} else if point = (chartPoint{Label: figure.words(y), Title: p.Heading().Title + ": " + figure.words(y)}); p.Winner() != nil {
			point.Label = p.Places[0].Key
		}
		if known && (p.Vary == nil || p.Vary.Base != nil && s.names == nil && p.at == *p.Vary.Base) {
			point.Style = "base"
		}
		// A label that could touch the one before is left out.
		if x, half := narrowest*s.across.part(p.at), 1+3.5*float64(len(point.Label)); x-half < free {
			point.Label = ""
		} else if point.Label != "" {
			free = x + half
		}
		chart.add(p.at, y, point, joined && known)
		joined = known && s.names == nil
	}
	return chart
}
