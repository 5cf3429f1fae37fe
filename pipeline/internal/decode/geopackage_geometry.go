package decode

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

var errGeometry = errors.New("the geometry is damaged")

const maxDepth = 32 // of collections within collections

// The types of well-known binary.
const (
	wkbPoint = iota + 1
	wkbLine
	wkbPolygon
	wkbMultiPoint
	wkbMultiLine
	wkbMultiPolygon
	wkbCollection
	wkbArcs
	wkbCompoundCurve
	wkbCurvePolygon
	wkbMultiCurve
	wkbMultiSurface
)

const (
	wkbSurface = iota + 15
	wkbTIN
	wkbTriangle
)

// GeoPackageGeometry decodes a cell of a geometry column, without heights and measures. It returns nil for a
// null or empty geometry. A Collection holds no other, and lines and rings with too few positions
// are left out. Arcs become straight segments, and a 3D surface becomes the ground under it.
//
// orb's reader is not used, because it refuses heights and misreads measures.
func GeoPackageGeometry(cell []byte) (orb.Geometry, error) {
	if len(cell) == 0 {
		return nil, nil
	}
	if len(cell) < 8 || string(cell[:2]) != "GP" {
		return nil, errGeometry
	}
	const emptyFlag = 1 << 4
	envelope := int(cell[3] >> 1 & 7)
	switch {
	case cell[3]&emptyFlag != 0:
		return nil, nil
	case envelope > 4:
		return nil, errGeometry
	}
	d := &wkbDecoder{rest: cell}
	d.take(8 + [...]int{0, 32, 48, 48, 64}[envelope])
	g := d.geometry(0)
	if d.err != nil {
		return nil, d.err
	}
	return g, nil
}

// wkbDecoder keeps its first error, and reads zeros from then on.
type wkbDecoder struct {
	rest      []byte
	order     binary.ByteOrder
	pointSize int
	err       error
}

var zeros [72]byte

func (d *wkbDecoder) fail(err error) {
	if d.err == nil {
		d.rest, d.err = nil, err
	}
}

func (d *wkbDecoder) take(n int) []byte {
	if n > len(d.rest) {
		d.fail(errGeometry)
		return zeros[:n]
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

// count reads the length of a list whose items take at least the given size.
func (d *wkbDecoder) count(itemSize int) int {
	n := int64(d.order.Uint32(d.take(4)))
	if n*int64(itemSize) > int64(len(d.rest)) {
		d.fail(errGeometry)
		return 0
	}
	return int(n)
}

// header reads a geometry's header, sets the byte order and the size of a point, and returns the type. ISO WKB marks
// heights and measures by adding 1000, 2000 or 3000 to the type. PostGIS and older writers set its highest bits
// instead.
func (d *wkbDecoder) header() uint32 {
	if d.order = binary.LittleEndian; d.take(1)[0] == 0 {
		d.order = binary.BigEndian
	}
	code := d.order.Uint32(d.take(4))
	if code>>29&1 != 0 {
		d.take(4) // an SRID
	}
	iso := code & (1<<28 - 1)
	extra := iso / 1000
	if extra > 3 {
		d.fail(errGeometry)
	}
	d.pointSize = 16 + 8*int((code>>31|extra)&1+(code>>30|extra>>1)&1)
	return iso % 1000
}

func (d *wkbDecoder) point() orb.Point {
	data := d.take(d.pointSize)
	return orb.Point{math.Float64frombits(d.order.Uint64(data)), math.Float64frombits(d.order.Uint64(data[8:]))}
}

func (d *wkbDecoder) line() orb.LineString {
	line := make(orb.LineString, d.count(d.pointSize))
	for i := range line {
		line[i] = d.point()
	}
	return line
}

func (d *wkbDecoder) geometry(depth int) orb.Geometry {
	if depth > maxDepth {
		d.fail(errGeometry)
	}
	switch kind := d.header(); kind {
	case wkbPoint:
		if p := d.point(); !math.IsNaN(p[0]) {
			return p
		}
	case wkbLine:
		if line := d.line(); len(line) >= 2 {
			return line
		}
	case wkbArcs:
		if arcs := d.line(); len(arcs) >= 3 {
			return straighten(arcs)
		}
	case wkbSurface, wkbTIN:
		return geom.Footprint(members[[]orb.Polygon](d, depth))
	case wkbPolygon, wkbTriangle:
		var rings []orb.LineString
		for i := range d.count(4) {
			if ring := d.line(); i == 0 || len(ring) > 0 {
				rings = append(rings, ring)
			}
		}
		return polygon(rings)
	case wkbCurvePolygon:
		return polygon(members[[]orb.LineString](d, depth))
	case wkbCompoundCurve:
		var whole orb.LineString
		for _, piece := range members[[]orb.LineString](d, depth) {
			whole = append(whole[:max(0, len(whole)-1)], piece...)
		}
		return nonEmpty(whole)
	case wkbMultiPoint:
		return nonEmpty(members[orb.MultiPoint](d, depth))
	case wkbMultiLine, wkbMultiCurve:
		return nonEmpty(members[orb.MultiLineString](d, depth))
	case wkbMultiPolygon, wkbMultiSurface:
		return nonEmpty(members[orb.MultiPolygon](d, depth))
	case wkbCollection:
		var flat orb.Collection
		for _, g := range members[orb.Collection](d, depth) {
			if inner, ok := g.(orb.Collection); ok {
				flat = append(flat, inner...)
			} else {
				flat = append(flat, g)
			}
		}
		return nonEmpty(flat)
	default:
		d.fail(errGeometry)
	}
	return nil
}

// members reads a list of geometries of one type, and leaves out the empty ones.
func members[List ~[]G, G orb.Geometry](d *wkbDecoder, depth int) List {
	var list List
	for n := d.count(9); n > 0 && d.err == nil; n-- {
		g := d.geometry(depth + 1)
		if member, ok := g.(G); ok {
			list = append(list, member)
		} else if g != nil {
			d.fail(errGeometry)
		}
	}
	return list
}

func nonEmpty[List interface {
	~[]G
	orb.Geometry
}, G any](list List) orb.Geometry {
	if len(list) == 0 {
		return nil
	}
	return list
}

func polygon(rings []orb.LineString) orb.Geometry {
	var p orb.Polygon
	for i, r := range rings {
		if len(r) > 3 || len(r) == 3 && r[0] != r[2] {
			p = append(p, orb.Ring(r))
		} else if i == 0 {
			break
		}
	}
	return nonEmpty(p)
}
