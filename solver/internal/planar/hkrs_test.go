package planar_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"outskirts/solver/internal/network"
	"outskirts/solver/internal/planar"
	"outskirts/solver/internal/testgraph"
)

func divide(tb testing.TB, s *testgraph.Sketch) (*network.Network, *planar.Division, time.Duration) {
	tb.Helper()
	g, err := s.Embed(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	edges := make([]network.Edge, len(g.Edges))
	for i, e := range g.Edges {
		edges[i] = network.Edge(e)
	}
	n, start := network.New(g.Vertices, edges, nil), time.Now()
	d, err := planar.Divide(tb.Context(), n, g.Embedding)
	if err != nil {
		tb.Fatal(err)
	}
	return n, d, time.Since(start)
}

func distances(tb testing.TB, p *planar.HKRSPaths, sources map[int32]float64, limit float64) []float64 {
	tb.Helper()
	labels, err := p.Distances(tb.Context(), sources, limit)
	if err != nil {
		tb.Fatal(err)
	}
	return labels
}

func dijkstra(tb testing.TB, w *network.Walker, sources map[int32]float64, limit float64) {
	tb.Helper()
	w.Start(limit)
	for v, label := range sources {
		w.Offer(v, label)
	}
	if err := w.Finish(tb.Context()); err != nil {
		tb.Fatal(err)
	}
}

// Rounding is monotone, so both algorithms must agree to the bit.
func TestDistancesEqualDijkstras(t *testing.T) {
	for _, family := range append(testgraph.Families(), testgraph.Family{Name: "tangle", Make: testgraph.Tangle}) {
		for seed := range 12 {
			r := testgraph.Random(seed)
			size := []int{5, 40, 300, 2500}[seed%4]
			if family.Name == "tangle" {
				size = min(size, 60)
			}
			s := family.Make(r, size)
			for i := range s.Edges {
				s.Edges[i].Length = []float64{s.Edges[i].Length, float64(r.IntN(3)), math.Pow(10, float64(r.IntN(40)-20))}[seed/4]
			}
			n, d, _ := divide(t, s)
			p, w := planar.NewHKRSPaths(d), network.NewWalker(n)
			for run, count := range []int{1, 1, 3, 1 + n.Vertices/5} {
				sources, limit := map[int32]float64{}, []float64{math.MaxFloat64, 0}[run%2]
				for range count {
					sources[r.Int32N(int32(n.Vertices))] = -2000 * r.Float64()
				}
				dijkstra(t, w, sources, limit)
				for v, got := range distances(t, p, sources, limit) {
					if want := w.Label(int32(v)); got != want {
						t.Fatalf("%s, seed %d, run %d: vertex %d has %g, want %g", family.Name, seed, run, v, got, want)
					}
				}
			}
		}
	}
}

func TestDegreesAndRegionsAreBounded(t *testing.T) {
	for _, family := range testgraph.Families() {
		_, d, _ := divide(t, family.Make(testgraph.Random(1), 4000))
		degree, largest := d.Shape()
		if degree > 4 || len(largest) < 5 {
			t.Errorf("%s: degree %d, levels %v", family.Name, degree, largest)
		}
		for level, edges := range []int{16, 81, 322, 1421} {
			if largest[level] > 2*edges {
				t.Errorf("%s: a region of level %d has %d arcs", family.Name, level+1, largest[level])
			}
		}
	}
}

// A binary heap's work for each vertex grows with log n. This must level off.
func TestQueueWorkIsLinear(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs large graphs")
	}
	for _, family := range []testgraph.Family{{Name: "grid", Make: testgraph.Grid}, {Name: "triangulation", Make: testgraph.Triangulation}} {
		var steps []float64
		for _, size := range []int{4_000, 64_000} {
			n, d, _ := divide(t, family.Make(testgraph.Random(1), size))
			p := planar.NewHKRSPaths(d)
			distances(t, p, map[int32]float64{int32(n.Vertices / 2): 0}, math.MaxFloat64)
			steps = append(steps, float64(p.Steps)/float64(n.Vertices))
		}
		if limit := math.Log(64_000) / math.Log(4_000); steps[0] < 4 || steps[1] > steps[0]*(1+(limit-1)/2) {
			t.Errorf("%s: steps for each vertex grow from %.1f to %.1f", family.Name, steps[0], steps[1])
		}
	}
}

// BenchmarkPaths runs from one source in the middle of a grid.
func BenchmarkPaths(b *testing.B) {
	for _, size := range []int{1e3, 1e4, 1e5, 1e6} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			n, d, dividing := divide(b, testgraph.Grid(testgraph.Random(1), size))
			side := int32(math.Sqrt(float64(n.Vertices)))
			p, w, source := planar.NewHKRSPaths(d), network.NewWalker(n), map[int32]float64{side*(side/2) + side/2: 0}
			for b.Loop() {
				distances(b, p, source, math.MaxFloat64)
			}
			start := time.Now()
			for range b.N {
				dijkstra(b, w, source, math.MaxFloat64)
			}
			heap, vertices := time.Since(start).Seconds(), float64(b.N*n.Vertices)
			b.ReportMetric(float64(p.Operations)/vertices, "operations/vertex")
			b.ReportMetric(float64(p.Steps)/vertices, "steps/vertex")
			b.ReportMetric(b.Elapsed().Seconds()/heap, "x-dijkstra")
			b.ReportMetric(dividing.Seconds(), "division-s")
		})
	}
}
