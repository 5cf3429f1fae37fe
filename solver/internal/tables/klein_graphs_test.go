package tables

import (
	"math"
	"math/rand/v2"
	"testing"

	"outskirts/geo/plane"
)

func seededKlein(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 51)) }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// metrics draw edge lengths. The first four need one band.
var metrics = []struct {
	name   string
	length func(*rand.Rand) float64
}{
	{"zero", func(*rand.Rand) float64 { return 0 }},
	{"unit", func(*rand.Rand) float64 { return 1 }},
	{"small whole", func(r *rand.Rand) float64 { return float64(r.IntN(3)) }},
	{"uniform", func(r *rand.Rand) float64 { return 10 + 990*r.Float64() }},
	{"tenths", func(r *rand.Rand) float64 { return float64(r.IntN(4)) / 10 }},
	{"near ties", func(r *rand.Rand) float64 { return 1 + 1e-11*float64(r.IntN(4)) }},
	{"extremes", func(r *rand.Rand) float64 { return []float64{0, 1e-9, 1, 1e75}[r.IntN(4)] * (1 - r.Float64()/2) }},
	{"all orders", func(r *rand.Rand) float64 { return math.Pow(10, 84*r.Float64()-9) }},
	{"about a ceiling", func(r *rand.Rand) float64 { return math.Ldexp(1+r.Float64(), min(1, r.IntN(8))*(66+r.IntN(16))) }},
	{"all of float64", func(r *rand.Rand) float64 { return math.Ldexp(r.Float64(), r.IntN(2040)-1080) }},
}

func measured(g *kleinGraph, r *rand.Rand, length func(*rand.Rand) float64) *kleinGraph {
	g.Length = make([]float64, len(g.Next)/2)
	for e := range g.Length {
		g.Length[e] = length(r)
	}
	return g
}

// shapes make graphs of about n vertices, without lengths.
var shapes = []struct {
	name string
	make func(t testing.TB, r *rand.Rand, n int) *kleinGraph
}{
	{"grid", func(t testing.TB, _ *rand.Rand, n int) *kleinGraph {
		return lattice(t, n, int(math.Sqrt(float64(n))), 2)
	}},
	{"triangulation", func(t testing.TB, _ *rand.Rand, n int) *kleinGraph {
		return lattice(t, n, int(math.Sqrt(float64(n))), 3)
	}},
	{"ladder", func(t testing.TB, _ *rand.Rand, n int) *kleinGraph { return lattice(t, n, 3, 2) }},
	{"wheel", func(t testing.TB, _ *rand.Rand, n int) *kleinGraph { return wheel(t, n) }},
	{"nested triangles", func(t testing.TB, _ *rand.Rand, n int) *kleinGraph { return nestedTriangles(t, n) }},
	{"tree", func(_ testing.TB, r *rand.Rand, n int) *kleinGraph { return multigraph(r, n, 1) }},
	{"bridges and loops", func(_ testing.TB, r *rand.Rand, n int) *kleinGraph { return multigraph(r, 3*n/2, 0.7) }},
}

func embedded(t testing.TB, d plane.Drawing) *kleinGraph {
	t.Helper()
	embedding, err := plane.Embed(t.Context(), d)
	must(t, err)
	g := &kleinGraph{Vertices: len(d.Vertices), Next: embedding.Next}
	for _, ends := range d.Ends {
		g.Tail = append(g.Tail, ends[:]...)
	}
	return g
}

// lattice joins each vertex to its neighbours in two directions, or in three for triangles.
func lattice(t testing.TB, n, width, directions int) *kleinGraph {
	var d plane.Drawing
	for v := range n {
		x, y := v%width, v/width
		d.Vertices = append(d.Vertices, plane.Point{X: int64(x), Y: int64(y)})
		for _, step := range [][2]int{{1, 0}, {0, 1}, {1, 1}}[:directions] {
			if x >= step[0] && y >= step[1] {
				d.Ends = append(d.Ends, [2]int32{int32(v), int32(v - step[0] - width*step[1])})
			}
		}
	}
	return embedded(t, d)
}

func wheel(t testing.TB, n int) *kleinGraph {
	d := plane.Drawing{Vertices: []plane.Point{{}}}
	for i := range int32(n) {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
		d.Vertices = append(d.Vertices, plane.Point{X: int64(1e9 * cos), Y: int64(1e9 * sin)})
		d.Ends = append(d.Ends, [2]int32{0, i + 1}, [2]int32{i + 1, (i+1)%int32(n) + 1})
	}
	return embedded(t, d)
}

func nestedTriangles(t testing.TB, n int) *kleinGraph {
	var d plane.Drawing
	for v := range int32(n / 3 * 3) {
		corner, size := [][2]int64{{-1, -1}, {2, -1}, {-1, 2}}[v%3], int64(v/3+1)
		d.Vertices = append(d.Vertices, plane.Point{X: size * corner[0], Y: size * corner[1]})
		d.Ends = append(d.Ends, [2]int32{v, v - v%3 + (v+1)%3})
		if v >= 3 {
			d.Ends = append(d.Ends, [2]int32{v, v - 3})
		}
	}
	return embedded(t, d)
}

// multigraph grows a plane graph edge by edge. The given share of the edges lead to a new vertex. The
// others join two corners of a face, and may be loops or parallel.
func multigraph(r *rand.Rand, edges int, pendant float64) *kleinGraph {
	g := &kleinGraph{Vertices: 2, Tail: []int32{0, 1}, Next: []int32{0, 1}}
	insertAfter := func(d int32) {
		g.Tail, g.Next = append(g.Tail, g.Tail[d]), append(g.Next, g.Next[d])
		g.Next[d] = int32(len(g.Next) - 1)
	}
	for range edges - 1 {
		from := r.Int32N(int32(len(g.Next)))
		if r.Float64() < pendant {
			insertAfter(from)
			g.Tail, g.Next = append(g.Tail, int32(g.Vertices)), append(g.Next, int32(len(g.Next)))
			g.Vertices++
			continue
		}
		to := from
		for range r.IntN(8) {
			to = g.Next[to] ^ 1
		}
		insertAfter(from)
		insertAfter(to)
	}
	return g
}

// longestFace returns a dart of the face with the most darts.
func longestFace(g *kleinGraph) (start int32) {
	seen, longest := make([]bool, len(g.Next)), 0
	for first := range int32(len(g.Next)) {
		size := 0
		for d := first; !seen[d]; d = g.Next[d^1] {
			seen[d] = true
			size++
		}
		if size > longest {
			start, longest = first, size
		}
	}
	return start
}
