package search

import (
	"context"

	"outskirts/osmgraph/internal/graph"
	"outskirts/solver"
)

// An Engine is a solver that may work on only a part of a graph. It takes and gives the edge numbers of
// the whole graph.
type Engine struct {
	*solver.Solver
	// edges holds the edges of the part, and numbers lists them. Both are nil for the whole graph.
	edges   *graph.Set
	numbers []int32
	room    []solver.Span
}

// NewEngine returns an engine for some spans of an indexed graph, and for any parts of those spans.
//
// In a town few roads are candidates, and most of the others lead to no site that matters. The solver is
// then given only the spans' edges, and the shortest paths from their ends to the sites that can limit a
// score. Those paths come from the field, which is not asked for if most edges are candidates.
func NewEngine(ctx context.Context, g *solver.Graph, index *solver.Index, spans []solver.Span, field func() (*solver.Field, error), o solver.Options) (*Engine, error) {
	if 2*len(spans) > len(g.Edges) {
		whole, err := index.Solver(ctx, o)
		return &Engine{Solver: whole}, err
	}
	f, err := field()
	if err != nil {
		return nil, err
	}
	e, vertices := &Engine{edges: graph.NewSet(len(g.Edges))}, graph.NewSet(g.Vertices)
	add := func(edge int32) {
		e.edges.Add(edge)
		vertices.Add(g.Edges[edge].U)
		vertices.Add(g.Edges[edge].V)
	}
	for _, s := range spans {
		add(s.Edge)
	}
	paths, sites := f.Paths()(vertices.Number())
	for _, edge := range paths {
		add(edge)
	}
	e.numbers = e.edges.Number()
	part := &solver.Graph{
		Vertices: len(vertices.Number()), Embedding: g.Embedding.Subgraph(e.numbers),
		Edges: make([]solver.Edge, len(e.numbers)), Sites: make([]solver.Site, len(sites)),
	}
	for i, edge := range e.numbers {
		whole := g.Edges[edge]
		part.Edges[i] = solver.Edge{U: vertices.Rank(whole.U), V: vertices.Rank(whole.V), Length: whole.Length}
	}
	for i, site := range sites {
		part.Sites[i] = g.Sites[site]
		part.Sites[i].Vertex = vertices.Rank(part.Sites[i].Vertex)
	}
	e.Solver, err = solver.New(ctx, part, o)
	return e, err
}

// Solve returns a point of the spans with the highest score.
func (e *Engine) Solve(ctx context.Context, spans []solver.Span) (solver.Center, error) {
	if e.edges == nil {
		return e.Solver.Solve(ctx, spans)
	}
	e.room = append(e.room[:0], spans...)
	for i := range e.room {
		e.room[i].Edge = e.edges.Rank(e.room[i].Edge)
	}
	center, err := e.Solver.Solve(ctx, e.room)
	center.Edge = e.numbers[center.Edge]
	return center, err
}
