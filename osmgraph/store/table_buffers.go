package store

import (
	"errors"
	"math"
	"slices"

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

// varying builds an array whose values vary in size. An empty value is stored as null. A value need last only until the next.
func varying[T string | []byte](kind arrow.DataType, lo, hi int, value func(row int) T) (arrow.ArrayData, error) {
	v, offsets, joined := validity{rows: hi - lo}, make([]int32, hi-lo+1), []byte{}
	for i := range v.rows {
		one := value(lo + i)
		switch {
		case len(one) == 0:
			v.setNull(i)
		case len(joined)+len(one) > math.MaxInt32:
			return nil, errTooLong
		case len(one) > cap(joined)-len(joined):
			joined = slices.Grow(joined, len(joined)+len(one)) // append would grow it by only a quarter
		}
		joined = append(joined, one...)
		offsets[i+1] = int32(len(joined))
	}
	return v.data(kind, nil, arrow.GetBytes(offsets), joined), nil
}
