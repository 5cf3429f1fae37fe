package solver_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"outskirts/geo/plane"
	"outskirts/solver"
	"outskirts/solver/internal/testgraph"
)

func edge(u, v int32, length float64) solver.Edge { return solver.Edge{U: u, V: v, Length: length} }

func site(v int32, sensitivity, access float64) solver.Site {
	return solver.Site{Vertex: v, Sensitivity: sensitivity, Access: access}
}

func span(e int32, from, to float64) solver.Span { return solver.Span{Edge: e, From: from, To: to} }

func list[T solver.Edge | solver.Site | solver.Span](items ...T) []T { return items }

// small draws six vertices on a parabola, where edges 0–2 and 1–3 cross.
func small(t *testing.T, edges []solver.Edge, sites []solver.Site) *solver.Graph {
	t.Helper()
	s := &testgraph.Sketch{Graph: solver.Graph{Vertices: 6, Edges: edges, Sites: sites}}
	for x := range int64(6) {
		s.Points = append(s.Points, plane.Point{X: x, Y: x * x})
	}
	return embed(t, s)
}

func newSolver(tb testing.TB, g *solver.Graph, a solver.Algorithm) *solver.Solver {
	tb.Helper()
	s, err := solver.New(tb.Context(), g, solver.Options{Algorithm: a})
	if errors.Is(err, solver.ErrTooLarge) && g.Vertices > 200 {
		tb.Skip(err) // the algorithm's own tests say what it must admit
	} else if err != nil {
		tb.Fatalf("%s: %v", a, err)
	}
	return s
}

// solve returns a center that has passed the certificate.
func solve(t *testing.T, s *solver.Solver, g *solver.Graph, spans []solver.Span) solver.Center {
	t.Helper()
	c, err := s.Solve(t.Context(), spans)
	if err == nil {
		err = solver.Certify(t.Context(), g, spans, c)
	}
	if err != nil {
		t.Error(err)
	}
	return c
}

func forAlgorithms(t *testing.T, check func(*testing.T, solver.Algorithm)) {
	t.Helper()
	for _, a := range solver.Algorithms() {
		t.Run(string(a), func(t *testing.T) { check(t, a) })
	}
}

func TestCases(t *testing.T) {
	road, home := list(edge(0, 1, 12)), list(site(0, 1, 0))
	ends := list(site(0, 1, 0), site(1, 1, 0))
	cases := []struct {
		name          string
		edges         []solver.Edge
		sites         []solver.Site
		spans         []solver.Span // nil for every edge
		edge          int32
		offset, score float64
	}{
		{"dead end", road, home, nil, 0, 12, 12},
		{"midpoint", road, ends, nil, 0, 6, 6},
		{"sensitive site pushes harder", road, list(site(0, 2, 0), site(1, 1, 0)), nil, 0, 8, 4},
		{"access counts", road, list(site(0, 1, 4), site(1, 1, 0)), nil, 0, 4, 8},
		{"sites of one vertex take turns", road, list(site(0, 1, 0), site(0, 4, 12), site(0, 1, 5)), nil, 0, 12, 6},
		{"optimum where two lines cross", road, list(site(0, 1, 0), site(0, 2, 12)), nil, 0, 12, 12},
		{"steep line takes over at the optimum", list(edge(0, 1, 1)), list(site(1, 0x1p-60, 0), site(1, 1, 0x1p60)), nil, 0, 0, 0x1p60},
		{"far site beats near one", list(edge(0, 1, 2), edge(1, 2, 8)), list(site(1, 1, 0), site(2, 10, 0)), list(span(0, 0, 2)), 0, 0, 1},
		{"span before the peak", road, ends, list(span(0, 1, 4)), 0, 4, 4},
		{"span after the peak", road, ends, list(span(0, 9, 11)), 0, 9, 3},
		{"two spans of one edge", road, ends, list(span(0, 0, 2), span(0, 7, 7)), 0, 7, 5},
		{"score zero", road, ends, list(span(0, 12, 12)), 0, 12, 0},
		{"only a zero-length edge", list(edge(0, 1, 0)), home, nil, 0, 0, 0},
		{"loop", list(edge(0, 1, 3), edge(1, 1, 10)), home, nil, 1, 5, 8},
		{"only a loop", list(edge(0, 0, 10)), home, nil, 0, 5, 5},
		{"parallel edges", list(edge(0, 1, 2), edge(0, 1, 10)), home, nil, 1, 6, 6},
		{"island with no site", list(edge(0, 1, 2), edge(2, 3, 99)), home, nil, 0, 2, 2},
		{"island with a site", list(edge(0, 1, 2), edge(2, 3, 9)), list(site(0, 1, 0), site(3, 3, 0)), nil, 1, 0, 3},
		{"site on an isolated vertex", road, list(site(0, 1, 0), site(5, 9, 0)), nil, 0, 12, 12},
		{"overpass is no junction", list(edge(0, 2, 2), edge(2, 3, 5), edge(3, 1, 2)), home, nil, 2, 2, 9},
	}
	forAlgorithms(t, func(t *testing.T, a solver.Algorithm) {
		for _, c := range cases {
			t.Run(c.name, func(t *testing.T) {
				g, spans := small(t, c.edges, c.sites), c.spans
				if spans == nil {
					spans = testgraph.Anywhere(g)
				}
				want := solver.Center{Edge: c.edge, Offset: c.offset, Score: c.score}
				if got := solve(t, newSolver(t, g, a), g, spans); got != want {
					t.Errorf("got %+v, want %+v", got, want)
				}
			})
		}
	})
}

func TestAgainstBruteForce(t *testing.T) {
	forRandomGraphs(t, 120, func(t *testing.T, r *rand.Rand, b brute) {
		sets := [][]solver.Span{testgraph.Anywhere(b.Graph), testgraph.AtVertices(b.Graph), someSpans(r, b.Graph)}
		wants := []float64{b.optimum(sets[0]), b.optimum(sets[1]), b.optimum(sets[2])}
		for _, a := range solver.Algorithms() {
			s := newSolver(t, b.Graph, a)
			for i, spans := range sets {
				if wants[i] < 0 {
					if _, err := s.Solve(t.Context(), spans); !errors.Is(err, solver.ErrNoCandidate) {
						t.Errorf("%s: got %v, want ErrNoCandidate", a, err)
					}
					continue
				}
				c := solve(t, s, b.Graph, spans)
				if at := b.score(c.Edge, c.Offset); !near(c.Score, wants[i]) || !near(at, wants[i]) {
					t.Errorf("%s, set %d: got %+v, which scores %g; want %g", a, i, c, at, wants[i])
				}
			}
		}
	})
}

// Each rank drops the edge of the one before. The field says what must come next.
func TestRanksOnLargerGraphs(t *testing.T) {
	n := 6000
	if testing.Short() {
		n = 1500
	}
	for seed, family := range testgraph.Families() {
		t.Run(family.Name, func(t *testing.T) {
			r := testgraph.Random(seed)
			g := embed(t, family.Make(r, n).Scatter(r, n/10, 1000))
			f := newField(t, g)
			forAlgorithms(t, func(t *testing.T, a solver.Algorithm) {
				if a == solver.Tamir {
					t.Skip("it is quadratic, and makes no covering test")
				}
				s, spans := newSolver(t, g, a), testgraph.Anywhere(g)
				first := solve(t, s, g, spans)
				if tests := s.Stats().CoveringTests; tests == 0 || float64(tests) > 4*math.Log2(float64(n)) {
					t.Errorf("%d covering tests for %d vertices", tests, n)
				}
				for c, rank := first, 2; rank <= 4; rank++ {
					spans[c.Edge] = spans[first.Edge^1]
					want := 0.0
					for _, s := range spans {
						best, _ := f.Best(s)
						want = max(want, best.Score)
					}
					if c = solve(t, s, g, spans); !near(c.Score, want) {
						t.Errorf("rank %d: got %g, want %g", rank, c.Score, want)
					}
				}
				if again := solve(t, s, g, testgraph.Anywhere(g)); again != first {
					t.Errorf("the same spans gave %+v, then %+v", first, again)
				}
			})
		})
	}
}

func TestTiesNeedFewTests(t *testing.T) {
	s := testgraph.Grid(testgraph.Random(0), 2500)
	for i := range s.Edges {
		s.Edges[i].Length = 0.7
	}
	for v := range int32(s.Vertices) {
		s.Sites = append(s.Sites, site(v, 0.3, 0.1))
	}
	g := embed(t, s)
	forAlgorithms(t, func(t *testing.T, a solver.Algorithm) {
		s := newSolver(t, g, a)
		if c := solve(t, s, g, testgraph.Anywhere(g)); !near(c.Score, 1.5) || s.Stats().CoveringTests > 1 {
			t.Errorf("got %+v with %+v, want 1.5 with one test at most", c, s.Stats())
		}
	})
}

func TestStatsDescribeTheDefaultHierarchy(t *testing.T) {
	g := embed(t, testgraph.Grid(testgraph.Random(0), 50*50))
	s := newSolver(t, g, "").Stats()
	if s.Pieces < 100 || s.Depth < 6 || s.Depth > 20 || s.LargestTable < 40 || s.LargestTable > 250 {
		t.Errorf("a 50 × 50 grid has %+v", s)
	}
}

func TestNoCandidate(t *testing.T) {
	forAlgorithms(t, func(t *testing.T, a solver.Algorithm) {
		for name, g := range map[string]*solver.Graph{
			"empty graph":    {},
			"no edges":       small(t, nil, list(site(0, 1, 0))),
			"no sites":       small(t, list(edge(0, 1, 1)), nil),
			"site elsewhere": small(t, list(edge(0, 1, 1)), list(site(2, 1, 0))),
		} {
			if _, err := newSolver(t, g, a).Solve(t.Context(), testgraph.Anywhere(g)); !errors.Is(err, solver.ErrNoCandidate) {
				t.Errorf("%s: got %v", name, err)
			}
		}
	})
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q", err, text)
	}
}

func TestBadInput(t *testing.T) {
	good := func() *solver.Graph { return small(t, list(edge(0, 1, 5)), list(site(0, 1, 0))) }
	for text, spoil := range map[string]func(*solver.Graph){
		"-1 vertices":                    func(g *solver.Graph) { g.Vertices = -1 },
		"edge 0 joins vertices 0 and 6":  func(g *solver.Graph) { g.Edges[0].V = 6 },
		"edge 0 joins vertices -1 and 1": func(g *solver.Graph) { g.Edges[0].U = -1 },
		"edge 0 has length -1":           func(g *solver.Graph) { g.Edges[0].Length = -1 },
		"edge 0 has length NaN":          func(g *solver.Graph) { g.Edges[0].Length = math.NaN() },
		"edge 0 has length +Inf":         func(g *solver.Graph) { g.Edges[0].Length = math.Inf(1) },
		"site 0 is at vertex 6":          func(g *solver.Graph) { g.Sites[0].Vertex = 6 },
		"site 0 has sensitivity 0":       func(g *solver.Graph) { g.Sites[0].Sensitivity = 0 },
		"site 0 has sensitivity NaN":     func(g *solver.Graph) { g.Sites[0].Sensitivity = math.NaN() },
		"site 0 has sensitivity 1e-300":  func(g *solver.Graph) { g.Sites[0].Sensitivity = 1e-300 },
		"site 0 has access distance -2":  func(g *solver.Graph) { g.Sites[0].Access = -2 },
		"needs the graph's embedding":    func(g *solver.Graph) { g.Embedding = nil },
		"embedding does not fit":         func(g *solver.Graph) { g.Embedding.Next = g.Embedding.Next[:1] },
	} {
		g := good()
		spoil(g)
		_, err := solver.New(t.Context(), g, solver.Options{})
		wantError(t, err, text)
	}
	_, err := solver.New(t.Context(), nil, solver.Options{})
	wantError(t, err, "graph is nil")
	_, err = solver.New(t.Context(), good(), solver.Options{Algorithm: "fast"})
	wantError(t, err, `unknown algorithm "fast"`)

	for text, s := range map[string]solver.Span{
		"span 0 is on edge 1":       span(1, 0, 0),
		"span 0 runs from -1 to 2":  span(0, -1, 2),
		"span 0 runs from 3 to 2":   span(0, 3, 2),
		"span 0 runs from 0 to 6":   span(0, 0, 6),
		"span 0 runs from 0 to NaN": span(0, 0, math.NaN()),
	} {
		_, err := newSolver(t, good(), "").Solve(t.Context(), list(s))
		wantError(t, err, text)
	}
}

// A fuse is a context that is cancelled after it has been checked a number of times.
type fuse struct {
	context.Context
	left int
}

func (f *fuse) Err() error {
	if f.left--; f.left < 0 {
		return context.Canceled
	}
	return nil
}

// cancelEverywhere cancels run at ever later moments, until it finishes untouched.
func cancelEverywhere(t *testing.T, run func(context.Context) error) {
	t.Helper()
	for looks := 0; ; looks += 1 + looks/8 {
		ctx := &fuse{t.Context(), looks}
		err := run(ctx)
		if err == nil && ctx.left >= 0 && looks > 0 {
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled after %d looks: got %v", looks, err)
		}
	}
}

func TestCancellation(t *testing.T) {
	r := testgraph.Random(1)
	g := embed(t, testgraph.Roads(r, 1000).Scatter(r, 100, 10))
	spans := testgraph.Anywhere(g)
	want := solve(t, newSolver(t, g, ""), g, spans)
	forAlgorithms(t, func(t *testing.T, a solver.Algorithm) {
		var s *solver.Solver
		cancelEverywhere(t, func(ctx context.Context) (err error) {
			s, err = solver.New(ctx, g, solver.Options{Algorithm: a})
			return err
		})
		cancelEverywhere(t, func(ctx context.Context) error {
			_, err := s.Solve(ctx, spans)
			if c := solve(t, s, g, spans); !near(c.Score, want.Score) {
				t.Errorf("after a cancelled call got %+v, want %+v", c, want)
			}
			return err
		})
	})
	cancelEverywhere(t, func(ctx context.Context) error { return solver.Certify(ctx, g, spans, want) })
	cancelEverywhere(t, func(ctx context.Context) error {
		_, err := solver.NewField(ctx, g)
		return err
	})
}
