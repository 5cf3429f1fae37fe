package solver_test

import (
	"context"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"outskirts/solver"
	"outskirts/solver/internal/testgraph"
)

func withTables(tb testing.TB, g *solver.Graph, tables solver.Tables) *solver.Solver {
	tb.Helper()
	s, err := solver.New(tb.Context(), g, solver.Options{Tables: tables})
	if err != nil {
		tb.Fatalf("%s tables: %v", tables, err)
	}
	return s
}

func TestPaperTablesAgainstBruteForce(t *testing.T) {
	forRandomGraphs(t, 80, func(t *testing.T, r *rand.Rand, b brute) {
		s := withTables(t, b.Graph, solver.PaperTables)
		for i, spans := range [][]solver.Span{testgraph.Anywhere(b.Graph), testgraph.AtVertices(b.Graph), someSpans(r, b.Graph)} {
			want := b.optimum(spans)
			if want < 0 {
				continue
			}
			if c := solve(t, s, b.Graph, spans); !near(c.Score, want) || !near(b.score(c.Edge, c.Offset), want) {
				t.Errorf("set %d: got %+v, want %g", i, c, want)
			}
		}
	})
}

// These graphs are large enough for separators that need the Monge heaps.
func TestPaperTablesAgainstRandomized(t *testing.T) {
	families := testgraph.Families()[:3]
	if testing.Short() {
		families = families[:1]
	}
	for _, p := range palettes {
		t.Run(p.name, func(t *testing.T) {
			for seed, family := range families {
				r := testgraph.Random(seed)
				s := family.Make(r, 1500)
				for i := range s.Edges {
					s.Edges[i].Length = p.length(r)
				}
				for range 30 {
					s.Sites = append(s.Sites, site(r.Int32N(int32(s.Vertices)), p.sensitivity(r), p.access(r)))
				}
				g := embed(t, s)
				spans := testgraph.Anywhere(g)
				got, want := solve(t, withTables(t, g, solver.PaperTables), g, spans), solve(t, newSolver(t, g, solver.Randomized), g, spans)
				if !near(got.Score, want.Score) {
					t.Errorf("%s: got %+v, want %+v", family.Name, got, want)
				}
			}
		})
	}
}

func TestPaperTablesGiveExactAnswers(t *testing.T) {
	for _, line := range readLines(t, "answers.csv")[1:] {
		row := strings.Split(strings.TrimSpace(line), ",")
		g := readDIMACS(t, row[0])
		s := withTables(t, g, solver.PaperTables)
		for i, spans := range [][]solver.Span{testgraph.Anywhere(g), testgraph.AtVertices(g)} {
			got := solve(t, s, g, spans).Score
			if exact, ok := new(big.Rat).SetString(row[1+i]); !ok {
				t.Errorf("%q is no fraction", row[1+i])
			} else if want, _ := exact.Float64(); !near(got, want) {
				t.Errorf("%s, placement %d: got %g, want %g", row[0], i, got, want)
			}
		}
	}
}

func TestStatsSayHowTablesWereBuilt(t *testing.T) {
	for seed, family := range testgraph.Families() {
		t.Run(family.Name, func(t *testing.T) {
			g := embed(t, family.Make(testgraph.Random(seed), 3000))
			paper, auto := withTables(t, g, solver.PaperTables).Stats(), withTables(t, g, solver.AutoTables).Stats()
			for _, s := range []solver.Stats{paper, auto} {
				if s.LeafPieces != (s.Pieces+1)/2 || s.PaperPieces+s.MinPlusPieces+s.LeafPieces != s.Pieces {
					t.Errorf("the pieces do not add up in %+v", s)
				}
			}
			if crossed := len(g.Embedding.Crossings) > 0; crossed != (paper.MinPlusPieces > 0) || paper.PaperPieces <= paper.MinPlusPieces {
				t.Errorf("with %d crossings, paper tables give %+v", len(g.Embedding.Crossings), paper)
			}
			if paper.PaperOperations == 0 || paper.MinPlusOperations >= auto.MinPlusOperations || auto.PaperOperations != 0 {
				t.Errorf("paper tables give %+v, and auto %+v", paper, auto)
			}
		})
	}
}

// A wheel's hub lies on almost every separator, and a grid has the longest ones.
func TestPaperOperationsGrowNearLinearly(t *testing.T) {
	if testing.Short() {
		t.Skip("it counts operations on large graphs")
	}
	for _, family := range testgraph.Families() {
		operations := func(n int) int64 {
			s := withTables(t, embed(t, family.Make(testgraph.Random(1), n)), solver.PaperTables).Stats()
			return s.PaperOperations + s.MinPlusOperations
		}
		if small, large := operations(2000), operations(8000); large > 7*small {
			t.Errorf("%s: four times the vertices took %d operations after %d", family.Name, large, small)
		}
	}
}

func TestPaperTablesCanBeCancelled(t *testing.T) {
	g := embed(t, testgraph.Grid(testgraph.Random(1), 400))
	cancelEverywhere(t, func(ctx context.Context) error {
		_, err := solver.New(ctx, g, solver.Options{Tables: solver.PaperTables})
		return err
	})
}
