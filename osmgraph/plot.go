package osmgraph

import (
	"errors"
	"math"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

// A Plot is the disc of land beside a point.
type Plot struct {
	Middle orb.Point
	// Area is in square metres, and Radius in metres.
	Area, Radius float64
}

// Outline returns the plot's rim as a polygon that runs counterclockwise. Its corners lie on the rim, so
// it is 0.03% smaller than the disc. Near 180° its longitudes jump, as those of any line here do.
func (p *Plot) Outline() orb.Polygon {
	const corners = 144
	ring := make(orb.Ring, corners, corners+1)
	for i := range ring {
		north, east := math.Sincos(2 * math.Pi * float64(i) / corners)
		ring[i] = geo.Move(p.Middle, p.Radius*east, p.Radius*north)
	}
	return orb.Polygon{append(ring, ring[0])}
}

// PlotRadius returns the radius of a plot of some area.
func PlotRadius(area float64) float64 { return math.Sqrt(area / math.Pi) }

// PlotTable has a row for each stretch of road beside which a plot fits. Its shape joins the middles of the plots
// at the stretch's two ends.
const PlotTable = "plots"

// PlotAt returns the plot beside a candidate, or nil if the graph was made without plots.
func (g *Graph) PlotAt(p Point) (plot *Plot, _ error) {
	t := g.Optional[PlotTable]
	if t == nil {
		return nil, nil
	}
	edges, from, to := t.Ints["edge"], t.Floats["from"], t.Floats["to"]
	if len(from) != len(edges) || len(to) != len(edges) || len(t.Shapes) != len(edges) {
		return nil, errors.New("the stored table of plots lacks a column; run ingest on the source again")
	}
	nearest := 1e-3 // metres; the point's offset has been rounded on its way through the solver
	for i, edge := range edges {
		middles, _ := t.Shapes[i].(orb.LineString)
		if off := max(from[i]-p.Offset, p.Offset-to[i], 0); edge == p.Edge && off < nearest {
			at := geo.Rescale(p.Offset, geo.Interval{From: from[i], To: to[i]}, geo.Interval{To: geo.Length(middles)})
			nearest, plot = off, &Plot{geo.Along(middles, at), g.Info.PlotArea, PlotRadius(g.Info.PlotArea)}
		}
	}
	return plot, nil
}
