package decode

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// The files shapefile*.go decode the parts of an ESRI Shapefile: the shapes in its .shp, and the table in its .dbf.
//
// Coordinates stay as the file has them, without heights and measures. Every count in a header is checked
// against the size of the file before memory is set aside for it.

// ShapefileMagic starts a .shp and a .shx file.
const ShapefileMagic = "\x00\x00\x27\x0a"

const headerSize = 100

// The types of shape. A type's variant with heights has a number 10 higher, and that with measures 20 higher.
const (
	nullShape       = 0
	pointShape      = 1
	lineShape       = 3
	polygonShape    = 5
	multiPointShape = 8
	multiPatchShape = 31
)

var (
	errCutShort = errors.New("the .shp is cut short, or does not fit its .shx")
	errCounts   = errors.New("the shape is damaged: its counts do not fit its size")
)

// Shapes reads the records of a .shp file in turn.
type Shapes struct {
	shp    *io.SectionReader
	index  io.Reader // the rest of the .shx, or nil
	end    int64     // of the records
	buffer *bufio.Reader
	offset int64 // of the buffer in the file
	// unread is the number of bytes that may still be read. It bounds the work on an index that names the same record
	// again and again.
	unread int64
	record []byte
}

// NewShapes starts reading a .shp. shx is its index, and may be nil. Give it if there is one: a program
// that edits a file in place leaves old records behind, and only the index tells which ones count.
func NewShapes(shp *io.SectionReader, shx io.Reader) (*Shapes, error) {
	s := &Shapes{shp: shp, buffer: bufio.NewReader(shp), offset: headerSize, unread: shp.Size()}
	var header [headerSize]byte
	if _, err := io.ReadFull(s.buffer, header[:]); err != nil || string(header[:4]) != ShapefileMagic {
		return nil, errors.New("the .shp is damaged: it lacks a Shapefile's header")
	}
	if s.end = 2 * int64(binary.BigEndian.Uint32(header[24:])); s.end <= headerSize {
		s.end = shp.Size() // Some writers leave the length out.
	}
	if shx != nil {
		s.index = bufio.NewReader(shx)
		if _, err := io.ReadFull(s.index, header[:]); err != nil || string(header[:4]) != ShapefileMagic {
			return nil, errors.New("the .shx is damaged: it lacks a Shapefile's header")
		}
	}
	return s, nil
}

// Next moves to the next record. It returns io.EOF after the last.
func (s *Shapes) Next() error {
	var entry [8]byte
	s.record = s.record[:0]
	if s.index != nil {
		if _, err := io.ReadFull(s.index, entry[:]); errors.Is(err, io.ErrUnexpectedEOF) {
			return errors.New("the .shx is cut short")
		} else if err != nil {
			return err
		}
		offset := 2 * int64(binary.BigEndian.Uint32(entry[:]))
		if offset == 0 {
			return nil // The record was never written.
		}
		if offset != s.offset {
			s.offset = offset
			s.buffer.Reset(io.NewSectionReader(s.shp, offset, s.shp.Size()))
		}
	} else if s.offset >= s.end {
		return io.EOF
	}
	if _, err := io.ReadFull(s.buffer, entry[:]); err != nil {
		return errCutShort
	}
	size := 2 * int64(binary.BigEndian.Uint32(entry[4:]))
	s.offset += 8 + size
	if s.unread -= size; s.offset > s.shp.Size() || s.unread < 0 {
		return errCutShort
	}
	s.record = append(s.record, make([]byte, size)...)
	if _, err := io.ReadFull(s.buffer, s.record); err != nil {
		return errCutShort
	}
	return nil
}

// Geometry decodes the current record. It returns nil for a null or empty shape. Lines with one
// position and rings without an inside, which clipping often leaves behind, are left out. A 3D surface
// becomes the ground under it.
func (s *Shapes) Geometry() (orb.Geometry, error) {
	if len(s.record) < 4 {
		return nil, nil
	}
	kind, body := binary.LittleEndian.Uint32(s.record), s.record[4:]
	if kind < 30 {
		kind %= 10
	}
	switch kind {
	case nullShape:
		return nil, nil
	case pointShape:
		p, err := points(body, 1)
		// An empty point is written as NaN, or as a huge negative number.
		if err != nil || math.IsNaN(p[0][0]) || p[0][0] < -1e38 {
			return nil, err
		}
		return p[0], nil
	case multiPointShape:
		if len(body) < 36 {
			return nil, errCounts
		}
		p, err := points(body[36:], count(body[32:]))
		if len(p) == 0 {
			return nil, err
		}
		return orb.MultiPoint(p), nil
	case lineShape, polygonShape, multiPatchShape:
		list, kinds, err := parts(body, kind == multiPatchShape)
		switch {
		case err != nil:
			return nil, err
		case kind == lineShape:
			return lines(list), nil
		case kind == polygonShape:
			return polygons(list)
		}
		return patch(list, kinds)
	}
	return nil, fmt.Errorf("the shape is damaged: its type is %d", kind)
}

func count(data []byte) int64 { return int64(binary.LittleEndian.Uint32(data)) }

func points(data []byte, n int64) ([]orb.Point, error) {
	if 16*n > int64(len(data)) {
		return nil, errCounts
	}
	list := make([]orb.Point, n)
	for i := range list {
		for axis := range 2 {
			list[i][axis] = math.Float64frombits(binary.LittleEndian.Uint64(data[16*i+8*axis:]))
		}
	}
	return list, nil
}

// parts decodes the box, the two counts, the start of each part, the parts' types if the shape has them,
// and the points.
func parts(body []byte, hasKinds bool) (list [][]orb.Point, kinds []byte, _ error) {
	perPart := int64(4)
	if hasKinds {
		perPart = 8
	}
	if len(body) < 40 || 40+perPart*count(body[32:]) > int64(len(body)) {
		return nil, nil, errCounts
	}
	n, starts := count(body[32:]), body[40:]
	all, err := points(starts[perPart*n:], count(body[36:]))
	if err != nil {
		return nil, nil, err
	}
	for i := range n {
		from, to := count(starts[4*i:]), int64(len(all))
		if i+1 < n {
			to = count(starts[4*i+4:])
		}
		if from > to || to > int64(len(all)) {
			return nil, nil, errCounts
		}
		list = append(list, all[from:to:to])
	}
	return list, starts[4*n : perPart*n], nil
}

func lines(parts [][]orb.Point) orb.Geometry {
	parts = slices.DeleteFunc(parts, func(part []orb.Point) bool { return len(part) < 2 })
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return orb.LineString(parts[0])
	}
	multi := make(orb.MultiLineString, len(parts))
	for i, part := range parts {
		multi[i] = part
	}
	return multi
}
