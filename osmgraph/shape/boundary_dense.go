package shape

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"outskirts/geo"
	"outskirts/osmgraph"
)

const (
	// leastWays is the number of ways below which a map is too small to show where it was cut.
	leastWays = 50
	// leastLoose is the number of loose ends from which a map counts as cut out of a larger one.
	leastLoose = 6
	// manyLoose is the number of loose ends that show an island to be cut through, although its coastline is whole.
	manyLoose = 15
	// margin is how far, in metres, the dense area lies inside the core.
	// Some tools end a way at its last node inside the cut.
	margin = 100
)

// orDense returns the coverage of a source that has no box in its header. That is the given outline, which may be
// nil, unless the roads show that they were cut out of something larger. Then it is the area where they are dense,
// with the whole islands that reach out of it.
//
// Road ends on an island with a closed coastline are no sign of a cut, unless the island itself is cut through:
// a tool may complete its coastline. An outline also stays if the dense area holds a third of it or more.
func (s *Catalog) orDense(outline *Area, roads *osmgraph.Blocks) *Area {
	c := findCore(roads)
	if c == nil {
		return outline
	}
	loose, islands := c.looseEnds(roads), orb.MultiPolygon{}
	for _, ring := range s.islands {
		island := orb.MultiPolygon{{ring}}
		rest := slices.DeleteFunc(slices.Clone(loose), geo.NewArea(island).Contains)
		if len(rest) < len(loose) && !c.cutsThrough(ring, loose) {
			loose, islands = rest, append(islands, island...)
		}
	}
	ring := c.ring()
	if ring == nil || len(loose) < leastLoose || outline != nil && !c.isSmallIn(outline.Shape) {
		return outline
	}
	return &Area{Origin: "the area where its roads are dense", Shape: append(orb.MultiPolygon{{ring}}, islands...)}
}

// A core is the convex area in which a source's roads are dense.
//
// A tool that cuts an extract keeps each way that has a node inside the cut, and often keeps it whole. So single ways
// run far out, but none lies wholly outside. In each of many directions, a side of the core is pushed outward for as
// long as a whole way still lies beyond it. The core therefore follows a convex cut closely from within.
type core struct {
	origin orb.Point
	scale  orb.Point // about the metres in a degree
	sides  []coreSide
}

// A coreSide is one side of a core: a line in the core's plane, given by its outward normal and its distance from the
// origin.
type coreSide struct {
	normal orb.Point
	at     float64
}

// beyond returns how far a point lies outside the side.
func (s coreSide) beyond(p orb.Point) float64 { return s.normal[0]*p[0] + s.normal[1]*p[1] - s.at }

// findCore returns the core of some roads, or nil if there are too few ways to tell.
func findCore(roads *osmgraph.Blocks) *core {
	ways := branchingWays(roads)
	if len(ways) < leastWays {
		return nil
	}
	c := &core{origin: ways[len(ways)/2][0].Line[0]}
	c.scale = orb.Point{osmgraph.ShortestDegree * math.Cos(c.origin[1]*math.Pi/180), osmgraph.ShortestDegree}
	const sides = 32
	strays := min(len(ways)/1000, 5) // a large file has a few ways that came along for some other reason
	for i := range sides {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / sides)
		s := coreSide{normal: orb.Point{cos, sin}}
		outermost := slices.Repeat([]float64{math.Inf(-1)}, strays+1) // rising
		for _, way := range ways {
			if nearest := c.nearest(s, way, outermost[0]); nearest > outermost[0] {
				outermost[0] = nearest
				slices.Sort(outermost)
			}
		}
		s.at = outermost[0]
		c.sides = append(c.sides, s)
	}
	return c
}

// nearest returns how far a way's innermost point lies beyond a side. It stops early once that is at most floor.
func (c *core) nearest(s coreSide, way []*osmgraph.Edge, floor float64) float64 {
	least := math.Inf(1)
	for _, e := range way {
		for _, p := range e.Line {
			if least = min(least, s.beyond(c.flat(p))); least <= floor {
				return least
			}
		}
	}
	return least
}

// branchingWays returns the edges of each way that has a junction. That leaves out the lone roads that a tool
// adds to complete a relation, such as a border.
func branchingWays(roads *osmgraph.Blocks) (ways [][]*osmgraph.Edge) {
	place, degree := map[int64]int{}, map[int32]int{}
	for b := range roads.Boxes {
		for i := range roads.EdgesOf(b) {
			e := &roads.EdgesOf(b)[i]
			if _, seen := place[e.Road.Way]; !seen {
				place[e.Road.Way], ways = len(ways), append(ways, nil)
			}
			ways[place[e.Road.Way]] = append(ways[place[e.Road.Way]], e)
			degree[e.U]++
			degree[e.V]++
		}
	}
	return slices.DeleteFunc(ways, func(way []*osmgraph.Edge) bool {
		return !slices.ContainsFunc(way, func(e *osmgraph.Edge) bool { return degree[e.U] > 2 || degree[e.V] > 2 })
	})
}

// flat returns a position in the core's plane, which has no seam at 180°.
func (c *core) flat(p orb.Point) orb.Point {
	return orb.Point{math.Remainder(p[0]-c.origin[0], 360) * c.scale[0], (p[1] - c.origin[1]) * c.scale[1]}
}

// looseEnds returns the road ends that lie outside the dense area.
func (c *core) looseEnds(roads *osmgraph.Blocks) []orb.Point {
	var outside []orb.Point
	degree := map[orb.Point]int{}
	for b := range roads.Boxes {
		for _, e := range roads.EdgesOf(b) {
			for _, p := range []orb.Point{e.Line[0], e.Line[len(e.Line)-1]} {
				if at := c.flat(p); slices.ContainsFunc(c.sides, func(s coreSide) bool { return s.beyond(at) > -margin }) {
					outside = append(outside, p)
					degree[p]++
				}
			}
		}
	}
	return slices.DeleteFunc(outside, func(p orb.Point) bool { return degree[p] > 1 })
}

// cutsThrough reports whether an island has many loose ends far inland, and few roads elsewhere.
func (c *core) cutsThrough(coast orb.Ring, loose []orb.Point) bool {
	const shore = 500 // metres
	island := orb.MultiPolygon{{coast}}
	land, line, inland := geo.NewArea(island), geo.NewIndex([]orb.Geometry{orb.LineString(coast)}), 0
	for _, p := range loose {
		if land.Contains(p) && !line.Any(p, shore) {
			inland++
		}
	}
	return inland >= manyLoose && c.isSmallIn(island)
}

// isSmallIn reports whether the core holds under a third of a shape. The threshold leaves room for empty land: even in
// mountainous Andorra, the core holds over two thirds of the country.
func (c *core) isSmallIn(shape orb.MultiPolygon) bool {
	all, inside := 0.0, 0.0
	for _, polygon := range shape {
		var ring orb.Ring
		for _, p := range polygon[0] {
			ring = append(ring, c.flat(p))
		}
		all, inside = all+math.Abs(planar.Area(ring)), inside+math.Abs(planar.Area(c.clip(ring, 0)))
	}
	return inside < all/3
}

// clip returns the part of a ring in the core's plane that lies inside the core, by at least inset.
func (c *core) clip(ring orb.Ring, inset float64) orb.Ring {
	for _, s := range c.sides {
		var kept orb.Ring
		for i, p := range ring {
			q := ring[(i+1)%len(ring)]
			a, b := s.beyond(p)+inset, s.beyond(q)+inset
			if a <= 0 {
				kept = append(kept, p)
			}
			if a*b < 0 {
				f := a / (a - b)
				kept = append(kept, orb.Point{p[0] + f*(q[0]-p[0]), p[1] + f*(q[1]-p[1])})
			}
		}
		ring = kept
	}
	return ring
}

// ring returns the outline of the dense area in degrees, or nil if it has no width.
func (c *core) ring() orb.Ring {
	x, y := 180*c.scale[0], 180*c.scale[1]
	return c.inDegrees(c.clip(orb.Ring{{-x, -y}, {x, -y}, {x, y}, {-x, y}}, margin))
}

// inDegrees converts a ring of the core's plane in place, and closes it. It returns nil if the ring has no width.
func (c *core) inDegrees(ring orb.Ring) orb.Ring {
	if len(ring) < 3 {
		return nil
	}
	for i, p := range ring {
		ring[i] = orb.Point{math.Remainder(c.origin[0]+p[0]/c.scale[0], 360), c.origin[1] + p[1]/c.scale[1]}
	}
	return append(ring, ring[0])
}
