package geo

import (
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/work"
)

// Area is a closed part of the Earth's surface, prepared for many queries.
// Any number of goroutines may use it.
type Area struct {
	outlines []outline
	tree     boxTree // leaf i is outline i
}

// NewArea prepares the union of mp's polygons. Rings may wind either way, cross 180° and be left unclosed. A polygon is
// its shell minus the inside of each hole, even if a hole juts out of the shell or overlaps another. The area keeps
// mp's points, which must not change afterwards.
func NewArea(mp orb.MultiPolygon) *Area {
	a := areaOf(appendPaths(nil, mp, 0))
	return &a
}

// fewOutlines is the number of outlines up to which their order does not matter to a search.
const fewOutlines = 4

// areaOf prepares the union of polygons, lines and points.
func areaOf(paths []path) Area {
	outlines, leaves := make([]outline, len(paths)), make([]cuboid, len(paths))
	if len(paths) <= fewOutlines {
		for i := range paths {
			outlines[i].path = paths[i]
			leaves[i] = outlines[i].prepare()
		}
		return Area{outlines, newBoxTree(leaves)}
	}
	curve := newFillingCurve(len(paths))
	for i := range paths {
		curve.Place(i, paths[i].points[0][0], paths[i].points[0][1])
	}
	for i, rank := range curve.Ranks() {
		outlines[rank].path = paths[i]
	}
	work.Spread(len(paths), func(from, to int) {
		for i := from; i < to; i++ {
			leaves[i] = outlines[i].prepare()
		}
	})
	return Area{outlines, newBoxTree(leaves)}
}

// Contains reports whether p lies in the area or on its border.
func (a *Area) Contains(p orb.Point) bool {
	found := false
	a.shapesContaining(p, func(int) { found = true })
	return found
}

// shapesContaining visits the shapes that contain p, some perhaps more than once.
func (a *Area) shapesContaining(p orb.Point, visit func(shape int)) {
	if !onEarth(p) {
		return
	}
	p = wrapPoint(p)
	shells, holed := make([]*outline, 0, 8), make([]int32, 0, 8)
	a.tree.Meeting(flatBox(p.Bound()), func(i int) {
		o := &a.outlines[i]
		switch on, enclosed := o.place(p); {
		case o.role == open && on:
			visit(int(o.shape))
		case o.role == shell && (on || enclosed):
			shells = append(shells, o)
		case o.role == hole && enclosed && !on:
			holed = append(holed, o.polygon)
		}
	})
	for _, o := range shells {
		if !slices.Contains(holed, o.polygon) {
			visit(int(o.shape))
		}
	}
}

// Inside returns the parts of l that lie in the area or on its border. A line along the border
// between two areas is inside both, and a mere touch gives a single point.
func (a *Area) Inside(l orb.LineString) []Interval {
	if len(l) == 0 {
		return nil
	}
	contacts := a.contacts(l)
	if len(contacts) == 0 {
		if a.Contains(l[0]) {
			return []Interval{{0, Length(l)}}
		}
		return nil
	}
	r := measure(l, make([]float64, 0, shortLine))
	cuts := append(make([]float64, 0, shortLine), 0, r.length())
	for _, c := range contacts {
		cuts = append(cuts, r.offset(c.segment, c.from), r.offset(c.segment, c.to))
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	// Between two cuts the line is wholly inside, outside or on the border, so one point decides. The cuts
	// themselves are tested too, because a part of a ring that lies in a hole is not border.
	var inside []Interval
	for i, cut := range cuts {
		switch {
		case i+1 < len(cuts) && a.Contains(r.at((cut+cuts[i+1])/2)):
			inside = extend(inside, Interval{cut, cuts[i+1]})
		case len(inside) > 0 && inside[len(inside)-1].To == cut:
		case a.Contains(r.at(cut)):
			inside = append(inside, Interval{cut, cut})
		}
	}
	return inside
}

// contact gives the fractions of a line's segment between which it lies on a ring or line.
type contact struct {
	segment  int
	from, to float64
}

func (a *Area) contacts(l orb.LineString) []contact {
	var found []contact
	for first := 0; first < len(l)-1; first += leafSegments {
		// One search serves several segments, since most lines are far from any border.
		part := l[first:min(first+leafSegments+1, len(l))]
		box := lineBox(part)
		a.tree.Meeting(box, func(i int) {
			a.outlines[i].near(&box, func(border segment) {
				for k := range len(part) - 1 {
					if apart(part[k][1], part[k+1][1], border.a[1], border.b[1]) {
						continue
					}
					if from, to := newSegment(wrapPoint(part[k]), wrapPoint(part[k+1])).meet(border); from <= to {
						found = append(found, contact{first + k, from, to})
					}
				}
			})
		})
	}
	return found
}

// Bounds returns boxes within [-180, 180] that together hold the area: one for each polygon, or
// two if it crosses 180°. They may overlap.
func (a *Area) Bounds() []orb.Bound {
	var boxes []orb.Bound
	for i := range a.outlines {
		if a.outlines[i].role == hole {
			continue
		}
		b, _ := a.outlines[i].extent()
		add := func(west, east float64) {
			boxes = append(boxes, orb.Bound{Min: orb.Point{west, b.Min[1]}, Max: orb.Point{east, b.Max[1]}})
		}
		switch west, east := b.Min[0], b.Max[0]; {
		case east-west >= 360:
			add(-180, 180)
		case west < -180:
			add(west+360-meetTolerance, 180)
			add(-180, east)
		case east > 180:
			add(west, 180)
			add(-180, east-360+meetTolerance)
		default:
			add(west, east)
		}
	}
	return boxes
}

// Size returns the area in square metres. Ground under several polygons counts once for each.
func (a *Area) Size() float64 {
	var sum float64
	for i := range a.outlines {
		if o := &a.outlines[i]; o.role == hole {
			sum -= o.area()
		} else {
			sum += o.area()
		}
	}
	return max(sum, 0)
}
