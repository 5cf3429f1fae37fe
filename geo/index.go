package geo

import (
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo/internal/boxtree"
	"outskirts/geo/internal/space"
	"outskirts/geo/internal/wgs84"
	"outskirts/internal/parallel"
)

// Index finds shapes by their distance from a point, line or area.
// Any number of goroutines may use it.
type Index struct {
	paths    []path
	leaves   []leaf
	boxes    []boxtree.Box // of the leaves
	marks    []mark
	tree     boxtree.Tree
	polygons bool         // some shape has an interior
	area     func() *Area // the union of the shapes, built on first use
	wideArea func() *Area // the same of only the wide polygons; see interiorsBeyond
}

// leaf is a run of an indexed path.
type leaf struct {
	run
	path   int32
	mark   uint32  // where its marks start in Index.marks
	offset float64 // of the start of its first segment; 0 on a ring
}

// NewIndex indexes shapes of any type under their positions in the list. It skips nil shapes, and
// points, lines and rings with a coordinate that is not on Earth. The index keeps the shapes'
// points, which must not change afterwards.
func NewIndex(shapes []orb.Geometry) *Index {
	x := &Index{paths: make([]path, 0, len(shapes))}
	for i, g := range shapes {
		x.paths = appendPaths(x.paths, g, int32(i))
	}
	x.area = sync.OnceValue(func() *Area {
		a := areaOf(x.paths)
		return &a
	})
	x.wideArea = sync.OnceValue(func() *Area {
		a := areaOf(widePolygons(x.paths))
		return &a
	})
	// The runs are counted, then ordered, then written straight to their places.
	first := make([]tally, len(x.paths)+1) // what comes before each path
	parallel.Spread(len(x.paths), func(from, to int) {
		for i := from; i < to; i++ {
			for r := range x.paths[i].runs {
				first[i+1].add(tally{1, uint32(r.chords) + 1})
			}
		}
	})
	for i := range x.paths {
		first[i+1].add(first[i])
		x.polygons = x.polygons || x.paths[i].role != open
	}
	ranks := x.rankRuns(first)
	x.leaves, x.boxes = make([]leaf, len(ranks)), make([]boxtree.Box, len(ranks))
	x.marks = make([]mark, first[len(x.paths)].marks)
	parallel.Spread(len(x.paths), func(from, to int) {
		for i := from; i < to; i++ {
			x.addLeaves(i, ranks[first[i].runs:], first[i].marks)
		}
	})
	x.tree = boxtree.New(x.boxes)
	return x
}

// tally counts runs and their marks.
type tally struct{ runs, marks uint32 }

func (t *tally) add(u tally) { t.runs, t.marks = t.runs+u.runs, t.marks+u.marks }

// rankRuns returns each run's place among the leaves, by a corner near its middle.
func (x *Index) rankRuns(first []tally) []int32 {
	curve := boxtree.NewCurve(int(first[len(x.paths)].runs))
	parallel.Spread(len(x.paths), func(from, to int) {
		number := int(first[from].runs)
		for i := from; i < to; i++ {
			p := &x.paths[i]
			for r := range p.runs {
				middle := r.spot(int(r.chords/2), 0)
				q := p.points[middle.segment]
				if middle.t != 0 {
					q = p.at(middle)
				}
				curve.Place(number, q[0], q[1])
				number++
			}
		}
	})
	return curve.Ranks()
}

// addLeaves writes the leaves of path i at the given ranks, and their marks from the given one on.
func (x *Index) addLeaves(i int, ranks []int32, mark uint32) {
	p := &x.paths[i]
	var offset float64
	var measured int32
	var room corners
	for r := range p.runs {
		for ; p.role == open && measured < r.segment; measured++ {
			offset += distance(&p.points[measured], &p.points[measured+1])
		}
		ends := room.of(p, r)
		box := spaceBox(ends...)
		setMarks(x.marks[mark:], ends, &box)
		x.leaves[ranks[0]], x.boxes[ranks[0]] = leaf{r, int32(i), mark, offset}, box
		ranks, mark = ranks[1:], mark+uint32(len(ends))
	}
}

// needsArea reports whether a search of the chords could miss something within radius. It misses the
// inside of a polygon, and at a tiny radius it may miss a contact, since chords stray from their segments
// by up to sag.
func (x *Index) needsArea(radius float64) bool { return x.polygons || radius < 4*sag }

// narrow is a distance in metres. A polygon is narrow if all of it lies this close to its outline.
const narrow = 50

// interiorsBeyond returns an area in which to look for a point that may be inside a shape, but is known to
// be farther than distance from every outline. For a large distance it leaves out the narrow polygons,
// which have no such point. Most polygons are buildings, and narrow.
func (x *Index) interiorsBeyond(distance float64) *Area {
	if distance > narrow {
		return x.wideArea()
	}
	return x.area()
}

// widePolygons returns the rings of the polygons that are not narrow.
func widePolygons(paths []path) (wide []path) {
	const height = 2 * narrow / (wgs84.MaxRadius * wgs84.Radian) * 0.99 // degrees of latitude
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

// Near visits every shape within radius of p, some perhaps more than once.
// A polygon includes its interior.
func (x *Index) Near(p orb.Point, radius float64, visit func(shape int)) {
	x.near(p, radius, func(shape int) bool {
		visit(shape)
		return true
	})
}

// Any reports whether some shape is within radius of p. A polygon includes its interior.
func (x *Index) Any(p orb.Point, radius float64) bool {
	found := false
	x.near(p, radius, func(int) bool {
		found = true
		return false
	})
	return found
}

// near cuts the search short once visit returns false.
func (x *Index) near(p orb.Point, radius float64, visit func(shape int) bool) {
	if !(radius >= 0) || !onEarth(p) {
		return
	}
	centre, chord := position(p), wgs84.Chord(radius)
	probe := boxtree.Probe{Box: spaceBox(centre)}
	probe.SetRange(chord * boxUnits)
	more := true
	var room corners
	x.tree.Search(&probe, func(i int) {
		if x.leafWithin(i, centre, chord, &room) {
			if more = visit(int(x.paths[x.leaves[i].path].shape)); !more {
				probe.Stop()
			}
		}
	})
	if more && x.needsArea(radius) {
		x.interiorsBeyond(radius).shapesContaining(p, func(shape int) { visit(shape) })
	}
}

// leafWithin reports whether a chord of leaf i comes within a distance of p.
func (x *Index) leafWithin(i int, p space.Vec, distance float64, room *corners) bool {
	rough, blur := x.sketch(i, room)
	for k := range len(rough) - 1 {
		if !passesWithin(p, rough[k], rough[k+1], distance+blur) {
			continue
		}
		if passesWithin(p, rough[k], rough[k+1], distance-blur) {
			return true
		}
		if a, b := x.chordOf(&x.leaves[i], k); passesWithin(p, a, b, distance) {
			return true
		}
	}
	return false
}

// Touch is a point or a stretch of an indexed line.
type Touch struct {
	Shape int
	Interval
}

// Touches returns where the indexed LineStrings meet g or lie inside it, shared nodes included,
// sorted by shape and offset.
func (x *Index) Touches(g orb.Geometry) []Touch {
	paths := appendPaths(make([]path, 0, 4), g, 0)
	lines := make([]int32, 0, 32)
	for i := range paths {
		extent, _ := paths[i].extent()
		box := flatBox(extent)
		window := windowOf(&box)
		x.tree.Meeting(patchBox(extent), func(i int) {
			if f := &x.leaves[i]; x.paths[f.path].role == open && x.mayMeet(f, &window) {
				lines = append(lines, f.path)
			}
		})
	}
	if len(lines) == 0 {
		return nil
	}
	slices.Sort(lines)
	area := areaOf(paths)
	var touches []Touch
	for _, i := range slices.Compact(lines) {
		for _, v := range area.Inside(x.paths[i].points) {
			touches = append(touches, Touch{int(x.paths[i].shape), v})
		}
	}
	return touches
}

// mayMeet reports whether one of f's segments may meet w.
func (x *Index) mayMeet(f *leaf, w *window) bool {
	end := f.spot(int(f.chords)-1, 0).segment + 1
	return w.next(x.paths[f.path].points, int(f.segment), end) < end
}
