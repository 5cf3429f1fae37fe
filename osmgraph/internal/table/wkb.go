package table

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
)

// Nearly all stored shapes are points, lines and polygons. They are written here, since the library makes a
// call to a writer for each of their points. It writes all other types.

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

// appendWKB appends a shape as little-endian WKB, or nothing if it is nil.
func appendWKB(to []byte, shape orb.Geometry) ([]byte, error) {
	switch s := shape.(type) {
	case nil:
		return to, nil
	case orb.Point:
		return appendPoint(append(to, 1, wkbPoint, 0, 0, 0), s), nil
	case orb.LineString:
		return appendPoints(append(to, 1, wkbLineString, 0, 0, 0), s), nil
	case orb.Polygon:
		to = binary.LittleEndian.AppendUint32(append(to, 1, wkbPolygon, 0, 0, 0), uint32(len(s)))
		for _, ring := range s {
			to = appendPoints(to, ring)
		}
		return to, nil
	}
	buffer := bytes.NewBuffer(to)
	err := wkb.NewEncoder(buffer).SetByteOrder(binary.LittleEndian).Encode(shape)
	return buffer.Bytes(), err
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

// wkbSize returns the size of a shape as WKB, or 0 for the rare types.
func wkbSize(shape orb.Geometry) int {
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
		size += wkbSize(part)
	}
	return size
}
