package region

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
)

// frontage is in metres. A road can take a parcel's entrance if it is at most this much farther from the parcel than
// the nearest road is.
const frontage = 25

// entranceRoads indexes the edges that can take an entrance. If a source has none, it indexes the edges that a site can
// join, and the limits then report what is wrong with an entrance there.
func entranceRoads(m *measure.Inputs) *geo.Index {
	usable := m.Travel().Usable
	roads, found := m.Index(func(e int32) bool { return usable(e) && !m.Edges[e].Road.Closed })
	if !found {
		roads, _ = m.Index(func(e int32) bool { return m.Edges[e].Road.Joinable })
	}
	return roads
}

// findEntrance sets a parcel's entrance, and returns the distance between the parcel and the nearest road.
// The entrance is the point nearest to the centroid, on the roads that are about as near to the parcel as any.
func (a *assessor) findEntrance(p *osmgraph.Parcel) float64 {
	best, _ := a.roads.Nearest(p.Position)
	toOutline, _ := a.roads.Nearest(p.Shape)
	if _, isPoint := p.Shape.(orb.Point); !isPoint {
		best = a.onFrontage(p, best, toOutline.Distance+frontage)
	}
	if own, isPlot := a.asPlot(p); isPlot {
		best = own
	}
	// Haul jumps at the ends of a one-way edge, so a file's rounding must not move an entrance off the junction.
	if e := &a.Edges[best.Shape]; e.Road.Oneway != osmgraph.BothWays && min(best.Offset, e.Length-best.Offset) < osmgraph.Accuracy {
		best.Offset = e.Length * math.Round(best.Offset/max(e.Length, osmgraph.Accuracy))
	}
	p.Entrance, p.Gap = osmgraph.Point{Edge: int32(best.Shape), Offset: best.Offset}, best.Distance
	return toOutline.Distance
}

// onFrontage returns the point nearest to a parcel's centroid on the roads that come within reach of the parcel.
// nearest is the point nearest to the centroid on any road.
func (a *assessor) onFrontage(p *osmgraph.Parcel, nearest geo.Hit, reach float64) geo.Hit {
	parcel := geo.NewIndex([]orb.Geometry{p.Shape})
	fronts := func(edge int) bool {
		hit, _ := parcel.Nearest(a.Edges[edge].Line)
		return hit.Distance <= reach
	}
	if fronts(nearest.Shape) {
		return nearest
	}
	near := a.roadsNear(p.Position, p.Radius+reach)
	lines := make([]orb.Geometry, len(near))
	// A road runs from one junction to the next, however many ways it was drawn as.
	var take func(i int)
	take = func(i int) {
		e := &a.Edges[near[i]]
		lines[i] = e.Line
		for _, v := range []int32{e.U, e.V} {
			for _, next := range a.incident.Edges(v) {
				if k, found := slices.BinarySearch(near, int(next)); found && lines[k] == nil && !a.Vertices[v].Junction {
					take(k)
				}
			}
		}
	}
	for i, edge := range near {
		if lines[i] == nil && fronts(edge) {
			take(i)
		}
	}
	if hit, found := geo.NewIndex(lines).Nearest(p.Position); found {
		hit.Shape = near[hit.Shape]
		return hit
	}
	return nearest
}

// asPlot reports whether a parcel is one of the job's own plots, judged by its size and its middle. If so, it returns
// the point of the road that the plot lies beside. That need not be the nearest point: a bend or another road may pass
// a few metres nearer, and have a different haul.
func (a *assessor) asPlot(p *osmgraph.Parcel) (entrance geo.Hit, isPlot bool) {
	area := a.Rules.PlotArea
	if p.Area == nil || math.Abs(p.Area.Size()-area) > area/100 {
		return entrance, false
	}
	least := osmgraph.Accuracy
	for _, edge := range a.roadsNear(p.Position, p.Radius+osmgraph.Verge+osmgraph.Accuracy) {
		e := &a.Edges[edge]
		if offset, miss := plotEntrance(e.Line, area, p.Position); miss < least && !e.Road.Barred {
			entrance, least, isPlot = geo.Hit{Shape: edge, Offset: offset, Distance: geo.Distance(p.Position, geo.Along(e.Line, offset))}, miss, true
		}
	}
	return entrance, isPlot
}

// roadsNear returns the edges within a radius that can take an entrance, in rising order.
func (a *assessor) roadsNear(p orb.Point, radius float64) (edges []int) {
	a.roads.Near(p, radius, func(edge int) { edges = append(edges, edge) })
	slices.Sort(edges)
	return slices.Compact(edges)
}
