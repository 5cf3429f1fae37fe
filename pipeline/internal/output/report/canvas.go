package report

import (
	"slices"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/result"
)

// A canvas is a scene projected and framed.
type canvas struct {
	projection
	sketch
	roads       [][]orb.Point // one for each stretch
	points      []orb.Point   // the storage of the shapes
	home, whole orb.Bound
	unit        float64
	narrowed    bool
}

func newCanvas(s *result.Solution) *canvas {
	var sample []orb.Point
	for _, place := range s.Places {
		sample = append(sample, place.Point)
	}
	for i := 0; i < len(s.Stretches); i += 1 + len(s.Stretches)/1000 {
		if line := s.Stretches[i].Line; len(line) > 0 {
			sample = append(sample, line[0], line[len(line)-1])
		}
	}
	if len(sample) == 0 && len(s.Boundary) > 0 && len(s.Boundary[0]) > 0 {
		sample = s.Boundary[0][0]
	}
	c := frame(s, middle(sample), sample)
	if c.narrowed {
		c = frame(s, sample[0], sample) // so that north is up in the first view
	}
	return c
}

// frame projects the roads and the boundary, and chooses the views. The first point of the sample is
// in the first view.
func frame(s *result.Solution, origin orb.Point, sample []orb.Point) *canvas {
	c := &canvas{projection: about(origin, sample), roads: make([][]orb.Point, len(s.Stretches))}
	count := len(s.Sites)
	for i := range s.Stretches {
		count += len(s.Stretches[i].Line)
	}
	c.points = make([]orb.Point, 0, count+count/16)
	for i := range s.Stretches {
		c.roads[i] = c.shape(s.Stretches[i].Line)
	}
	all := extend(nowhere, c.points...)
	home := all
	if !all.IsEmpty() {
		home = cluster(c.roads, all, c.at(sample[0]))
	}
	c.narrowed = home != all
	land := c.addLand(s.Boundary)
	// A boundary that is mostly sea, or mostly beyond the data, would leave the roads small.
	if all.IsEmpty() || !land.IsEmpty() && width(land) < 2.5*width(home) && !c.narrowed {
		home = extend(home, corners(land)...)
	}
	for _, place := range slices.Concat(s.Places, s.TradeoffPlaces) {
		if routes := c.routesBound(place); home.Contains(c.at(place.Point)) && width(routes) < 2*max(width(home), leastView) {
			home = extend(home, corners(routes)...)
		} else {
			all = extend(all, corners(routes)...)
		}
	}
	c.home = square(home, 1.14, max(leastView, width(all)*leastPart))
	all = extend(all, corners(home)...)
	if width(land)*leastPart < width(c.home) {
		all = extend(all, corners(land)...)
	}
	c.whole, c.unit = square(all, 1.14, width(c.home)), width(c.home)/side
	return c
}

func corners(b orb.Bound) []orb.Point {
	if b.IsEmpty() {
		return nil
	}
	return []orb.Point{b.Min, b.Max}
}

// shape projects a line into the canvas's storage.
func (c *canvas) shape(line []orb.Point) []orb.Point {
	if cap(c.points)-len(c.points) < len(line) && c.unit > 0 {
		c.points = make([]orb.Point, 0, max(len(line), 1<<14))
	}
	start := len(c.points)
	c.points = c.appendLine(c.points, line)
	return c.points[start:]
}

// addLand adds the boundary's polygons, but for any that reach round the globe, and returns their bound.
func (c *canvas) addLand(boundary orb.MultiPolygon) orb.Bound {
	b := nowhere
	for _, polygon := range boundary {
		for _, ring := range polygon {
			shape := c.shape(ring)
			grown := extend(b, shape...)
			if width(grown) > 4*equator {
				break
			}
			b, c.sketch[landLayer] = grown, append(c.sketch[landLayer], shape)
		}
	}
	return b
}

// addRoads sorts the roads into layers, and returns the width of a class of score.
func (c *canvas) addRoads(stretches []osmgraph.Stretch) float64 {
	best := 0.0
	for i := range stretches {
		if stretches[i].Scored {
			best = max(best, stretches[i].Score)
		}
	}
	class := classWidth(best)
	layerOf := func(i int) int {
		if stretches[i].Scored {
			return scoreLayer + classOf(stretches[i].Score, class)
		}
		return removedLayer
	}
	var counts [layerCount]int
	for i := range stretches {
		counts[layerOf(i)]++
	}
	for layer, count := range counts {
		c.sketch[layer] = slices.Grow(c.sketch[layer], count)
	}
	for i, line := range c.roads {
		if layer := layerOf(i); len(line) > 0 {
			c.sketch[layer] = append(c.sketch[layer], line)
		}
	}
	return class
}

func layerOfSite(class string) int {
	switch class {
	case result.DataEdge:
		return edgeLayer
	case result.PresumedHome:
		return presumedLayer
	}
	return siteLayer
}

// addSite adds a site near the region: as a dot, unless it is large enough to have a shape on the map.
func (c *canvas) addSite(g orb.Geometry, layer int) {
	switch g := g.(type) {
	case orb.Point:
		c.addNear(layer, []orb.Point{g})
	case orb.LineString:
		c.addNear(layer, g)
	case orb.Ring:
		c.addSite(orb.Polygon{g}, layer)
	case orb.Polygon:
		if len(g) == 0 || len(g[0]) == 0 {
			return
		}
		const large = 2 * side / pixels
		if b := extend(nowhere, g[0]...); width(b)*radian*equator < large*c.unit {
			c.addNear(layer, []orb.Point{b.Center()})
			return
		}
		for i, ring := range g {
			// Areas may overlap, so they are filled by the nonzero rule, for which holes must wind the other way.
			if len(ring) > 2 && (ring.Orientation() == orb.CCW) != (i == 0) {
				ring = ring.Clone()
				ring.Reverse()
			}
			c.addNear(areaLayer, ring)
		}
	case orb.MultiPoint:
		addParts(c, g, layer)
	case orb.MultiLineString:
		addParts(c, g, layer)
	case orb.MultiPolygon:
		addParts(c, g, layer)
	case orb.Collection:
		addParts(c, g, layer)
	}
}

func addParts[G orb.Geometry](c *canvas, parts []G, layer int) {
	for _, part := range parts {
		c.addSite(part, layer)
	}
}

func (c *canvas) addNear(layer int, line []orb.Point) {
	if shape := c.shape(line); len(shape) > 0 && extend(nowhere, shape...).Intersects(c.whole) {
		c.sketch[layer] = append(c.sketch[layer], shape)
	}
}
