package solver_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"outskirts/solver"
	"outskirts/solver/internal/testgraph"
)

// A brute scores points from the definition, with all-pairs distances.
type brute struct {
	*solver.Graph
	distance [][]float64
}

func newBrute(g *solver.Graph) brute {
	d := make([][]float64, g.Vertices)
	for v := range d {
		d[v] = slices.Repeat([]float64{math.Inf(1)}, g.Vertices)
		d[v][v] = 0
	}
	for _, e := range g.Edges {
		d[e.U][e.V] = min(d[e.U][e.V], e.Length)
		d[e.V][e.U] = d[e.U][e.V]
	}
	for k := range d {
		for i := range d {
			for j := range d {
				d[i][j] = min(d[i][j], d[i][k]+d[k][j])
			}
		}
	}
	return brute{g, d}
}

// through is the score of a point that must leave by vertex v, which lies lead away.
func (b brute) through(v int32, lead float64) float64 {
	score := math.Inf(1)
	for _, s := range b.Sites {
		score = min(score, (lead+b.distance[v][s.Vertex]+s.Access)/s.Sensitivity)
	}
	return score
}

func (b brute) score(edge int32, offset float64) float64 {
	e := b.Edges[edge]
	return min(b.through(e.U, offset), b.through(e.V, e.Length-offset))
}

// best bisects for where the score through U, which rises, meets that through V, which falls.
func (b brute) best(s solver.Span) float64 {
	e, lo, hi := b.Edges[s.Edge], s.From, s.To
	for range 150 {
		if mid := (lo + hi) / 2; mid == lo || mid == hi {
			break
		} else if b.through(e.U, mid) < b.through(e.V, e.Length-mid) {
			lo = mid
		} else {
			hi = mid
		}
	}
	return max(b.score(s.Edge, lo), b.score(s.Edge, hi))
}

// optimum returns -1 if no site has a path to any span.
func (b brute) optimum(spans []solver.Span) float64 {
	optimum := -1.0
	for _, s := range spans {
		if score := b.best(s); !math.IsInf(score, 1) {
			optimum = max(optimum, score)
		}
	}
	return optimum
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-10*want }

// A palette draws the numbers of a random problem.
type palette struct {
	name                        string
	length, sensitivity, access func(*rand.Rand) float64
}

func oneOf(xs ...float64) func(*rand.Rand) float64 {
	return func(r *rand.Rand) float64 { return xs[r.IntN(len(xs))] }
}

func decades(lo, hi float64) func(*rand.Rand) float64 {
	return func(r *rand.Rand) float64 { return math.Pow(10, lo+(hi-lo)*r.Float64()) }
}

var palettes = []palette{
	{"plain", decades(1, 3), decades(0, 1), decades(0, 2)},
	{"uniform", decades(1, 3), oneOf(1), oneOf(0)},
	{"ties", oneOf(1), oneOf(1, 2, 3), oneOf(0, 1)},
	{"rounded ties", oneOf(0.1, 0.2, 0.3), oneOf(0.1, 0.3, 0.7), oneOf(0, 0.1)},
	{"zeros", oneOf(0, 0, 1, 2), oneOf(1, 2), oneOf(0)},
	{"near-parallel lines", oneOf(1, 1+1e-15, 2), oneOf(1, 1+3e-16, 1+1e-13), oneOf(0, 1e-15)},
	{"wide", decades(-6, 9), decades(-9, 9), oneOf(0, 0, 1e-3, 1e6)},
	{"wide ties", oneOf(1e-9, 1, 1e9), oneOf(1e-9, 1, 1e9), oneOf(0, 1)},
	{"steep takeovers", oneOf(0, 1, 2, 1e18), oneOf(1e-18, 1, 1+1e-14, 1+4e-14), oneOf(0, 1e18)},
	{"extreme", oneOf(0, 1e-75, 1, 1e75), oneOf(1e-75, 1, 1e75), oneOf(0, 1e75)},
}

func embed(tb testing.TB, s *testgraph.Sketch) *solver.Graph {
	tb.Helper()
	g, err := s.Embed(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// forRandomGraphs runs check on count graphs of each palette, half of them tangles.
func forRandomGraphs(t *testing.T, count int, check func(*testing.T, *rand.Rand, brute)) {
	t.Helper()
	if testing.Short() {
		count /= 8
	}
	families := testgraph.Families()
	for _, p := range palettes {
		t.Run(p.name, func(t *testing.T) {
			for seed := range count {
				r := testgraph.Random(seed)
				s := testgraph.Tangle(r, 1+r.IntN(30))
				if seed%2 == 0 {
					s = families[seed/2%len(families)].Make(r, 4+r.IntN(90))
				}
				for i := range s.Edges {
					s.Edges[i].Length = p.length(r)
				}
				for range 1 + r.IntN(1+r.IntN(2*s.Vertices)) {
					s.Sites = append(s.Sites, solver.Site{Vertex: r.Int32N(int32(s.Vertices)), Sensitivity: p.sensitivity(r), Access: p.access(r)})
				}
				if check(t, r, newBrute(embed(t, s))); t.Failed() {
					t.Fatalf("with seed %d", seed)
				}
			}
		})
	}
}

// someSpans returns parts and single points of some edges.
func someSpans(r *rand.Rand, g *solver.Graph) []solver.Span {
	var spans []solver.Span
	for range min(len(g.Edges), 1+r.IntN(40)) {
		edge := r.IntN(len(g.Edges))
		at := oneOf(0, 0.5, 1, r.Float64(), r.Float64())
		a, b := at(r)*g.Edges[edge].Length, at(r)*g.Edges[edge].Length
		spans = append(spans, solver.Span{Edge: int32(edge), From: min(a, b), To: max(a, b)})
	}
	return spans
}
