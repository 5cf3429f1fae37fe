package store

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/bitutil"
)

type valuer[T comparable] interface {
	Value(int) T
}

// scalar makes a column of plain values that can be read, but has no write function yet. If null is not nil, a null in
// the file is read as that value.
func scalar[T comparable](name string, kind arrow.DataType, null *T, at func(row int) *T) arrowColumn {
	return arrowColumn{
		field: arrow.Field{Name: name, Type: kind, Nullable: null != nil},
		read: func(a arrow.Array, lo int) error {
			values, nulls := a.(valuer[T]), null != nil && a.NullN() > 0
			for i := range a.Len() {
				if nulls && a.IsNull(i) {
					*at(lo + i) = *null
				} else {
					*at(lo + i) = values.Value(i)
				}
			}
			return nil
		},
	}
}

// number is like scalar, but the column can also be written.
func number[T int32 | int64 | float64](name string, null *T, at func(row int) *T) arrowColumn {
	kind := arrow.GetDataType[T]()
	c := scalar(name, kind, null, at)
	var values []T
	c.write = func(lo, hi int) (arrow.ArrayData, error) {
		v := validity{rows: hi - lo}
		values = slices.Grow(values[:0], v.rows)[:v.rows]
		for i := range values {
			if values[i] = *at(lo + i); null != nil && values[i] == *null {
				values[i] = 0
				v.setNull(i)
			}
		}
		return v.data(kind, nil, arrow.GetBytes(values)), nil
	}
	return c
}

// boolColumn makes a boolean column.
func boolColumn(name string, at func(row int) *bool) arrowColumn {
	c := scalar(name, arrow.FixedWidthTypes.Boolean, nil, at)
	c.write = func(lo, hi int) (arrow.ArrayData, error) {
		v, bits := validity{rows: hi - lo}, make([]byte, bitutil.BytesForBits(int64(hi-lo)))
		for i := range v.rows {
			bitutil.SetBitTo(bits, i, *at(lo + i))
		}
		return v.data(arrow.FixedWidthTypes.Boolean, nil, bits), nil
	}
	return c
}

// int32Column makes an int32 column.
func int32Column(name string, at func(row int) *int32) arrowColumn {
	return number(name, nil, at)
}

// idColumn makes an int64 column in which 0 is stored as null.
func idColumn(name string, at func(row int) *int64) arrowColumn {
	return number(name, new(int64), at)
}

// floatColumn makes a float64 column.
func floatColumn(name string, at func(row int) *float64) arrowColumn {
	return number(name, nil, at)
}

// distanceColumn makes a float64 column in which +Inf is stored as null.
func distanceColumn(name string, at func(row int) *float64) arrowColumn {
	return number(name, new(math.Inf(1)), at)
}

// textColumn makes a utf8 column in which "" is stored as null. Bytes that are not UTF-8 are replaced.
func textColumn(name string, at func(row int) *string) arrowColumn {
	c := scalar(name, arrow.BinaryTypes.String, new(string), at)
	var joined bytes.Buffer
	c.write = varying(arrow.BinaryTypes.String, &joined, func(row int) { joined.WriteString(strings.ToValidUTF8(*at(row), "\uFFFD")) })
	return c
}
