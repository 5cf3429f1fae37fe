package decode

import (
	"encoding/binary"
	"math"
	"reflect"
	"testing"

	"github.com/paulmach/orb"
)

// blob returns a cell without an envelope, whose geometry has the given fields after its byte order.
func blob(order binary.ByteOrder, fields ...any) []byte {
	data := []byte("GP\x00\x01\x00\x00\x00\x00\x00")
	if order == binary.LittleEndian {
		data[8] = 1
	}
	for _, field := range fields {
		data, _ = binary.Append(data, order, field)
	}
	return data
}

func TestEveryMarkOfHeightsAndMeasures(t *testing.T) {
	for code, extra := range map[uint32]int{0: 0, 1000: 1, 2000: 1, 3000: 2, 1 << 31: 1, 1 << 30: 1, 3 << 30: 2} {
		for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			more := make([]float64, extra)
			got, err := GeoPackageGeometry(blob(order, code+wkbLine, uint32(2), orb.Point{1, 2}, more, orb.Point{3, 4}, more))
			if err != nil || !reflect.DeepEqual(got, orb.LineString{{1, 2}, {3, 4}}) {
				t.Errorf("%#x, %v: got %v, %v", code, order, got, err)
			}
		}
	}
}

func TestEmptyGeometries(t *testing.T) {
	for _, cell := range [][]byte{
		nil, blob(binary.BigEndian, uint32(wkbPoint), orb.Point{math.NaN(), math.NaN()}),
		blob(binary.BigEndian, []uint32{wkbPolygon, 0}), blob(binary.BigEndian, []uint32{wkbCollection, 1}, byte(0), []uint32{wkbLine, 0}),
	} {
		if got, err := GeoPackageGeometry(cell); got != nil || err != nil {
			t.Errorf("%x: got %v, %v", cell, got, err)
		}
	}
}

func FuzzGeometry(f *testing.F) {
	ring := orb.Ring{{0, 0}, {1, 0}, {1, 1}, {0, 0}}
	for _, kind := range []uint32{wkbMultiPolygon, wkbCollection, wkbMultiSurface} {
		f.Add(blob(binary.BigEndian, []uint32{kind, 1}, byte(0), []uint32{wkbPolygon, 1, 4}, ring))
	}
	f.Add(blob(binary.BigEndian, []uint32{wkbCurvePolygon, 1}, byte(0), []uint32{wkbCompoundCurve, 1}, byte(0), []uint32{wkbLine, 4}, ring))
	f.Add(blob(binary.LittleEndian, []uint32{wkbLine, 1 << 31}))
	f.Fuzz(func(t *testing.T, cell []byte) {
		g, err := GeoPackageGeometry(cell)
		if err != nil && g != nil || g != nil && g.Bound().IsEmpty() {
			t.Errorf("got %v, %v", g, err)
		}
	})
}
