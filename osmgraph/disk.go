package osmgraph

import (
	"math"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

// A Disk is the ground within some straight-line distance of a point.
type Disk struct {
	center orb.Point
	radius float64
	index  *geo.Index
	// perLon is a lower bound on the metres in a degree of longitude. It holds within twice the radius of the center.
	perLon float64
}

// NewDisk prepares a disk with a radius in metres.
func NewDisk(center orb.Point, radius float64) Disk {
	perLon := ShortestDegree * math.Cos(min(90, math.Abs(center[1])+2*radius/ShortestDegree)*math.Pi/180)
	return Disk{center, radius, geo.NewIndex([]orb.Geometry{center}), perLon}
}

// Cut returns the parts of an interval of a line, which is length metres long, that lie in the disk.
func (d Disk) Cut(line orb.LineString, length float64, among geo.Interval) []geo.Interval {
	if math.Abs(line[0][1]-d.center[1])*ShortestDegree > d.radius+length {
		return nil
	}
	if east := math.Abs(line[0][0] - d.center[0]); length <= d.radius && east <= 180 && east*d.perLon > d.radius+length {
		return nil
	}
	return d.index.Within(line, []geo.Interval{among}, d.radius)
}
