package shape

import (
	"container/heap"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"
)

const (
	// gapCells is the most cells between two loose ends. A wider gap is searched on a coarser level,
	// so the work for one gap has a fixed limit.
	gapCells = 64
	// chordBonus favours a straight line: it is taken if it costs at most this many times as much as the
	// best route.
	chordBonus = 1.15
)

// Between returns the corners of the guessed line from a to b, without a and b themselves.
// A straight line has none.
func (m *detourMap) Between(a, b orb.Point) []orb.Point {
	gap := planar.Distance(a, b)
	i := slices.IndexFunc(m.levels, func(l level) bool { return gap <= gapCells*l.cellSize })
	if i < 0 { // all of the data is a speck beside this gap
		return nil
	}
	l := &m.levels[i]
	from, to := m.cellOf(l, &a), m.cellOf(l, &b)
	var sum, count float64
	for c := range cellsAlong(from, to) {
		sum, count = sum+l.cost(c), count+1
	}
	if count <= 3 || sum == count*costOutside {
		return nil
	}
	cells, cost := l.cheapest(from, to)
	if sum/count*distance(from, to) <= chordBonus*cost {
		return nil
	}
	line := orb.LineString{a}
	for _, c := range cells {
		line = append(line, m.middleOf(l, c))
	}
	line = simplify.DouglasPeucker(l.cellSize / 4).LineString(append(line, b))
	return line[1 : len(line)-1]
}

func distance(a, b cell) float64 {
	return math.Sqrt(float64((a.x-b.x)*(a.x-b.x) + (a.y-b.y)*(a.y-b.y)))
}

var steps = [...]cell{{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}}

// cheapest returns the cheapest route between two cells, without those two, and its cost. It is an A* search that stays
// inside the box around the two cells, widened by about twice their distance.
func (l *level) cheapest(from, to cell) ([]cell, float64) {
	margin := 2*int(distance(from, to)) + 2
	low := cell{min(from.x, to.x) - margin, min(from.y, to.y) - margin}
	high := cell{max(from.x, to.x) + margin, max(from.y, to.y) + margin}
	index := func(c cell) int { return (c.y-low.y)*(high.x-low.x+1) + c.x - low.x }
	type state struct {
		cost          float32
		step          uint8 // the one that led here
		reached, done bool
	}
	states := make([]state, index(high)+1)
	for open := (&queue{{at: from}}); !states[index(to)].done; {
		c := heap.Pop(open).(entry).at
		here := &states[index(c)]
		if here.done {
			continue
		}
		here.done = true
		for k, step := range steps {
			next := cell{c.x + step.x, c.y + step.y}
			if next.x < low.x || next.y < low.y || next.x > high.x || next.y > high.y {
				continue
			}
			// A diagonal step pays for the cells that it grazes.
			dearest := max(l.cost(next), l.cost(cell{c.x, next.y}), l.cost(cell{next.x, c.y}))
			cost := here.cost + float32(distance(c, next)*dearest)
			if s := &states[index(next)]; !s.done && (!s.reached || cost < s.cost) {
				*s = state{cost: cost, step: uint8(k), reached: true}
				heap.Push(open, entry{next, float64(cost) + costOutside*distance(next, to)})
			}
		}
	}
	var cells []cell
	for c := to; c != from; {
		step := steps[states[index(c)].step]
		if c = (cell{c.x - step.x, c.y - step.y}); c != from {
			cells = append(cells, c)
		}
	}
	slices.Reverse(cells)
	return cells, float64(states[index(to)].cost)
}

// An entry is a cell with the least cost that a whole route through it can have.
type entry struct {
	at       cell
	estimate float64
}

// A queue is a heap of entries, the cheapest first.
type queue []entry

func (q *queue) Len() int           { return len(*q) }
func (q *queue) Less(i, j int) bool { return (*q)[i].estimate < (*q)[j].estimate }
func (q *queue) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *queue) Push(e any)         { *q = append(*q, e.(entry)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
