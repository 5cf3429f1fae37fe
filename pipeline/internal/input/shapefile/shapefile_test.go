package shapefile

import (
	"bytes"
	"encoding/binary"
	"io"
	"reflect"
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/paulmach/orb"
)

// square runs clockwise, as a shell does.
func square(from, to float64) orb.Ring {
	return orb.Ring{{from, from}, {from, to}, {to, to}, {to, from}, {from, from}}
}

func reversed(r orb.Ring) orb.Ring {
	r = r.Clone()
	r.Reverse()
	return r
}

func TestRingsInAnyOrderAndWinding(t *testing.T) {
	lake, water, island, pond, stray := square(0, 9), reversed(square(1, 8)), square(2, 7), reversed(square(3, 6)), reversed(square(20, 21))
	rings := [][]orb.Point{pond, lake, {{0, 0}, {1, 1}, {0, 0}}, stray, island, water}
	want := orb.MultiPolygon{{lake, water}, {island, pond}, {stray}}
	for range 2 {
		if got, err := polygons(rings); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, %v", got, err)
		}
		for _, r := range rings { // want shares their memory.
			slices.Reverse(r)
		}
	}
}

// file returns a .shp with the given records, and its .shx.
func file(records ...[]byte) (shp, shx []byte) {
	shp = append([]byte(Magic), make([]byte, headerSize-len(Magic))...)
	shx = slices.Clone(shp)
	for i, record := range records {
		shx, _ = binary.Append(shx, binary.BigEndian, []uint32{uint32(len(shp) / 2), uint32(len(record) / 2)})
		shp, _ = binary.Append(shp, binary.BigEndian, []uint32{uint32(i + 1), uint32(len(record) / 2)})
		shp = append(shp, record...)
	}
	return shp, shx
}

func record(fields ...any) (data []byte) {
	for _, field := range fields {
		data, _ = binary.Append(data, binary.LittleEndian, field)
	}
	return data
}

func readAll(shp []byte, shx io.Reader) (list []orb.Geometry, err error) {
	s, err := NewShapes(io.NewSectionReader(bytes.NewReader(shp), 0, int64(len(shp))), shx)
	for err == nil {
		if err = s.Next(); err == nil {
			var g orb.Geometry
			g, err = s.Geometry()
			list = append(list, g)
		}
	}
	return list, err
}

func TestTheIndexDecidesWhichRecordsCount(t *testing.T) {
	point := func(x float64) []byte { return record(uint32(pointShape), orb.Point{x, 0}) }
	shp, shx := file(point(1), point(2), point(3))
	edited := slices.Concat(shx[:headerSize], shx[headerSize+16:], shx[headerSize+8:headerSize+16])
	if got, _ := readAll(shp, bytes.NewReader(edited)); !reflect.DeepEqual(got, []orb.Geometry{orb.Point{3, 0}, orb.Point{2, 0}}) {
		t.Errorf("got %v", got)
	}
}

func FuzzShapes(f *testing.F) {
	add := func(shp, shx []byte) { f.Add(shp, shx) }
	for _, kind := range []uint32{lineShape, polygonShape + 10} {
		add(file(record(kind, orb.Bound{}, []uint32{2, 10, 0, 5}, square(0, 9), reversed(square(1, 8))), record(uint32(nullShape))))
	}
	add(file(record(uint32(multiPointShape), orb.Bound{}, uint32(1<<31), square(0, 1)), record(uint32(pointShape), orb.Point{1, 2})))
	f.Fuzz(func(t *testing.T, shp, shx []byte) {
		for _, index := range []io.Reader{nil, bytes.NewReader(shx)} {
			list, _ := readAll(shp, index)
			for _, g := range list {
				if p, ok := g.(orb.Polygon); ok && (len(p) == 0 || len(p[0]) < 3 || 16*len(p[0]) > len(shp)) {
					t.Errorf("decoded %v", p)
				}
			}
		}
	})
}

func FuzzTable(f *testing.F) {
	for _, kind := range "CNDL" {
		description := slices.Concat([]byte("NAME\x00\x00\x00\x00\x00\x00"), []byte{byte(kind), 0, 0, 0, 0, 8}, make([]byte, 15))
		f.Add(slices.Concat(record(uint32(3), uint32(2), uint16(65), uint16(9), [20]byte{}), description, []byte("\r 20240131*Caf\xe9 1.0")), "UTF-8")
	}
	f.Fuzz(func(t *testing.T, dbf []byte, codePage string) {
		table, err := NewTable(bytes.NewReader(dbf), codePage)
		for err == nil && table.Next() == nil {
			for i, name := range table.Columns {
				if value := table.Value(i); !utf8.ValidString(name + value) {
					t.Errorf("decoded %q under %q, deleted: %v", value, name, table.Deleted())
				}
			}
		}
	})
}
