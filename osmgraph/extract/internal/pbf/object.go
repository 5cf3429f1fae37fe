// Package pbf reads OSM PBF files.
//
// It decompresses and checks each block, and hands on only the objects and tags that a pass wants. It also
// notes what each block holds, so that later passes skip most of the file. docs/architecture.md says why it
// does not use the decoder of paulmach/osm.
package pbf

import (
	"math"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"
)

// Limits on one block. The first two are the format's own.
const (
	maxBlobHeader = 64 << 10
	maxBlock      = 32 << 20 // bytes, both as stored and decompressed
	maxStrings    = 1 << 22
	maxText       = 16 << 10 // bytes of a wanted tag's value or a role; OpenStreetMap allows 255 characters
	// MaxParts bounds the nodes, members or tags of one object. OpenStreetMap allows a way 2,000
	// nodes and a relation 32,000 members.
	MaxParts = 1 << 20
)

// Coord is a position in units of 1e-7 degrees.
type Coord struct{ Lon, Lat int32 }

// Missing marks a way's node whose position is unknown.
var Missing = Coord{math.MaxInt32, math.MaxInt32}

const (
	perDegree = 1e7
	maxLon    = 180 * perDegree
	maxLat    = 90 * perDegree
)

// Point returns c in degrees, or {NaN, NaN} for Missing.
func (c Coord) Point() orb.Point {
	if c == Missing {
		return orb.Point{math.NaN(), math.NaN()}
	}
	lon, lat := c.Degrees()
	return orb.Point{lon, lat}
}

// Degrees is a quicker Point, which does not treat Missing apart.
func (c Coord) Degrees() (lon, lat float64) {
	return float64(c.Lon) / perDegree, float64(c.Lat) / perDegree
}

// CoordOf rounds a position in degrees, halves away from zero, and reports whether it is on Earth.
func CoordOf(lon, lat float64) (Coord, bool) {
	x, y := roundUnits(lon), roundUnits(lat)
	if math.Abs(x) <= maxLon && math.Abs(y) <= maxLat {
		return Coord{int32(x), int32(y)}, true
	}
	return Missing, false
}

func roundUnits(degrees float64) float64 {
	// Reading a decimal below 256 and scaling it errs by under 5e-7 units, so this nudge puts a
	// decimal half on the same side as integer arithmetic does.
	const nudge = 1e-6
	return math.Round(float64(degrees*perDegree) + math.Copysign(nudge, degrees))
}

// Header is what a file says about itself.
type Header struct {
	Box       *orb.Bound
	Timestamp time.Time
}

// BoxOf returns the part of a declared box that is on Earth, or nil if that has no area.
// West may exceed east: the box then spans 180°.
func BoxOf(b osm.Bounds) *orb.Bound {
	low, okLow := CoordOf(min(max(b.MinLon, -180), 180), max(b.MinLat, -90))
	high, okHigh := CoordOf(min(max(b.MaxLon, -180), 180), min(b.MaxLat, 90))
	if !okLow || !okHigh || low.Lat >= high.Lat || low.Lon == high.Lon {
		return nil
	}
	return &orb.Bound{Min: low.Point(), Max: high.Point()}
}

// Kind is the type of an object.
type Kind uint8

// The kinds of object.
const (
	Node Kind = iota
	Way
	Relation
	kinds
)

func (k Kind) String() string { return [kinds]string{"node", "way", "relation"}[k] }

// Object is a node, way or relation, cut down to what a pass can want.
type Object struct {
	Kind      Kind
	ID        int64
	Version   int64    // 0 when unknown
	Tagged    bool     // it has a tag, wanted or not
	Tags      osm.Tags // those with a wanted key
	At        Coord    // of a node
	Refs      []int64  // a way's nodes, or the ways among a relation's members
	Locations []Coord  // of a way's nodes, or empty
	Roles     []string // of a relation's Refs
}

// Reset empties o and keeps its buffers.
func (o *Object) Reset(kind Kind) {
	*o = Object{Kind: kind, Tags: o.Tags[:0], Refs: o.Refs[:0], Locations: o.Locations[:0], Roles: o.Roles[:0]}
}

// History detects a history file whose header does not say that it is one.
type History struct {
	kind        Kind
	id, version int64
}

// Revises reports whether o is another version of the object given to the previous call.
func (h *History) Revises(o *Object) bool {
	revises := h.id == o.ID && h.kind == o.Kind && h.version != o.Version && h.version > 0 && o.Version > 0
	h.kind, h.id, h.version = o.Kind, o.ID, o.Version
	return revises
}
