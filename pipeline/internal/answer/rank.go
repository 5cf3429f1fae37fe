package answer

import (
	"context"
	"errors"
	"fmt"

	"outskirts/internal/parallel"
	"outskirts/osmgraph"
	"outskirts/solver"
)

// leastSpacing keeps two ranks off one point when a job's spacing is 0.
const leastSpacing = 1

// rank finds the centers one by one, with one solver, which keeps its tables between them. Each is
// certified while the next is sought.
func (t *Solve) rank(ctx context.Context, p *osmgraph.Problem, engine *solver.Solver) ([]solver.Center, error) {
	var centers []solver.Center
	certify := func(context.Context) error { return nil }
	spans := p.Spans
	for rank := 1; rank <= t.Settings.Centers; rank++ {
		err := parallel.Do(ctx, certify, func(ctx context.Context) error {
			if rank > 1 {
				spans = p.Away(spans, centers[rank-2], max(t.Settings.Spacing, leastSpacing))
			}
			center, err := engine.Solve(ctx, spans)
			if err == nil {
				centers = append(centers, center)
			} else if errors.Is(err, solver.ErrNoCandidate) {
				return nil
			}
			return err
		})
		if err != nil || len(centers) < rank {
			return centers, err
		}
		certify = t.certifier(p.Graph, spans, centers[rank-1], rank)
	}
	return centers, certify(ctx)
}

// certifier returns the check of one center.
func (t *Solve) certifier(g *solver.Graph, spans []solver.Span, center solver.Center, rank int) func(context.Context) error {
	return func(ctx context.Context) error {
		if err := solver.Certify(ctx, g, spans, center); err != nil {
			return fmt.Errorf("center %d from %s failed its certificate: %w; try another --algorithm, and please report this fault in Outskirts",
				rank, t.Settings.Algorithm, err)
		}
		return nil
	}
}
