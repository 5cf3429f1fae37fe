package wellknown

import (
	"encoding/binary"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
)

func TestWKBIsTheLibrarys(t *testing.T) {
	ring := orb.Ring{{0, 0}, {-4.5, 0}, {0, 1e-9}, {0, 0}}
	line, polygon := orb.LineString(ring[:3]), orb.Polygon{ring, ring}
	for _, shape := range []orb.Geometry{
		ring[1], line, polygon, orb.LineString{}, orb.MultiLineString{line, line}, orb.MultiPolygon{polygon}, orb.Collection{ring[2], polygon},
	} {
		want := wkb.MustMarshal(shape, binary.LittleEndian)
		got := Append([]byte("before"), shape)
		if string(got) != "before"+string(want) || Size(shape) != len(want) {
			t.Errorf("%v: got %x and the size %d, want %x", shape, got, Size(shape), want)
		}
	}
}
