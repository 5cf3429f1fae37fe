package solver_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"outskirts/internal/work"
	"outskirts/solver"
	"outskirts/solver/internal/testgraph"
)

func withHorizons(t *testing.T, g *solver.Graph) *solver.Field {
	t.Helper()
	f, err := solver.NewFieldWithHorizons(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestHorizonsChangeNoScore(t *testing.T) {
	forRandomGraphs(t, 100, func(t *testing.T, r *rand.Rand, b brute) {
		f := withHorizons(t, b.Graph)
		for _, s := range append(someSpans(r, b.Graph), testgraph.Anywhere(b.Graph)...) {
			c, ok := f.Best(s)
			if !ok {
				continue
			}
			if want := b.best(s); !near(c.Score, want) || !near(b.score(c.Edge, c.Offset), want) {
				t.Errorf("%+v: got %+v, want score %g", s, c, want)
			}
			for _, limit := range f.Limits(c.Edge, c.Offset) {
				checkLimit(t, b.Graph, c, limit)
			}
			if part, ok := f.AtLeast(s.Edge, c.Score*(1-1e-6)); !ok || c.Offset < part.From || c.Offset > part.To {
				t.Errorf("%+v is not in %+v, the part that scores nearly as much", c, part)
			}
			part, ok := f.AtLeast(s.Edge, c.Score*1.01)
			if middle := (part.From + part.To) / 2; ok && part.From < middle && middle < part.To && b.score(s.Edge, middle) < c.Score {
				t.Errorf("%+v does not score more than %g", part, c.Score)
			}
		}
	})
}

func TestHorizonsKeepTies(t *testing.T) {
	// Every leaf of this star gives its middle the score 3.
	g := &solver.Graph{Vertices: 21}
	for i := range int32(20) {
		g.Edges, g.Sites = append(g.Edges, edge(0, i+1, 0.3*float64(i+1))), append(g.Sites, site(i+1, 0.1*float64(i+1), 0))
	}
	if got := newField(t, g).Limits(0, 0); len(got) != 20 {
		t.Errorf("got %d limiting sites, want 20", len(got))
	}
}

func TestPathsKeepTheScoresOfTheirEdges(t *testing.T) {
	forRandomGraphs(t, 60, func(t *testing.T, r *rand.Rand, b brute) {
		f := withHorizons(t, b.Graph)
		for _, s := range someSpans(r, b.Graph)[:min(1, len(b.Edges))] {
			e := b.Edges[s.Edge]
			edges, sites := f.Paths()([]int32{e.U, e.V})
			part := &solver.Graph{Vertices: b.Vertices, Edges: []solver.Edge{e}}
			for _, e := range edges {
				part.Edges = append(part.Edges, b.Edges[e])
			}
			for _, s := range sites {
				part.Sites = append(part.Sites, b.Sites[s])
			}
			p := newBrute(part)
			for _, share := range []float64{0, 0.1, 0.25, 0.5, 0.75, 0.9, 1} {
				if got, want := p.score(0, share*e.Length), b.score(s.Edge, share*e.Length); got != want && !near(got, want) {
					t.Errorf("at %g of edge %d: got %g, want %g", share, s.Edge, got, want)
				}
			}
		}
	})
}

func TestRisingSensitivitiesKeepTheFieldSmall(t *testing.T) {
	const n = 2000
	path, star := &solver.Graph{Vertices: n}, &solver.Graph{Vertices: n}
	for v := int32(1); v < n; v++ {
		rising := site(v, 1+3*float64(v)/n, 0)
		path.Edges, path.Sites = append(path.Edges, edge(v-1, v, 100)), append(path.Sites, rising)
		star.Edges, star.Sites = append(star.Edges, edge(0, v, 100*math.Pow(rising.Sensitivity, 1.1))), append(star.Sites, rising)
	}
	for name, g := range map[string]*solver.Graph{"path": path, "star": star} {
		if kept := newField(t, g).Kept(); kept > 4*n {
			t.Errorf("the %s keeps %d sites at its %d vertices", name, kept, n)
		}
	}
}

func TestFieldStopsAtTheMemoryLimit(t *testing.T) {
	// Each site at vertex 0 sets the score somewhere on the last edge of this path.
	const n = 3000
	g := &solver.Graph{Vertices: n + 1}
	for v := range int32(n) {
		s := 1 + float64(v)/n
		g.Edges, g.Sites = append(g.Edges, edge(v, v+1, 1e-3)), append(g.Sites, site(0, s, 1e3*s*s))
	}
	g.Edges[n-1].Length = 1e4
	err := work.MemoryLimit(t.Context(), work.MemoryInUse(), 20<<20, "the test", func(ctx context.Context) error {
		_, err := solver.NewField(ctx, g)
		return err
	})
	if !errors.Is(err, work.ErrTooLarge) || !strings.Contains(err.Error(), "sensitivities") {
		t.Errorf("got %v, want an error that blames the sensitivities", err)
	}
}
