package testgraph

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"outskirts/geo/plane"
	"outskirts/internal/flat"
	"outskirts/solver/internal/network"
)

// This file supports the tests of the distance tables. It makes plane graphs with random lengths,
// and has a plain Dijkstra search to compare with.

// A Plane is a plane multigraph with lengths. Dart 2e leaves Edges[e].U.
type Plane struct {
	plane.Map
	Edges []network.Edge
}

// A Palette generates random edge lengths of one kind.
type Palette struct {
	Name string
	Draw func(*rand.Rand) float64
}

// Palettes lists plain random lengths, and the kinds of lengths that are hard for shortest-path algorithms.
func Palettes() []Palette {
	among := func(xs ...float64) func(*rand.Rand) float64 {
		return func(r *rand.Rand) float64 { return xs[r.IntN(len(xs))] }
	}
	return []Palette{
		{"plain", func(r *rand.Rand) float64 { return 1 + 99*r.Float64() }},
		{"ties", among(1)},
		{"rounded ties", among(0.1, 0.2, 0.3)},
		{"zeros", among(0, 0, 1, 2)},
		{"all zero", among(0)},
		{"wide", func(r *rand.Rand) float64 { return math.Pow(10, 15*r.Float64()-6) }},
		{"walls", among(1, 2, 3, 1e18, 1e18)},
		{"extreme", among(0, 1e-75, 3e-75, 1, 1e75, 1e75)},
	}
}

// RunPlanes calls check with each palette and the given number of seeds, or a quarter of it under -short.
func RunPlanes(t *testing.T, seeds int, check func(t *testing.T, r *rand.Rand, p Palette)) {
	t.Helper()
	if testing.Short() {
		seeds /= 4
	}
	for i, p := range Palettes() {
		t.Run(p.Name, func(t *testing.T) {
			for seed := i * seeds; seed < (i+1)*seeds; seed++ {
				if check(t, Random(seed), p); t.Failed() {
					t.Fatalf("with seed %d", seed)
				}
			}
		})
	}
}

// PlaneOf draws a graph of up to about n vertices from any family, with some loops and parallel
// edges added. It may have crossings and islands.
func PlaneOf(r *rand.Rand, n int, p Palette) *Sketch {
	// Grids and triangulations come twice, since they have the longest separators.
	families := append(Families(), Families()[:2]...)
	s := Tangle(r, 2+r.IntN(40))
	if i := r.IntN(len(families) + 1); i < len(families) {
		s = families[i].Make(r, 4+r.IntN(n))
	}
	for range r.IntN(1 + len(s.Edges)/8) {
		e := s.Edges[r.IntN(len(s.Edges))]
		if r.IntN(2) == 0 {
			e.V = e.U
		}
		s.Edges = append(s.Edges, e)
	}
	for i := range s.Edges {
		s.Edges[i].Length = p.Draw(r)
	}
	return s
}

// Flatten makes each crossing of s a junction, and gives all edges lengths from p.
func Flatten(tb testing.TB, r *rand.Rand, s *Sketch, p Palette) *Plane {
	tb.Helper()
	embedded, err := s.Embed(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	var tail []int32
	for _, e := range s.Edges {
		tail = append(tail, e.U, e.V)
	}
	g := &Plane{}
	g.Map, _ = embedded.Embedding.Planarize(s.Vertices, tail)
	for ends := range slices.Chunk(g.Tail, 2) {
		g.Edges = append(g.Edges, network.Edge{U: ends[0], V: ends[1], Length: p.Draw(r)})
	}
	return g
}

// An Oracle finds distances by Dijkstra's algorithm, without using an embedding.
type Oracle struct {
	arcs map[int32][]network.Edge // by U
	rows map[int32]map[int32]float64
}

// NewOracle returns the Oracle of the subgraph that has the chosen edges.
func NewOracle(edges []network.Edge, chosen []int32) *Oracle {
	o := &Oracle{map[int32][]network.Edge{}, map[int32]map[int32]float64{}}
	for _, id := range chosen {
		e := edges[id]
		o.arcs[e.U] = append(o.arcs[e.U], e)
		o.arcs[e.V] = append(o.arcs[e.V], network.Edge{U: e.V, V: e.U, Length: e.Length})
	}
	return o
}

// Has reports whether v has an edge in the subgraph.
func (o *Oracle) Has(v int32) bool { return len(o.arcs[v]) > 0 }

// Distance returns the length of the shortest path from u to v, or +Inf.
func (o *Oracle) Distance(u, v int32) float64 {
	if o.rows[u] == nil {
		o.rows[u] = o.search(u)
	}
	if d, ok := o.rows[u][v]; ok {
		return d
	}
	return math.Inf(1)
}

func (o *Oracle) search(source int32) map[int32]float64 {
	row := make(map[int32]float64, len(o.arcs))
	var queue flat.Heap
	for queue.Push(0, source); queue.Len() > 0; {
		d, u := queue.Pop()
		if _, done := row[u]; !done {
			row[u] = d
			for _, e := range o.arcs[u] {
				queue.Push(d+e.Length, e.V)
			}
		}
	}
	return row
}

// Check fails the test unless got is the distance from u to v, to a relative 1e-12. A distance of
// zero or +Inf must be exact.
func (o *Oracle) Check(tb testing.TB, u, v int32, got float64) {
	want := o.Distance(u, v)
	if right := got >= want*(1-1e-12) && got <= want*(1+1e-12); !right && !tb.Failed() {
		tb.Helper()
		tb.Errorf("from %d to %d: got %g, want %g", u, v, got, want)
	}
}
