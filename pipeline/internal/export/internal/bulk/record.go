package bulk

import (
	"math"
	"math/bits"
)

// A Record holds the values of one row, in the order of its table's columns.
type Record struct{ types, body, whole []byte }

// Reset begins a row. It adds the value of the first column, which must be the table's INTEGER PRIMARY
// KEY. SQLite stores that as NULL, since the row's id stands for it.
func (r *Record) Reset() *Record {
	r.types, r.body = r.types[:0], r.body[:0]
	return r.Null()
}

// Null adds a NULL.
func (r *Record) Null() *Record {
	r.types = append(r.types, 0)
	return r
}

// Integer adds an integer, in the fewest bytes.
func (r *Record) Integer(n int64) *Record {
	needed := bits.Len64(uint64(n^(n>>63)))/8 + 1
	size := [...]int{1: 1, 2, 3, 4, 6, 6, 8, 8}[needed]
	r.types = append(r.types, [...]byte{1: 1, 2, 3, 4, 5, 5, 6, 6}[needed])
	for shift := 8 * (size - 1); shift >= 0; shift -= 8 {
		r.body = append(r.body, byte(n>>shift))
	}
	return r
}

// Real adds a floating-point number.
func (r *Record) Real(x float64) *Record {
	r.types, r.body = append(r.types, 7), be.AppendUint64(r.body, math.Float64bits(x))
	return r
}

// Text adds a string.
func (r *Record) Text(s string) *Record {
	r.types, r.body = appendVarint(r.types, uint64(2*len(s)+13)), append(r.body, s...)
	return r
}

// Blob adds a copy of some bytes.
func (r *Record) Blob(b []byte) *Record {
	r.types, r.body = appendVarint(r.types, uint64(2*len(b)+12)), append(r.body, b...)
	return r
}

func (r *Record) bytes() []byte {
	header := len(r.types) + 1 // its length counts itself
	if header > 127 {
		header++
	}
	r.whole = append(append(appendVarint(r.whole[:0], uint64(header)), r.types...), r.body...)
	return r.whole
}

// appendVarint appends a number below 2⁵⁶, seven bits to a byte, the highest first.
func appendVarint(to []byte, n uint64) []byte {
	for shift := (bits.Len64(n) - 1) / 7 * 7; shift > 0; shift -= 7 {
		to = append(to, byte(n>>shift)|0x80)
	}
	return append(to, byte(n)&0x7f)
}
