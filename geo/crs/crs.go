// Package crs reads coordinate reference systems and converts their coordinates to WGS84.
//
// It knows geographic systems and the transverse Mercator, Lambert conic, Albers, Lambert
// azimuthal and web Mercator projections, on datums within 2 m of WGS84. It shifts no datum and
// guesses nothing: any other system is [ErrUnsupported]. Without its shift, a British, Swiss or Dutch
// point would be 130 to 180 m off.
//
// The scripts in scripts/crs write its lists of datums and codes, and compare it with PROJ on every known system.
package crs

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/paulmach/orb"
)

// ErrUnsupported is wrapped by the error for a system that is well formed, but that this package
// cannot convert. A full library such as PROJ may be able to.
var ErrUnsupported = errors.New("unsupported coordinate system")

const degree = math.Pi / 180

// maxMetres is larger than any coordinate on a real map. Without this limit, some projections would convert the huge
// numbers that stand for "no data" to a pole.
const maxMetres = 1e9

// System is a coordinate reference system, made by [Parse]. It is safe for concurrent use.
type System struct {
	name    string
	unit    float64 // degrees or metres in one unit of the coordinates
	origin  origin
	inverse inverse // nil in a geographic system
}

// Parse reads a system from WKT 1 (OGC's or ESRI's), WKT 2, or a code such as "EPSG:4326", "4326",
// "CRS84", or an OGC URN or URL. By code alone it knows 4326, 4258, 4269, web Mercator and the UTM
// zones of WGS84. Of a compound system it takes the horizontal part.
//
// The error wraps [ErrUnsupported] unless the text is damaged or is no system at all.
func Parse(text string) (*System, error) {
	if len(text) > maxBytes {
		return nil, fmt.Errorf("not a coordinate system: the text is longer than %d bytes", maxBytes)
	}
	text = strings.Trim(text, space+"\x00\ufeff")
	if !wktStart.MatchString(text) {
		return fromCode(text)
	}
	nodes, err := parseWKT(text)
	if err != nil {
		return nil, fmt.Errorf("not a coordinate system: %w", err)
	}
	name := nodes[0].name()
	s, err := fromWKT(nodes)
	if cause, ok := errors.AsType[unsupported](err); ok {
		return nil, cause.in(name)
	}
	if err != nil {
		return nil, fmt.Errorf("not a coordinate system: %w", err)
	}
	s.name = name
	return s, nil
}

// Name returns the name that the WKT gives the system, or the usual name for its code.
func (s *System) Name() string { return s.name }

// Geographic reports whether the coordinates are longitude and latitude.
func (s *System) Geographic() bool { return s.inverse == nil }

// ToWGS84 returns the longitude and latitude of p, in degrees. As in GIS files, p is x (east) and
// then y (north) in the system's own unit, whatever order the system gives its axes. Both results
// are NaN if p is no place on Earth. Longitudes lie within ±180°, except that a geographic system
// keeps its own, up to ±360°.
func (s *System) ToWGS84(p orb.Point) orb.Point {
	// Files of the whole world overshoot its edges by rounding. This much, in degrees, is 1 cm.
	const slack = 1e-7
	lon, lat := p[0]*s.unit, p[1]*s.unit
	if s.inverse != nil && math.Hypot(lon, lat) < maxMetres {
		lon, lat = s.inverse(lon-s.origin.east, lat-s.origin.north)
		lon, lat = (lon+s.origin.lon)/degree, lat/degree
		if math.Abs(lon) > 180+slack {
			lon = math.Remainder(lon, 360)
		}
		lon = max(-180, min(lon, 180))
	}
	if math.Abs(lon) <= 360+slack && math.Abs(lat) <= 90+slack {
		return orb.Point{lon, max(-90, min(lat, 90))}
	}
	return orb.Point{math.NaN(), math.NaN()}
}

// unsupported is the reason why a well-formed system cannot be converted.
type unsupported string

func unsupportedf(format string, args ...any) error {
	return unsupported(fmt.Sprintf(format, args...))
}

func (u unsupported) Error() string { return string(u) }

// in returns the error that Parse gives for the named system.
func (u unsupported) in(system string) error {
	return fmt.Errorf("%w %.100q: %s", ErrUnsupported, system, string(u))
}
