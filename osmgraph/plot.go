package osmgraph

import (
	"errors"
	"iter"
	"math"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

// A Plot is the disc of land beside a point.
type Plot struct {
	Middle orb.Point
	// Area is in square metres, and Radius in metres.
	Area, Radius float64
	// Row is the row of the plot's [Fit] in the [PlotTable].
	Row int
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

// PlotTable has a row for each [Fit]. A row's shape is the line between the middles of the plots at the fit's two ends.
const PlotTable = "plots"

// A Fit is a stretch of road with room for a plot on one side. Where both sides have room, two fits overlap.
type Fit struct {
	geo.Interval
	row     int
	middles orb.LineString
}

// fitSlack, in metres, allows for offsets that have been rounded on their way through the solver.
const fitSlack = 1e-3

// Serves reports whether the point at an offset lies on the fit.
func (f *Fit) Serves(offset float64) bool {
	return f.From-fitSlack <= offset && offset <= f.To+fitSlack
}

// Fits holds the fits of each edge.
type Fits map[int32][]Fit

// Fits reads the table of plots. A graph that was made without plots has no fits.
func (g *Graph) Fits() (Fits, error) {
	t, fits := g.Optional[PlotTable], Fits{}
	if t == nil {
		return fits, nil
	}
	edges, from, to := t.Ints["edge"], t.Floats["from"], t.Floats["to"]
	if len(from) != len(edges) || len(to) != len(edges) || len(t.Shapes) != len(edges) {
		return nil, errors.New("the stored table of plots lacks a column; run ingest on the source again")
	}
	for i, edge := range edges {
		middles, _ := t.Shapes[i].(orb.LineString)
		if len(middles) == 0 {
			return nil, errors.New("the stored table of plots has a row without its line; run ingest on the source again")
		}
		fits[edge] = append(fits[edge], Fit{geo.Interval{From: from[i], To: to[i]}, i, middles})
	}
	return fits, nil
}

// Beside yields the fits that serve some point of a part of an edge.
func (all Fits) Beside(edge int32, part geo.Interval) iter.Seq[*Fit] {
	return func(yield func(*Fit) bool) {
		fits := all[edge]
		for i := range fits {
			if f := &fits[i]; f.From-fitSlack <= part.To && part.From <= f.To+fitSlack && !yield(f) {
				return
			}
		}
	}
}

// PlotOf returns a fit's plot at an offset along its edge.
func (g *Graph) PlotOf(f *Fit, offset float64) Plot {
	return Plot{Middle: MiddleAt(f.middles, f.Interval, offset), Area: g.Info.PlotArea, Radius: PlotRadius(g.Info.PlotArea), Row: f.row}
}

// MiddleAt returns the middle of the plot at an offset of a fit, given the middles at the fit's ends.
func MiddleAt(middles orb.LineString, fit geo.Interval, offset float64) orb.Point {
	return geo.Along(middles, geo.Rescale(offset, fit, geo.Interval{To: geo.Length(middles)}))
}
