package tables

import (
	"cmp"
	"slices"
)

// A cutout copies pieces out of a graph, each with the embedding that it inherits. It never walks
// an edge outside the piece, so a vertex of high degree costs a piece only the edges that it holds.
type cutout struct {
	graph *Graph
	turn  []int32 // by dart of the map: its place around its tail
	row   []int32 // by vertex of the graph: its row in the table at hand, or -1
	// These two are not cleared between pieces. An entry is valid only if the piece's own lists agree with
	// it.
	vertexAt []int32 // by vertex of the map: its number in the piece
	edgeAt   []int32 // by edge: its number in the piece

	piece kleinGraph // the vertices of the table are numbered by their rows
	names []name     // by vertex of the piece
	// Around a vertex, the piece's darts form runs between those outside. A hole lies before the
	// start of each run.
	starts, ends []int32
	follows      []bool // by dart of the piece: whether it continues a run
	steps        int64
}

// A name is a vertex's number in the map and in the graph.
type name struct{ drawn, actual int32 }

func newCutout(g *Graph) cutout {
	c := cutout{
		graph:    g,
		turn:     make([]int32, len(g.Plane.Next)),
		row:      slices.Repeat([]int32{-1}, g.Vertices),
		vertexAt: make([]int32, g.Plane.Vertices),
		edgeAt:   make([]int32, len(g.Edges)),
	}
	for first := range int32(len(c.turn)) {
		for dart, turn := first, int32(1); c.turn[dart] == 0; dart, turn = g.Plane.Next[dart], turn+1 {
			c.turn[dart] = turn
		}
	}
	return c
}

func (c *cutout) number(table []int32) {
	for row, v := range table {
		c.row[v] = int32(row)
	}
}

func (c *cutout) forget(table []int32) {
	for _, v := range table {
		c.row[v] = -1
	}
}

// cut sets c.piece to the given edges. It reports false if they include both roads at a crossing.
func (c *cutout) cut(edges []int32, rows int) bool {
	p := &c.piece
	p.Tail, p.Length = slices.Grow(p.Tail[:0], 2*len(edges)), slices.Grow(p.Length[:0], len(edges))
	c.names = c.names[:0]
	for range rows {
		c.names = append(c.names, name{-1, -1})
	}
	for i, id := range edges {
		e := c.graph.Edges[id]
		c.edgeAt[id] = int32(i)
		c.steps += 2
		p.Length = append(p.Length, e.Length)
		for half, actual := range [2]int32{e.U, e.V} {
			v := c.vertex(name{c.graph.Plane.Tail[2*int(id)+half], actual})
			if c.names[v].actual != actual {
				return false
			}
			p.Tail = append(p.Tail, v)
		}
	}
	p.Vertices = len(c.names)
	c.findRuns(edges)
	c.joinRuns(edges)
	return true
}

// vertex returns the piece's number for a vertex of the map, and gives it one if it has none.
func (c *cutout) vertex(n name) int32 {
	v := c.vertexAt[n.drawn]
	if int(v) < len(c.names) && c.names[v].drawn == n.drawn {
		return v
	}
	if v = c.row[n.actual]; v >= 0 {
		c.names[v] = n
	} else {
		v, c.names = int32(len(c.names)), append(c.names, n)
	}
	c.vertexAt[n.drawn] = v
	return v
}

// findRuns links each dart whose successor in the map is in the piece too.
func (c *cutout) findRuns(edges []int32) {
	darts := 2 * len(edges)
	next := slices.Grow(c.piece.Next[:0], darts)[:darts]
	c.piece.Next, c.starts, c.ends = next, c.starts[:0], c.ends[:0]
	c.follows = append(c.follows[:0], make([]bool, darts)...)
	for dart := range int32(darts) {
		after := c.graph.Plane.Next[2*edges[dart>>1]+dart&1]
		if at := c.edgeAt[after>>1]; int(at) < len(edges) && edges[at] == after>>1 {
			next[dart] = 2*at + after&1
			c.follows[next[dart]] = true
		} else {
			c.ends = append(c.ends, dart)
		}
	}
	for dart, follows := range c.follows {
		if !follows {
			c.starts = append(c.starts, int32(dart))
		}
	}
}

// joinRuns links the end of each run to the start of the next one around its vertex.
func (c *cutout) joinRuns(edges []int32) {
	tail := c.piece.Tail
	order := func(a, b int32) int {
		c.steps++
		return cmp.Or(cmp.Compare(tail[a], tail[b]), cmp.Compare(c.turn[2*edges[a>>1]+a&1], c.turn[2*edges[b>>1]+b&1]))
	}
	slices.SortFunc(c.starts, order)
	slices.SortFunc(c.ends, order)
	for lo, hi := 0, 0; lo < len(c.ends); lo = hi {
		for hi < len(c.ends) && tail[c.ends[hi]] == tail[c.ends[lo]] {
			hi++
		}
		shift := 0 // the first end belongs to the last start, unless a start precedes it
		if order(c.starts[lo], c.ends[lo]) <= 0 {
			shift = 1
		}
		for i, end := range c.ends[lo:hi] {
			c.piece.Next[end] = c.starts[lo+(i+shift)%(hi-lo)]
		}
	}
}
