// Package tables computes the distances within a piece between all vertices of its boundary and its
// separator. This is Lemma 5.3 of Cabello and Rote, "Obnoxious Centers in Graphs".
//
// Klein's algorithm runs once around each hole and gives every distance from a boundary vertex.
// Lemma 5.1 gives those between the separator's other vertices. For m edges, O(1) holes, a table of
// t vertices and a separator of c, that takes O((m + t²) log m + c² log² c) time.
package tables

import (
	"context"
	"errors"

	"outskirts/geo/plane"
	"outskirts/solver/internal/network"
)

// A Graph pairs a graph with a plane map that has the same edges, pointing the same way. Where two edges cross, the map
// has one vertex and the graph has two.
type Graph struct {
	Vertices int
	Edges    []network.Edge
	Plane    plane.Map
}

// A Piece is a set of edges that a Jordan curve divides between two children. It is connected in
// the map, or has no boundary.
type Piece struct {
	// Edges lists the piece's edges, starting with those of the first child. Left is the number of those.
	Edges []int32
	Left  int
	// Vertices names the table's rows: the Boundary vertices that have an edge outside the piece,
	// then the others that the children share.
	Vertices []int32
	Boundary int
	Children [2]Child
}

// A Child is the boundary of a child, with the distances between those vertices within the child.
type Child struct {
	Boundary []int32
	Table    *Table
}

// A Filler computes tables of one graph. It reuses its buffers, so it serves one goroutine.
type Filler struct {
	cutout
	runner kleinRunner
	joiner Joiner
	done   []bool     // by boundary row
	rows   [2][]int32 // by child and row: the same vertex's row in the child's table
}

// NewFiller returns a Filler for the pieces of g, in time linear in g.
func NewFiller(g *Graph) *Filler { return &Filler{cutout: newCutout(g)} }

// Ops returns the counted operations of all calls so far.
func (f *Filler) Ops() int64 { return f.steps + f.runner.Ops + f.joiner.Ops() }

// Fill lowers each entry of a table of p.Vertices to the distance within p. It reports false if p
// has a crossing, or lengths that Klein's algorithm refuses; it may have lowered some entries then.
func (f *Filler) Fill(ctx context.Context, p *Piece, table *Table) (bool, error) {
	f.number(p.Vertices)
	defer f.forget(p.Vertices)
	if !f.cut(p.Edges, len(p.Vertices)) {
		return false, nil
	}
	switch err := f.fromHoles(ctx, p, table); {
	case errors.Is(err, errKleinRange):
		return false, nil
	case err != nil:
		return false, err
	}
	return true, f.alongSeparator(ctx, p, table)
}

// fromHoles fills the rows of the boundary vertices. A vertex may occur several times along a hole, and on
// several holes. Its row is filled at its first visit, which computes only the entries that no earlier row
// has given.
func (f *Filler) fromHoles(ctx context.Context, p *Piece, table *Table) error {
	f.done = append(f.done[:0], make([]bool, len(p.Vertices))...)
	pending := func(dart int32) bool { return int(f.piece.Tail[dart]) < p.Boundary && !f.done[f.piece.Tail[dart]] }
	visit := func(_ int, dart int32, distance func(int32) float64) {
		if !pending(dart) {
			return
		}
		source := f.piece.Tail[dart]
		f.done[source] = true
		for v, done := range f.done {
			if !done {
				table.Lower(int(source), v, distance(int32(v)))
			}
		}
		f.steps += int64(len(f.done))
	}
	for _, dart := range f.starts {
		if pending(dart) {
			if err := f.runner.Around(ctx, &f.piece, dart, visit); err != nil {
				return err
			}
		}
	}
	return nil
}

// alongSeparator fills the entries between vertices that are off the boundary.
func (f *Filler) alongSeparator(ctx context.Context, p *Piece, table *Table) error {
	if len(p.Vertices)-p.Boundary < 2 {
		return nil
	}
	for side, child := range p.Children {
		f.rows[side] = append(f.rows[side][:0], make([]int32, len(p.Vertices))...)
		for row, v := range child.Boundary {
			f.rows[side][f.row[v]] = int32(row)
		}
	}
	cut := JordanCut{
		Map:    plane.Map{Vertices: f.piece.Vertices, Tail: f.piece.Tail, Next: f.piece.Next},
		Inside: p.Left,
		Within: func(side int, u, v int32) float64 {
			return p.Children[side].Table.At(int(f.rows[side][u]), int(f.rows[side][v]))
		},
	}
	return f.joiner.Distances(ctx, &cut,
		func(v int32) bool { return int(v) >= p.Boundary },
		func(u, v int32, distance float64) { table.Lower(int(u), int(v), distance) })
}
