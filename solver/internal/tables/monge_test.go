package tables_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"outskirts/solver/internal/network"
	"outskirts/solver/internal/tables"
	"outskirts/solver/internal/testgraph"
)

func upTo(n int) []int32 {
	all := make([]int32, n)
	for i := range all {
		all[i] = int32(i)
	}
	return all
}

// cylinder appends a cycle on the given vertices, with up to two more cycles inside it on new
// vertices from fresh on, and returns the ring of its outer face.
func cylinder(r *rand.Rand, p testgraph.Palette, edges []network.Edge, outer []int32, fresh int32) ([]network.Edge, tables.Ring) {
	first, size := len(edges), len(outer)
	at := slices.Clone(outer)
	for i := range r.IntN(3) * size {
		at = append(at, fresh+int32(i))
		edges = append(edges, network.Edge{U: at[i], V: at[i+size], Length: p.Draw(r)})
	}
	for i, v := range at {
		edges = append(edges, network.Edge{U: v, V: at[i-i%size+(i+1)%size], Length: p.Draw(r)})
	}
	// The innermost face takes chords that do not cross.
	for inner := at[len(at)-size:]; len(inner) > 3; {
		i := r.IntN(len(inner) - 2)
		edges = append(edges, network.Edge{U: inner[i], V: inner[i+2], Length: p.Draw(r)})
		inner = slices.Delete(inner, i+1, i+2)
	}
	oracle, ring := testgraph.NewOracle(edges, upTo(len(edges))[first:]), tables.Ring{Vertices: outer}
	for _, u := range outer {
		for _, v := range outer {
			ring.Distance = append(ring.Distance, oracle.Distance(u, v))
		}
	}
	return edges, ring
}

// The rings here share vertices in any order, and some vertices are in none.
func TestMongeAgainstDijkstra(t *testing.T) {
	var s tables.Searcher
	testgraph.RunPlanes(t, 24, func(t *testing.T, r *rand.Rand, p testgraph.Palette) {
		n := 1 + r.IntN(110)
		var edges []network.Edge
		rings := make([]tables.Ring, r.IntN(4))
		for i := range rings {
			outer := upTo(n)
			r.Shuffle(n, func(a, b int) { outer[a], outer[b] = outer[b], outer[a] })
			edges, rings[i] = cylinder(r, p, edges, outer[r.IntN(1+r.IntN(n)):], int32(n+2*n*i))
		}
		sources := upTo(n)[r.IntN(1+n/4):]
		rows, err := s.Distances(t.Context(), n, rings, sources)
		if err != nil {
			t.Fatal(err)
		}
		oracle := testgraph.NewOracle(edges, upTo(len(edges)))
		for i, u := range sources {
			for v, got := range rows[i*n:][:n] {
				oracle.Check(t, u, int32(v), got)
			}
		}
	})
}

// circle is the ring of points on a circle, with their chords as distances.
func circle(r *rand.Rand, n int) tables.Ring {
	angles := make([]float64, n)
	for i := range angles {
		angles[i] = math.Pi * (float64(i) + r.Float64()/2) / float64(n)
	}
	ring := tables.Ring{Vertices: upTo(n)}
	for _, a := range angles {
		for _, b := range angles {
			ring.Distance = append(ring.Distance, math.Sin(math.Abs(a-b)))
		}
	}
	return ring
}

// A plain search reads c² distances. The bound must hold without the Monge property too, since
// rounding can break it anywhere.
func TestOneSearchIsNearLinear(t *testing.T) {
	if testing.Short() {
		t.Skip("it counts operations on large graphs")
	}
	const n = 2048
	r := testgraph.Random(1)
	for name, entry := range map[string]func(chord float64) float64{
		"chords": func(chord float64) float64 { return 1 + chord },
		"ties":   func(float64) float64 { return 1 },
		"noise":  func(float64) float64 { return 1 + r.Float64() },
	} {
		rings := []tables.Ring{circle(r, n)}
		for i, chord := range rings[0].Distance {
			if chord > 0 {
				rings[0].Distance[i] = entry(chord)
			}
		}
		var setUp, whole tables.Searcher
		_, err := setUp.Distances(t.Context(), n, rings, nil)
		_, again := whole.Distances(t.Context(), n, rings, []int32{n / 3})
		if err := errors.Join(err, again); err != nil {
			t.Fatal(err)
		}
		if ops, bound := whole.Ops-setUp.Ops, int64(2*n*11*11); ops < n || ops > bound {
			t.Errorf("%s: a search took %d operations, want %d to %d", name, ops, n, bound)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := new(tables.Searcher).Distances(ctx, 20, []tables.Ring{circle(testgraph.Random(1), 20)}, upTo(20))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}
