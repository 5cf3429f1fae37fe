package region

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/scenario"
)

const plotArea = "plot.area"

// byPlot removes the road that has no room for a round plot on either side.
//
// The middles of all possible plots form a line on each side of the road, which we call a track. A plot
// fits where its track keeps clear of everything. So the test is the same as for a setback, but made on
// the track, and with every distance increased by the plot's radius.
func byPlot(_ context.Context, m *measure.Inputs) (prepared, error) {
	area := m.Rules.PlotArea
	if area == 0 {
		return nil, nil
	}
	slope := slopeLimitOf(m.Rules)
	const smallest = 100 // square metres
	dials := append(ruleDials(m.Rules, true), advice.Scale{
		Key: plotArea, Kind: "the plot", Subject: "the plot is", Unit: words.Area,
		Off: advice.Change{Words: "no plot need fit beside the road", Set: []string{"plot=off"}},
	}.Dial(area, min(area, smallest)), slope.dial())
	return func(_ context.Context, boundary *osmgraph.Zone) (Cutter, error) {
		land := newLand(m.Model, boundary)
		var fits []fit
		var adding sync.Mutex
		return Cutter{
			Cut: func(e *Edge) {
				found := cutToFits(e, land, area, slope)
				adding.Lock()
				defer adding.Unlock()
				fits = append(fits, found...)
			},
			Dials: dials,
			CutUnder: func(t advice.Trial) func(*Edge) {
				eased, area := *land, t.ValueOr(plotArea, area)
				if area == 0 {
					return nil
				}
				eased.obstacles = obstaclesUnder(t, m.Rules, land.obstacles)
				eased.obstacles = slices.DeleteFunc(eased.obstacles, func(o scenario.Obstacle) bool { return t[o.Reason] == ruleOff })
				slope := slopeLimit{slope.terrain, t.ValueOr(maxSlope, slope.most)}
				return func(e *Edge) { cutToFits(e, &eased, area, slope) }
			},
			Judge: func(*osmgraph.Parcel) []string { return nil }, // judgeSetbacks checks a parcel's free land and its slope
			Store: func(g *osmgraph.Graph, sourceEdges []int32) error {
				slices.SortStableFunc(fits, func(a, b fit) int { return cmp.Compare(a.edge, b.edge) })
				storeFits(g, sourceEdges, fits)
				return nil
			},
		}, nil
	}, nil
}

// cutToFits removes the parts of an edge beside which no plot fits, and returns the fits of the parts that are left.
func cutToFits(e *Edge, l *land, area float64, slope slopeLimit) []fit {
	found := l.fits(e.ID, e.Line, e.Left, osmgraph.PlotRadius(area))
	parts := make([]geo.Interval, len(found))
	for i, f := range found {
		parts[i] = f.Interval
	}
	e.KeepOnly(geo.Unite(parts), osmgraph.ByPlot)
	return slope.cut(e, found, osmgraph.PlotRadius(area))
}

func storeFits(g *osmgraph.Graph, sourceEdges []int32, fits []fit) {
	t := g.Table(osmgraph.PlotTable)
	edges, from, to := make([]int32, len(fits)), make([]float64, len(fits)), make([]float64, len(fits))
	t.Shapes = make([]orb.Geometry, len(fits))
	for i, f := range fits {
		edge, _ := slices.BinarySearch(sourceEdges, f.edge)
		edges[i], from[i], to[i], t.Shapes[i] = int32(edge), f.From, f.To, f.middles
	}
	t.Ints["edge"], t.Floats["from"], t.Floats["to"] = edges, from, to
}
