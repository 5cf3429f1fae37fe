package measure

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// Ground measures the mean slope of a center's plot. Without plots it takes the ground around the center.
//
// A region stores the slope at stations along its candidates, and not the terrain. Between two stations the slope
// is interpolated. plot.max_slope is not a [Limit] of this measure, since it decides where a plot fits.
type Ground struct{}

// Slope is the field of [Ground]. It is +Inf where the terrain has no heights.
var Slope = Field{Name: "slope", Label: "Slope", Unit: "percent", Headline: true}

// GroundRadius returns the radius in metres of the disc whose slope is measured. Without plots the disc has 2 ha.
func GroundRadius(plotArea float64) float64 { return osmgraph.PlotRadius(cmp.Or(plotArea, 20_000)) }

// Describe implements [Measure].
func (Ground) Describe(info *osmgraph.Info) Description {
	return Description{Fields: []Field{Slope}, AtPlaces: true, Absent: !slices.Contains(info.Measured, Slope.Name)}
}

const slopeTable = "slopes"

// stations are the points at which the slope is stored, sorted by line and offset. A line is a row of the table of
// plots, or an edge if the graph has no plots.
type stations struct {
	line          []int32
	offset, slope []float64
}

func (t *stations) columns() osmgraph.Binding {
	return osmgraph.Binding{Ints: map[string]*[]int32{"line": &t.line}, Floats: map[string]*[]float64{"offset": &t.offset, "slope": &t.slope}}
}

// Prepare implements [Measure].
func (Ground) Prepare(_ context.Context, in *Inputs) (Storer, error) {
	at := func(g *osmgraph.Graph, p orb.Point) []float64 {
		return []float64{in.Rules.Terrain.Slopes.Mean(p, GroundRadius(g.Info.PlotArea))}
	}
	return Storer{At: at, Store: func(g *osmgraph.Graph, _ *osmgraph.Zone, _ []int32) {
		radius := GroundRadius(g.Info.PlotArea)
		var t stations
		var middles []orb.Point
		add := func(line int32, offset float64, middle orb.Point) {
			t.line, t.offset, middles = append(t.line, line), append(t.offset, offset), append(middles, middle)
		}
		if plots := g.Optional[osmgraph.PlotTable]; plots != nil {
			for row, shape := range plots.Shapes {
				fit := geo.Interval{From: plots.Floats["from"][row], To: plots.Floats["to"][row]}
				for _, offset := range osmgraph.Stations(fit, osmgraph.PlotStep(radius)) {
					add(int32(row), offset, osmgraph.MiddleAt(shape.(orb.LineString), fit, offset))
				}
			}
		} else {
			for _, edge := range candidateEdges(g) {
				for _, offset := range osmgraph.Stations(geo.Interval{To: g.Edges[edge].Length}, radius/3) {
					add(edge, offset, g.PointAt(edge, offset))
				}
			}
		}
		t.slope = make([]float64, len(middles))
		work.Spread(len(middles), func(from, to int) {
			for i := from; i < to; i++ {
				t.slope[i] = in.Rules.Terrain.Slopes.Mean(middles[i], radius)
			}
		})
		t.columns().Store(g.Table(slopeTable))
	}}, nil
}

func candidateEdges(g *osmgraph.Graph) (edges []int32) {
	for _, s := range g.Spans {
		if s.RemovedBy == "" {
			edges = append(edges, s.Edge)
		}
	}
	return slices.Compact(edges)
}

// Open implements [Measure].
func (Ground) Open(g *osmgraph.Graph) (Gauge, error) {
	var t stations
	if table := g.Optional[slopeTable]; table == nil || !t.columns().Load(table, len(table.Ints["line"])) {
		return Gauge{}, errors.New("the stored slopes are missing; run ingest on the source again")
	}
	return Gauge{At: func(p Point) []float64 {
		switch {
		case p.Parcel != nil:
			return []float64{p.Parcel.Slope}
		case p.Plot != nil:
			return []float64{t.at(int32(p.Plot.Row), p.Offset)}
		case g.Info.PlotArea == 0:
			return []float64{t.at(p.Edge, p.Offset)}
		}
		return []float64{math.NaN()}
	}}, nil
}

// at returns the slope at an offset of a line.
func (t *stations) at(line int32, offset float64) float64 {
	first, _ := slices.BinarySearch(t.line, line)
	end, _ := slices.BinarySearch(t.line, line+1)
	if end-first < 2 {
		return math.NaN()
	}
	next := first + 1 + sort.SearchFloat64s(t.offset[first+1:end-1], offset)
	from, to := t.offset[next-1], t.offset[next]
	switch {
	case offset <= from:
		return t.slope[next-1]
	case offset >= to:
		return t.slope[next]
	}
	share := (offset - from) / (to - from)
	return (1-share)*t.slope[next-1] + share*t.slope[next]
}
