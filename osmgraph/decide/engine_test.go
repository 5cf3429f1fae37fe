package decide

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"outskirts/geo/plane"
	"outskirts/solver"
)

// lattice returns a grid with random lengths and sites, and a few of its edges as spans.
func lattice(t *testing.T, r *rand.Rand, sensitivities int) (*solver.Graph, []solver.Span) {
	t.Helper()
	const side = 14
	g, d := &solver.Graph{Vertices: side * side}, plane.Drawing{}
	var spans []solver.Span
	for v := range int32(side * side) {
		d.Vertices = append(d.Vertices, plane.Point{X: int64(v % side), Y: int64(v / side)})
		for _, w := range []int32{v + 1, v + side} {
			if w < side*side && (w%side > 0 || w == v+side) {
				length := float64(1 + r.IntN(9))
				if r.IntN(25) == 0 || v == 0 {
					spans = append(spans, solver.Span{Edge: int32(len(g.Edges)), From: r.Float64(), To: length})
				}
				g.Edges, d.Ends = append(g.Edges, solver.Edge{U: v, V: w, Length: length}), append(d.Ends, [2]int32{v, w})
			}
		}
	}
	for range 20 {
		g.Sites = append(g.Sites, solver.Site{Vertex: r.Int32N(side * side), Sensitivity: float64(1 + r.IntN(sensitivities)), Access: float64(r.IntN(3))})
	}
	g.Embedding = must(plane.Embed(t.Context(), d))
	return g, spans
}

func TestAPartOfTheGraphGivesTheScoreOfTheWhole(t *testing.T) {
	ctx, r := t.Context(), rand.New(rand.NewPCG(1, 2))
	for trial := range 60 {
		g, spans := lattice(t, r, 1+trial%12)
		index := must(solver.NewIndex(g))
		e := must(newEngine(ctx, g, index, spans, func() (*solver.Field, error) { return index.Field(ctx) }, solver.Options{}))
		if e.part == nil || len(e.numbers) == len(g.Edges) {
			t.Fatalf("trial %d: the engine works on the whole graph", trial)
		}
		whole := must(solver.New(ctx, g, solver.Options{Algorithm: solver.Tamir}))
		for ; len(spans) > 0; spans = spans[min(4, len(spans)):] {
			got, want := must(e.Solve(ctx, spans)), must(whole.Solve(ctx, spans))
			if err := e.Certify(ctx, spans, got); err != nil || math.Abs(got.Score-want.Score) > 1e-9 {
				t.Fatalf("trial %d: got %+v, want %+v: %v", trial, got, want, err)
			}
		}
	}
}

func TestAPartThatLacksALimitingSiteFailsItsCertificate(t *testing.T) {
	ctx := t.Context()
	g, spans := lattice(t, rand.New(rand.NewPCG(3, 4)), 1)
	fewer := *g
	fewer.Sites = g.Sites[:1]
	e := must(newEngine(ctx, g, must(solver.NewIndex(g)), spans, func() (*solver.Field, error) { return solver.NewField(ctx, &fewer) }, solver.Options{}))
	if err := e.Certify(ctx, spans, must(e.Solve(ctx, spans))); err == nil || !strings.Contains(err.Error(), "scores") {
		t.Error(err)
	}
}
