package travel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"outskirts/internal/flat"
	"outskirts/solver"
)

// bellmanFord returns the distances from a vertex.
func bellmanFord(g *solver.Graph, from int32) []float64 {
	d := slices.Repeat([]float64{math.Inf(1)}, g.Vertices)
	d[from] = 0
	for before := []float64(nil); !slices.Equal(before, d); {
		before = slices.Clone(d)
		for _, e := range g.Edges {
			d[e.U], d[e.V] = min(d[e.U], d[e.V]+e.Length), min(d[e.V], d[e.U]+e.Length)
		}
	}
	return d
}

// The graphs are chains of tangles. Some tangles are too dense to be contracted, so there is a core, and
// a part of the hierarchy can leave some of it out. They have loops, parallel edges, lengths of 0 and islands.
func TestAPartOfTheHierarchyKeepsItsDistances(t *testing.T) {
	const tangles, size = 12, 70
	withCore, withLessCore := 0, 0
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 5))
		g := &solver.Graph{Vertices: tangles * size}
		add := func(a, b int, length float64) {
			g.Edges = append(g.Edges, solver.Edge{U: int32(a*size + r.IntN(size)), V: int32(b*size + r.IntN(size)), Length: length})
		}
		for tangle := range tangles {
			for range []int{60, 150, 1800}[r.IntN(3)] {
				add(tangle, tangle, float64(r.IntN(8)))
			}
			for range r.IntN(5) {
				add(tangle, (tangle+1)%tangles, float64(r.IntN(60)))
			}
		}
		whole, number, err := contract(t.Context(), g)
		if err != nil {
			t.Fatal(err)
		}
		var chosen []int32
		set := flat.NewSet(g.Vertices)
		for range 12 {
			v := int32(r.IntN(3 * size))
			chosen = append(chosen, v)
			set.Add(number[v])
		}
		part := whole.restrict(set)
		if core := part.size() - int(part.core); core > 0 {
			if withCore++; core < whole.size()-int(whole.core) {
				withLessCore++
			}
		}
		ends := flat.NewSet(part.size())
		for _, v := range chosen {
			ends.Add(set.Rank(number[v]))
		}
		p, wanted := part.newPass(), part.descent(ends)
		for _, from := range chosen {
			p.run(wanted, arc{set.Rank(number[from]), 0})
			want := bellmanFord(g, from)
			for _, to := range chosen {
				if got := p.distance[set.Rank(number[to])]; got != want[to] {
					t.Fatalf("seed %d: from %d to %d is %g, want %g", seed, from, to, got, want[to])
				}
			}
		}
	}
	if withCore < 5 || withLessCore < 5 {
		t.Errorf("only %d parts had a core, and %d less than the whole's", withCore, withLessCore)
	}
}
