package solver_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"outskirts/solver"
	"outskirts/solver/internal/testgraph"
)

var narrowFamilies = []testgraph.Family{{Name: "tree", Make: testgraph.Tree}, {Name: "ladder", Make: testgraph.Ladder}}

// scattered gives a graph a site for every ten vertices, with 4,096 sensitivities, and no embedding.
func scattered(family testgraph.Family, n, seed int) *solver.Graph {
	r := testgraph.Random(seed)
	return &family.Make(r, n).Scatter(r, n/10, 4096).Graph
}

// strip joins each vertex to the given number before it, which is then the treewidth.
func strip(width int32) func(*rand.Rand, int) *testgraph.Sketch {
	return func(r *rand.Rand, n int) *testgraph.Sketch {
		s := &testgraph.Sketch{Graph: solver.Graph{Vertices: n}}
		for v := range int32(n) {
			for u := max(0, v-width); u < v; u++ {
				s.Edges = append(s.Edges, edge(u, v, 10+990*r.Float64()))
			}
		}
		return s
	}
}

// mustAdmit fails on a refusal, where newSolver would skip.
func mustAdmit(tb testing.TB, g *solver.Graph) *solver.Solver {
	tb.Helper()
	s, err := solver.New(tb.Context(), g, solver.Options{Algorithm: solver.Treewidth})
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func TestTreewidthLimitIsExact(t *testing.T) {
	g := scattered(testgraph.Family{Make: strip(40)}, 300, 1)
	s := mustAdmit(t, g)
	solve(t, s, g, testgraph.Anywhere(g))
	if got := s.Stats().Width; got != 40 {
		t.Errorf("got width %d, want 40", got)
	}
	g = scattered(testgraph.Family{Make: strip(41)}, 300, 1)
	_, err := solver.New(t.Context(), g, solver.Options{Algorithm: solver.Treewidth})
	if !errors.Is(err, solver.ErrTooLarge) {
		t.Errorf("got %v, want ErrTooLarge", err)
	}
	wantError(t, err, "reached width 41, and the limit is 40; use the planar algorithm")
}

// The mean count must stay under one multiple of log n while n grows 256-fold.
func TestTreewidthCoveringTestsGrowAsLogN(t *testing.T) {
	if testing.Short() {
		t.Skip("it counts operations on large graphs")
	}
	const seeds = 4
	for _, family := range append([]testgraph.Family{{Name: "wheel", Make: testgraph.Wheel}}, narrowFamilies...) {
		for n := 1 << 8; n <= 1<<16; n *= 16 {
			var tests float64
			for seed := range seeds {
				g := scattered(family, n, seed)
				s := mustAdmit(t, g)
				solve(t, s, g, testgraph.Anywhere(g))
				tests += float64(s.Stats().CoveringTests) / seeds
			}
			t.Logf("%s of %d vertices: %.1f tests", family.Name, n, tests)
			if tests < 1 || tests > 2*math.Log2(float64(n)) {
				t.Errorf("%s of %d vertices: %.1f tests, want from 1 to 2 log₂ n", family.Name, n, tests)
			}
		}
	}
}
