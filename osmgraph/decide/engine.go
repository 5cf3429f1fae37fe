package decide

import (
	"context"
	"slices"

	"outskirts/internal/flat"
	"outskirts/solver"
)

// An engine is a solver that may work on only a part of a graph. Solve and Certify still use the edge numbers of the
// whole graph, in their arguments and their results.
type engine struct {
	*solver.Solver
	whole, part *solver.Index
	// edges is the set of the whole graph's edges that are in the part. numbers maps each edge of the part to its
	// number in the whole graph. Both are nil if the solver works on the whole graph.
	edges   *flat.Set
	numbers []int32
}

// newEngine returns an engine that can search the given spans of an indexed graph, or any pieces of them.
//
// In a town few roads are candidates, and most of the others lead to no site that matters. The solver is then given
// only the spans' edges, and the shortest paths from their ends to the sites that can limit a score. Those paths come
// from field. If there are more than half as many spans as edges, the solver is given the whole graph instead, and
// field is not called.
func newEngine(ctx context.Context, g *solver.Graph, index *solver.Index, spans []solver.Span, field func() (*solver.Field, error), o solver.Options) (*engine, error) {
	if 2*len(spans) > len(g.Edges) {
		s, err := index.Solver(ctx, o)
		return &engine{Solver: s, whole: index}, err
	}
	f, err := field()
	if err != nil {
		return nil, err
	}
	e, vertices := &engine{whole: index, edges: flat.NewSet(len(g.Edges))}, flat.NewSet(g.Vertices)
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
	if e.part, err = solver.NewIndex(part); err == nil {
		e.Solver, err = e.part.Solver(ctx, o)
	}
	return e, err
}

// Solve returns a point of the spans with the highest score.
func (e *engine) Solve(ctx context.Context, spans []solver.Span) (solver.Center, error) {
	if e.part == nil {
		return e.Solver.Solve(ctx, spans)
	}
	center, err := e.Solver.Solve(ctx, e.inPart(spans))
	center.Edge = e.numbers[center.Edge]
	return center, err
}

// Certify checks that a center is a best point of the spans. It may run at the same time as Solve.
//
// Leaving out roads and sites can only raise scores. So if no candidate beats the center in the part, none
// does in the whole graph. The center's own score is checked in the whole graph, and so a road that was
// wrongly left out cannot go unnoticed.
func (e *engine) Certify(ctx context.Context, spans []solver.Span, c solver.Center) error {
	if e.part == nil {
		return e.whole.Certify(ctx, spans, c)
	}
	if err := e.whole.Certify(ctx, []solver.Span{{Edge: c.Edge, From: c.Offset, To: c.Offset}}, c); err != nil {
		return err
	}
	c.Edge = e.edges.Rank(c.Edge)
	return e.part.Certify(ctx, e.inPart(spans), c)
}

func (e *engine) inPart(spans []solver.Span) []solver.Span {
	spans = slices.Clone(spans)
	for i := range spans {
		spans[i].Edge = e.edges.Rank(spans[i].Edge)
	}
	return spans
}
