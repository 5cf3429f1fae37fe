package shape

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/osmgraph/extract"
)

// An extent is the ground for which an extract has data, judged by its roads, buildings and tagged nodes.
// Other ways are ignored, since a river or a boundary may run far beyond the edge of the extract.
type extent struct {
	plane
	bound   orb.Bound // in the plane
	detours *detourMap
	places  []orb.Point // an even sample of the buildings and tagged nodes
}

func extentOf(data *extract.Data) *extent {
	e := &extent{plane: planeFor(data)}
	places, roads := evidence(data)
	const sampleSize = 400
	for i := 0; i < len(places); i += len(places)/sampleSize + 1 {
		e.places = append(e.places, places[i].Point())
	}
	// eachLine visits every place as a line of one point, and every stretch of road that is present.
	eachLine := func(yield func(line []orb.Point) bool) {
		line := make([]orb.Point, 1)
		for _, at := range places {
			if line[0] = e.project(at.Point()); !yield(line) {
				return
			}
		}
		for _, way := range roads {
			line = line[:0]
			nodes := data.Ways[way].Nodes
			for i, node := range nodes {
				if !data.Lacks(node) {
					lon, lat := data.Coords[node].Degrees()
					line = append(line, orb.Point{})
					if line[len(line)-1][0], line[len(line)-1][1] = e.east(lon), lat; i+1 < len(nodes) {
						continue
					}
				}
				if len(line) > 1 && !yield(line) {
					return
				}
				line = line[:0]
			}
		}
	}
	box, inBox, count := e.headerBox(data), 0, 0
	weigh := func(at extract.Coord) {
		lon, lat := at.Degrees()
		p := orb.Point{e.east(lon), lat}
		if count++; count == 1 {
			e.bound = p.Bound()
		} else if !holds(&e.bound, &p) {
			e.bound = e.bound.Extend(p)
		}
		if holds(&box, &p) {
			inBox++
		}
	}
	for _, at := range places {
		weigh(at)
	}
	onRoad := make([]bool, len(data.Coords)) // so that the positions are read in order, which is much faster
	for _, way := range roads {
		for _, node := range data.Ways[way].Nodes {
			onRoad[node] = true
		}
	}
	for node, at := range data.Coords {
		if onRoad[node] && at != extract.Missing {
			weigh(at)
		}
	}
	if 2*inBox > count { // the box is credible, and what lies beyond it only sticks out of the cut
		for k := range 2 {
			e.bound.Min[k], e.bound.Max[k] = max(e.bound.Min[k], box.Min[k]), min(e.bound.Max[k], box.Max[k])
		}
	}
	e.detours = newDetourMap(e.bound, eachLine)
	return e
}

// holds is a quicker b.Contains(p).
func holds(b *orb.Bound, p *orb.Point) bool {
	return b.Min[0] <= p[0] && p[0] <= b.Max[0] && b.Min[1] <= p[1] && p[1] <= b.Max[1]
}

// evidence returns a position for each building and tagged node, and the ways that are roads.
func evidence(data *extract.Data) (places []extract.Coord, roads []int32) {
	for i := range data.Nodes {
		places = append(places, data.Nodes[i].At)
	}
	for i := range data.Ways {
		switch w := &data.Ways[i]; {
		case w.Tags.HasTag("highway"):
			roads = append(roads, int32(i))
		case w.Tags.HasTag("building") && len(w.Nodes) > 0 && !data.Lacks(w.Nodes[0]):
			places = append(places, data.Coords[w.Nodes[0]])
		}
	}
	return places, roads
}

// headerBox returns the box that the file claims, or else the whole plane.
func (e *extent) headerBox(data *extract.Data) orb.Bound {
	if data.Box != nil {
		if box := (orb.Bound{Min: e.project(data.Box.Min), Max: e.project(data.Box.Max)}); box.Min[0] < box.Max[0] {
			return box
		}
	}
	return orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}
}

// placesIn counts the sampled places in an area.
func (e *extent) placesIn(area orb.MultiPolygon) int {
	prepared, count := geo.NewArea(area), 0
	for _, p := range e.places {
		if prepared.Contains(p) {
			count++
		}
	}
	return count
}

// frame returns a ring around the extent. Its sides are halved, so that none spans 180°.
func (e *extent) frame() orb.Ring {
	const margin = 0.001 // degrees
	corners := e.bound.Pad(margin).ToRing()
	ring := orb.Ring{e.unproject(corners[0])}
	for i, p := range corners[1:] {
		ring = append(ring, e.unproject(orb.MultiPoint{corners[i], p}.Bound().Center()), e.unproject(p))
	}
	return ring
}

// A plane is an equirectangular projection about a point of an extract. Its unit is a degree of
// latitude, and its seam lies on the far side of the globe.
type plane struct{ lon, scale float64 }

func planeFor(data *extract.Data) plane {
	i := slices.IndexFunc(data.Coords, func(at extract.Coord) bool { return at != extract.Missing })
	if i < 0 {
		return plane{scale: 1}
	}
	const leastScale = 0.01 // at a pole
	p := data.Coords[i].Point()
	return plane{p[0], max(math.Cos(p[1]*math.Pi/180), leastScale)}
}

func (pl plane) project(p orb.Point) orb.Point { return orb.Point{pl.east(p[0]), p[1]} }

func (pl plane) east(lon float64) float64 { return geom.Wrap(lon-pl.lon) * pl.scale }

func (pl plane) unproject(p orb.Point) orb.Point {
	return orb.Point{geom.Wrap(p[0]/pl.scale + pl.lon), max(-90, min(p[1], 90))}
}
