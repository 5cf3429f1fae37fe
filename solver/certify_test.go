package solver_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"outskirts/solver"
	"outskirts/solver/internal/testgraph"
)

func TestCertifyNamesTheFault(t *testing.T) {
	g := small(t, list(edge(0, 1, 12), edge(1, 2, 4), edge(3, 4, 50)), list(site(0, 1, 0), site(1, 1, 0)))
	spans := list(span(0, 1, 11), span(1, 0, 4), span(2, 0, 50))
	if err := solver.Certify(t.Context(), g, spans, solver.Center{Offset: 6, Score: 6}); err != nil {
		t.Error(err)
	}
	for _, c := range []struct {
		center solver.Center
		text   string
	}{
		{solver.Center{Offset: 6, Score: 6.0000001}, "scores 6, not 6.0000001"},
		{solver.Center{Offset: 6, Score: 5.9999999}, "scores 6, not 5.9999999"},
		{solver.Center{Offset: 6, Score: math.NaN()}, "scores 6, not NaN"},
		{solver.Center{Offset: 6, Score: math.Inf(1)}, "scores 6, not +Inf"},
		{solver.Center{Offset: 5, Score: 6}, "scores 5, not 6"},
		{solver.Center{Offset: 5.9999999, Score: 5.9999999}, "on edge 0 scores more"},
		{solver.Center{Edge: 1, Offset: 4, Score: 4}, "on edge 0 scores more"},
		{solver.Center{Offset: 0.5, Score: 0.5}, "no candidate"},
		{solver.Center{Offset: math.NaN(), Score: 6}, "no candidate"},
		{solver.Center{Edge: 2, Score: math.Inf(1)}, "no candidate"},
		{solver.Center{Edge: 9}, "no candidate"},
	} {
		wantError(t, solver.Certify(t.Context(), g, spans, c.center), c.text)
	}
}

func TestCertifyAcceptsOnlyTheOptimum(t *testing.T) {
	forRandomGraphs(t, 16, func(t *testing.T, _ *rand.Rand, b brute) {
		spans := testgraph.AtVertices(b.Graph)
		optimum := b.optimum(spans)
		for _, s := range spans {
			c := solver.Center{Edge: s.Edge, Offset: s.From, Score: b.score(s.Edge, s.From)}
			err := solver.Certify(t.Context(), b.Graph, spans, c)
			if c.Score == optimum && err != nil || c.Score < optimum*(1-2e-9) && err == nil {
				t.Errorf("%+v with optimum %g: got %v", c, optimum, err)
			}
		}
	})
}
