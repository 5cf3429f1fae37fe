package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

// role says what a path is to its shape.
type role uint8

const (
	open  role = iota // a line or a point
	shell             // the outer ring of a polygon
	hole
)

// path is one point, line or ring of a shape. It has at least one point, its longitudes are in
// [-180, 180], and a ring ends where it starts.
type path struct {
	points  []orb.Point
	shape   int32
	polygon int32 // shared by a shell and its holes
	role    role
}

// segments counts the segments of p. A lone point has one, of no length.
func (p *path) segments() int { return max(len(p.points)-1, 1) }

func (p *path) segment(i int) segment {
	a, b := &p.points[i], &p.points[min(i+1, len(p.points)-1)]
	var turn float64
	if d := b[0] - a[0]; math.Abs(d) > 180 && (p.role == open || math.Abs(d) != 360) {
		turn = math.Copysign(360, -d)
	}
	return segment{*a, *b, turn}
}

// appendPaths adds the paths of g. They share g's points, unless those must be wrapped or a ring must be closed.
func appendPaths(paths []path, g orb.Geometry, shape int32) []path {
	switch g := g.(type) {
	case orb.Point:
		paths = appendPath(paths, path{points: []orb.Point{g}, shape: shape})
	case orb.MultiPoint:
		for i := range g {
			paths = appendPath(paths, path{points: g[i : i+1], shape: shape})
		}
	case orb.LineString:
		paths = appendPath(paths, path{points: g, shape: shape})
	case orb.MultiLineString:
		for _, l := range g {
			paths = appendPath(paths, path{points: l, shape: shape})
		}
	case orb.Ring:
		paths = appendPolygon(paths, orb.Polygon{g}, shape)
	case orb.Bound:
		paths = appendPolygon(paths, g.ToPolygon(), shape)
	case orb.Polygon:
		paths = appendPolygon(paths, g, shape)
	case orb.MultiPolygon:
		for _, polygon := range g {
			paths = appendPolygon(paths, polygon, shape)
		}
	case orb.Collection:
		for _, member := range g {
			paths = appendPaths(paths, member, shape)
		}
	}
	return paths
}

func appendPolygon(paths []path, polygon orb.Polygon, shape int32) []path {
	first := len(paths)
	p := path{shape: shape, polygon: int32(first), role: shell}
	for _, ring := range polygon {
		p.points = ring
		if paths = appendPath(paths, p); len(paths) == first {
			break // holes mean nothing without their shell
		}
		p.role = hole
	}
	return paths
}

// appendPath adds p with its longitudes wrapped and, if it is a ring, closed.
// It leaves out a path that is empty or has a point that is not on Earth.
func appendPath(paths []path, p path) []path {
	if len(p.points) == 0 {
		return paths
	}
	copied := false
	for i := range p.points {
		if q := &p.points[i]; !(math.Abs(q[0]) <= 180 && math.Abs(q[1]) <= 90) {
			if !onEarth(*q) {
				return paths
			}
			if !copied {
				p.points, copied = slices.Clone(p.points), true
			}
			p.points[i] = wrapPoint(*q)
		}
	}
	if p.role != open && p.points[0] != p.points[len(p.points)-1] {
		p.points = append(slices.Clip(p.points), p.points[0])
	}
	return append(paths, p)
}

func onEarth(p orb.Point) bool { return math.Abs(p[0]) <= math.MaxFloat64 && math.Abs(p[1]) <= 90 }

// extent returns a box around p and what it encloses, and the latitude of the pole that it
// circles, or 0. The box runs past ±180° where p crosses that meridian.
func (p *path) extent() (box orb.Bound, pole float64) {
	if box = geom.Box(p.points); box.Max[0]-box.Min[0] <= 180 { // no segment crosses 180°
		return box, 0
	}
	box = orb.Bound{Min: p.points[0], Max: p.points[0]}
	var turns, lean float64
	for i := range len(p.points) - 1 {
		s := p.segment(i)
		turns += s.turn
		lean += s.dLon() * (s.a[1] + s.b[1])
		lon, lat := s.b[0]+turns, s.b[1]
		box.Min[0], box.Max[0] = min(box.Min[0], lon), max(box.Max[0], lon)
		box.Min[1], box.Max[1] = min(box.Min[1], lat), max(box.Max[1], lat)
	}
	if p.role != open && turns != 0 {
		pole = math.Copysign(90, lean*turns)
		box = orb.Bound{Min: orb.Point{-180, min(box.Min[1], pole)}, Max: orb.Point{180, max(box.Max[1], pole)}}
	}
	return box, pole
}

// area returns the square metres that ring p encloses, by Simpson's rule on each segment.
func (p *path) area() float64 {
	base := p.points[0][1]
	if _, pole := p.extent(); pole != 0 {
		base = pole
	}
	var sum float64
	level := zoneArea(base)
	for i := range p.segments() {
		s := p.segment(i)
		mean := (zoneArea(s.a[1]) + 4*zoneArea((s.a[1]+s.b[1])/2) + zoneArea(s.b[1])) / 6
		sum += s.dLon() * (mean - level)
	}
	return math.Abs(sum)
}
