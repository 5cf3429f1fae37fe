package draw

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/internal/words"
	"outskirts/osmgraph"
)

// mostTowns is the most settlements that a map names.
const mostTowns = 160

// settlements lists the kinds of settlement, the most important first.
var settlements = []string{"city", "town", "village", "suburb", "hamlet"}

// presumedSizes has the population of a small settlement of each kind. It is used where the map gives no population.
var presumedSizes = []int{50000, 5000, 500, 300, 50}

// EachPart visits a shape's points and lines, and the rings of its areas. Areas may overlap, so they must be filled by
// the nonzero rule. For that rule, holes are wound in the opposite direction to their outer ring.
func EachPart(g orb.Geometry, visit func(points []orb.Point, isRing bool)) {
	for part := range geom.Parts(g) {
		switch part := part.(type) {
		case orb.Point:
			visit([]orb.Point{part}, false)
		case orb.LineString:
			visit(part, false)
		case orb.Polygon:
			for i := range part {
				visit(geom.Wound(part, i), true)
			}
		}
	}
}

// addBackdrop adds the layers of the base map, and returns the value for Map.Shore.
func (c *canvas) addBackdrop(features []osmgraph.MapFeature, boundary orb.MultiPolygon) (shore int) {
	if c.Wide {
		return 0
	}
	frame := Square(c.whole.Union(c.home), 1.02, 0)
	var coast [][]orb.Point
	for _, f := range features {
		EachPart(f.Shape, func(points []orb.Point, isRing bool) {
			layer := RiverLayer
			switch {
			case len(points) < 2:
				return
			case f.Kind == "coast":
				coast = append(coast, c.shape(points))
				return
			case f.Kind == "main_road":
				layer = MainRoadLayer
			case isRing:
				layer = WaterLayer
			}
			c.addNear(layer, points)
		})
	}
	const small = 25e3 // metres
	isBox := len(boundary) == 1 && planar.Area(boundary) > 0.999*planar.Area(boundary.Bound())
	known, isLarge := c.shapes[LandLayer], Width(frame) > small
	// A large box is usually just the bound of an extract. Its corners may hold foreign land, which the
	// extract lacks.
	if len(known) == 0 || isBox && isLarge {
		known = [][]orb.Point{hull(append(slices.Clip(coast), c.sampleRoads(2000)), frame)}
	}
	found := fillSea(seaScene{Frame: frame, Coast: coast, Known: known, Land: c.sampleRoads(100)})
	// An extract of a mainland may leave out the far shore of a bay, and nothing in the data reveals that. So the coast
	// counts as complete only in a small frame in which no road leaves the data.
	found.Cut = found.Cut || found.Mainland && (len(c.shapes[EdgeLayer]) > 0 || isLarge)
	c.shapes[SeaLayer], c.sea = found.Rings, found
	if found.Cut || found.Rings == nil {
		c.shapes[CoastLayer] = found.Coast
	}
	if !found.Cut {
		return 0
	}
	// Outside the known area, only the water within 1.2 km of the coast is painted as sea.
	c.shapes[KnownLayer] = known
	return max(1, Round(min(1200/c.unit, Side/40)))
}

// hull returns a rough convex hull of those points of the lines that lie in a frame. It joins the farthest
// point in each of 24 directions.
func hull(lines [][]orb.Point, frame orb.Bound) (ring []orb.Point) {
	const directions = 24
	points := slices.DeleteFunc(slices.Concat(lines...), func(p orb.Point) bool { return !frame.Contains(p) })
	for i := 0; i <= directions && len(points) > 0; i++ {
		sin, cos := math.Sincos(2 * math.Pi * float64(i%directions) / directions)
		ring = append(ring, slices.MaxFunc(points, func(a, b orb.Point) int { return cmp.Compare(a[0]*cos+a[1]*sin, b[0]*cos+b[1]*sin) }))
	}
	return ring
}

// sampleRoads returns about count points of the roads.
func (c *canvas) sampleRoads(count int) (points []orb.Point) {
	for i := 0; i < len(c.roads); i += 1 + len(c.roads)/count {
		if len(c.roads[i]) > 0 {
			points = append(points, c.roads[i][0])
		}
	}
	return points
}

// towns returns the settlements to name. Those in the first view come first. After that they are ordered by population,
// and then by the amount of the region's road around them. A settlement with no such road counts as a hundredth of its
// size.
func (c *canvas) towns(features []osmgraph.MapFeature) []Name {
	type town struct {
		Name
		outside, roads int
	}
	step := max(400, Width(c.home)/80)
	roads := map[[2]int]int{}
	for _, p := range c.sampleRoads(5000) {
		roads[Snap(p, step)]++
	}
	var towns []town
	for _, f := range features {
		point, isPoint := f.Shape.(orb.Point)
		kind := slices.Index(settlements, f.Kind)
		if !isPoint || kind < 0 || !c.whole.Contains(c.At(point)) {
			continue
		}
		at, size := c.At(point), cmp.Or(f.Population, presumedSizes[kind])
		t, cell := town{Name: Name{Snap(at, c.unit), f.Name, kind < 2 || size >= presumedSizes[1], size}}, Snap(at, step)
		for i := range 9 {
			t.roads += roads[[2]int{cell[0] + i%3 - 1, cell[1] + i/3 - 1}]
		}
		if t.roads == 0 {
			t.Size /= 100
		}
		if !c.home.Contains(at) {
			t.outside = 1
		}
		towns = append(towns, t)
	}
	slices.SortStableFunc(towns, func(a, b town) int { return cmp.Or(a.outside-b.outside, b.Size-a.Size, b.roads-a.roads) })
	var names []Name
	for _, t := range towns[:min(len(towns), mostTowns)] {
		names = append(names, t.Name)
	}
	return names
}

// near describes where a point lies relative to a settlement within 25 km, as in "3.2 km north of Dover". It uses the
// nearest settlement, unless a more important one is not much farther. It returns "" if there is none.
func near(p orb.Point, features []osmgraph.MapFeature) string {
	text, least := "", math.Inf(1)
	for _, f := range features {
		town, isPoint := f.Shape.(orb.Point)
		kind := slices.Index(settlements, f.Kind)
		if !isPoint || kind < 0 || math.Abs(town[1]-p[1]) > 0.25 {
			continue
		}
		weight := []float64{1, 1.2, 1.6, 2.5, 5}[kind]
		if math.Abs(town[1]-p[1])*110e3*weight > least { // a degree of latitude is always over 110 km
			continue
		}
		metres := geo.Distance(town, p)
		if weighed := metres * weight; metres <= 25e3 && weighed < least {
			to := ProjectAbout(town, nil).At(p)
			compass := []string{"north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"}
			text, least = words.Length(metres)+" "+compass[(Round(math.Atan2(to[0], -to[1])/(math.Pi/4))+8)%8]+" of "+f.Name, weighed
		}
	}
	return text
}
