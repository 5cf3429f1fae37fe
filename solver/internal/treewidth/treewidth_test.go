package treewidth_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"outskirts/solver/internal/network"
	"outskirts/solver/internal/testgraph"
	"outskirts/solver/internal/treewidth"
)

// A problem has whole numbers only, so that sums are exact and ties are common.
type problem struct {
	*network.Network
	tree    *treewidth.Tree
	tables  *treewidth.Tables
	sweeper *treewidth.Sweeper
	spans   []network.Span // one on each edge that a site has a path to
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newProblem(t *testing.T, r *rand.Rand, s *testgraph.Sketch) (p problem) {
	t.Helper()
	whole := func(below int) float64 { return float64(r.IntN(below)) }
	var edges []network.Edge
	for _, e := range s.Edges {
		edges = append(edges, network.Edge{U: e.U, V: e.V, Length: whole(30)})
	}
	sites := make([]network.Site, 1+r.IntN(1+r.IntN(2*s.Vertices)))
	for i := range sites {
		sites[i] = network.Site{Vertex: r.Int32N(int32(s.Vertices)), Line: network.Line{Sensitivity: 1 + whole(8), Distance: whole(20)}}
	}
	p.Network = network.New(s.Vertices, edges, sites)
	for id, e := range edges {
		if a, b := whole(int(e.Length)+1), whole(int(e.Length)+1); p.Served(e.U) {
			p.spans = append(p.spans, network.Span{Edge: e, From: min(a, b), To: max(a, b), ID: int32(id)})
		}
	}
	var err error
	p.tree, err = treewidth.Decompose(t.Context(), p.Network, treewidth.Limits{Width: 60, Entries: 1 << 26})
	must(t, err)
	p.tables, err = treewidth.NewTables(t.Context(), p.Network, p.tree)
	must(t, err)
	p.sweeper = treewidth.NewSweeper(p.tables, p.Network)
	return p
}

func forProblems(t *testing.T, check func(*testing.T, problem)) {
	t.Helper()
	for _, family := range append(testgraph.Families(), testgraph.Family{Name: "tangle", Make: testgraph.Tangle}) {
		t.Run(family.Name, func(t *testing.T) {
			for seed := range 30 {
				r := testgraph.Random(seed)
				if check(t, newProblem(t, r, family.Make(r, 1+r.IntN(200)))); t.Failed() {
					t.Fatalf("with seed %d", seed)
				}
			}
		})
	}
}

func TestBagDistancesMatchDijkstra(t *testing.T) {
	forProblems(t, func(t *testing.T, p problem) {
		w := network.NewWalker(p.Network)
		for id, b := range p.tree.Bags {
			var want []float64
			for _, from := range p.tree.Members[b.Own:b.End] {
				w.Start(math.MaxFloat64)
				w.Offer(from, 0)
				must(t, w.Finish(t.Context()))
				for _, to := range p.tree.Members[b.Start:b.End] {
					want = append(want, w.Label(to))
				}
			}
			if got := p.tables.Rows(int32(id)); !slices.Equal(got, want) {
				t.Errorf("bag %d: got %v, want %v", id, got, want)
				return
			}
		}
	})
}

func TestCoveringTestMatchesDijkstra(t *testing.T) {
	outcomes := map[bool]int{}
	forProblems(t, func(t *testing.T, p problem) {
		w := network.NewWalker(p.Network)
		for _, at := range []float64{0, 0.5, 1, 2, 3, 5, 8, 13, 40, 200} {
			must(t, w.Spread(t.Context(), p.Sites, at))
			covered, open, err := p.sweeper.Covers(t.Context(), p.spans, at)
			must(t, err)
			var want []int32
			for _, s := range p.spans {
				if !w.Covered(&s) {
					want = append(want, s.ID)
				}
				for _, v := range [2]int32{s.U, s.V} {
					if got, want := p.sweeper.Reach(v), -w.Label(v); got != want && max(got, want) >= 0 {
						t.Errorf("at time %g vertex %d has reach %g, want %g", at, v, got, want)
						return
					}
				}
			}
			if outcomes[covered]++; covered != (len(want) == 0) || !covered && !slices.Equal(open, want) {
				t.Errorf("at time %g got %v with open spans %v, want %v", at, covered, open, want)
			}
		}
	})
	if min(outcomes[true], outcomes[false]) < 200 {
		t.Errorf("the outcomes are too one-sided to tell: %v", outcomes)
	}
}

func TestSearchDecidesWithoutDijkstra(t *testing.T) {
	tests := 0
	forProblems(t, func(t *testing.T, p problem) {
		if len(p.spans) == 0 {
			return
		}
		c, want := network.NewCoverer(p.Network), 0.0
		for _, s := range p.spans {
			best, err := c.Best(t.Context(), s)
			must(t, err)
			want = max(want, best.Score)
		}
		c.Reset(p.spans)
		got, err := p.sweeper.Search(t.Context(), c)
		must(t, err)
		if tests += p.sweeper.Tests(); math.Abs(got.Score-want) > 1e-12*want || c.Tests() != 0 {
			t.Errorf("got score %g with %d tests by Dijkstra's algorithm, want %g with none", got.Score, c.Tests(), want)
		}
	})
	if tests == 0 {
		t.Error("no search made a covering test")
	}
}

// Lemma 4.5 rests on this. A slot with m lines has at most m − 1 comparisons.
func TestOneComparisonOutweighsThoseNextAfterIt(t *testing.T) {
	forProblems(t, func(t *testing.T, p problem) {
		for id, b := range p.tree.Bags {
			var up, down int
			for _, child := range b.Below() {
				c := p.tree.Bags[child]
				up, down = up+c.Boundary()+c.Owned()*c.Boundary(), down+c.Owned()*(c.Size()-1)
			}
			for _, child := range b.Below() {
				if ratio := 1 << (p.sweeper.Exponent(child) - p.sweeper.Exponent(int32(id))); ratio < 2*max(up, down) {
					t.Errorf("bag %d weighs %d times its parent, against %d comparisons up and %d down", child, ratio, up, down)
				}
			}
		}
	})
}
