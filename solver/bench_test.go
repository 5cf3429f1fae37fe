package solver_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"outskirts/solver"
	"outskirts/solver/internal/network"
	"outskirts/solver/internal/testgraph"
)

// forBenchGraphs gives each graph a site for every ten vertices, with 4,096 sensitivities.
func forBenchGraphs(b *testing.B, run func(*testing.B, *solver.Graph)) {
	b.Helper()
	for _, c := range []struct {
		testgraph.Family
		n int
	}{
		{testgraph.Family{Name: "roads", Make: testgraph.Roads}, 250_000},
		{testgraph.Family{Name: "roads", Make: testgraph.Roads}, 1_000_000},
		{testgraph.Family{Name: "grid", Make: testgraph.Grid}, 250_000},
	} {
		b.Run(fmt.Sprintf("%s-%d", c.Name, c.n), func(b *testing.B) {
			r := testgraph.Random(1)
			run(b, embed(b, c.Make(r, c.n).Scatter(r, c.n/10, 4096)))
		})
	}
}

// coveringPass times one Dijkstra run from all sites at time t: the fastest of five.
func coveringPass(b *testing.B, g *solver.Graph, t float64) time.Duration {
	b.Helper()
	var edges []network.Edge
	var sites []network.Site
	for _, e := range g.Edges {
		edges = append(edges, network.Edge(e))
	}
	for _, s := range g.Sites {
		sites = append(sites, network.Site{Vertex: s.Vertex, Line: network.Line{Sensitivity: s.Sensitivity, Distance: s.Access}})
	}
	n := network.New(g.Vertices, edges, sites)
	w, fastest := network.NewWalker(n), time.Hour
	for range 5 {
		start := time.Now()
		if err := w.Spread(b.Context(), n.Sites, t); err != nil {
			b.Fatal(err)
		}
		fastest = min(fastest, time.Since(start))
	}
	return fastest
}

func memory() (allocated, live float64) {
	runtime.GC()
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return float64(m.TotalAlloc), float64(m.HeapAlloc)
}

// BenchmarkSolve times New and one Solve together, and reports Solve's share as the cost of a
// rank. A pass is one covering test at the optimum. The bytes allocated bound the peak from above.
func BenchmarkSolve(b *testing.B) {
	forBenchGraphs(b, func(b *testing.B, g *solver.Graph) {
		spans := testgraph.Anywhere(g)
		for _, a := range []solver.Algorithm{solver.Planar, solver.Randomized} {
			b.Run(string(a), func(b *testing.B) {
				var s *solver.Solver
				var c solver.Center
				var solving time.Duration
				allocatedBefore, liveBefore := memory()
				for b.Loop() {
					s = newSolver(b, g, a)
					start := time.Now()
					var err error
					if c, err = s.Solve(b.Context(), spans); err != nil {
						b.Fatal(err)
					}
					solving += time.Since(start)
				}
				allocated, live := memory()
				pass := coveringPass(b, g, c.Score).Seconds()
				runs, vertices := float64(b.N), float64(g.Vertices)
				b.ReportMetric(b.Elapsed().Seconds()/runs/pass, "passes")
				b.ReportMetric(solving.Seconds()/runs/pass, "passes/rank")
				b.ReportMetric((allocated-allocatedBefore)/runs/vertices, "allocated-B/vertex")
				b.ReportMetric((live-liveBefore)/vertices, "kept-B/vertex")
				b.ReportMetric(float64(s.Stats().CoveringTests), "tests")
				b.ReportMetric(float64(s.Stats().LargestTable), "largest-table")
			})
		}
	})
}

func BenchmarkField(b *testing.B) {
	forBenchGraphs(b, func(b *testing.B, g *solver.Graph) {
		for b.Loop() {
			newField(b, g)
		}
	})
}

// BenchmarkCompare runs every algorithm on the same graphs. An algorithm that refuses a graph is skipped.
func BenchmarkCompare(b *testing.B) {
	for _, c := range []struct {
		name string
		make func(*rand.Rand, int) *testgraph.Sketch
		n    int
	}{{"roads", testgraph.Roads, 2_500}, {"ladder", testgraph.Ladder, 100_000}, {"roads", testgraph.Roads, 250_000}} {
		b.Run(fmt.Sprintf("%s-%d", c.name, c.n), func(b *testing.B) {
			r := testgraph.Random(1)
			g := embed(b, c.make(r, c.n).Scatter(r, c.n/10, 4096))
			spans := testgraph.Anywhere(g)
			for _, a := range solver.Algorithms() {
				b.Run(string(a), func(b *testing.B) {
					for b.Loop() {
						if _, err := newSolver(b, g, a).Solve(b.Context(), spans); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
		})
	}
}
