package decode

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/bits"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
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
	want := orb.MultiPolygon{{lake, water}, {stray}, {island, pond}}
	for windings := range 1 << len(rings) {
		if got, err := polygons(rings); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, %v", got, err)
		}
		// A Gray code turns one ring at a time, and so passes through every choice. want shares their memory.
		slices.Reverse(rings[bits.TrailingZeros(uint(windings+1))%len(rings)])
	}
}

func TestShellsThatMeetAreNoHoles(t *testing.T) {
	bay := orb.Ring{{0, 0}, {0, 9}, {3, 9}, {4, 3}, {6, 9}, {9, 9}, {9, 0}, {0, 0}}
	for name, other := range map[string]orb.Ring{
		"drawn twice":   bay,
		"in the bay":    {{4, 7}, {4, 8}, {5, 8}, {4, 7}},
		"fills the bay": {{3, 9}, {6, 9}, {4, 3}, {3, 9}},
		"overlaps":      {{1, 1}, {1, 8}, {8, 8}, {8, 1}, {1, 1}},
	} {
		if got, err := polygons([][]orb.Point{bay, other}); err != nil || !reflect.DeepEqual(got, orb.MultiPolygon{{bay}, {other}}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestManyLakesAndIslandsOfALongCoast(t *testing.T) {
	const corners, radius = 200_000, 100
	coast := make(orb.Ring, corners)
	for i := range coast {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
		coast[i] = orb.Point{radius * sin, radius * cos}
	}
	rings, lakes := [][]orb.Point{coast}, 0
	for x := -99.0; x < radius; x += 2 {
		for y := -99.0; y < radius; y += 2 { // No two odd numbers come within 0.009 of the coast.
			rings = append(rings, orb.Ring{{x, y}, {x, y + 0.001}, {x + 0.001, y}, {x, y}})
			if math.Hypot(x, y) < radius {
				lakes++
			}
		}
	}
	g, err := polygons(rings)
	if got, _ := g.(orb.MultiPolygon); err != nil || len(got) != len(rings)-lakes || len(got[0]) != 1+lakes {
		t.Errorf("got %d polygons of %d rings with %d lakes, %v", len(got), len(rings), lakes, err)
	}
}

func TestTheGroundUnderAMultiPatch(t *testing.T) {
	strip, wall := orb.Ring{{0, 0}, {0, 2}, {3, 0}, {3, 2}, {5, 0}}, orb.Ring{{0, 0}, {0, 0}, {3, 1}, {3, 1}, {0, 0}}
	for name, c := range map[string]struct {
		kinds []uint32
		parts []orb.Ring
		area  float64
	}{
		"strip":       {[]uint32{triangleStrip}, []orb.Ring{strip}, 8},
		"fan":         {[]uint32{triangleFan}, []orb.Ring{square(0, 3)[:4]}, 9},
		"courtyard":   {[]uint32{outerRing, innerRing, outerRing}, []orb.Ring{square(0, 3), square(1, 2), wall}, 8},
		"first ring":  {[]uint32{firstRing, plainRing}, []orb.Ring{square(0, 3), square(1, 2)}, 8},
		"plain rings": {[]uint32{plainRing, plainRing}, []orb.Ring{square(0, 3), reversed(square(4, 7))}, 18},
		"solid":       {[]uint32{outerRing, triangleFan, outerRing}, []orb.Ring{square(0, 3), reversed(square(0, 3))[:4], wall}, 9},
		"fence":       {[]uint32{outerRing}, []orb.Ring{wall}, 0},
	} {
		var starts []uint32
		var all orb.Ring
		for _, part := range c.parts {
			starts, all = append(starts, uint32(len(all))), append(all, part...)
		}
		shp, _ := file(record(uint32(multiPatchShape), orb.Bound{}, uint32(len(starts)), uint32(len(all)), starts, c.kinds, all))
		got, err := readAll(shp, nil)
		if !errors.Is(err, io.EOF) || got[0] == nil || planar.Area(got[0]) != c.area || got[0].Bound() != all.Bound() {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

// file returns a .shp with the given records, and its .shx.
func file(records ...[]byte) (shp, shx []byte) {
	shp = append([]byte(ShapefileMagic), make([]byte, headerSize-len(ShapefileMagic))...)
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
	add(file(record(uint32(multiPatchShape), orb.Bound{}, []uint32{2, 10, 0, 5, triangleStrip, innerRing}, square(0, 9), square(1, 8))))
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
		f.Add(slices.Concat(record(uint32(3), uint32(2), uint16(65), uint16(9), [20]byte{}), description, []byte("\r 20240131*Caf\xe9 1.0")))
	}
	f.Fuzz(func(t *testing.T, dbf []byte) {
		table, err := NewDBF(bytes.NewReader(dbf), func(cell []byte, _ bool) (string, error) { return strings.ToValidUTF8(string(cell), "?"), nil })
		for err == nil && table.Next() == nil {
			for i, name := range table.Columns {
				if value, err := table.Value(i); err != nil || !utf8.ValidString(name+value) {
					t.Errorf("decoded %q under %q, deleted: %v", value, name, table.Deleted())
				}
			}
		}
	})
}
