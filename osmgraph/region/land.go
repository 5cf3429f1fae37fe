package region

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/osmgraph"
	"outskirts/osmgraph/scenario"
)

// land holds what a plot must keep clear of. area and border are nil for a region without a boundary.
type land struct {
	obstacles []scenario.Obstacle
	roads     *geo.Index
	area      *geo.Area
	border    *geo.Index
}

// newLand returns the land within a region's boundary, which may be nil.
func newLand(m *scenario.Model, boundary *osmgraph.Zone) *land {
	l := &land{obstacles: slices.Concat(m.Obstacles, m.PlotObstacles)}
	if boundary != nil {
		l.area, l.border = boundary.Area, osmgraph.Border(boundary.Shape)
	}
	l.roads = m.SurfaceRoads(l.area) // a plot lies wholly in the region, so no other road can touch it
	return l
}

// A fit is a stretch of road beside which a plot fits. It lies within one segment of an edge. middles has
// the middles of the plots at its two ends.
type fit struct {
	edge int32
	geo.Interval
	middles orb.LineString
}

// fits returns the stretches of a line beside which a plot fits, on the left and then on the right, looking only
// within the intervals of among.
func (l *land) fits(edge int32, line orb.LineString, among []geo.Interval, radius float64) (found []fit) {
	// One search rules most obstacles out for both sides. The 1% allows for the rounding of the tracks.
	box, near := geom.LineBox(line), make([]*scenario.Obstacle, 0, 32)
	for i := range l.obstacles {
		if l.obstacles[i].MayReachEdge(edge, box, 1.01*(2*radius+osmgraph.Verge)) {
			near = append(near, &l.obstacles[i])
		}
	}
	for _, side := range []float64{1, -1} {
		track, trackParts := trackBeside(line, among, side*(radius+osmgraph.Verge))
		free := make([]geo.Interval, len(trackParts))
		for i, p := range trackParts {
			free[i] = p.onTrack
		}
		free = l.free(track, geo.Unite(free), radius, near)
		for _, p := range trackParts {
			for _, part := range geo.Intersect(free, []geo.Interval{p.onTrack}) {
				if part.From < part.To || p.onTrack.From == p.onTrack.To {
					found = append(found, p.fit(edge, part))
				}
			}
		}
	}
	return found
}

// free returns the parts of among where the middle of a plot may lie.
func (l *land) free(track orb.LineString, among []geo.Interval, radius float64, obstacles []*scenario.Obstacle) []geo.Interval {
	if len(among) == 0 {
		return nil
	}
	box := geom.LineBox(track)
	for _, o := range obstacles {
		if len(among) > 0 && o.MayReach(box, radius) {
			among = geo.Subtract(among, o.Within(track, among, radius))
		}
	}
	among = geo.Subtract(among, l.roads.Within(track, among, radius)) // after the obstacles: the plot's own road is always near, and slow to rule out
	if len(among) > 0 && l.area != nil && l.area.Side(osmgraph.Padded(box, radius)) <= 0 {
		among = geo.Intersect(among, l.area.Inside(track))
		among = geo.Subtract(among, l.border.Within(track, among, radius))
	}
	return among
}

// A trackPart pairs an interval of one segment of a road with the matching interval of the track beside
// it.
type trackPart struct {
	onRoad, onTrack geo.Interval
	// segment is the track's segment that holds the part, and start its offset on the track.
	segment orb.LineString
	start   float64
}

// trackBeside returns the track at a distance beside a line, for those of the line's segments that among
// touches. It joins the shifted segments into one line, so that each index needs only one query. The
// joints between them belong to no trackPart.
func trackBeside(line orb.LineString, among []geo.Interval, distance float64) (track orb.LineString, trackParts []trackPart) {
	var road, beside geo.Interval // the current segment's offsets
	for i := 1; i < len(line); i++ {
		road = geo.Interval{From: road.To, To: road.To + geo.Distance(line[i-1], line[i])}
		parts := geo.Intersect(among, []geo.Interval{road})
		if len(parts) == 0 {
			continue
		}
		from, to, ok := geo.Beside(line[i-1], line[i], distance)
		if !ok || road.From == road.To {
			continue
		}
		if beside.From = beside.To; len(track) > 0 {
			beside.From += geo.Distance(track[len(track)-1], from)
		}
		beside.To, track = beside.From+geo.Distance(from, to), append(track, from, to)
		for _, part := range parts {
			// A part that only touches this segment belongs to the next, unless it is a single point.
			if part.From < part.To || slices.Contains(among, part) {
				onTrack := geo.Interval{From: geo.Rescale(part.From, road, beside), To: geo.Rescale(part.To, road, beside)}
				trackParts = append(trackParts, trackPart{part, onTrack, track[len(track)-2:], beside.From})
			}
		}
	}
	return track, trackParts
}

func (p trackPart) fit(edge int32, part geo.Interval) fit {
	return fit{
		edge, geo.Interval{From: geo.Rescale(part.From, p.onTrack, p.onRoad), To: geo.Rescale(part.To, p.onTrack, p.onRoad)},
		orb.LineString{geo.Along(p.segment, part.From-p.start), geo.Along(p.segment, part.To-p.start)},
	}
}

// plotEntrance returns the point of a road whose plot of some area has a given middle. It also returns the
// distance by which the nearest such middle misses the given one, which is +Inf if the road has no length.
func plotEntrance(road orb.LineString, area float64, middle orb.Point) (offset, miss float64) {
	miss = math.Inf(1)
	for _, side := range []float64{1, -1} {
		track, parts := trackBeside(road, []geo.Interval{{To: geo.Length(road)}}, side*(osmgraph.PlotRadius(area)+osmgraph.Verge))
		pieces := make([]orb.Geometry, len(parts))
		for i, p := range parts {
			pieces[i] = geo.Slice(track, p.onTrack.From, p.onTrack.To)
		}
		if hit, found := geo.NewIndex(pieces).Nearest(middle); found && hit.Distance < miss {
			p := parts[hit.Shape]
			offset, miss = geo.Rescale(p.onTrack.From+hit.Offset, p.onTrack, p.onRoad), hit.Distance
		}
	}
	return offset, miss
}
