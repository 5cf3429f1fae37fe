package tables

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// plainDijkstra shares nothing with the package, and reads no embedding.
func plainDijkstra(g *kleinGraph, source int32) []float64 {
	out := make([][]int, g.Vertices)
	for d, v := range g.Tail {
		out[v] = append(out[v], d)
	}
	distance := slices.Repeat([]float64{math.Inf(1)}, g.Vertices)
	distance[source] = 0
	for open := []int32{source}; len(open) > 0; {
		best := 0
		for i, v := range open {
			if distance[v] < distance[open[best]] {
				best = i
			}
		}
		u := open[best]
		open = slices.Delete(open, best, best+1)
		for _, d := range out[u] {
			v := g.Tail[d^1]
			if math.IsInf(distance[v], 1) {
				open = append(open, v)
			}
			distance[v] = min(distance[v], distance[u]+g.Length[d/2])
		}
	}
	return distance
}

// checkAround compares every distance with Dijkstra's, and checks that no dart enters a tree twice.
func checkAround(t *testing.T, r *kleinRunner, g *kleinGraph, start int32) {
	t.Helper()
	type bandDart struct{ band, dart int32 }
	entered, before := map[bandDart]bool{}, map[int][]int32{}
	pivots, want, visits := r.Pivots, start, 0
	err := r.Around(t.Context(), g, start, func(i int, dart int32, distance func(int32) float64) {
		if i != visits || dart != want || i > 0 && dart == start {
			t.Fatalf("visit %d at dart %d, want %d at %d", i, dart, visits, want)
		}
		want, visits = g.Next[dart^1], visits+1
		for v, exact := range plainDijkstra(g, g.Tail[dart]) {
			if got := distance(int32(v)); !(math.Abs(got-exact) <= 1e-12*exact) {
				t.Fatalf("visit %d: distance %g to vertex %d, want %g", i, got, v, exact)
			}
		}
		for k := range r.bands {
			for v, d := range r.bands[k].parent {
				if key := (bandDart{int32(k), d}); i > 0 && d >= 0 && d != before[k][v] {
					if entered[key] {
						t.Fatalf("visit %d: dart %d enters the tree again", i, d)
					}
					entered[key] = true
				}
			}
			before[k] = slices.Clone(r.bands[k].parent)
		}
	})
	if err != nil || want != start || visits == 0 {
		t.Fatalf("stopped before dart %d after %d visits: %v", want, visits, err)
	}
	if pivots = r.Pivots - pivots; pivots > int64(len(entered)) {
		t.Fatalf("%d pivots, but only %d darts entered the tree", pivots, len(entered))
	}
}

func TestFamiliesMatchDijkstra(t *testing.T) {
	var r kleinRunner
	for _, shape := range shapes {
		for _, metric := range metrics {
			t.Run(shape.name+"/"+metric.name, func(t *testing.T) {
				rng := seededKlein(1)
				g := measured(shape.make(t, rng, 120), rng, metric.length)
				checkAround(t, &r, g, longestFace(g))
				checkAround(t, &r, g, rng.Int32N(int32(len(g.Next))))
			})
		}
	}
}

func TestRandomMultigraphsMatchDijkstra(t *testing.T) {
	var r kleinRunner
	for seed := range 3000 {
		rng := seededKlein(seed)
		g := measured(multigraph(rng, 1+rng.IntN(50), rng.Float64()), rng, metrics[seed%len(metrics)].length)
		checkAround(t, &r, g, rng.Int32N(int32(len(g.Next))))
	}
}

// The bound on pivots rests on this: a dart outside the tree lacks slack only if it points the way
// that the tie-breaking lengthens. The opposite rule gives right distances too.
func TestTreesStayLeftmost(t *testing.T) {
	var r kleinRunner
	for seed := range 300 {
		rng := seededKlein(seed)
		g := measured(multigraph(rng, 80, 0.4), rng, func(rng *rand.Rand) float64 { return float64(rng.IntN(1 + seed%3)) })
		must(t, r.Around(t.Context(), g, longestFace(g), func(i int, _ int32, _ func(int32) float64) {
			b := &r.bands[0]
			for e, slot := range b.slot {
				if slot == 0 {
					continue
				}
				child := lowerFace(&r, g, e)
				b.cotree.Expose(child)
				if a := b.cotree.Arc(slot); r.face[a.Dart^1] != child || a.Down == (wide{}) {
					t.Fatalf("seed %d, visit %d: edge %d has %+v", seed, i, e, a)
				}
			}
		}))
	}
}

// lowerFace returns the face of cotree edge e that lies farther from the longest face.
func lowerFace(r *kleinRunner, g *kleinGraph, e int) int32 {
	above := map[int32]bool{r.face[longestFace(g)]: true}
	for !above[r.face[2*e]] && !above[r.face[2*e+1]] {
		for d, f := range r.face {
			if d/2 != e && r.bands[0].slot[d/2] != 0 && above[f] {
				above[r.face[d^1]] = true
			}
		}
	}
	if above[r.face[2*e]] {
		return r.face[2*e+1]
	}
	return r.face[2*e]
}

func TestWorkIsNearLinear(t *testing.T) {
	if testing.Short() {
		t.Skip("it counts operations on large graphs")
	}
	for _, shape := range shapes {
		rng := seededKlein(2)
		g := shape.make(t, rng, 10000)
		for _, metric := range metrics[:4] {
			var r kleinRunner
			must(t, r.Around(t.Context(), measured(g, rng, metric.length), longestFace(g), func(_ int, _ int32, distance func(int32) float64) {
				distance(rng.Int32N(int32(g.Vertices)))
			}))
			darts := float64(len(g.Next))
			pivots, ops := float64(r.Pivots)/darts, float64(r.Ops)/darts/math.Log2(darts)
			t.Logf("%s/%s: %.2f pivots a dart, %.2f n log n operations", shape.name, metric.name, pivots, ops)
			if pivots > 1 || ops > 4 {
				t.Errorf("%s/%s: too much work", shape.name, metric.name)
			}
		}
	}
}

func TestBands(t *testing.T) {
	for _, c := range []struct {
		lengths []float64
		want    int
	}{
		{[]float64{0, 0}, 1},
		{[]float64{0, 1e-7, 1e6}, 1},
		{[]float64{0, 1e-9, 1e75}, 2},
		{[]float64{1e-9, 1, 1e75}, 3}, // a million edges of length 1 pass the first ceiling
		{[]float64{5e-324, 1, maxLength}, 3},
	} {
		if scales, err := appendScales(nil, &kleinGraph{Vertices: 1e6, Length: c.lengths}); err != nil || len(scales) != c.want {
			t.Errorf("%v: %d bands, want %d: %v", c.lengths, len(scales), c.want, err)
		}
	}
}

func TestCancelUnderWay(t *testing.T) {
	rng := seededKlein(3)
	g := measured(wheel(t, pollOps), rng, metrics[1].length) // a face too long to end between two polls
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var r kleinRunner
	err := r.Around(ctx, g, longestFace(g), func(i int, _ int32, _ func(int32) float64) {
		if i == 5 {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
	checkAround(t, &r, measured(multigraph(rng, 40, 0.5), rng, metrics[3].length), 0)
}

func TestBadInput(t *testing.T) {
	ends, one := []int32{0, 1}, []float64{1}
	for _, c := range []struct {
		g    kleinGraph
		want string
	}{
		{kleinGraph{Vertices: 1}, "starting dart 0 does not exist"},
		{kleinGraph{2, ends, ends, nil}, "make no graph"},
		{kleinGraph{1, ends, ends, one}, "dart 1 and its successor"},
		{kleinGraph{2, ends, []int32{1, 0}, one}, "dart 0 and its successor"},
		{kleinGraph{1, []int32{0, 0}, []int32{1, 1}, one}, "successor of two darts"},
		{kleinGraph{1, []int32{0, 0, 0, 0}, []int32{2, 3, 1, 0}, []float64{1, 1}}, "Euler's formula"},
		{kleinGraph{3, []int32{0, 0, 0, 0}, []int32{2, 3, 1, 0}, []float64{1, 1}}, "not connected"},
		{kleinGraph{2, ends, ends, []float64{-1}}, "out of range: edge 0 has length -1"},
		{kleinGraph{2, ends, ends, []float64{math.NaN()}}, "out of range: edge 0 has length NaN"},
		{kleinGraph{2, ends, ends, []float64{math.Inf(1)}}, "out of range: edge 0 has length +Inf"},
	} {
		err := new(kleinRunner).Around(t.Context(), &c.g, 0, nil)
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, errKleinRange) != strings.Contains(c.want, "range") {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// BenchmarkAround walks the longest face, with one query from each of its vertices.
func BenchmarkAround(b *testing.B) {
	for _, shape := range shapes {
		for _, n := range []int{100, 10_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/%d", shape.name, n), func(b *testing.B) {
				rng := seededKlein(4)
				g := measured(shape.make(b, rng, n), rng, metrics[3].length)
				start := longestFace(g)
				var r kleinRunner
				b.ReportAllocs()
				for b.Loop() {
					must(b, r.Around(b.Context(), g, start, func(_ int, _ int32, distance func(int32) float64) { distance(0) }))
				}
				edges := float64(b.N * len(g.Length))
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/edges, "ns/edge")
				b.ReportMetric(float64(r.Ops)/edges, "ops/edge")
				b.ReportMetric(float64(r.Pivots)/edges, "pivots/edge")
			})
		}
	}
}
