package planar

import (
	"context"

	"outskirts/geo/plane"
	"outskirts/solver/internal/decompose"
	"outskirts/solver/internal/network"
)

// Sweep runs both sweeps for all the given spans, under any decision.
func (s *Sweeper) Sweep(ctx context.Context, decide network.Decision, spans []network.Span) (*network.Reach, error) {
	s.reach.Reset(network.ParametricSearch{Hi: s.ceiling, Decide: decide})
	if err := s.sweepUp(ctx); err != nil {
		return nil, err
	}
	return s.reach, s.sweepDown(ctx, spans)
}

// EachEntry rebuilds the decomposition behind h. For each piece it calls enter with the piece's
// edges, and the function that this returns with each stored distance.
func (h *Hierarchy) EachEntry(ctx context.Context, n *network.Network, e *plane.Embedding, leaf int,
	enter func(all []network.Edge, piece []int32) func(u, v int32, distance float64),
) error {
	g, err := layOut(n.Vertices, n.Edges, e)
	if err != nil {
		return err
	}
	tree, err := decompose.Build(ctx, g.Plane, leaf)
	if err != nil {
		return err
	}
	for id, p := range h.pieces {
		entry := enter(g.Edges, tree.Edges[tree.Pieces[id].Lo:tree.Pieces[id].Hi])
		for i, distance := range p.rows {
			entry(p.vertices[int(p.boundary)+i/len(p.vertices)], p.vertices[i%len(p.vertices)], distance)
		}
	}
	return nil
}

// StepsPerUnit is the constant of Cheaper.
const StepsPerUnit = stepsPerUnit
