package osmgraph

import (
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
