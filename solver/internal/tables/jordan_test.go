package tables_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"outskirts/solver/internal/decompose"
	"outskirts/solver/internal/tables"
	"outskirts/solver/internal/testgraph"
)

// cutOf returns the subgraph of the edges in both sides.
func cutOf(g *testgraph.Plane, sides [2][]int32) *tables.JordanCut {
	c := &tables.JordanCut{Inside: len(sides[0])}
	c.Vertices = g.Vertices
	kept := slices.Concat(sides[0], sides[1])
	number := slices.Repeat([]int32{-1}, len(g.Edges))
	for i, e := range kept {
		number[e] = int32(i)
	}
	for _, e := range kept {
		for dart := 2 * e; dart < 2*e+2; dart++ {
			next := g.Next[dart]
			for number[next>>1] < 0 {
				next = g.Next[next]
			}
			c.Tail, c.Next = append(c.Tail, g.Tail[dart]), append(c.Next, 2*number[next>>1]+next&1)
		}
	}
	return c
}

// check drops some edges, which breaks the sides into components, and compares every distance.
func check(t *testing.T, r *rand.Rand, j *tables.Joiner, g *testgraph.Plane, sides [2][]int32) {
	t.Helper()
	var within [2]*testgraph.Oracle
	for i := range sides {
		loss := []float64{0, 0, 0.2, 0.5}[r.IntN(4)]
		sides[i] = slices.DeleteFunc(slices.Clone(sides[i]), func(int32) bool { return r.Float64() < loss })
		within[i] = testgraph.NewOracle(g.Edges, sides[i])
	}
	c := cutOf(g, sides)
	c.Within = func(side int, u, v int32) float64 {
		d := within[side].Distance(u, v)
		if math.IsInf(d, 1) {
			t.Errorf("asked about %d and %d, which side %d does not connect", u, v, side)
		}
		return d
	}
	wanted := func(v int32) bool { return v%5 != 0 }
	whole, reported := testgraph.NewOracle(g.Edges, slices.Concat(sides[0], sides[1])), map[[2]int32]bool{}
	err := j.Distances(t.Context(), c, wanted, func(u, v int32, got float64) {
		whole.Check(t, u, v, got)
		reported[[2]int32{u, v}] = true
	})
	if err != nil {
		t.Fatal(err)
	}
	sources, curve := 0, 0
	for v := range int32(g.Vertices) {
		if within[0].Has(v) && within[1].Has(v) {
			if curve++; wanted(v) {
				sources++
			}
		}
	}
	if len(reported) != sources*curve {
		t.Errorf("got %d distances, want %d × %d", len(reported), sources, curve)
	}
}

func TestSeparators(t *testing.T) {
	var j tables.Joiner
	testgraph.RunPlanes(t, 32, func(t *testing.T, r *rand.Rand, p testgraph.Palette) {
		g := testgraph.Flatten(t, r, testgraph.PlaneOf(r, 600, p), p)
		tree, err := decompose.Build(t.Context(), g.Map, max(1, len(g.Edges)/2))
		if err != nil {
			t.Fatal(err)
		}
		for _, piece := range tree.Pieces {
			if piece.Left >= 0 {
				mid := tree.Pieces[piece.Left].Hi
				check(t, r, &j, g, [2][]int32{tree.Edges[piece.Lo:mid], tree.Edges[mid:piece.Hi]})
			}
		}
	})
}

// A rectangle in a triangulated grid is a far longer curve than a separator is.
func TestLongCurves(t *testing.T) {
	var j tables.Joiner
	testgraph.RunPlanes(t, 12, func(t *testing.T, r *rand.Rand, p testgraph.Palette) {
		k := 8 + r.Int32N(16)
		g := testgraph.Flatten(t, r, testgraph.Triangulation(r, int(k*k)), p)
		margin := 1 + r.Int32N(3)
		inside := func(v int32) bool { return min(v%k, v/k) >= margin && max(v%k, v/k) < k-margin }
		var sides [2][]int32
		for i, e := range g.Edges {
			side := 1
			if inside(e.U) && inside(e.V) {
				side = 0
			}
			sides[side] = append(sides[side], int32(i))
		}
		check(t, r, &j, g, sides)
	})
}
