package geo

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"outskirts/internal/geom"
)

// Metres in a degree along the equator, and along a meridian at the equator.
const (
	equatorDegree  = 6378137 * math.Pi / 180
	meridianDegree = 6335439.327 * math.Pi / 180
)

// scene draws random shapes around an origin. Their longitudes run on past 180°, so that plane
// geometry can check them; the code under test gets them wrapped.
type scene struct {
	*rand.Rand
	origin orb.Point
	size   float64 // metres
}

// inScenes runs a test at several places and scales.
func inScenes(t *testing.T, test func(*testing.T, scene)) {
	t.Helper()
	for name, origin := range map[string]orb.Point{
		"equator": {0, 0}, "62N": {-7, 62}, "80N": {16, 80}, "across180": {180, -17},
	} {
		for scale, size := range map[string]float64{"street": 300, "town": 5000, "county": 100e3} {
			t.Run(name+"/"+scale, func(t *testing.T) {
				test(t, scene{rand.New(rand.NewPCG(uint64(size), uint64(origin[1]+90))), origin, size})
			})
		}
	}
}

func rounds(n int) int {
	if testing.Short() {
		return max(n/6, 1)
	}
	return n
}

// step moves from p by about the given share of the scene's size.
func (s scene) step(p orb.Point, share, angle float64) orb.Point {
	d := share * s.size / equatorDegree
	return orb.Point{p[0] + d*math.Cos(angle)/math.Cos(s.origin[1]*math.Pi/180), p[1] + d*math.Sin(angle)}
}

func (s scene) point() orb.Point { return s.step(s.origin, s.Float64(), 2*math.Pi*s.Float64()) }

func (s scene) line(points int) orb.LineString {
	l := orb.LineString{s.point()}
	for len(l) < points {
		l = append(l, s.step(l[len(l)-1], 0.3*s.Float64(), 2*math.Pi*s.Float64()))
	}
	return l
}

// polygon returns a star with a hole, each winding either way.
func (s scene) polygon(points int) orb.Polygon {
	centre := s.point()
	star := func(share float64) (ring orb.Ring) {
		for i := range points {
			ring = append(ring, s.step(centre, share*(1+s.Float64()), 2*math.Pi*float64(i)/float64(points)))
		}
		if ring = append(ring, ring[0]); s.IntN(2) == 0 {
			ring.Reverse()
		}
		return ring
	}
	return orb.Polygon{star(0.2), star(0.06)}
}

func (s scene) shapes() []orb.Geometry {
	return []orb.Geometry{s.point(), s.line(12), s.polygon(5), s.line(3), s.polygon(6), s.point()}
}

func wrapped[G orb.Geometry](g G) G {
	return project.Geometry(orb.Clone(g), wrapPoint).(G)
}

func indexOf(shapes []orb.Geometry) *Index {
	var all []orb.Geometry
	for _, g := range shapes {
		all = append(all, wrapped(g))
	}
	return NewIndex(all)
}

// unwrapped undoes wrapped for a point of the scene.
func (s scene) unwrapped(p orb.Point) orb.Point {
	return orb.Point{s.origin[0] + geom.Wrap(p[0]-s.origin[0]), p[1]}
}

// bruteDistance measures from p to g by a ternary search on every segment.
func bruteDistance(p orb.Point, g orb.Geometry) float64 {
	best := math.Inf(1)
	switch g := g.(type) {
	case orb.Point:
		return Distance(p, g)
	case orb.Polygon:
		if planar.PolygonContains(g, p) {
			return 0
		}
		for _, ring := range g {
			best = min(best, bruteDistance(p, orb.LineString(ring)))
		}
	case orb.LineString:
		for i, b := range g[1:] {
			a := g[i]
			if Distance(p, a)-1.01*Distance(a, b) > best {
				continue
			}
			at := func(t float64) float64 {
				return Distance(p, orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])})
			}
			lo, hi := 0.0, 1.0
			for range 45 {
				if u, v := (2*lo+hi)/3, (lo+2*hi)/3; at(u) < at(v) {
					hi = v
				} else {
					lo = u
				}
			}
			best = min(best, at(lo), at(0), at(1))
		}
	}
	return best
}

func bruteNearest(p orb.Point, shapes []orb.Geometry) float64 {
	best := math.Inf(1)
	for _, g := range shapes {
		best = min(best, bruteDistance(p, g))
	}
	return best
}

func holds(list []Interval, offset float64) bool {
	for _, v := range list {
		if v.From <= offset && offset <= v.To {
			return true
		}
	}
	return false
}

func box(w, s, e, n float64) orb.Polygon {
	return orb.Polygon{{{w, s}, {e, s}, {e, n}, {w, n}, {w, s}}}
}

func wantClose(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6f, want %.6f ± %g", what, got, want, tolerance)
	}
}

// wantShares checks intervals on l against shares of its length, given as from, to, from, to...
func wantShares(t *testing.T, l orb.LineString, got []Interval, shares ...float64) {
	t.Helper()
	if 2*len(got) != len(shares) {
		t.Fatalf("intervals on %v = %v, want the shares %v of %v", l, got, shares, Length(l))
	}
	for i, share := range shares {
		tolerance := 0.02
		if share == 0 || share == 1 {
			tolerance = 0
		}
		wantClose(t, "offset", [2]float64{got[i/2].From, got[i/2].To}[i%2], share*Length(l), tolerance)
	}
}
