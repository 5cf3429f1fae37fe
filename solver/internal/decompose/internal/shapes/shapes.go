// Package shapes makes plane multigraphs for the tests and benchmarks of the decomposition.
package shapes

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"outskirts/geo/plane"
)

// A sketch collects edges with the direction in which each dart leaves its vertex.
type sketch struct {
	tail  []int32
	angle []float64
}

// Directions, in eighths of a turn.
const (
	east = iota
	northEast
	north
	northWest
	halfTurn
)

// join adds an edge that leaves u in the given direction, below a half turn, and v in the opposite.
func (s *sketch) join(u, v int, direction float64) {
	s.tail = append(s.tail, int32(u), int32(v))
	s.angle = append(s.angle, direction, direction+halfTurn)
}

func (s *sketch) finish(vertices int) plane.Map {
	darts := make([]int32, len(s.tail))
	for d := range darts {
		darts[d] = int32(d)
	}
	slices.SortFunc(darts, func(a, b int32) int {
		return cmp.Or(cmp.Compare(s.tail[a], s.tail[b]), cmp.Compare(s.angle[a], s.angle[b]))
	})
	next := make([]int32, len(darts))
	first := 0
	for i, d := range darts {
		if i+1 < len(darts) && s.tail[darts[i+1]] == s.tail[d] {
			next[d] = darts[i+1]
		} else {
			next[d], first = darts[first], i+1
		}
	}
	return plane.Map{Vertices: vertices, Tail: s.tail, Next: next}
}

// lattice joins the points of a grid to their neighbors wherever keep agrees. It offers both
// diagonals of a cell, the second only if the first is refused.
func lattice(width, height int, wrap bool, keep func(x, y, direction int) bool) plane.Map {
	var s sketch
	for y := range height {
		for x := range width {
			here, right := y*width+x, y*width+(x+1)%width
			hasRight, hasUp := wrap || x+1 < width, y+1 < height
			if hasRight && keep(x, y, east) {
				s.join(here, right, east)
			}
			if hasUp && keep(x, y, north) {
				s.join(here, here+width, north)
			}
			switch {
			case !hasRight || !hasUp:
			case keep(x, y, northEast):
				s.join(here, right+width, northEast)
			case keep(x, y, northWest):
				s.join(right, here+width, northWest)
			}
		}
	}
	return s.finish(width * height)
}

func straight(direction int) bool { return direction == east || direction == north }

// Grid is a rectangle of square cells, and a path if the height is 1.
func Grid(width, height int) plane.Map {
	return lattice(width, height, false, func(_, _, direction int) bool { return straight(direction) })
}

// Cylinder is a grid whose rows are cycles.
func Cylinder(around, length int) plane.Map {
	return lattice(around, length, true, func(_, _, direction int) bool { return straight(direction) })
}

// Lanes is a cylinder with columns of long faces along its length. Shortest paths from one end stay in their columns
// and never meet, so no balanced cycle of a breadth-first tree is short.
func Lanes(lanes, length int) plane.Map {
	return lattice(4*lanes, length, true, func(x, y, direction int) bool {
		return direction == north || direction == east && (x%4 != 0 || y%3 == 0)
	})
}

// NestedTriangles is a triangulation whose diameter grows with its size.
func NestedTriangles(count int) plane.Map {
	return lattice(3, count, true, func(_, _, _ int) bool { return true })
}

// Triangulation is a square grid with a random diagonal in each cell.
func Triangulation(side int, rng *rand.Rand) plane.Map {
	return lattice(side, side, false, func(_, _, direction int) bool { return direction != northEast || rng.IntN(2) == 0 })
}

// Islands is a grid that has lost so many edges that it falls into small parts and lone vertices.
func Islands(side int, rng *rand.Rand) plane.Map {
	return lattice(side, side, false, func(_, _, direction int) bool { return straight(direction) && rng.Float64() < 0.4 })
}

// Roads has an average degree near 2.5: dense towns, and between them dead ends and large faces
// inside a mesh of through roads.
func Roads(side int, rng *rand.Rand) plane.Map {
	return lattice(side, side, false, func(x, y, direction int) bool {
		if direction == east && y%16 == 0 || direction == north && x%16 == 0 {
			return true
		}
		return straight(direction) && rng.Float64() < 0.6+0.25*math.Sin(float64(x)/23)*math.Sin(float64(y)/31)
	})
}

// Wheel is a cycle with a hub joined to each of its vertices.
func Wheel(spokes int) plane.Map {
	var s sketch
	for i := range spokes {
		s.join(i, (i+1)%spokes, east)
		s.join(i, spokes, north+float64(i)/float64(spokes))
	}
	return s.finish(spokes + 1)
}

// Tree joins each vertex but the first to the earlier one that parent names.
func Tree(vertices int, parent func(v int) int) plane.Map {
	var s sketch
	for v := 1; v < vertices; v++ {
		s.join(parent(v), v, float64(v)/float64(vertices))
	}
	return s.finish(vertices)
}

// Multigraph grows a connected graph from one edge. Each step picks one of the newest corners; window says how many it
// chooses from. There it adds a dead end or, with probability chords, an edge across the face. Loops and parallel edges
// are common, and a small window makes the graph deep.
func Multigraph(edges, window int, chords float64, rng *rand.Rand) plane.Map {
	m := plane.Map{Vertices: 2, Tail: []int32{0, 1}, Next: []int32{0, 1}}
	insert := func(corner int32) {
		m.Tail, m.Next = append(m.Tail, m.Tail[corner]), append(m.Next, m.Next[corner])
		m.Next[corner] = int32(len(m.Next) - 1)
	}
	for len(m.Next) < 2*edges {
		from := int32(len(m.Next) - 1 - rng.IntN(min(window, len(m.Next))))
		to := from
		for range rng.IntN(8) {
			to = m.Next[to] ^ 1
		}
		insert(from)
		if rng.Float64() < chords {
			insert(to)
		} else {
			m.Tail, m.Next = append(m.Tail, int32(m.Vertices)), append(m.Next, int32(len(m.Next)))
			m.Vertices++
		}
	}
	return m
}

// Stacked is a triangulation grown by putting each new vertex into a random face.
func Stacked(vertices int, rng *rand.Rand) plane.Map {
	m := Cylinder(3, 1)
	for ; m.Vertices < vertices; m.Vertices++ {
		first := int32(len(m.Next))
		corner := rng.Int32N(first)
		for i := range int32(3) {
			after := m.Next[corner]
			m.Tail = append(m.Tail, m.Tail[corner], int32(m.Vertices))
			m.Next = append(m.Next, after, first+2*((i+2)%3)+1)
			m.Next[corner], corner = first+2*i, after^1
		}
	}
	return m
}

// Bulbs is a small grid with ever larger grids hanging in its faces, each by one vertex. The
// cheapest balanced cut always takes off the largest one and leaves a new hole.
func Bulbs(edges int) plane.Map {
	const side = 7
	m := Grid(side, side)
	var corners []int32 // one in each cell: that of an eastward dart, below the top row
	for d := 0; d < len(m.Tail); d += 2 {
		if m.Tail[d+1] == m.Tail[d]+1 && m.Tail[d] < side*(side-1) {
			corners = append(corners, int32(d))
		}
	}
	for _, corner := range corners {
		if len(m.Next)/2 >= edges {
			break
		}
		width := int(math.Sqrt(float64(len(m.Next))/8)) + 1
		bulb, first := Grid(width, width), int32(len(m.Next))
		for d, v := range bulb.Tail {
			tail := int32(m.Vertices) + v - 1
			if v == 0 {
				tail = m.Tail[corner]
			}
			m.Tail, m.Next = append(m.Tail, tail), append(m.Next, first+bulb.Next[d])
		}
		m.Next[corner], m.Next[first] = m.Next[first], m.Next[corner]
		m.Vertices += bulb.Vertices - 1
	}
	return m
}
