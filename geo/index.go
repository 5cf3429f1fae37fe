package geo

import (
	"slices"
	"sync/atomic"

	"github.com/paulmach/orb"

	"outskirts/internal/work"
)

// Index finds shapes by their distance from a point, line or area.
// Any number of goroutines may use it.
type Index struct {
	// paths are those of the shapes that are not packed in list.
	paths  []path
	list   *List
	leaves []leaf
	boxes  []cuboid // of the leaves
	marks  []mark
	tree   boxTree
	// offsets holds, for each long line in paths, the offset of every offsetStride-th point.
	offsets  map[int32][]float64
	polygons bool // some shape has an interior
	interiors
}

// offsetStride is the most segments that must be measured to find an offset on an indexed line.
const offsetStride = 16

// leaf is a run of an indexed path, packed into as few bytes as possible.
type leaf struct {
	// path is a position in Index.paths, or the complement of the number of a packed shape.
	path    int32
	mark    uint32 // where its marks start in Index.marks; a packed shape has none
	segment int32
	// size packs two numbers. The high 17 bits hold the run's steps. If steps is 1, the low 15 bits hold the run's
	// chords. Otherwise they hold the number of earlier runs on the same segment.
	size uint32
}

func newLeaf(path int32, mark uint32, r run) leaf {
	if r.steps == 1 {
		return leaf{path, mark, r.segment, 1<<15 | uint32(r.chords)}
	}
	return leaf{path, mark, r.segment, uint32(r.steps)<<15 | uint32(r.step/runChords)}
}

func (f *leaf) run() run {
	steps, rest := int32(f.size>>15), int32(f.size&(1<<15-1))
	if steps == 1 {
		return run{f.segment, 0, 1, rest}
	}
	return run{f.segment, rest * runChords, steps, min(runChords, steps-rest*runChords)}
}

// NewIndex indexes shapes of any type under their positions in the list. It skips nil shapes, and
// points, lines and rings with a coordinate that is not on Earth. The index keeps the shapes'
// points, which must not change afterwards.
func NewIndex(shapes []orb.Geometry) *Index {
	paths := make([]path, 0, len(shapes))
	for i, g := range shapes {
		paths = appendPaths(paths, g, int32(i))
	}
	return newIndex(paths, &List{})
}

// newIndex indexes some paths, and the packed shapes of a list.
func newIndex(paths []path, list *List) *Index {
	x := &Index{paths: paths, list: list}
	x.interiors = newInteriors(x)
	// The runs are counted, then ordered, then written straight to their places.
	first := make([]tally, len(paths)+list.Len()+1) // the runs and marks of all earlier paths
	var polygons atomic.Bool
	x.eachPath(func(i int, id int32, p *path) {
		if p.role != open && !polygons.Load() {
			polygons.Store(true)
		}
		for r := range p.runs {
			if first[i+1].runs++; id >= 0 {
				first[i+1].marks += uint32(r.chords) + 1
			}
		}
	})
	for i := range len(first) - 1 {
		first[i+1].runs += first[i].runs
		first[i+1].marks += first[i].marks
	}
	ranks := x.rankRuns(first)
	x.leaves, x.boxes = make([]leaf, len(ranks)), make([]cuboid, len(ranks))
	x.marks = make([]mark, first[len(first)-1].marks)
	x.eachPath(func(i int, id int32, p *path) { x.addLeaves(id, p, ranks[first[i].runs:], first[i].marks) })
	x.tree, x.polygons, x.offsets = newBoxTree(x.boxes), polygons.Load(), measureLongLines(paths)
	return x
}

// tally counts runs and their marks.
type tally struct{ runs, marks uint32 }

// eachPath visits all paths, on all cores. The argument i counts through x.paths and then through the list,
// and id is what a leaf calls the path. The visitor must not keep p.
func (x *Index) eachPath(visit func(i int, id int32, p *path)) {
	work.Spread(len(x.paths), func(from, to int) {
		for i := from; i < to; i++ {
			visit(i, int32(i), &x.paths[i])
		}
	})
	work.Spread(x.list.Len(), func(from, to int) {
		var p path
		for shape := from; shape < to; shape++ {
			if x.list.isPacked(shape) {
				p = x.list.path(shape, p.points[:0])
				visit(len(x.paths)+shape, ^int32(shape), &p)
			}
		}
	})
}

// pathOf returns the path of a leaf. If the leaf's shape is packed, the path's points are stored in room.
func (x *Index) pathOf(f *leaf, room *packedRoom) path {
	if f.path < 0 {
		return x.list.path(int(^f.path), room[:0])
	}
	return x.paths[f.path]
}

// shapeOf returns the number of a leaf's shape.
func (x *Index) shapeOf(f *leaf) int32 {
	if f.path < 0 {
		return ^f.path
	}
	return x.paths[f.path].shape
}

// rankRuns returns each run's place among the leaves. It orders the runs along a Hilbert curve, each by a corner near
// its middle.
func (x *Index) rankRuns(first []tally) []int32 {
	curve := newFillingCurve(int(first[len(first)-1].runs))
	x.eachPath(func(i int, _ int32, p *path) {
		number := int(first[i].runs)
		for r := range p.runs {
			middle := r.spot(int(r.chords/2), 0)
			q := p.points[middle.segment]
			if middle.t != 0 {
				q = p.at(middle)
			}
			curve.Place(number, q[0], q[1])
			number++
		}
	})
	return curve.Ranks()
}

// addLeaves writes the leaves of a path at the given ranks, and writes their marks to x.marks from index mark on. The
// box of a packed shape's first leaf holds all of that shape.
func (x *Index) addLeaves(id int32, p *path, ranks []int32, mark uint32) {
	var room corners
	var rover rover // the margins of the boxes and the marks allow for its error
	first := ranks[0]
	for r := range p.runs {
		ends := room[:r.chords+1]
		for k := range ends {
			ends[k] = rover.Position(p.cornerDegrees(r, k))
		}
		box := spaceBox(ends...)
		x.leaves[ranks[0]], x.boxes[ranks[0]] = newLeaf(id, mark, r), box
		if id >= 0 {
			setMarks(x.marks[mark:], ends, &box)
			mark += uint32(len(ends))
		} else {
			x.boxes[first].Add(&box)
		}
		ranks = ranks[1:]
	}
}

// measureLongLines returns what Index.offsets holds.
func measureLongLines(paths []path) map[int32][]float64 {
	all := map[int32][]float64{}
	for i := range paths {
		if p := &paths[i]; p.role == open && p.segments() > offsetStride {
			offsets, sum := make([]float64, 0, p.segments()/offsetStride+1), 0.0
			for k := range p.segments() {
				if k%offsetStride == 0 {
					offsets = append(offsets, sum)
				}
				sum += distance(&p.points[k], &p.points[k+1])
			}
			all[int32(i)] = offsets
		}
	}
	return all
}

// offsetOf returns the offset of a spot on the line with this position in x.paths.
func (x *Index) offsetOf(id int32, at spot) (offset float64) {
	p, from := &x.paths[id], at.segment-at.segment%offsetStride
	if from > 0 {
		offset = x.offsets[id][from/offsetStride]
	}
	for i := from; i < at.segment; i++ {
		offset += distance(&p.points[i], &p.points[i+1])
	}
	last := p.segment(at.segment)
	return advance(offset, at.t, Distance(last.a, last.b))
}

// Near visits every shape within radius of p, some perhaps more than once.
// A polygon includes its interior.
func (x *Index) Near(p orb.Point, radius float64, visit func(shape int)) {
	if !(radius >= 0) || !onEarth(p) {
		return
	}
	centre, chord := position(p), chordOf(radius)
	probe := probeAround(centre, chord)
	var room corners
	x.tree.Reached(&probe, func(i int, held bool) {
		if held || radius <= narrow && x.packedContains(i, p) || x.leafWithin(i, centre, chord, &room) {
			visit(int(x.shapeOf(&x.leaves[i])))
		}
	})
	if x.needsArea(radius) {
		x.othersContaining(p, radius, visit)
	}
}

// Any reports whether some shape is within radius of p. A polygon includes its interior.
func (x *Index) Any(p orb.Point, radius float64) bool {
	return x.AnyOf(p, radius, func(int) bool { return true })
}

// AnyOf is like [Index.Any], but considers only the shapes for which counts returns true. It stops at the first one
// that it finds.
func (x *Index) AnyOf(p orb.Point, radius float64, counts func(shape int) bool) (found bool) {
	if !(radius >= 0) || !onEarth(p) {
		return false
	}
	centre, chord := position(p), chordOf(radius)
	probe := probeAround(centre, chord)
	var room corners
	x.tree.Search(&probe, func(i int) {
		if counts(int(x.shapeOf(&x.leaves[i]))) && (probe.Holds(&x.boxes[i]) || x.leafWithin(i, centre, chord, &room) || radius <= narrow && x.packedContains(i, p)) {
			found = true
			probe.Stop()
		}
	})
	if !found && x.needsArea(radius) {
		x.othersContaining(p, radius, func(shape int) { found = found || counts(shape) })
	}
	return found
}

// probeAround returns a probe for everything within a straight distance of a point.
func probeAround(p vec, chord float64) boxProbe {
	probe := boxProbe{Box: spaceBox(p)}
	probe.SetRange(chord * boxUnits)
	return probe
}

// leafWithin reports whether a chord of leaf i comes within a distance of p.
func (x *Index) leafWithin(i int, p vec, distance float64, room *corners) bool {
	rough, blur := x.sketch(i, room)
	for k := range len(rough) - 1 {
		if !passesWithin(p, rough[k], rough[k+1], distance+blur) {
			continue
		}
		if passesWithin(p, rough[k], rough[k+1], distance-blur) {
			return true
		}
		if a, b := x.chordEnds(&x.leaves[i], k, rough); passesWithin(p, a, b, distance) {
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
			if f := &x.leaves[i]; f.path < 0 || x.paths[f.path].role == open && x.mayMeet(f, &window) {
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
	for _, id := range slices.Compact(lines) {
		var p path
		if id >= 0 {
			p = x.paths[id]
		} else if p = x.list.path(int(^id), nil); p.role != open {
			continue
		}
		for _, v := range area.Inside(p.points) {
			touches = append(touches, Touch{int(p.shape), v})
		}
	}
	if lines[0] < 0 { // the packed points came first
		slices.SortStableFunc(touches, func(a, b Touch) int { return a.Shape - b.Shape })
	}
	return touches
}

// mayMeet reports whether one of f's segments may meet w.
func (x *Index) mayMeet(f *leaf, w *window) bool {
	r := f.run()
	end := r.spot(int(r.chords)-1, 0).segment + 1
	return w.next(x.paths[f.path].points, int(f.segment), end) < end
}
