package geo

import (
	"math"

	"github.com/paulmach/orb"
)

const (
	sag       = 0.005 // metres that a chord may stray from its part of a segment
	runChords = 8     // most chords in a run
	boxUnits  = 64    // units of a spatial box in a metre; one unit is more than sag
)

// straySquare bounds how many metres a chord strays from its segment, per square degree of the segment's extent.
const straySquare = maxRadius * radian * radian / 8

// steps returns the number of equal parts into which s must be cut for its chords to stay within
// sag. A chord strays by at most an eighth of the curve's second derivative, which is at most
// R(dLat² + 2 dLat dLon + dLon² cos lat) and falls with the square of the number of parts.
func (s segment) steps() int {
	dLon, dLat := math.Abs(s.dLon()), math.Abs(s.b[1]-s.a[1])
	if plainlyShort(dLon, dLat) {
		return 1
	}
	cos := 1.0
	if s.a[1]*s.b[1] > 0 {
		cos = math.Cos(min(math.Abs(s.a[1]), math.Abs(s.b[1])) * radian)
	}
	return 1 + int(math.Sqrt(straySquare/sag*(dLat*dLat+2*dLat*dLon+dLon*dLon*cos)))
}

// plainlyShort reports whether a segment of this extent needs only one chord, at any latitude.
func plainlyShort(dLon, dLat float64) bool {
	extent := math.Abs(dLon) + math.Abs(dLat)
	return straySquare*extent*extent < sag
}

// steps is p.segment(i).steps(), but faster for the usual short segment.
func (p *path) steps(i int) int {
	a, b := &p.points[i], &p.points[min(i+1, len(p.points)-1)]
	if plainlyShort(b[0]-a[0], b[1]-a[1]) {
		return 1
	}
	return p.segment(i).steps()
}

// run is a few consecutive chords of a path: whole short segments, or parts of one long segment.
type run struct {
	segment int32 // the first segment
	step    int32 // the first part of that segment
	steps   int32 // the parts in each segment
	chords  int32
}

// runs yields the runs that make up p, in order.
func (p *path) runs(yield func(run) bool) {
	for i, n := 0, p.segments(); i < n; {
		first, steps := i, p.steps(i)
		i++
		if steps == 1 {
			for end := min(n, first+runChords); i < end; i++ {
				if a, b := &p.points[i], &p.points[i+1]; !plainlyShort(b[0]-a[0], b[1]-a[1]) && p.steps(i) > 1 {
					break
				}
			}
			if !yield(run{int32(first), 0, 1, int32(i - first)}) {
				return
			}
			continue
		}
		for step := 0; step < steps; step += runChords {
			if !yield(run{int32(first), int32(step), int32(steps), int32(min(runChords, steps-step))}) {
				return
			}
		}
	}
}

// spot is a place on a path: fraction t of a segment.
type spot struct {
	segment int
	t       float64
}

// spot returns the place at fraction t of chord k.
func (r run) spot(k int, t float64) spot {
	if r.steps == 1 {
		return spot{int(r.segment) + k, t}
	}
	return spot{int(r.segment), (float64(int(r.step)+k) + t) / float64(r.steps)}
}

func (p *path) at(s spot) orb.Point { return p.segment(s.segment).at(s.t) }

// corners is room for the ends of a run's chords.
type corners [runChords + 1]vec

// of fills c with the r.chords+1 ends of the chords of a run of p, and returns them.
func (c *corners) of(p *path, r run) []vec {
	ends := c[:r.chords+1]
	for k := range ends {
		ends[k] = p.corner(r, k)
	}
	return ends
}

// corner returns the start of chord k of r, or the end of the one before.
func (p *path) corner(r run, k int) vec { return inSpace(p.cornerDegrees(r, k)) }

func (p *path) cornerDegrees(r run, k int) (lon, lat float64) {
	if r.steps > 1 {
		q := p.at(r.spot(k, 0))
		return q[0], q[1]
	}
	q := &p.points[min(int(r.segment)+k, len(p.points)-1)]
	return q[0], q[1]
}

func position(p orb.Point) vec { return inSpace(p[0], p[1]) }

// spaceBox returns a box around points, with room for sag.
func spaceBox(points ...vec) (box cuboid) {
	const far = math.MaxInt32
	var x0, y0, z0, x1, y1, z1 int32 = far, far, far, -far, -far, -far
	for i := range points {
		p := &points[i]
		x, y, z := int32(p.X*boxUnits), int32(p.Y*boxUnits), int32(p.Z*boxUnits)
		x0, y0, z0 = min(x0, x), min(y0, y), min(z0, z)
		x1, y1, z1 = max(x1, x), max(y1, y), max(z1, z)
	}
	// One unit makes up for the truncation, and one for sag.
	return cuboid{Min: [3]int32{x0 - 2, y0 - 2, z0 - 2}, Max: [3]int32{x1 + 2, y1 + 2, z1 + 2}}
}

// capOf returns a point, and a distance from it that holds all the ground in a spatial box.
func capOf(b cuboid) (orb.Point, float64) {
	metres := func(c [3]int32) vec {
		return vec{X: float64(c[0]) / boxUnits, Y: float64(c[1]) / boxUnits, Z: float64(c[2]) / boxUnits}
	}
	lo, hi := metres(b.Min), metres(b.Max)
	return capArea(lerp(lo, hi, 0.5), hi.Sub(lo).Norm()/2)
}

// patchBox returns a spatial box around all the ground in b. Each coordinate is extreme at a corner
// of b, on the equator, or on a meridian that is a multiple of 90°.
func patchBox(b orb.Bound) cuboid {
	southRadius, southZ := parallelAt(b.Min[1])
	northRadius, northZ := parallelAt(b.Max[1])
	inner, outer := min(southRadius, northRadius), max(southRadius, northRadius)
	if b.Min[1] < 0 && b.Max[1] > 0 {
		outer, _ = parallelAt(0)
	}
	extremes := make([]vec, 0, 12)
	for lon := b.Min[0]; ; lon = min((math.Floor(lon/90)+1)*90, b.Max[0]) {
		sin, cos := sincos(lon)
		extremes = append(extremes,
			vec{X: inner * cos, Y: inner * sin, Z: southZ},
			vec{X: outer * cos, Y: outer * sin, Z: northZ})
		if lon >= b.Max[0] {
			return spaceBox(extremes...)
		}
	}
}
