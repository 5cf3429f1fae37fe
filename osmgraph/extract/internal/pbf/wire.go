package pbf

import (
	"encoding/binary"
	"math/bits"

	"google.golang.org/protobuf/encoding/protowire"
)

// Field numbers of fileformat.proto and osmformat.proto.
const (
	frameType, frameSize = 1, 3

	blobRaw, blobRawSize, blobZlib, blobLzma, blobBzip2, blobLz4, blobZstd = 1, 2, 3, 4, 5, 6, 7

	headerBox, headerRequired, headerTimestamp = 1, 4, 32
	boxLeft, boxRight, boxTop, boxBottom       = 1, 2, 3, 4

	blockStrings, blockGroup, blockGranularity, blockLatOffset, blockLonOffset = 1, 2, 17, 19, 20

	tableString = 1

	groupNode, groupDense, groupWay, groupRelation = 1, 2, 3, 4

	objectID, objectKeys, objectValues, objectInfo = 1, 2, 3, 4
	infoVersion, infoVisible                       = 1, 6
	nodeLat, nodeLon                               = 8, 9
	denseInfo, denseTags                           = 5, 10
	wayRefs, wayLats, wayLons                      = 8, 9, 10
	relationRoles, relationRefs, relationTypes     = 8, 9, 10
)

// message steps through the fields of a protocol buffer.
type message struct {
	rest   []byte
	broken bool

	field protowire.Number
	data  []byte // the field's content; of a number, its encoding
}

// next moves to the next field. It returns false at the end, or with broken set.
func (m *message) next() bool {
	if len(m.rest) == 0 {
		return false
	}
	// Most fields have a tag of one byte and a length of one byte.
	if r := m.rest; len(r) > 1 && r[0]&0x87 == byte(protowire.BytesType) && r[0] >= 8 && r[1] < 0x80 && int(r[1])+2 <= len(r) {
		end := int(r[1]) + 2
		m.field, m.data, m.rest = protowire.Number(r[0]>>3), r[2:end], r[end:]
		return true
	}
	// Nearly all others have a tag of one byte and a number of up to eight bytes.
	if r := m.rest; len(r) > 8 && r[0]&0x87 == byte(protowire.VarintType) && r[0] >= 8 {
		if ends := ^binary.LittleEndian.Uint64(r[1:]) & 0x8080808080808080; ends != 0 {
			end := bits.TrailingZeros64(ends)/8 + 2
			m.field, m.data, m.rest = protowire.Number(r[0]>>3), r[1:end], r[end:]
			return true
		}
	}
	field, wire, n := protowire.ConsumeTag(m.rest)
	if n > 0 {
		m.rest = m.rest[n:]
		if wire == protowire.BytesType {
			m.data, n = protowire.ConsumeBytes(m.rest)
		} else if n = protowire.ConsumeFieldValue(field, wire, m.rest); n > 0 {
			m.data = m.rest[:n]
		}
	}
	if n <= 0 {
		m.rest, m.broken = nil, true
		return false
	}
	m.field, m.rest = field, m.rest[n:]
	return true
}

// number returns the current field as an int64.
func (m *message) number() int64 {
	v, n := protowire.ConsumeVarint(m.data)
	m.broken = m.broken || n != len(m.data)
	return int64(v)
}

// signed returns the current field as an sint64.
func (m *message) signed() int64 { return protowire.DecodeZigZag(uint64(m.number())) }

// column reads a repeated field of varints. Reading past its end gives zeros and sets broken.
type column struct {
	data   []byte
	at     int
	sum    int64
	broken bool
}

// columns holds the fields of a node, way or relation by number.
type columns [11]column

// split gathers a message's fields. A repeated field may come packed, unpacked or in parts.
func (cs *columns) split(data []byte) bool {
	*cs = columns{}
	m := message{rest: data}
	for m.next() {
		if int(m.field) >= len(cs) {
			continue
		}
		if c := &cs[m.field]; c.data == nil {
			c.data = m.data[:len(m.data):len(m.data)]
		} else {
			c.data = append(c.data, m.data...)
		}
	}
	return !m.broken
}

func (c *column) more() bool { return c.at < len(c.data) }

// done reports whether the column held exactly the values that were read.
func (c *column) done() bool { return !c.more() && !c.broken }

func (c *column) next() uint64 {
	var v uint64
	for at, shift := c.at, uint(0); at < len(c.data) && shift < 64; at, shift = at+1, shift+7 {
		b := c.data[at]
		v |= uint64(b&0x7f) << shift
		if b < 0x80 {
			c.at = at + 1
			return v
		}
	}
	c.at, c.broken = len(c.data), true
	return 0
}

// skipZero passes the next value if it is a plain zero, and reports whether it was.
func (c *column) skipZero() bool {
	zero := c.more() && c.data[c.at] == 0
	if zero {
		c.at++
	}
	return zero
}

// delta returns the next value of a column stored as signed differences.
func (c *column) delta() int64 {
	if c.at+4 <= len(c.data) {
		// A value of up to four bytes is read without a branch on its length, which is hard to predict.
		word := binary.LittleEndian.Uint32(c.data[c.at:])
		if ends := ^word & 0x80808080; ends != 0 {
			word &= ends ^ (ends - 1)
			c.at += bits.TrailingZeros32(ends)/8 + 1
			c.sum += protowire.DecodeZigZag(uint64(word&0x7f | word>>1&(0x7f<<7) | word>>2&(0x7f<<14) | word>>3&(0x7f<<21)))
			return c.sum
		}
	}
	c.sum += protowire.DecodeZigZag(c.next())
	return c.sum
}

// packer writes what a column reads.
type packer struct {
	data []byte
	last int64
}

func (p *packer) add(v uint64) { p.data = binary.AppendUvarint(p.data, v) }

func (p *packer) addDelta(v int64) {
	p.add(protowire.EncodeZigZag(v - p.last))
	p.last = v
}

// moveTo appends the column to a message, unless it is empty, and empties it.
func (p *packer) moveTo(dst []byte, field protowire.Number) []byte {
	if len(p.data) > 0 {
		dst = appendBytes(dst, field, p.data)
	}
	p.data, p.last = p.data[:0], 0
	return dst
}

func appendBytes(dst []byte, field protowire.Number, data []byte) []byte {
	return protowire.AppendBytes(protowire.AppendTag(dst, field, protowire.BytesType), data)
}

func appendNumber(dst []byte, field protowire.Number, v int64) []byte {
	return protowire.AppendVarint(protowire.AppendTag(dst, field, protowire.VarintType), uint64(v))
}
