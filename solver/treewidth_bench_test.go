package solver_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"outskirts/solver"
	"outskirts/solver/internal/testgraph"
)

// BenchmarkTreewidth times New and one Solve together. The count of covering tests varies from
// graph to graph, so each run gets a new one. The bytes allocated bound the peak from above.
func BenchmarkTreewidth(b *testing.B) {
	for _, family := range narrowFamilies {
		for _, n := range []int{10_000, 100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s-%d", family.Name, n), func(b *testing.B) {
				sums := map[string]float64{}
				for seed := 0; b.Loop(); seed++ {
					b.StopTimer()
					timeTreewidth(b, scattered(family, n, seed), sums)
					b.StartTimer()
				}
				for unit, sum := range sums {
					b.ReportMetric(sum/float64(b.N), unit)
				}
			})
		}
	}
}

// timeTreewidth runs the timer for one solution, certifies that, and adds its figures to sums.
func timeTreewidth(b *testing.B, g *solver.Graph, sums map[string]float64) {
	b.Helper()
	spans := testgraph.Anywhere(g)
	before, _ := memory()
	b.StartTimer()
	s := mustAdmit(b, g)
	c, err := s.Solve(b.Context(), spans)
	b.StopTimer()
	after, _ := memory()
	if err == nil {
		err = solver.Certify(b.Context(), g, spans, c)
	}
	if err != nil {
		b.Fatal(err)
	}
	stats := s.Stats()
	sums["allocated-MB"] += (after - before) / 1e6
	sums["tests"] += float64(stats.CoveringTests)
	sums["width"] += float64(stats.Width)
	sums["largest-bag"] += float64(stats.LargestTable)
	sums["height"] += float64(stats.Depth)
}

// expander joins each vertex to three at random, which leaves no small separator.
func expander(r *rand.Rand, n int) *testgraph.Sketch {
	s := &testgraph.Sketch{Graph: solver.Graph{Vertices: n}}
	for i := range int32(3 * n) {
		s.Edges = append(s.Edges, edge(i/3, r.Int32N(int32(n)), 1))
	}
	return s
}

// BenchmarkTreewidthRefusal times the refusal of a million vertices.
func BenchmarkTreewidthRefusal(b *testing.B) {
	for _, family := range []testgraph.Family{
		{Name: "grid", Make: testgraph.Grid}, {Name: "triangulation", Make: testgraph.Triangulation},
		{Name: "roads", Make: testgraph.Roads}, {Name: "expander", Make: expander}, {Name: "strip", Make: strip(12)},
	} {
		b.Run(family.Name, func(b *testing.B) {
			g := scattered(family, 1_000_000, 1)
			var err error
			for b.Loop() {
				if _, err = solver.New(b.Context(), g, solver.Options{Algorithm: solver.Treewidth}); !errors.Is(err, solver.ErrTooLarge) {
					b.Fatalf("got %v, want ErrTooLarge", err)
				}
			}
			b.Log(err)
		})
	}
}
