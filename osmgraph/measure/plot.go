package measure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/scenario"
)

// plot removes the road that has no room for a round plot on either side.
//
// The middles of all possible plots form a line on each side of the road, which we call a track. A plot
// fits where its track keeps clear of everything. So the test is the same as for a setback, but made on
// the track, and with every distance increased by the plot's radius.
type plot struct{}

const (
	byPlot    = "plot"
	plotArea  = "plot.area"
	plotTable = "plots"
)

func radiusOf(area float64) float64 { return math.Sqrt(area / math.Pi) }

func (plot) Describe() Description {
	return Description{Reasons: map[string]string{byPlot: "No room for the plot"}}
}

func (plot) Terms(k osmgraph.Keys) []Term {
	area := words.Area(k.PlotArea)
	return termIf(k.PlotArea > 0, Term{
		Sentence: "A plot of " + area + " fits beside it.",
		Label:    "Plot", Value: area + ", " + words.Length(2*radiusOf(k.PlotArea)) + " across",
	})
}

func (plot) Check(k osmgraph.Keys) (key, problem string) {
	const most = 1e8
	if k.PlotArea > most {
		return plotArea, fmt.Sprintf("is %g; give at most %.0f square metres, such as 20000 for 2 ha", k.PlotArea, most)
	}
	return "", ""
}

func (plot) Prepare(_ context.Context, m *scenario.Model) (Prepared, error) {
	area := m.Rules.PlotArea
	if area == 0 {
		return nil, nil
	}
	whole := newLand(m)
	const smallest = 100 // square metres
	dials := append(ruleDials(m.Rules, true), scale{
		key: plotArea, kind: "the plot", subject: "the plot is", unit: words.Area,
		off: Change{"no plot need fit beside the road", []string{"plot=off"}},
	}.dial(area, min(area, smallest)))
	return func(_ context.Context, boundary *osmgraph.Zone) (Cutter, error) {
		land := whole.inside(boundary)
		var fits []fit
		var adding sync.Mutex
		return Cutter{
			Cut: func(e *Edge) {
				found := cutToFits(e, land, area)
				adding.Lock()
				defer adding.Unlock()
				fits = append(fits, found...)
			},
			Dials: dials,
			CutUnder: func(t Trial) func(*Edge) {
				eased, area := *land, t.valueOr(plotArea, area)
				if area == 0 {
					return nil
				}
				eased.obstacles = obstaclesUnder(t, m.Rules, land.obstacles)
				eased.obstacles = slices.DeleteFunc(eased.obstacles, func(o scenario.Obstacle) bool { return t[o.Reason] == ruleOff })
				return func(e *Edge) { cutToFits(e, &eased, area) }
			},
			Judge: func(*osmgraph.Parcel) []string { return nil }, // setbacks judges a parcel's free land
			Store: func(g *osmgraph.Graph, sourceEdges []int32) error {
				slices.SortStableFunc(fits, func(a, b fit) int { return cmp.Compare(a.edge, b.edge) })
				storeFits(g, sourceEdges, fits)
				return nil
			},
		}, nil
	}, nil
}

// cutToFits removes the parts of an edge beside which no plot fits, and returns the fits of the rest.
func cutToFits(e *Edge, l *land, area float64) []fit {
	found := l.fits(e.ID, e.Line, e.Left, radiusOf(area))
	parts := make([]geo.Interval, len(found))
	for i, f := range found {
		parts[i] = f.Interval
	}
	e.KeepOnly(geo.Unite(parts), byPlot)
	return found
}

func storeFits(g *osmgraph.Graph, sourceEdges []int32, fits []fit) {
	t := g.Table(plotTable)
	edges, from, to := make([]int32, len(fits)), make([]float64, len(fits)), make([]float64, len(fits))
	t.Shapes = make([]orb.Geometry, len(fits))
	for i, f := range fits {
		edge, _ := slices.BinarySearch(sourceEdges, f.edge)
		edges[i], from[i], to[i], t.Shapes[i] = int32(edge), f.From, f.To, f.middles
	}
	t.Ints["edge"], t.Floats["from"], t.Floats["to"] = edges, from, to
}

func (plot) Open(r *Region) (Gauge, error) {
	t := r.Optional[plotTable]
	if t == nil {
		return nil, nil
	}
	edges, from, to := t.Ints["edge"], t.Floats["from"], t.Floats["to"]
	if len(from) != len(edges) || len(to) != len(edges) || len(t.Shapes) != len(edges) {
		return nil, errors.New("the stored table of plots lacks a column; run ingest on the source again")
	}
	return func(p Point, f *Findings) {
		nearest := 1e-3 // metres; the point's offset has been rounded on its way through the solver
		for i, edge := range edges {
			middles, _ := t.Shapes[i].(orb.LineString)
			if off := max(from[i]-p.Offset, p.Offset-to[i], 0); edge == p.Edge && off < nearest {
				at := rescale(p.Offset, geo.Interval{From: from[i], To: to[i]}, geo.Interval{To: geo.Length(middles)})
				nearest, f.Plot = off, &osmgraph.Plot{Middle: geo.Along(middles, at), Area: r.Info.PlotArea, Radius: radiusOf(r.Info.PlotArea)}
			}
		}
	}, nil
}
