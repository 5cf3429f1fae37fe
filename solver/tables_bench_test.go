package solver_test

import (
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"

	"outskirts/solver"
	"outskirts/solver/internal/testgraph"
)

// peakMemory runs work and returns the most bytes that the Go runtime held from the system
// meanwhile, looking every 10 ms. That includes the graph and any garbage.
func peakMemory(work func()) uint64 {
	debug.FreeOSMemory()
	stop, result := make(chan struct{}), make(chan uint64, 1)
	go func() {
		samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
		var peak uint64
		for running := true; running; {
			select {
			case <-stop:
				running = false
			case <-time.After(10 * time.Millisecond):
			}
			metrics.Read(samples)
			peak = max(peak, samples[0].Value.Uint64()-samples[1].Value.Uint64())
		}
		result <- peak
	}()
	work()
	close(stop)
	return <-result
}

// BenchmarkTables times New and one Solve with each kind of tables. Each graph has a site for every
// ten vertices, and each center must pass the certificate.
func BenchmarkTables(b *testing.B) {
	for _, family := range testgraph.Families()[:2] {
		for _, n := range []int{10_000, 100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s-%d", family.Name, n), func(b *testing.B) {
				r := testgraph.Random(1)
				g := embed(b, family.Make(r, n).Scatter(r, n/10, 4096))
				for _, tables := range []solver.Tables{solver.AutoTables, solver.PaperTables} {
					b.Run(string(tables), func(b *testing.B) { benchmarkTables(b, g, tables) })
				}
			})
		}
	}
}

func benchmarkTables(b *testing.B, g *solver.Graph, tables solver.Tables) {
	spans := testgraph.Anywhere(g)
	var stats solver.Stats
	var center solver.Center
	var err error
	peak := peakMemory(func() {
		for b.Loop() {
			s := withTables(b, g, tables)
			center, err = s.Solve(b.Context(), spans)
			stats = s.Stats()
		}
	})
	if err == nil {
		err = solver.Certify(b.Context(), g, spans, center)
	}
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(float64(peak)/1e6, "peak-MB")
	b.ReportMetric(float64(stats.PaperOperations), "paper-ops")
	b.ReportMetric(float64(stats.MinPlusOperations), "min-plus-ops")
	b.ReportMetric(float64(stats.PaperPieces), "paper-pieces")
	b.ReportMetric(float64(stats.LargestTable), "largest-table")
}
