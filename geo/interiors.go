package geo

import (
	"slices"
	"sync"

	"github.com/paulmach/orb"
)

// narrow is a distance in metres. A polygon is narrow if all of it lies this close to its outline.
const narrow = 50

// interiors are unions of an index's shapes. Each is built on its first use.
type interiors struct {
	all, unpacked, wide func() *Area
}

func newInteriors(x *Index) interiors {
	lazy := func(paths func() []path) func() *Area {
		return sync.OnceValue(func() *Area { return new(areaOf(paths())) })
	}
	in := interiors{unpacked: lazy(func() []path { return x.paths }), wide: lazy(func() []path { return widePolygons(x.paths) })}
	if in.all = in.unpacked; len(x.list.pages) > 0 {
		in.all = lazy(func() []path {
			paths := slices.Clip(x.paths)
			for i := range x.list.Len() {
				if x.list.isPacked(i) {
					paths = append(paths, x.list.path(i, nil))
				}
			}
			return paths
		})
	}
	return in
}

// needsArea reports whether a search of the chords could miss something within radius. It misses the
// inside of a polygon, and at a tiny radius it may miss a contact, since chords stray from their segments
// by up to sag.
func (x *Index) needsArea(radius float64) bool { return x.polygons || radius < 4*sag }

// shapesContaining visits the shapes that contain a point, some perhaps more than once. It may leave out those whose
// outline is within distance of the point. So for a large distance it skips the narrow polygons. That saves much work,
// because most polygons are buildings, which are narrow.
func (x *Index) shapesContaining(p orb.Point, distance float64, visit func(shape int)) {
	if x.othersContaining(p, distance, visit); distance > narrow || len(x.list.pages) == 0 || !onEarth(p) {
		return
	}
	x.tree.Meeting(spaceBox(position(wrapPoint(p))), func(i int) {
		if x.packedContains(i, p) {
			visit(int(x.shapeOf(&x.leaves[i])))
		}
	})
}

// othersContaining is shapesContaining for the shapes that are not packed.
func (x *Index) othersContaining(p orb.Point, distance float64, visit func(shape int)) {
	if distance > narrow {
		x.wide().shapesContaining(p, visit)
	} else {
		x.unpacked().shapesContaining(p, visit)
	}
}

// packedContains reports whether leaf i is the first of a packed shape that contains a point. The box of that leaf
// then holds the point.
func (x *Index) packedContains(i int, p orb.Point) bool {
	f := &x.leaves[i]
	if f.path >= 0 || f.segment > 0 {
		return false
	}
	var room packedRoom
	o := outline{path: x.pathOf(f, &room)}
	on, enclosed := o.place(wrapPoint(p))
	return on || enclosed
}

// contains reports whether shapesContaining finds a shape.
func (x *Index) contains(p orb.Point, distance float64) (found bool) {
	x.shapesContaining(p, distance, func(int) { found = true })
	return found
}

// widePolygons returns the rings of the polygons that are not narrow.
func widePolygons(paths []path) (wide []path) {
	const height = 2 * narrow / (maxRadius * radian) * 0.99 // degrees of latitude
	keep := false
	for i := range paths {
		p := &paths[i]
		if p.role == shell {
			extent, _ := p.extent()
			keep = extent.Max[1]-extent.Min[1] > height
		}
		if keep && p.role != open {
			wide = append(wide, *p)
		}
	}
	return wide
}
