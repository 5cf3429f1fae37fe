package draw

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/internal/flat"
	"outskirts/internal/geom"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/pipeline/internal/result"
)

// A canvas holds a region's shapes, projected onto a plane, and the views of its map.
type canvas struct {
	Projection
	sketch
	roads       [][]orb.Point // one for each stretch
	points      []orb.Point   // the storage of the shapes
	home, whole orb.Bound
	unit        float64
	narrowed    bool
	sea         sea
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
	c := frame(s, Middle(sample), sample)
	if c.narrowed {
		c = frame(s, sample[0], sample) // so that north is up in the first view
	}
	return c
}

// frame projects the roads and the boundary, and chooses the views. The first point of the sample is
// in the first view.
func frame(s *result.Solution, origin orb.Point, sample []orb.Point) *canvas {
	c := &canvas{Projection: ProjectAbout(origin, sample), roads: make([][]orb.Point, len(s.Stretches))}
	count := len(s.Sites)
	for i := range s.Stretches {
		count += len(s.Stretches[i].Line)
	}
	c.points = make([]orb.Point, 0, count+count/16)
	for i := range s.Stretches {
		c.roads[i] = c.shape(s.Stretches[i].Line)
	}
	all := geom.Box(c.points)
	home := all
	if !all.IsEmpty() {
		home = cluster(c.roads, all, c.At(sample[0]))
	}
	c.narrowed = home != all
	land := c.addLand(s.Boundary)
	// A boundary that is mostly sea, or mostly beyond the data, would leave the roads small.
	if all.IsEmpty() || !land.IsEmpty() && Width(land) < 2.5*Width(home) && !c.narrowed {
		home = home.Union(land)
	}
	for _, place := range slices.Concat(s.Places, s.TradeoffPlaces) {
		if routes := c.routesBound(place); home.Contains(c.At(place.Point)) && Width(routes) < 2*max(Width(home), LeastView) {
			home = home.Union(routes)
		} else {
			all = all.Union(routes)
		}
	}
	// An existing facility may lie outside the region. The first view includes it if it is near and has demand.
	near := home.Pad(Width(home) / 2)
	for _, f := range facilitiesOf(s.Answer) {
		if at := c.At(orb.Point{f.Lon, f.Lat}); f.Amount > 0 && near.Contains(at) {
			home = home.Extend(at)
		} else {
			all = all.Extend(at)
		}
	}
	c.home = Square(home, 1.14, max(LeastView, Width(all)*leastPart))
	all = all.Union(home)
	if Width(land)*leastPart < Width(c.home) {
		all = all.Union(land)
	}
	c.whole, c.unit = Square(all, 1.14, Width(c.home)), Width(c.home)/Side
	return c
}

// shape projects a line into the canvas's storage.
func (c *canvas) shape(line []orb.Point) []orb.Point {
	if cap(c.points)-len(c.points) < len(line) && c.unit > 0 {
		c.points = make([]orb.Point, 0, max(len(line), 1<<14))
	}
	start := len(c.points)
	c.points = c.AppendLine(c.points, line)
	return c.points[start:]
}

// addLand adds the boundary's polygons, except any that reach round the globe, and returns their bound.
func (c *canvas) addLand(boundary orb.MultiPolygon) orb.Bound {
	b := geom.Box(nil)
	for _, polygon := range boundary {
		for _, ring := range polygon {
			shape := c.shape(ring)
			grown := b.Union(geom.Box(shape))
			if Width(grown) > 4*equator {
				break
			}
			b, c.shapes[LandLayer] = grown, append(c.shapes[LandLayer], shape)
		}
	}
	return b
}

// addRoads sorts the roads into layers. It returns the width of a class of score, and the list of reasons
// for removal. The note of a removed road is an index into that list.
func (c *canvas) addRoads(stretches []decide.Stretch) (class float64, rules []string) {
	best := 0.0
	for i := range stretches {
		if stretches[i].Scored {
			best = max(best, stretches[i].Score)
		}
	}
	class = classWidth(best)
	counts := [LayerCount]int{RemovedLayer: len(stretches)}
	for i := range stretches {
		if stretches[i].Scored {
			counts[scoreLayer(stretches[i].Score, class)]++
			counts[RemovedLayer]--
		}
	}
	for layer, count := range counts {
		c.shapes[layer], c.notes[layer] = slices.Grow(c.shapes[layer], count), slices.Grow(c.notes[layer], count)
	}
	var byRule [][]int32
	for i, line := range c.roads {
		switch s := &stretches[i]; {
		case len(line) == 0:
		case s.Scored:
			c.addNoted(scoreLayer(s.Score, class), line, note{s.Score, s.Road.Name})
		default:
			rule := slices.Index(rules, s.RemovedBy)
			if rule < 0 {
				rule, rules, byRule = len(rules), append(rules, s.RemovedBy), append(byRule, nil)
			}
			byRule[rule] = append(byRule[rule], int32(i))
		}
	}
	for rule, roads := range byRule {
		for _, i := range groupedByName(stretches, roads) {
			c.addNoted(RemovedLayer, c.roads[i], note{float64(rule), stretches[i].Road.Name})
		}
	}
	return class, rules
}

// groupedByName orders some of the stretches so that those with the same name are adjacent, and can share one note.
func groupedByName(stretches []decide.Stretch, some []int32) []int32 {
	numbers, keys := map[string]int32{}, make([]int32, len(some))
	for k, i := range some {
		name := stretches[i].Road.Name
		number, known := numbers[name]
		if !known {
			number = int32(len(numbers))
			numbers[name] = number
		}
		keys[k] = number
	}
	grouped, _ := flat.Group(len(numbers), func(groups *flat.Groups[int32]) {
		for k, i := range some {
			groups.Add(keys[k], i)
		}
	})
	return grouped
}

func (c *canvas) addNoted(layer int, line []orb.Point, n note) {
	c.shapes[layer], c.notes[layer] = append(c.shapes[layer], line), append(c.notes[layer], n)
}

// addSites adds the sites near the region. Presumed homes follow each other along their streets, so they are joined
// into lines, which take far fewer bytes than dots would.
func (c *canvas) addSites(sites []osmgraph.Site) {
	const farthest = 105 // metres; presumed homes are at most 100 m apart
	var street []orb.Point
	for i := range sites {
		at, isPoint := sites[i].Shape.(orb.Point)
		if !isPoint || sites[i].Class != result.PresumedHome {
			for part := range geom.Parts(sites[i].Shape) {
				c.addSite(part, layerOfSite(sites[i].Class))
			}
			continue
		}
		if len(street) > 0 && planar.DistanceSquared(c.At(street[len(street)-1]), c.At(at)) > farthest*farthest {
			c.addNear(PresumedLayer, street)
			street = street[:0]
		}
		street = append(street, at)
	}
	c.addNear(PresumedLayer, street)
}

func layerOfSite(class string) int {
	switch class {
	case result.DataEdge:
		return EdgeLayer
	case result.PresumedHome:
		return PresumedLayer
	}
	return SiteLayer
}

// addSite adds a part of a site near the region: as a dot, unless it is large enough to have a shape on the map.
func (c *canvas) addSite(g orb.Geometry, layer int) {
	switch g := g.(type) {
	case orb.Point:
		c.addNear(layer, []orb.Point{g})
	case orb.LineString:
		c.addNear(layer, g)
	case orb.Polygon:
		if len(g) == 0 || len(g[0]) == 0 {
			return
		}
		const large = 2 * Side / Pixels
		if b := geom.Box(g[0]); Width(b)*Radian*equator < large*c.unit {
			c.addNear(layer, []orb.Point{b.Center()})
			return
		}
		for i := range g {
			c.addNear(AreaLayer, geom.Wound(g, i))
		}
	}
}

func (c *canvas) addNear(layer int, line []orb.Point) {
	if shape := c.shape(line); len(shape) > 0 && geom.Box(shape).Intersects(c.whole) {
		c.shapes[layer] = append(c.shapes[layer], shape)
	}
}
