package report

import (
	"math"

	"github.com/paulmach/orb"
)

const (
	radian = math.Pi / 180
	// The semi-major axis and the squared eccentricity of WGS84.
	equator      = 6378137.0
	eccentricity = 0.00669437999014
	// Ground more than 60° from the origin makes a projection wide.
	cosWide = 0.5
)

// A projection is stereographic about an origin, so it keeps shapes, and has no seam at 180° and no
// trouble at a pole. It gives metres east and south of the origin, at the ellipsoid's scale there.
// A wide one is Lambert's azimuthal instead, which holds the whole globe but has no one scale.
type projection struct {
	lon, lat    float64
	sin, cos    float64 // of lat
	east, north float64 // the radii of curvature at the origin
	wide        bool
}

// about returns the projection with an origin that suits ground sampled by some points.
func about(origin orb.Point, sample []orb.Point) projection {
	p := projection{lon: origin[0], lat: origin[1]}
	p.sin, p.cos = math.Sincos(origin[1] * radian)
	w := 1 - eccentricity*p.sin*p.sin
	p.east = equator / math.Sqrt(w)
	p.north = p.east * (1 - eccentricity) / w
	for _, q := range sample {
		p.wide = p.wide || !p.near(q)
	}
	return p
}

// middle returns the point of the globe under the middle of the points' box in space.
func middle(points []orb.Point) orb.Point {
	if len(points) == 0 {
		return orb.Point{}
	}
	low, high := [3]float64{1, 1, 1}, [3]float64{-1, -1, -1}
	for _, q := range points {
		x, y, z := projection{cos: 1}.turn(q)
		for i, v := range [3]float64{x, y, z} {
			low[i], high[i] = min(low[i], v), max(high[i], v)
		}
	}
	x, y, z := low[0]+high[0], low[1]+high[1], low[2]+high[2]
	return orb.Point{math.Atan2(x, z) / radian, math.Atan2(y, math.Hypot(x, z)) / radian}
}

// turn returns a point's unit vector on the axes east, north and up at the origin.
func (p projection) turn(q orb.Point) (east, north, up float64) {
	sinLon, cosLon := sincos((q[0] - p.lon) * radian)
	sin, cos := sincos((q[1] - p.lat) * radian)
	sinLat, cosLat := p.sin*cos+p.cos*sin, p.cos*cos-p.sin*sin
	return cosLat * sinLon, p.cos*sinLat - p.sin*cosLat*cosLon, p.sin*sinLat + p.cos*cosLat*cosLon
}

// sincos is math.Sincos, but faster for the small angles within a region, where its series is right to 1e-12.
func sincos(x float64) (sin, cos float64) {
	xx := x * x
	if xx > 0.003 {
		return math.Sincos(x)
	}
	return x * (1 + xx*(-1.0/6+xx*(1.0/120))), 1 + xx*(-0.5+xx*(1.0/24-xx*(1.0/720)))
}

func (p projection) near(q orb.Point) bool {
	_, _, up := p.turn(q)
	return up > cosWide
}

func (p projection) at(q orb.Point) orb.Point {
	east, north, up := p.turn(q)
	k := 2 / max(1+up, 1e-9)
	if p.wide {
		k = math.Sqrt(k)
	}
	return orb.Point{k * p.east * east, -k * p.north * north}
}

// appendLine appends a line's projection. Its segments are straight in degrees, so long ones bend.
func (p projection) appendLine(to, line []orb.Point) []orb.Point {
	const longest = 0.25 // degrees
	for i, q := range line {
		if i > 0 {
			from := line[i-1]
			lon, lat := q[0]-from[0], q[1]-from[1]
			if size := math.Abs(lon); size > 180 && size != 360 {
				lon -= math.Copysign(360, lon)
			}
			parts := math.Ceil((math.Abs(lon) + math.Abs(lat)) / longest)
			for j := 1.0; j < parts; j++ {
				to = append(to, p.at(orb.Point{from[0] + lon*j/parts, from[1] + lat*j/parts}))
			}
		}
		to = append(to, p.at(q))
	}
	return to
}

// stretching is how much a projection that is not wide enlarges the ground at some metres from its
// origin. page.js has the same formula.
func stretching(metres float64) float64 {
	half := metres / (2 * equator)
	return 1 + half*half
}
