// Package treewidth is the algorithm of Cabello and Rote, "Obnoxious Centers in Graphs", for
// graphs of bounded treewidth (Theorem 4.1): distances inside the bags of a balanced tree
// decomposition, a linear-time covering test, and a parametric search over the two sweeps of
// Figure 3 with Cole's weights. For a fixed width it takes O(n log n) time.
//
// Figure 3 relaxes every pair of a bag in both sweeps. Here the sweep up goes only from a bag's own vertices to its
// boundary, and the sweep down only to its own vertices. That is enough, for the following reason. Follow a shortest
// path from a vertex v to the first vertex that is owned by a higher bag. That vertex lies on the boundary of the bag
// that owns v. So the sweep up carries each end of the path to an own vertex of one common bag, and the sweep down
// joins those two vertices.
package treewidth

import (
	"context"
	"math"
	"slices"

	"outskirts/internal/work"
	"outskirts/solver/internal/network"
)

// pollEvery is the number of bags that a pass handles between two checks for cancellation.
const pollEvery = 1024

// Tables hold the distances inside the bags (Lemma 4.2). They depend on no site or span, and never
// change. A slot is one vertex of one bag, numbered as in Tree.Members. A vertex's home is
// its slot in the bag that owns it.
type Tables struct {
	bags   []Bag
	homeOf []int32 // by vertex
	home   []int32 // by slot: the home of its vertex
	bagOf  []int32 // by slot
	above  []int32 // by boundary slot: the same vertex's slot in the parent

	// distances has a row for each own vertex of each bag. The row holds that vertex's distances, in the
	// whole graph, to all vertices of the bag. That is enough: if two vertices share any bag, both are in
	// the lower of the two bags that own them.
	distances []float64
	rowStart  []int32 // by bag, and one more
}

// NewTables computes the tables of a decomposition of n. A bag of b vertices, of which it owns a,
// takes O((a + 1)·b²) time and a·b numbers.
func NewTables(ctx context.Context, n *network.Network, tree *Tree) (*Tables, error) {
	t := &Tables{bags: tree.Bags}
	t.link(tree.Members, n.Vertices)
	entries := t.rowStart[len(t.bags)]
	if err := work.CheckMemory(ctx, 8*int64(entries), "the distance tables of the treewidth algorithm (randomized needs none)"); err != nil {
		return nil, err
	}
	t.distances = make([]float64, entries)
	if err := t.closeUp(ctx, n, tree.Members); err != nil {
		return nil, err
	}
	if err := t.closeDown(ctx, tree.Height); err != nil {
		return nil, err
	}
	return t, nil
}

// rows returns the rows of a bag's own vertices, end to end.
func (t *Tables) rows(id int32) []float64 { return t.distances[t.rowStart[id]:t.rowStart[id+1]] }

func (t *Tables) link(members []int32, vertices int) {
	t.homeOf = make([]int32, vertices)
	t.home, t.bagOf, t.above = make([]int32, len(members)), make([]int32, len(members)), make([]int32, len(members))
	t.rowStart = make([]int32, len(t.bags)+1)
	for id := range t.bags {
		b := &t.bags[id]
		t.rowStart[id+1] = t.rowStart[id] + int32(b.Owned()*b.Size())
		// A vertex's owner is the last of its bags in this order, so homeOf ends up with the slot in the owner.
		for slot := b.Start; slot < b.End; slot++ {
			t.homeOf[members[slot]], t.bagOf[slot] = slot, int32(id)
		}
		for _, child := range b.Below() {
			for slot := t.bags[child].Start; slot < t.bags[child].Own; slot++ {
				t.above[slot] = t.homeOf[members[slot]]
			}
		}
	}
	for slot, v := range members {
		t.home[slot] = t.homeOf[v]
	}
}

// A square is a table of distances between the vertices of one bag.
type square struct {
	cells []float64
	size  int
}

// reset makes s the table of vertices with no path between them.
func (s *square) reset(size int) {
	s.cells, s.size = slices.Grow(s.cells[:0], size*size)[:size*size], size
	for i := range s.cells {
		s.cells[i] = math.Inf(1)
	}
	for i := range size {
		s.row(i)[i] = 0
	}
}

func (s *square) row(i int) []float64 { return s.cells[i*s.size : (i+1)*s.size] }

// shorten lowers each distance of row to lead plus the same column of via.
func shorten(row []float64, lead float64, via []float64) {
	for j, d := range via[:len(row)] {
		row[j] = min(row[j], lead+d)
	}
}

// closeUp fills the rows with the lengths of the shortest paths whose inner vertices are all owned by the bag or below
// it. The lengths of such paths between boundary vertices are kept on a stack until the parent uses them.
func (t *Tables) closeUp(ctx context.Context, n *network.Network, members []int32) error {
	var table square
	var stack []float64
	place := make([]int32, n.Vertices) // one more than the vertex's latest slot
	for id := range int32(len(t.bags)) {
		if id%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		b := &t.bags[id]
		boundary := b.Boundary()
		table.reset(b.Size())
		for _, child := range slices.Backward(b.Below()) {
			slots := t.above[t.bags[child].Start:t.bags[child].Own]
			rim := stack[len(stack)-len(slots)*len(slots):]
			stack = stack[:len(stack)-len(rim)]
			for i, from := range slots {
				row := table.row(int(from - b.Start))
				for j, to := range slots {
					row[to-b.Start] = min(row[to-b.Start], rim[i*len(slots)+j])
				}
			}
		}
		for slot := b.Start; slot < b.End; slot++ {
			place[members[slot]] = slot + 1
		}
		for i := boundary; i < table.size; i++ {
			for _, a := range n.Arcs(members[int(b.Start)+i]) {
				// An edge to a vertex outside the bag was entered by that vertex's owner.
				if j := int(place[a.Head] - 1 - b.Start); j >= 0 {
					d := min(table.row(i)[j], a.Length)
					table.row(i)[j], table.row(j)[i] = d, d
				}
			}
		}
		for k := boundary; k < table.size; k++ {
			via := table.row(k)
			for i, lead := range via {
				if lead <= math.MaxFloat64 && i != k {
					shorten(table.row(i), lead, via)
				}
			}
		}
		copy(t.rows(id), table.cells[boundary*table.size:])
		for i := range boundary {
			stack = append(stack, table.row(i)[:boundary]...)
		}
	}
	return nil
}

// closeDown adds the paths that go through a bag's boundary. It reads the true distances between boundary vertices from
// the parent's table.
func (t *Tables) closeDown(ctx context.Context, height int) error {
	tables := make([]square, height+1) // of the bag at hand and its ancestors, by depth
	for id := int32(len(t.bags)) - 1; id >= 0; id-- {
		if id%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		b, rows := &t.bags[id], t.rows(id)
		table, size, boundary := &tables[b.Depth], b.Size(), b.Boundary()
		table.reset(size)
		slots := t.above[b.Start:b.Own]
		for i, from := range slots {
			first := t.bags[b.Parent].Start
			row, known := table.row(i), tables[b.Depth-1].row(int(from-first))
			for j, to := range slots {
				row[j] = known[to-first]
			}
		}
		for i := boundary; i < size; i++ {
			row, inner := table.row(i), rows[(i-boundary)*size:]
			copy(row, inner)
			for j, lead := range inner[:boundary] {
				shorten(row[:boundary], lead, table.row(j))
			}
			for j, d := range row[:boundary] {
				table.row(j)[i] = d
			}
		}
		for i := boundary; i < size; i++ {
			for j, lead := range rows[(i-boundary)*size:][:boundary] {
				shorten(table.row(i)[boundary:], lead, table.row(j)[boundary:])
			}
		}
		copy(rows, table.cells[boundary*size:])
	}
	return nil
}
