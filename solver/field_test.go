package solver_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"outskirts/solver"
	"outskirts/solver/internal/testgraph"
)

func newField(tb testing.TB, g *solver.Graph) *solver.Field {
	tb.Helper()
	f, err := solver.NewField(tb.Context(), g)
	if err != nil {
		tb.Fatal(err)
	}
	return f
}

func TestFieldAgainstBruteForce(t *testing.T) {
	forRandomGraphs(t, 100, func(t *testing.T, r *rand.Rand, b brute) {
		f := newField(t, b.Graph)
		for _, s := range append(someSpans(r, b.Graph), testgraph.Anywhere(b.Graph)...) {
			want := b.best(s)
			c, ok := f.Best(s)
			if ok == math.IsInf(want, 1) || ok == (f.Limits(s.Edge, s.From) == nil) {
				t.Fatalf("%+v scores %g, but Best says %t", s, want, ok)
			}
			if !ok {
				continue
			}
			if !near(c.Score, want) || !near(b.score(c.Edge, c.Offset), want) || c.Offset < s.From || c.Offset > s.To {
				t.Errorf("%+v: got %+v, want score %g", s, c, want)
			}
			for _, limit := range f.Limits(c.Edge, c.Offset) {
				checkLimit(t, b.Graph, c, limit)
			}
		}
	})
}

// checkLimit walks the route, which must be unbroken, end at the site and give the score.
func checkLimit(t *testing.T, g *solver.Graph, c solver.Center, limit solver.Limit) {
	t.Helper()
	vertices := func(edge int32, offset float64) (at []int32) {
		if offset == 0 {
			at = append(at, g.Edges[edge].U)
		}
		if offset == g.Edges[edge].Length {
			at = append(at, g.Edges[edge].V)
		}
		return at
	}
	site := g.Sites[limit.Site]
	edge, offset, distance := c.Edge, c.Offset, site.Access
	for _, s := range limit.Route {
		shared := slices.ContainsFunc(vertices(edge, offset), func(v int32) bool { return slices.Contains(vertices(s.Edge, s.From), v) })
		if !shared && (s.Edge != edge || s.From != offset) {
			t.Errorf("the route from %+v breaks: %+v", c, limit)
		}
		edge, offset, distance = s.Edge, s.To, distance+math.Abs(s.To-s.From)
	}
	if !slices.Contains(vertices(edge, offset), site.Vertex) || !near(distance, limit.Distance) ||
		math.Abs(distance/site.Sensitivity-c.Score) > 2e-9*c.Score {
		t.Errorf("%+v to %+v does not explain %+v", limit, site, c)
	}
}

func TestLimitsNameEveryDirection(t *testing.T) {
	g := small(t, list(edge(0, 1, 4), edge(2, 0, 6), edge(0, 3, 9)), list(site(1, 1, 0), site(2, 2, 2), site(3, 1, 0)))
	f := newField(t, g)
	for _, c := range []struct {
		edge   int32
		offset float64
		want   []solver.Limit
	}{
		{2, 0, []solver.Limit{{Site: 0, Distance: 4, Route: list(span(0, 0, 4))}, {Site: 1, Distance: 8, Route: list(span(1, 6, 0))}}},
		{2, 1, []solver.Limit{{Site: 1, Distance: 9, Route: list(span(2, 1, 0), span(1, 6, 0))}}},
		{2, 9, []solver.Limit{{Site: 2}}},
		{2, 10, nil},
		{3, 0, nil},
	} {
		if got := f.Limits(c.edge, c.offset); !reflect.DeepEqual(got, c.want) {
			t.Errorf("at %g on edge %d: got %+v, want %+v", c.offset, c.edge, got, c.want)
		}
	}
	ring := newField(t, small(t, list(edge(0, 0, 10)), list(site(0, 1, 0))))
	if got := ring.Limits(0, 5); len(got) != 2 {
		t.Errorf("opposite the only site of a ring: got %+v, want both ways round", got)
	}
}

func TestSupportKeepsScoresAtAndBeyondItsVertices(t *testing.T) {
	forRandomGraphs(t, 60, func(t *testing.T, r *rand.Rand, b brute) {
		vertices := []int32{r.Int32N(int32(b.Vertices)), r.Int32N(int32(b.Vertices))}
		edges, sites := newField(t, b.Graph).Support(vertices)
		part := &solver.Graph{Vertices: b.Vertices}
		for _, e := range edges {
			part.Edges = append(part.Edges, b.Edges[e])
		}
		for _, s := range sites {
			part.Sites = append(part.Sites, b.Sites[s])
		}
		for _, ids := range [][]int32{edges, sites} {
			if !slices.IsSorted(ids) || len(slices.Compact(slices.Clone(ids))) != len(ids) {
				t.Errorf("%v does not rise", ids)
			}
		}
		p := newBrute(part)
		for _, v := range vertices {
			for _, beyond := range []float64{0, 0.3, 2, 70, 900, 1e6, 1e30} {
				if got, want := p.through(v, beyond), b.through(v, beyond); got != want && !near(got, want) {
					t.Errorf("%g beyond vertex %d: got %g, want %g", beyond, v, got, want)
				}
			}
		}
	})
}

func TestSupportLeavesOutWhatCannotMatter(t *testing.T) {
	g := small(t, list(edge(0, 1, 1), edge(1, 2, 9), edge(0, 3, 5)), list(site(1, 1, 0), site(2, 2, 0), site(3, 1, 0)))
	edges, sites := newField(t, g).Support([]int32{0})
	if want := []int32{0, 1}; !slices.Equal(edges, want) || !slices.Equal(sites, want) {
		t.Errorf("got edges %v and sites %v, want %v for both", edges, sites, want)
	}
}
