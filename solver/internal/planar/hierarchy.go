// Package planar is the deterministic algorithm of Cabello and Rote, "Obnoxious Centers in
// Graphs" (Theorem 5.3): a distance table for each piece of a hierarchy of cycle separators, and
// a parametric search over one sweep up the hierarchy and one down.
//
// A [Rule] chooses whether a table is computed by the paper's Lemma 5.3 or by a min-plus closure. A piece with a
// crossing always uses the closure. The boundary of a piece is found from the graph's real edges, so any embedding that
// passes its check gives the same distances.
package planar

import (
	"context"
	"errors"
	"fmt"

	"outskirts/geo/plane"
	"outskirts/solver/internal/decompose"
	"outskirts/solver/internal/network"
	"outskirts/solver/internal/tables"
)

// LeafEdges is the most edges that a leaf has. Leaves two or four times as large save no time, and take
// more memory.
const LeafEdges = 24

// A piece is a part of the graph, with its table. Its boundary vertices are those that also have an edge
// outside it. Its own vertices are those of its separator that are not on its boundary; in a leaf, they
// are all vertices that are not on its boundary. Every vertex with an edge is thus the own vertex of
// exactly one piece.
type piece struct {
	// vertices lists the boundary vertices, then the own ones.
	vertices []int32
	// rows holds, for each own vertex, its distance within the piece to each of vertices.
	rows     []float64
	boundary int32
	parent   int32 // -1 at the root
}

// A Hierarchy holds the tables of one graph. It depends on no site or span, and never changes.
type Hierarchy struct {
	vertices int // with those added at crossings
	pieces   []piece
	levels   [][]int32 // the pieces of each depth
	owner    []int32   // by vertex: the piece that owns it
	work     Work
}

// Build decomposes a graph into pieces of at most leaf edges and computes their tables.
func Build(ctx context.Context, vertices int, edges []network.Edge, e *plane.Embedding, leaf int, rule Rule) (*Hierarchy, error) {
	if len(edges) == 0 {
		return &Hierarchy{}, nil
	}
	g, err := layOut(vertices, edges, e)
	if err != nil {
		return nil, err
	}
	tree, err := decompose.Build(ctx, g.Plane, leaf)
	if err != nil {
		return nil, err
	}
	h := &Hierarchy{vertices: g.Vertices, pieces: make([]piece, len(tree.Pieces)), owner: make([]int32, g.Vertices)}
	h.pieces[0].parent = -1
	for i, p := range tree.Pieces {
		if int(p.Depth) == len(h.levels) {
			h.levels = append(h.levels, nil)
		}
		h.levels[p.Depth] = append(h.levels[p.Depth], int32(i))
		if p.Left >= 0 {
			h.pieces[p.Left].parent, h.pieces[p.Right].parent = int32(i), int32(i)
		}
	}
	if err := fillTables(ctx, h, g, tree, rule); err != nil {
		return nil, err
	}
	return h, nil
}

// Shape returns the number of pieces, the greatest depth, and the most vertices in one table.
func (h *Hierarchy) Shape() (pieces, depth, largest int) {
	for _, p := range h.pieces {
		largest = max(largest, len(p.vertices))
	}
	return len(h.pieces), max(len(h.levels)-1, 0), largest
}

// Work says how the tables were made.
func (h *Hierarchy) Work() Work { return h.work }

// layOut splits the edges at their crossings, with a new vertex on each road. The first part of a split
// edge gets the whole length, and the other parts get length 0. No site or span refers to the new
// vertices, and the distances between the old ones stay exactly the same.
func layOut(vertices int, edges []network.Edge, e *plane.Embedding) (*tables.Graph, error) {
	if e == nil {
		return nil, errors.New("the planar algorithm needs the graph's embedding; give one, or choose the randomized algorithm")
	}
	tail := make([]int32, 0, 2*len(edges))
	for _, edge := range edges {
		tail = append(tail, edge.U, edge.V)
	}
	if err := e.Check(vertices, tail); err != nil {
		return nil, fmt.Errorf("the embedding does not fit the graph: %w", err)
	}
	m, first := e.Planarize(vertices, tail)
	g := &tables.Graph{Vertices: vertices, Edges: edges, Plane: m}
	if len(e.Crossings) == 0 {
		return g, nil
	}
	g.Edges = make([]network.Edge, 0, len(m.Tail)/2)
	for i, rest := range edges {
		for range first[i+1] - first[i] - 1 {
			cut := int32(g.Vertices)
			g.Vertices++
			g.Edges = append(g.Edges, network.Edge{U: rest.U, V: cut, Length: rest.Length})
			rest.U, rest.Length = cut, 0
		}
		g.Edges = append(g.Edges, rest)
	}
	return g, nil
}
