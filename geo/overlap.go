package geo

import (
	"math"
	"sync"

	"github.com/paulmach/orb"
)

// This file measures the overlap of a circle and an area. Each side of a ring forms a triangle with the circle's
// middle. The part of that triangle that lies in the circle consists of a smaller triangle and two sectors. The signed
// areas of all these parts add up to the overlap.

// A patch is an area that is prepared for measuring overlaps. If it has n sides, an overlap takes about log n steps for
// each place where the circle crosses a side.
type patch struct {
	loops []loop
	// size returns the area in square metres. It is computed on first use, because the circles meet only a few patches.
	size func() float64
}

// A loop is a ring of a patch. Its last corner is its first.
type loop struct {
	corners []vec
	// swept[i] is twice the vector area of the fan from the first corner to those up to i.
	swept []vec
	sides ballTree
	// sign makes the area of a shell positive, and that of a hole negative.
	sign float64
}

// longestSide is the greatest extent of a loop's side, in degrees; longer sides are divided. A side of that extent is
// within 3 cm of a straight line on the ground.
const longestSide = 0.01

// newPatch returns the patch of some polygons and a globe that holds them. The patch is nil if they cover less than a
// square metre.
func newPatch(polygons orb.MultiPolygon) (*patch, globe) {
	p := &patch{size: sync.OnceValue(func() float64 { return NewArea(polygons).Size() })}
	var globes []globe
	roughSize := 0.0
	for _, polygon := range polygons {
		for i, ring := range polygon {
			if len(ring) >= 3 {
				l := newLoop(ring, i > 0)
				p.loops, globes = append(p.loops, l), append(globes, l.sides.root())
				size := l.swept[len(l.swept)-1].Norm() / 2
				if i > 0 {
					size = -size
				}
				roughSize += size
			}
		}
	}
	if !(roughSize >= 1) {
		return nil, globe{}
	}
	return p, enclose(globes)
}

func newLoop(ring orb.Ring, isHole bool) loop {
	l := loop{corners: append(make([]vec, 0, len(ring)+1), inSpace(ring[0][0], ring[0][1])), sign: 1}
	for i, from := range ring {
		side := newSegment(from, ring[(i+1)%len(ring)])
		steps := math.Ceil(max(math.Abs(side.dLon()), math.Abs(side.b[1]-side.a[1])) / longestSide)
		for step := 1.0; step <= steps; step++ {
			at := side.at(step / steps)
			l.corners = append(l.corners, inSpace(at[0], at[1]))
		}
	}
	first := l.corners[0]
	if len(l.corners) == 1 {
		l.corners = append(l.corners, first)
	}
	l.swept = make([]vec, len(l.corners))
	sides := make([]globe, len(l.corners)-1)
	for i := range sides {
		a, b := l.corners[i], l.corners[i+1]
		l.swept[i+1], sides[i] = l.swept[i].plus(1, a.Sub(first).cross(b.Sub(first))), globe{lerp(a, b, 0.5), b.Sub(a).Norm() / 2}
	}
	l.sides = newBallTree(sides)
	if clockwise := l.swept[len(sides)].Dot(first) < 0; clockwise != isHole {
		l.sign = -1
	}
	return l
}

func (v vec) cross(w vec) vec { return vec{v.Y*w.Z - v.Z*w.Y, v.Z*w.X - v.X*w.Z, v.X*w.Y - v.Y*w.X} }

// A tangent is the plane that touches the ellipsoid at a point. Within 50 km it shrinks no area by more than 0.004%.
type tangent struct{ middle, east, north, up vec }

func tangentAt(p orb.Point) tangent {
	sinLon, cosLon := sincos(p[0])
	sinLat, cosLat := sincos(p[1])
	east, up := vec{-sinLon, cosLon, 0}, vec{cosLat * cosLon, cosLat * sinLon, sinLat}
	return tangent{inSpace(p[0], p[1]), east, up.cross(east), up}
}

// A planePoint is a position in metres east and north of a tangent's middle.
type planePoint struct{ x, y float64 }

func (a planePoint) dot(b planePoint) float64   { return a.x*b.x + a.y*b.y }
func (a planePoint) cross(b planePoint) float64 { return a.x*b.y - a.y*b.x }

func (a planePoint) towards(b planePoint, t float64) planePoint {
	return planePoint{a.x + t*(b.x-a.x), a.y + t*(b.y-a.y)}
}

func (t *tangent) project(v vec) planePoint {
	v = v.Sub(t.middle)
	return planePoint{v.Dot(t.east), v.Dot(t.north)}
}

// squaredRadius returns the squared radius of a circle in the tangent plane, given the chord from its middle to its
// rim.
func squaredRadius(chord float64) float64 {
	return chord * chord * (1 - chord*chord/(4*meanRadius*meanRadius))
}

// overlap returns the square metres of the patch that lie within a chord's length of a tangent's middle.
func (p *patch) overlap(t *tangent, chord float64) float64 {
	twice, rr := 0.0, squaredRadius(chord)
	for i := range p.loops {
		l := &p.loops[i]
		l.sides.Divide(band{t.middle, chord, chord}, func(from, to, where int) {
			a, b := l.corners[from], l.corners[to]
			switch where {
			case withinBand:
				twice += l.sign * l.swept[to].Sub(l.swept[from]).Sub(t.middle.Sub(l.corners[0]).cross(b.Sub(a))).Dot(t.up)
			case beyondBand: // seen from the middle, the run of sides spans the same angle as a straight line from a to b
				twice += l.sign * twiceSector(t.project(a), t.project(b), rr)
			default:
				twice += l.sign * twiceWedge(t.project(a), t.project(b), rr)
			}
		})
	}
	return min(max(twice/2, 0), p.size())
}

// ownOverlap is like overlap, but leaves out the ground that is nearer to one of the rivals, which are the middles of
// other circles. It reads every side.
func (p *patch) ownOverlap(t *tangent, chord float64, rivals []vec) float64 {
	twice, rr := 0.0, squaredRadius(chord)
	for _, l := range p.loops {
		corners := make([]planePoint, len(l.corners))
		for i, c := range l.corners {
			corners[i] = t.project(c)
		}
		for _, rival := range rivals {
			corners = awayFrom(corners, t.project(rival))
		}
		for i, a := range corners {
			twice += l.sign * twiceWedge(a, corners[(i+1)%len(corners)], rr)
		}
	}
	return min(max(twice/2, 0), p.size())
}

// awayFrom clips a ring to the half of the plane that is nearer to the origin than to a rival.
func awayFrom(ring []planePoint, rival planePoint) (kept []planePoint) {
	half := rival.dot(rival) / 2
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		overA, overB := a.dot(rival)-half, b.dot(rival)-half
		if overA <= 0 {
			kept = append(kept, a)
		}
		if (overA <= 0) != (overB <= 0) {
			kept = append(kept, a.towards(b, overA/(overA-overB)))
		}
	}
	return kept
}

// twiceSector returns twice the signed area of the sector between two directions. rr is the squared radius.
func twiceSector(a, b planePoint, rr float64) float64 { return rr * math.Atan2(a.cross(b), a.dot(b)) }

// twiceWedge returns twice the signed area that the circle shares with the triangle of its middle, a and b.
func twiceWedge(a, b planePoint, rr float64) float64 {
	from, to := ball(vec{X: a.x, Y: a.y}, vec{X: b.x - a.x, Y: b.y - a.y}, math.Sqrt(rr))
	if from >= 1 || to <= 0 {
		return twiceSector(a, b, rr)
	}
	twice, enters, leaves := 0.0, a, b
	if from > 0 {
		enters = a.towards(b, from)
		twice += twiceSector(a, enters, rr)
	}
	if to < 1 {
		leaves = a.towards(b, to)
		twice += twiceSector(leaves, b, rr)
	}
	return twice + enters.cross(leaves)
}
