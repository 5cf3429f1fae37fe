package draw

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// The files projection*.go project longitude and latitude onto the plane of a map, in metres east and south of an
// origin. They also have the geometry on that plane that several parts of a map need.

const (
	// Radian is one degree in radians.
	Radian = math.Pi / 180
	// equator is the semi-major axis of WGS84, and eccentricity is the square of its eccentricity.
	equator      = 6378137.0
	eccentricity = 0.00669437999014
	// Ground more than 60° from the origin makes a projection wide.
	cosWide = 0.5
)

// A Projection is stereographic about an origin, so it keeps shapes, and has no seam at 180° and no trouble at a pole.
// It gives metres east and south of the origin, at the ellipsoid's scale there. If Wide is set, it is Lambert's
// azimuthal projection instead, which can show the whole globe but has no single scale.
type Projection struct {
	lon, lat    float64
	sin, cos    float64 // of lat
	east, north float64 // the radii of curvature at the origin
	Wide        bool
}

// ProjectAbout returns the projection about an origin. It is wide if some point of the sample lies far from the
// origin.
func ProjectAbout(origin orb.Point, sample []orb.Point) Projection {
	p := Projection{lon: origin[0], lat: origin[1]}
	p.sin, p.cos = math.Sincos(origin[1] * Radian)
	w := 1 - eccentricity*p.sin*p.sin
	p.east = equator / math.Sqrt(w)
	p.north = p.east * (1 - eccentricity) / w
	p.Wide = slices.ContainsFunc(sample, func(q orb.Point) bool {
		_, _, up := p.turn(q[0], q[1])
		return up <= cosWide
	})
	return p
}

// Middle returns a point in the middle of some points, also across 180° or a pole. It is the point of the
// globe that lies above the center of their box in three dimensions.
func Middle(points []orb.Point) orb.Point {
	if len(points) == 0 {
		return orb.Point{}
	}
	low, high := [3]float64{1, 1, 1}, [3]float64{-1, -1, -1}
	for _, q := range points {
		x, y, z := (&Projection{cos: 1}).turn(q[0], q[1])
		for i, v := range [3]float64{x, y, z} {
			low[i], high[i] = min(low[i], v), max(high[i], v)
		}
	}
	x, y, z := low[0]+high[0], low[1]+high[1], low[2]+high[2]
	return orb.Point{math.Atan2(x, z) / Radian, math.Atan2(y, math.Hypot(x, z)) / Radian}
}

// turn returns a point's unit vector on the axes east, north and up at the origin.
func (p *Projection) turn(lon, lat float64) (east, north, up float64) {
	sinLon, cosLon := sincos((lon - p.lon) * Radian)
	sin, cos := sincos((lat - p.lat) * Radian)
	sinLat, cosLat := p.sin*cos+p.cos*sin, p.cos*cos-p.sin*sin
	return cosLat * sinLon, p.cos*sinLat - p.sin*cosLat*cosLon, p.sin*sinLat + p.cos*cosLat*cosLon
}

// sincos is like math.Sincos, but faster for the small angles within a region. For those it uses a series that is
// accurate to 1e-12.
func sincos(x float64) (sin, cos float64) {
	xx := x * x
	if xx > 0.003 {
		return math.Sincos(x)
	}
	return x * (1 + xx*(-1.0/6+xx*(1.0/120))), 1 + xx*(-0.5+xx*(1.0/24-xx*(1.0/720)))
}

// At projects a point.
func (p Projection) At(q orb.Point) orb.Point {
	x, y := p.at(q[0], q[1])
	return orb.Point{x, y}
}

// at is At on plain numbers, which Go passes much faster than it does a point.
func (p *Projection) at(lon, lat float64) (x, y float64) {
	east, north, up := p.turn(lon, lat)
	k := 2 / max(1+up, 1e-9)
	if p.Wide {
		k = math.Sqrt(k)
	}
	return k * p.east * east, -k * p.north * north
}

// AppendLine appends a line's projection. The line's segments are straight in degrees, so it divides long ones to let
// them bend.
func (p Projection) AppendLine(to, line []orb.Point) []orb.Point {
	const longest = 0.25 // degrees
	for i := range line {
		q := &line[i]
		if from := &line[max(i-1, 0)]; math.Abs(q[0]-from[0])+math.Abs(q[1]-from[1]) > longest {
			lon, lat := q[0]-from[0], q[1]-from[1]
			if size := math.Abs(lon); size > 180 && size != 360 {
				lon -= math.Copysign(360, lon)
			}
			parts := math.Ceil((math.Abs(lon) + math.Abs(lat)) / longest)
			for j := 1.0; j < parts; j++ {
				to = append(to, p.At(orb.Point{from[0] + lon*j/parts, from[1] + lat*j/parts}))
			}
		}
		to = append(to, orb.Point{})
		last := &to[len(to)-1]
		last[0], last[1] = p.at(q[0], q[1])
	}
	return to
}

// Stretching returns the factor by which a projection that is not wide enlarges the ground at a distance from its
// origin. map.js has the same formula.
func Stretching(metres float64) float64 {
	half := metres / (2 * equator)
	return 1 + half*half
}

// Origin returns the point that is projected to 0, 0.
func (p Projection) Origin() orb.Point { return orb.Point{p.lon, p.lat} }

// A Similarity turns, scales and shifts the plane. It is SVG's matrix(A B -B A X Y).
type Similarity struct{ A, B, X, Y float64 }

// SimilarityBetween returns the similarity that converts points from one projection to another. It is accurate near the
// given point of the globe.
func SimilarityBetween(from, to Projection, near orb.Point) Similarity {
	other := orb.Point{near[0], near[1] - math.Copysign(0.001, near[1])}
	at := func(p Projection, q orb.Point) complex128 {
		q = p.At(q)
		return complex(q[0], q[1])
	}
	turn := (at(to, other) - at(to, near)) / (at(from, other) - at(from, near))
	shift := at(to, near) - turn*at(from, near)
	return Similarity{real(turn), imag(turn), real(shift), imag(shift)}
}

// Apply moves a point.
func (s Similarity) Apply(p orb.Point) orb.Point {
	return orb.Point{s.A*p[0] - s.B*p[1] + s.X, s.B*p[0] + s.A*p[1] + s.Y}
}
