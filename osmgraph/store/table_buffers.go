package store

import (
	"errors"
	"math"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/bitutil"
	"github.com/apache/arrow/go/v15/arrow/memory"
)

// Columns are laid out here, since the library's builders grow and copy each buffer many times.

// validity says which of a batch's rows have a value.
type validity struct {
	rows, nulls int
	bits        []byte // nil while all have
}

func (v *validity) setNull(i int) {
	if v.bits == nil {
		v.bits = make([]byte, bitutil.BytesForBits(int64(v.rows)))
		bitutil.SetBitsTo(v.bits, 0, int64(v.rows), true)
	}
	bitutil.ClearBit(v.bits, i)
	v.nulls++
}

// data returns an array of the rows, given its child, if it has one, and its other buffers.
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

// varying builds an array whose values vary in size. The function add appends the value of one row, or
// nothing for a null. The function size says how many bytes that is likely to be.
func varying(kind arrow.DataType, lo, hi int, size func(row int) int, add func(to []byte, row int) []byte) (arrow.ArrayData, error) {
	v, total := validity{rows: hi - lo}, 0
	for row := lo; row < hi; row++ {
		total += size(row)
	}
	offsets, values := make([]int32, v.rows+1), make([]byte, 0, min(total, math.MaxInt32))
	for i := range v.rows {
		if values = add(values, lo+i); len(values) > math.MaxInt32 {
			return nil, errTooLong
		}
		if offsets[i+1] = int32(len(values)); offsets[i+1] == offsets[i] {
			v.setNull(i)
		}
	}
	return v.data(kind, nil, arrow.GetBytes(offsets), values), nil
}
