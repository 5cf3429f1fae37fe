package plane

import "outskirts/internal/flat"

// A lineSet is a drawing that has been cleaned of the degenerate cases which nudging its spots cannot
// resolve; see geometry.
//
// Repeated points of a line are dropped. A loop left without bends is not drawn, and a loop left
// with one gets it twice, which opens it into a triangle. Straight edges between the same two
// vertices form a bundle, of which only the first is drawn.
//
// Spots are numbered vertices first, then kept bends. Kept bend j of edge e lies between the
// segments numbered j+e and j+e+1.
type lineSet struct {
	*Drawing
	kept      []keptBend
	keptStart []int32 // for each edge, its first kept bend
	// bundles maps a drawn edge to the others of its bundle, which lie ever further to its left.
	bundles    map[int32][]int32
	emptyLoops []int32
	// darts[dartStart[v]:dartStart[v+1]] are the drawn darts that leave vertex v.
	darts, dartStart []int32
}

type keptBend struct {
	edge  int32
	index int32 // in Drawing.Bends
}

// A segmentID names one straight part of a drawn edge.
type segmentID struct{ edge, number int32 }

func newLineSet(d *Drawing) *lineSet {
	l := &lineSet{
		Drawing:   d,
		kept:      make([]keptBend, 0, len(d.Bends)),
		keptStart: make([]int32, len(d.Ends)+1),
		bundles:   map[int32][]int32{},
	}
	for e := range int32(len(d.Ends)) {
		l.keepBends(e)
		l.keptStart[e+1] = int32(len(l.kept))
	}
	l.darts, l.dartStart = flat.Group(len(l.Vertices), func(g *flat.Groups[int32]) {
		for dart := range int32(2 * len(l.Ends)) {
			g.Add(l.tail(dart), dart)
		}
	})
	l.dropUndrawn()
	return l
}

func (l *lineSet) keepBends(e int32) {
	ends := l.Ends[e]
	from, to := l.bendRange(e)
	for to > from && l.Bends[to-1] == l.Vertices[ends[1]] {
		to--
	}
	previous := l.Vertices[ends[0]]
	for b := from; b < to; b++ {
		if l.Bends[b] != previous {
			l.kept = append(l.kept, keptBend{e, b})
			previous = l.Bends[b]
		}
	}
	if first := l.keptStart[e]; ends[0] == ends[1] && len(l.kept) == int(first)+1 {
		l.kept = append(l.kept, l.kept[first])
	}
}

func (l *lineSet) tail(dart int32) int32 { return l.Ends[dart>>1][dart&1] }

// dropUndrawn moves empty loops and the later edges of bundles out of the dart lists.
func (l *lineSet) dropUndrawn() {
	// straight[w] holds the most recent vertex that has a straight edge to w, and the first such edge of that vertex.
	straight := make([]struct{ tailPlusOne, edge int32 }, len(l.Vertices))
	drawn := l.darts[:0]
	for v := range int32(len(l.Vertices)) {
		all := l.darts[l.dartStart[v]:l.dartStart[v+1]]
		l.dartStart[v] = int32(len(drawn))
		for _, dart := range all {
			e, w := dart>>1, l.tail(dart^1)
			switch first := &straight[w]; {
			case l.keptStart[e] < l.keptStart[e+1]:
				drawn = append(drawn, dart)
			case v == w:
				if dart&1 == 0 {
					l.emptyLoops = append(l.emptyLoops, e)
				}
			case first.tailPlusOne != v+1:
				first.tailPlusOne, first.edge = v+1, e
				drawn = append(drawn, dart)
			case v < w:
				l.bundles[first.edge] = append(l.bundles[first.edge], e)
			}
		}
	}
	l.dartStart[len(l.Vertices)] = int32(len(drawn))
	l.darts = drawn
}

// bundleSize returns the number of edges that drawn edge e stands for.
func (l *lineSet) bundleSize(e int32) int { return 1 + len(l.bundles[e]) }

// member returns the i-th edge from the right in the bundle of drawn edge e, and whether it runs
// against e.
func (l *lineSet) member(e int32, i int) (edge int32, reversed bool) {
	if i == 0 {
		return e, false
	}
	edge = l.bundles[e][i-1]
	return edge, l.Ends[edge][0] != l.Ends[e][0]
}

func (l *lineSet) spots() int { return len(l.Vertices) + len(l.kept) }

func (l *lineSet) vertex(v int32) spot { return spot{l.Vertices[v], v} }

func (l *lineSet) bend(j int32) spot {
	return spot{l.Bends[l.kept[j].index], int32(len(l.Vertices)) + j}
}

func (l *lineSet) spot(id int32) spot {
	if j := id - int32(len(l.Vertices)); j >= 0 {
		return l.bend(j)
	}
	return l.vertex(id)
}

// start returns the end of a segment that comes first on its edge.
func (l *lineSet) start(s segmentID) spot {
	if j := s.number - s.edge; j > l.keptStart[s.edge] {
		return l.bend(j - 1)
	}
	return l.vertex(l.Ends[s.edge][0])
}

// end returns the end of a segment that comes second on its edge.
func (l *lineSet) end(s segmentID) spot {
	if j := s.number - s.edge; j < l.keptStart[s.edge+1] {
		return l.bend(j)
	}
	return l.vertex(l.Ends[s.edge][1])
}

// segmentAt returns the segment with which a dart leaves its vertex.
func (l *lineSet) segmentAt(dart int32) segmentID {
	e := dart >> 1
	return segmentID{e, l.keptStart[e+dart&1] + e}
}

// position turns a fraction of a segment into a position on the edge's line as the caller drew it.
func (l *lineSet) position(s segmentID, fraction float64) float64 {
	from, to := l.bendRange(s.edge)
	next := from // the bend that ends the segment, or to for the edge's second vertex
	if j := s.number - s.edge; j > l.keptStart[s.edge] {
		next = l.kept[j-1].index + 1
	}
	start := l.start(s).Point
	if start == l.end(s).Point {
		return float64(next - from)
	}
	for next < to && l.Bends[next] == start {
		next++
	}
	return float64(next-from) + fraction
}
