package graph

import (
	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
)

// Verge is the distance in metres between a road's center line and the rim of a plot beside it.
const Verge = 10

// A Parcel is a given place that is to be assessed.
type Parcel struct {
	ID    int
	Name  string
	Shape orb.Geometry
	// Outside says that no region holds the parcel.
	Outside bool
	// Position is the parcel's centroid. Entrance is the nearest point to it that a site could join, Gap metres away.
	Position orb.Point
	Entrance Point
	Gap      float64

	// Area is nil unless the parcel has an area. It is set only while the parcel is judged at ingest.
	Area *geo.Area
}

// Owns reports whether a site's shape lies wholly inside the parcel, and so is one of its own buildings.
func (p *Parcel) Owns(shape orb.Geometry) bool {
	if p.Area == nil {
		return false
	}
	for line := range geom.Lines(shape) {
		if !p.Area.Contains(line[0]) || len(line) > 1 && Length(p.Area.Inside(line)) < geo.Length(line)-1e-3 {
			return false
		}
	}
	return true
}
