package shape

import (
	"bytes"
	"iter"
	"math"

	"github.com/paulmach/orb"
)

// The files detour*.go guess the course of an outline where an extract lacks it.
//
// What an extract lacks lies outside it, so a missing stretch crosses none of the extract's roads.
// The guess is a short line between the loose ends that keeps off the roads and buildings, and
// leaves their convex hull where that is not much longer. All positions are in a plane.

// The cost of passing one cell.
const (
	costOutside = 1
	costInHull  = 3
	costTaken   = 60
)

// finestSide is the most cells along a side of a map.
const finestSide = 2048

// A detourMap tells where an extract has data. Any number of goroutines may use it.
type detourMap struct {
	origin orb.Point
	levels []level // each has cells twice as wide as the one before
}

// A level holds the cost of each cell, row by row.
type level struct {
	cellSize      float64
	width, height int
	costs         []uint8
}

type cell struct{ x, y int }

// newDetourMap returns a map of the ground inside a bound, on which the cells that some lines pass through are taken. A
// line may be a single point.
func newDetourMap(bound orb.Bound, lines iter.Seq[[]orb.Point]) *detourMap {
	const smallestCell = 1e-5 // about a metre, if the plane is in degrees
	span := orb.Point{bound.Max[0] - bound.Min[0], bound.Max[1] - bound.Min[1]}
	size := max(span[0]/finestSide, span[1]/finestSide, smallestCell)
	m := &detourMap{origin: bound.Min}
	l := newLevel(size, int(span[0]/size)+1, int(span[1]/size)+1)
	for line := range lines {
		from := m.cellOf(&l, &line[0])
		l.take(from)
		for i := range line[1:] {
			if to := m.cellOf(&l, &line[i+1]); to != from {
				for c := range cellsAlong(from, to) {
					l.take(c)
				}
				from = to
			}
		}
	}
	l.fillHull()
	for m.levels = append(m.levels, l); l.width > 1 || l.height > 1; m.levels = append(m.levels, l) {
		l = l.coarser()
	}
	return m
}

func newLevel(cellSize float64, width, height int) level {
	return level{cellSize, width, height, make([]uint8, width*height)}
}

func (l *level) holds(c cell) bool { return c.x >= 0 && c.y >= 0 && c.x < l.width && c.y < l.height }

func (l *level) take(c cell) {
	if l.holds(c) {
		l.costs[c.y*l.width+c.x] = costTaken
	}
}

func (l *level) cost(c cell) float64 {
	if !l.holds(c) {
		return costOutside
	}
	return float64(max(l.costs[c.y*l.width+c.x], costOutside))
}

func (l *level) coarser() level {
	next := newLevel(2*l.cellSize, (l.width+1)/2, (l.height+1)/2)
	for y := range l.height {
		row := next.costs[y/2*next.width:]
		for x, cost := range l.costs[y*l.width : (y+1)*l.width] {
			row[x/2] = max(row[x/2], cost)
		}
	}
	return next
}

// fillHull raises the cost of the free cells in the convex hull of the taken ones.
func (l *level) fillHull() {
	var west, east []cell // the ends of each row; the eastern ones are mirrored
	for y := range l.height {
		row := l.costs[y*l.width : (y+1)*l.width]
		if first := bytes.IndexByte(row, costTaken); first >= 0 {
			west, east = append(west, cell{first, y}), append(east, cell{-bytes.LastIndexByte(row, costTaken), y})
		}
	}
	from, to := hullSide(west), hullSide(east)
	for i := range from {
		row := l.costs[(west[0].y+i)*l.width:]
		for x := from[i]; x <= -to[i]; x++ {
			row[x] = max(row[x], costInHull)
		}
	}
}

// hullSide returns the least x of the convex hull of some cells, for each row from the first
// cell's to the last one's. The cells' rows must rise.
func hullSide(cells []cell) []int {
	var hull []cell
	for _, c := range cells {
		for ; len(hull) > 1; hull = hull[:len(hull)-1] {
			if a, b := hull[len(hull)-2], hull[len(hull)-1]; (b.x-a.x)*(c.y-a.y) < (c.x-a.x)*(b.y-a.y) {
				break
			}
		}
		hull = append(hull, c)
	}
	var xs []int
	for i, b := range hull {
		if i > 0 {
			for a, y := hull[i-1], hull[i-1].y+1; y < b.y; y++ {
				xs = append(xs, a.x+(b.x-a.x)*(y-a.y)/(b.y-a.y))
			}
		}
		xs = append(xs, b.x)
	}
	return xs
}

func (m *detourMap) cellOf(l *level, p *orb.Point) cell {
	return cell{int(math.Floor((p[0] - m.origin[0]) / l.cellSize)), int(math.Floor((p[1] - m.origin[1]) / l.cellSize))}
}

func (m *detourMap) middleOf(l *level, c cell) orb.Point {
	return orb.Point{m.origin[0] + (float64(c.x)+0.5)*l.cellSize, m.origin[1] + (float64(c.y)+0.5)*l.cellSize}
}

// cellsAlong yields the cells of a straight line from a to b. Each shares a side with the one before.
func cellsAlong(a, b cell) iter.Seq[cell] {
	return func(yield func(cell) bool) {
		dx, dy := max(b.x-a.x, a.x-b.x), max(b.y-a.y, a.y-b.y)
		for c, i, j := a, 0, 0; yield(c) && c != b; {
			if (2*i+1)*dy < (2*j+1)*dx {
				c.x, i = c.x+(b.x-a.x)/dx, i+1
			} else {
				c.y, j = c.y+(b.y-a.y)/dy, j+1
			}
		}
	}
}
