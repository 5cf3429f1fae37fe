package osmgraph

import (
	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
)

// Verge is the distance in metres between a road's center line and the rim of a plot beside it.
const Verge = 10

// FarthestRoad is the greatest accepted distance from a road, in metres. Beyond it a parcel fails, an existing facility
// is refused, and demand is reported as off the road.
const FarthestRoad = 2000

// Accuracy is the tolerance in metres with which a parcel's entrance is judged. It is needed because files round their
// coordinates, and a center's own plot often lies exactly on a limit.
const Accuracy = 0.1

// A Parcel is a given place that is to be assessed. It may be a point, a line or an area.
type Parcel struct {
	// ID is the caller's own number for it, from 0 to 2³¹−1.
	ID    int
	Name  string
	Shape orb.Geometry
	// Outside says that no region holds the parcel. It then gets no percentile, and gets a haul only if the
	// demand of the whole source counts.
	Outside bool
	// Position is the parcel's centroid. Entrance is the point where trucks leave the road, and Gap is the distance in
	// metres between the two.
	Position orb.Point
	Entrance Point
	Gap      float64

	// Free is the size in square metres of its largest piece of free land, or +Inf if that was not measured.
	Free float64
	// Slope is in per cent, or +Inf if it is unknown.
	Slope float64
	// OwnBuildings counts the mapped homes and buildings inside it, which were set aside. It is -1 if
	// a stored graph does not say.
	OwnBuildings int

	// Clearance is the straight distance to the nearest site that is not its own. It is +Inf if there is none, or if a
	// stored graph does not say.
	Clearance float64

	// LimitingSite is the number of the site that limits the entrance's score, or -1 if no road leads to one.
	// Distance is the road distance to it. The parcel's own homes and buildings do not count.
	LimitingSite int32
	Distance     float64
	// Fails lists every reason that rules the parcel out, named as in a [Removal].
	Fails []string
	// Breaches gives the distances for the setbacks that Fails lists. It is empty if a stored graph does not have them.
	Breaches []Breach

	// These two are set only while the parcel is judged at ingest. Area is nil unless the parcel has an area.
	// All of the parcel lies within Radius of its Position.
	Area   *geo.Area
	Radius float64
}

// A Breach is a setback that a parcel breaks. Distance is measured from the parcel to an object that is too near, and
// Setback is that object's setback.
type Breach struct {
	Reason   string  `json:"reason"`
	Distance float64 `json:"distance_m"`
	Setback  float64 `json:"setback_m"`
}

// Encloses reports whether a shape lies wholly inside the parcel.
func (p *Parcel) Encloses(shape orb.Geometry) bool {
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
