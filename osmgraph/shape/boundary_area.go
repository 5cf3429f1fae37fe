package shape

import (
	"fmt"
	"regexp"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"outskirts/geo"
	"outskirts/osmgraph"
)

// The files boundary*.go find the areas that bound a region or a source's coverage.

// An Area is a boundary or a coverage.
type Area struct {
	Name string
	// Origin says in messages where the area came from, such as "relation 1245078" or a file's name.
	Origin string
	Shape  orb.MultiPolygon
}

// relationOrigin matches the Origin of an area that is made from a relation of the map, but no file's name.
var relationOrigin = regexp.MustCompile(`^relation -?\d+(,|$)`)

// Box returns the area between two meridians and two parallels. It spans 180° when west > east.
func Box(west, south, east, north float64) *Area {
	area := &Area{Origin: fmt.Sprintf("the box %g, %g, %g, %g", west, south, east, north)}
	add := func(w, e float64) {
		m := (w + e) / 2 // halves keep each side from going the short way round the globe
		area.Shape = append(area.Shape, orb.Polygon{{{w, south}, {m, south}, {e, south}, {e, north}, {m, north}, {w, north}, {w, south}}})
	}
	if west > east {
		add(west, 180)
		west = -180
	}
	add(west, east)
	return area
}

// Swapped returns a copy of a shape with longitude and latitude exchanged. It returns false if that would give a
// latitude beyond 90°.
func Swapped(shape orb.Geometry) (orb.Geometry, bool) {
	if box := shape.Bound(); box.Min[0] < -90 || box.Max[0] > 90 {
		return nil, false
	}
	return project.Geometry(orb.Clone(shape), func(p orb.Point) orb.Point { return orb.Point{p[1], p[0]} }), true
}

// FitsSwapped reports whether an area holds road once longitude and latitude are exchanged.
func FitsSwapped(roads *osmgraph.Blocks, area *Area) bool {
	other, _ := Swapped(area.Shape)
	shape, ok := other.(orb.MultiPolygon)
	return ok && !relationOrigin.MatchString(area.Origin) && roads.Holds(geo.NewArea(shape), 0)
}
