// Package wellknown writes shapes as well-known binary (WKB).
//
// Nearly all shapes are points, lines and polygons. They are written here, since orb's encoder makes a call to
// a writer for each of their points. That encoder writes all other types.
package wellknown

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
)

// These are WKB's codes for the types.
const (
	wkbPoint = 1 + iota
	wkbLineString
	wkbPolygon
)

// The sizes of the parts of WKB, in bytes.
const (
	headSize  = 5
	countSize = 4
	pointSize = 16
)

// Append appends a shape as little-endian WKB, or nothing if it is nil.
func Append(to []byte, shape orb.Geometry) []byte {
	switch s := shape.(type) {
	case nil:
		return to
	case orb.Point:
		return appendPoint(append(to, 1, wkbPoint, 0, 0, 0), s)
	case orb.LineString:
		return appendPoints(append(to, 1, wkbLineString, 0, 0, 0), s)
	case orb.Polygon:
		to = binary.LittleEndian.AppendUint32(append(to, 1, wkbPolygon, 0, 0, 0), uint32(len(s)))
		for _, ring := range s {
			to = appendPoints(to, ring)
		}
		return to
	}
	buffer := bytes.NewBuffer(to)
	_ = wkb.NewEncoder(buffer).SetByteOrder(binary.LittleEndian).Encode(shape) // Only its writer could fail.
	return buffer.Bytes()
}

func appendPoints(to []byte, points []orb.Point) []byte {
	to = binary.LittleEndian.AppendUint32(to, uint32(len(points)))
	for _, p := range points {
		to = appendPoint(to, p)
	}
	return to
}

func appendPoint(to []byte, p orb.Point) []byte {
	return binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(to, math.Float64bits(p[0])), math.Float64bits(p[1]))
}

// Size returns the size of a shape as WKB, or 0 for the rare types.
func Size(shape orb.Geometry) int {
	switch s := shape.(type) {
	case orb.Point:
		return headSize + pointSize
	case orb.LineString:
		return headSize + countSize + pointSize*len(s)
	case orb.Polygon:
		size := headSize + countSize
		for _, ring := range s {
			size += countSize + pointSize*len(ring)
		}
		return size
	case orb.MultiLineString:
		return sizeOfParts(s)
	case orb.MultiPolygon:
		return sizeOfParts(s)
	case orb.Collection:
		return sizeOfParts(s)
	}
	return 0
}

func sizeOfParts[G orb.Geometry](parts []G) int {
	size := headSize + countSize
	for _, part := range parts {
		size += Size(part)
	}
	return size
}
