package store

import (
	"bytes"
	"errors"
	"math"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/bitutil"
	"github.com/apache/arrow/go/v15/arrow/memory"
)

// This file builds the buffers of Arrow arrays directly, since the library's builders grow and copy each buffer many
// times.

// validity says which of a batch's rows have a value.
type validity struct {
	rows, nulls int
	bits        []byte // nil until a row is set to null
}

func (v *validity) setNull(i int) {
	if v.bits == nil {
		v.bits = make([]byte, bitutil.BytesForBits(int64(v.rows)))
		bitutil.SetBitsTo(v.bits, 0, int64(v.rows), true)
	}
	bitutil.ClearBit(v.bits, i)
	v.nulls++
}

// data returns an Arrow array with this validity, the given child array, which may be nil, and the given further
// buffers.
func (v *validity) data(kind arrow.DataType, child arrow.ArrayData, buffers ...[]byte) arrow.ArrayData {
	all := []*memory.Buffer{nil}
	if v.nulls > 0 {
		all[0] = memory.NewBufferBytes(v.bits)
	}
	for _, b := range buffers {
		all = append(all, memory.NewBufferBytes(b))
	}
	var children []arrow.ArrayData
	if child != nil {
		children = append(children, child)
	}
	return array.NewData(kind, v.rows, all, children, v.nulls, 0)
}

var errTooLong = errors.New("one batch of rows holds over 2 GiB")

// varying returns the write function for a column whose values vary in size. put must append one row's value to joined.
// If it appends nothing, the row is null.
func varying(kind arrow.DataType, joined *bytes.Buffer, put func(row int)) func(lo, hi int) (arrow.ArrayData, error) {
	var offsets []int32
	return func(lo, hi int) (arrow.ArrayData, error) {
		v := validity{rows: hi - lo}
		offsets = append(slices.Grow(offsets[:0], v.rows+1), 0)
		joined.Reset()
		for i := range v.rows {
			if put(lo + i); joined.Len() > math.MaxInt32 {
				return nil, errTooLong
			} else if joined.Len() == int(offsets[i]) {
				v.setNull(i)
			}
			offsets = append(offsets, int32(joined.Len()))
		}
		return v.data(kind, nil, arrow.GetBytes(offsets), joined.Bytes()), nil
	}
}
