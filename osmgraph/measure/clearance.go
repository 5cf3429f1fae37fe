package measure

import (
	"context"
	"math"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph"
)

// Clearing measures the straight distance to the nearest site, from the rim of the plot if there is one. The sites that
// are assumed at a guarded edge of the data count as sites here. Clearing also chooses the side of the road that a plot
// lies on.
type Clearing struct{}

// Clearance is the field of [Clearing].
var Clearance = Field{Name: "clearance_m", Label: "Clearance", Noun: "clearance", Unit: "m", Headline: true, Greatest: true}

// Clearest is the objective that ranks by clearance.
const Clearest = "clearest"

// Describe implements [Measure].
func (Clearing) Describe(*osmgraph.Info) Description {
	return Description{Fields: []Field{Clearance}, AtPlaces: true, Objective: Clearest, Ranks: Clearance, Bounded: true}
}

// Prepare implements [Measure]. It stores nothing, since a region already keeps the sites that may be nearest, and a
// parcel's clearance is measured when the parcel is checked against the rules.
func (Clearing) Prepare(_ context.Context, in *Inputs) (Storer, error) {
	return Storer{At: func(_ *osmgraph.Graph, p orb.Point) []float64 {
		return []float64{in.ClearanceOf(&osmgraph.Parcel{Shape: p})}
	}}, nil
}

// Open implements [Measure].
func (Clearing) Open(g *osmgraph.Graph) (Gauge, error) {
	fits, err := g.Fits()
	c := &clearing{g, fits, indexOf(g, func(s *osmgraph.Site) bool { return s.Class != osmgraph.DataEdgeClass }),
		indexOf(g, func(s *osmgraph.Site) bool { return s.Class == osmgraph.DataEdgeClass && s.Sensitivity > 0 })}
	bounds := Bounds{
		At:        func(p osmgraph.Point) float64 { _, clearance := c.at(p); return clearance },
		Range:     c.along,
		Tolerance: func(float64) float64 { return osmgraph.Accuracy },
	}
	return Gauge{
		At: func(p Point) []float64 {
			if p.Parcel != nil {
				return []float64{p.Parcel.Clearance}
			}
			return []float64{bounds.At(p.Point)}
		},
		Along: bounds.Profile,
		Plot:  func(p osmgraph.Point) *osmgraph.Plot { plot, _ := c.at(p); return plot },
		Sites: c.mapped,
	}, err
}

// indexOf returns an index of some of a graph's sites, which is built when it is first needed.
func indexOf(g *osmgraph.Graph, counts func(*osmgraph.Site) bool) func() *geo.Index {
	return sync.OnceValue(func() *geo.Index {
		var shapes []orb.Geometry
		for i := range g.Sites {
			if s := &g.Sites[i]; counts(s) {
				shapes = append(shapes, s.Shape)
			}
		}
		return geo.NewIndex(shapes)
	})
}

type clearing struct {
	*osmgraph.Graph
	fits            osmgraph.Fits
	mapped, assumed func() *geo.Index
}

func (c *clearing) toSite(p orb.Point) float64 {
	least := math.Inf(1)
	if hit, found := c.mapped().Nearest(p); found {
		least = hit.Distance
	}
	if math.IsInf(least, 1) || c.assumed().Any(p, least) { // the data edge is seldom near, and slow to find from afar
		if hit, found := c.assumed().Nearest(p); found {
			least = min(least, hit.Distance)
		}
	}
	return least
}

// at returns the clearance at a point of the road. If plots fit beside the point, it returns the one with the most
// clearance, and that plot's clearance. Otherwise the plot is nil.
func (c *clearing) at(p osmgraph.Point) (best *osmgraph.Plot, clearance float64) {
	for fit := range c.fits.Beside(p.Edge, geo.Interval{From: p.Offset, To: p.Offset}) {
		plot := c.PlotOf(fit, p.Offset)
		if own := max(0, c.toSite(plot.Middle)-plot.Radius); best == nil || own > clearance {
			best, clearance = &plot, own
		}
	}
	if best == nil {
		clearance = c.toSite(c.PointAt(p.Edge, p.Offset))
	}
	return best, clearance
}

// along bounds the clearance on a part of an edge. The bounds hold because the clearance changes by no more than the
// distance that the point, or its plot, moves.
func (c *clearing) along(edge int32, part geo.Interval) (low, high float64) {
	// ofAny and ofAll are both lower bounds. ofAny holds whichever fit a point's plot comes from. ofAll is the best
	// bound among the fits that serve the whole part.
	ofAny, ofAll, hasPlot := math.Inf(1), 0.0, false
	for fit := range c.fits.Beside(edge, part) {
		own := geo.Interval{From: max(part.From, fit.From), To: min(part.To, fit.To)}
		plot := c.PlotOf(fit, middleOf(own))
		middle, reach := c.toSite(plot.Middle)-plot.Radius, geo.Distance(plot.Middle, c.PlotOf(fit, own.To).Middle)
		if ofAny, high, hasPlot = min(ofAny, middle-reach), max(high, middle+reach), true; fit.Serves(part.From) && fit.Serves(part.To) {
			ofAll = max(ofAll, middle-reach)
		}
	}
	if hasPlot {
		return max(ofAny, ofAll), high
	}
	middle, reach := c.toSite(c.PointAt(edge, middleOf(part))), (part.To-part.From)/2
	return middle - reach, middle + reach
}
