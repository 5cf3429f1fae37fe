package geom

import (
	"reflect"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

var (
	shell  = orb.Ring{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}}
	hole   = orb.Ring{{1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}}
	line   = orb.LineString{{5, -5}, {-6, 6}}
	nested = orb.Collection{orb.MultiPoint{{7, 8}}, orb.Collection{orb.MultiLineString{line, {}}, hole}, orb.MultiPolygon{{shell, hole}}}
)

func TestPartsOfANestedShape(t *testing.T) {
	parts := []orb.Geometry{orb.Point{7, 8}, line, orb.LineString{}, orb.Polygon{hole}, orb.Polygon{shell, hole}}
	if got := slices.Collect(Parts(nested)); !reflect.DeepEqual(got, parts) {
		t.Errorf("got the parts %v, want %v", got, parts)
	}
	if got, want := Polygons(nested), (orb.MultiPolygon{{hole}, {shell, hole}}); !got.Equal(want) {
		t.Errorf("got the polygons %v, want %v", got, want)
	}
	lines := orb.MultiLineString{{{7, 8}}, line, orb.LineString(hole), orb.LineString(shell), orb.LineString(hole)}
	for count := 1; count <= len(lines); count++ { // a loop may stop after any line
		var got orb.MultiLineString
		for l := range Lines(nested) {
			if got = append(got, l); len(got) == count {
				break
			}
		}
		if !got.Equal(lines[:count]) {
			t.Errorf("got the lines %v, want %v", got, lines[:count])
		}
	}
}

func TestWoundTurnsACopy(t *testing.T) {
	backward := orb.Polygon{hole.Clone(), shell.Clone()}
	for _, polygon := range []orb.Polygon{{shell, hole}, backward} {
		if Wound(polygon, 0).Orientation() != orb.CCW || Wound(polygon, 1).Orientation() != orb.CW {
			t.Errorf("%v is wound the wrong way", polygon)
		}
	}
	if !backward.Equal(orb.Polygon{hole, shell}) {
		t.Error("the polygon itself was changed")
	}
}

func TestBoxesAgainstTheLibrary(t *testing.T) {
	for _, shape := range []orb.Geometry{line, orb.LineString{}, orb.Polygon{shell, hole}, orb.Polygon{}, nested} {
		if got := Bound(shape); got != shape.Bound() {
			t.Errorf("%v: got %v, want %v", shape, got, shape.Bound())
		}
	}
	if got, want := Union(Union(Box(nil), Box(hole)), Box(line)), hole.Bound().Union(line.Bound()); got != want || !Box(nil).IsEmpty() {
		t.Errorf("got the union %v, want %v", got, want)
	}
}

func TestAShapeAcross180(t *testing.T) {
	across := orb.Ring{{179, 0}, {-177, 0}, {-177, 2}, {179, 2}, {179, 0}}
	if !Crosses180(across) || !Crosses180(orb.LineString{{179, 0}, {181, 0}}) || Crosses180(orb.LineString{{0, 0}, {180, 0}}) {
		t.Error("a line across 180° is not told from one that ends there")
	}
	if box := LineBox(across); box.Min[0] != -180 || box.Max[0] != 180 {
		t.Errorf("the box %v leaves out part of the ring", box)
	}
	if got := Centroid(orb.Polygon{across}); !(planar.Distance(got, orb.Point{-179, 1}) < 1e-9) {
		t.Errorf("got the centroid %v, want -179, 1", got)
	}
}
