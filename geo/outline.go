package geo

import "github.com/paulmach/orb"

const (
	leafSegments = 8  // consecutive segments under one leaf of an outline's tree
	scanSegments = 32 // an outline of no more segments has no tree
)

// outline is a path prepared for questions in longitude and latitude.
type outline struct {
	path
	tree  *boxTree
	north bool // the ring encloses the north pole
}

// prepare readies o for queries, and returns the box around it and what it encloses.
func (o *outline) prepare() cuboid {
	if n := o.segments(); n > scanSegments {
		leaves := make([]cuboid, (n+leafSegments-1)/leafSegments)
		for i := range leaves {
			leaves[i] = lineBox(o.points[i*leafSegments : min((i+1)*leafSegments, n)+1])
		}
		tree := newBoxTree(leaves)
		o.tree = &tree
	}
	extent, pole := o.extent()
	o.north = pole > 0
	return flatBox(extent)
}

// near visits the segments that meet box, and some others, once each.
func (o *outline) near(box *cuboid, visit func(segment)) {
	w := windowOf(box)
	scan := func(from, to int) {
		for i := w.next(o.points, from, to); i < to; i = w.next(o.points, i+1, to) {
			visit(o.segment(i))
		}
	}
	if o.tree == nil {
		scan(0, o.segments())
		return
	}
	o.tree.Meeting(*box, func(leaf int) { scan(leaf*leafSegments, min((leaf+1)*leafSegments, o.segments())) })
}

// place reports whether p lies on o and, if not, whether o encloses it.
func (o *outline) place(p orb.Point) (on, enclosed bool) {
	if p[0] == 180 {
		p[0] = -180
	}
	point, ray := segment{a: p, b: p}, flatBox(orb.Bound{Min: p, Max: orb.Point{p[0], 90}})
	enclosed = o.north
	o.near(&ray, func(s segment) {
		if from, to := point.meet(s); from <= to {
			on = true
		}
		if s.passesNorthOf(p) {
			enclosed = !enclosed
		}
	})
	return on, enclosed && o.role != open
}
