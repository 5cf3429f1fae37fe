package planar_test

import (
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"outskirts/solver/internal/network"
	"outskirts/solver/internal/planar"
	"outskirts/solver/internal/testgraph"
)

// A rule that tosses a coin makes each method build on the tables of the other.
func TestTablesAgainstDijkstra(t *testing.T) {
	testgraph.RunPlanes(t, 24, func(t *testing.T, r *rand.Rand, p testgraph.Palette) {
		leaf := []int{1, 2, 7, planar.LeafEdges}[r.IntN(4)]
		rule := []planar.Rule{planar.Paper, planar.Paper, planar.Cheaper, func(planar.Size) bool { return r.IntN(2) == 0 }}[r.IntN(4)]
		checkTables(t, testgraph.PlaneOf(r, 600, p), leaf, rule)
	})
}

// checkTables compares every stored distance with Dijkstra's algorithm within its piece.
func checkTables(t *testing.T, s *testgraph.Sketch, leaf int, rule planar.Rule) planar.Work {
	t.Helper()
	g, err := s.Embed(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	n, _ := index(g)
	h, err := planar.Build(t.Context(), n.Vertices, n.Edges, g.Embedding, leaf, rule)
	if err != nil {
		t.Fatal(err)
	}
	err = h.EachEntry(t.Context(), n, g.Embedding, leaf, func(all []network.Edge, piece []int32) func(u, v int32, got float64) {
		oracle := testgraph.NewOracle(all, piece)
		return func(u, v int32, got float64) { oracle.Check(t, u, v, got) }
	})
	if err != nil {
		t.Fatal(err)
	}
	return h.Work()
}

// The graph is large enough for its subtrees to be filled side by side.
func TestCoresChangeNoTable(t *testing.T) {
	s := testgraph.Roads(testgraph.Random(1), 7000)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := checkTables(t, s, planar.LeafEdges, planar.Paper)
	runtime.GOMAXPROCS(2)
	if shared := checkTables(t, s, planar.LeafEdges, planar.Paper); shared != alone {
		t.Errorf("two cores did %+v, and one %+v", shared, alone)
	}
}

func TestLengthsBeyondKleinTakeTheClosure(t *testing.T) {
	s := testgraph.Grid(testgraph.Random(1), 400)
	s.Edges[300].Length = 1e300
	if work := checkTables(t, s, planar.LeafEdges, planar.Paper); work.MinPlusPieces == 0 || work.PaperPieces == 0 {
		t.Errorf("got %+v, want pieces of both kinds", work)
	}
}

// The pieces here are squares of a grid, of side k and cut down the middle.
func TestCheaperKeepsTheBound(t *testing.T) {
	square := func(k int) planar.Size {
		return planar.Size{Edges: 2 * k * k, Table: 5 * k, Boundary: 4 * k, Separator: k}
	}
	for k := 4; k <= 1<<15; k *= 2 {
		s := square(k)
		if ratio := s.MinPlusSteps() / s.PaperBound(); planar.Cheaper(s) != (ratio > planar.StepsPerUnit) {
			t.Errorf("side %d: Cheaper gives %t at %.0f steps for a unit", k, planar.Cheaper(s), ratio)
		}
	}
	if small, large := planar.Cheaper(square(100)), planar.Cheaper(square(1<<15)); small || !large {
		t.Errorf("Lemma 5.3 is chosen for a small square: %t, and for a large one: %t", small, large)
	}
}

// BenchmarkCostRule measures the constant of Cheaper on the pieces of a grid whose closures take at
// least 10⁷ steps. It times a table from one call of the Rule to the next. Between the two
// calls lie only that table and some leaves, which take almost no time.
func BenchmarkCostRule(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	g, err := testgraph.Grid(testgraph.Random(1), 500_000).Embed(b.Context())
	if err != nil {
		b.Fatal(err)
	}
	n, _ := index(g)
	nanoseconds := func(paper bool, cost func(planar.Size) float64) float64 {
		var start time.Time
		var spent time.Duration
		var total float64
		stop := func() {
			if !start.IsZero() {
				spent, start = spent+time.Since(start), time.Time{}
			}
		}
		_, err := planar.Build(b.Context(), n.Vertices, n.Edges, g.Embedding, planar.LeafEdges, func(s planar.Size) bool {
			if stop(); s.MinPlusSteps() < 1e7 {
				return false
			}
			total, start = total+cost(s), time.Now()
			return paper
		})
		if stop(); err != nil {
			b.Fatal(err)
		}
		return float64(spent) / total
	}
	for b.Loop() {
		step, unit := nanoseconds(false, planar.Size.MinPlusSteps), nanoseconds(true, planar.Size.PaperBound)
		b.ReportMetric(step, "ns/step")
		b.ReportMetric(unit, "ns/unit")
		b.ReportMetric(unit/step, "steps/unit")
	}
}
