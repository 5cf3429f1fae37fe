// Package testgraph makes seeded graphs, with drawings, for tests and benchmarks.
package testgraph

import (
	"context"
	"math"
	"math/rand/v2"

	"outskirts/geo/plane"
	"outskirts/solver"
)

// A Sketch is a graph with a straight-line drawing. Its lengths need not follow the drawing.
type Sketch struct {
	solver.Graph
	Points []plane.Point
}

// A Family makes graphs of about n vertices, without sites. Lengths lie between 10 and 1,000.
type Family struct {
	Name string
	Make func(r *rand.Rand, n int) *Sketch
}

// Families lists the shapes whose separators stay small. Only "roads" has crossings.
func Families() []Family {
	return []Family{
		{"grid", Grid}, {"triangulation", Triangulation}, {"roads", Roads}, {"tree", Tree},
		{"ladder", Ladder}, {"wheel", Wheel}, {"nested-triangles", NestedTriangles},
	}
}

// Random returns a generator with the given seed.
func Random(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// Embed computes the embedding of the drawing and returns the finished graph.
func (s *Sketch) Embed(ctx context.Context) (*solver.Graph, error) {
	d := plane.Drawing{Vertices: s.Points, Ends: make([][2]int32, len(s.Edges))}
	for i, e := range s.Edges {
		d.Ends[i] = [2]int32{e.U, e.V}
	}
	g := s.Graph
	var err error
	g.Embedding, err = plane.Embed(ctx, d)
	return &g, err
}

// Scatter adds sites at random vertices, with access distances below 50 and the given number of
// sensitivities, evenly spaced from 1 to below 4.
func (s *Sketch) Scatter(r *rand.Rand, sites, sensitivities int) *Sketch {
	for range sites {
		s.Sites = append(s.Sites, solver.Site{
			Vertex:      r.Int32N(int32(s.Vertices)),
			Sensitivity: 1 + 3*float64(r.IntN(sensitivities))/float64(sensitivities),
			Access:      50 * r.Float64(),
		})
	}
	return s
}

// Anywhere returns each edge of g as a span.
func Anywhere(g *solver.Graph) []solver.Span {
	spans := make([]solver.Span, len(g.Edges))
	for i, e := range g.Edges {
		spans[i] = solver.Span{Edge: int32(i), To: e.Length}
	}
	return spans
}

// AtVertices returns both ends of each edge of g as spans.
func AtVertices(g *solver.Graph) []solver.Span {
	spans := make([]solver.Span, 0, 2*len(g.Edges))
	for i, e := range g.Edges {
		spans = append(spans, solver.Span{Edge: int32(i)}, solver.Span{Edge: int32(i), From: e.Length, To: e.Length})
	}
	return spans
}

func (s *Sketch) add(x, y int) int {
	s.Points = append(s.Points, plane.Point{X: int64(x), Y: int64(y)})
	s.Vertices++
	return s.Vertices - 1
}

func (s *Sketch) join(r *rand.Rand, u, v int) {
	s.Edges = append(s.Edges, solver.Edge{U: int32(u), V: int32(v), Length: 10 + 990*r.Float64()})
}

// cell is the drawn distance between neighbours of a lattice.
const cell = 100

// lattice keeps each edge of a grid with the given chance.
func lattice(r *rand.Rand, columns, rows int, keep float64) *Sketch {
	s := &Sketch{}
	for y := range rows {
		for x := range columns {
			v := s.add(x*cell, y*cell)
			if x > 0 && r.Float64() < keep {
				s.join(r, v-1, v)
			}
			if y > 0 && r.Float64() < keep {
				s.join(r, v-columns, v)
			}
		}
	}
	return s
}

func side(n int) int { return max(2, int(math.Round(math.Sqrt(float64(n))))) }

// Grid is a square grid.
func Grid(r *rand.Rand, n int) *Sketch { return lattice(r, side(n), side(n), 1) }

// Ladder is a grid three vertices wide.
func Ladder(r *rand.Rand, n int) *Sketch { return lattice(r, 3, max(2, n/3), 1) }

// Triangulation is a grid with one of the two diagonals in each cell.
func Triangulation(r *rand.Rand, n int) *Sketch {
	s, k := Grid(r, n), side(n)
	for v := range k * (k - 1) {
		switch {
		case v%k == k-1:
		case r.IntN(2) == 0:
			s.join(r, v, v+k+1)
		default:
			s.join(r, v+1, v+k)
		}
	}
	return s
}

// Roads is a grid that lacks 35% of its edges, which leaves a mean degree of 2.6, dead ends and
// islands. One vertex in 200 starts a bridge, which may cross other roads.
func Roads(r *rand.Rand, n int) *Sketch {
	k := side(n)
	s := lattice(r, k, k, 0.65)
	for v := range k * (k - 1) {
		if v%k < k-2 && r.IntN(200) == 0 {
			s.join(r, v, v+k+2)
		}
	}
	return s
}

// Tree is a spanning tree of a grid, in which each vertex hangs from its left or lower neighbour.
func Tree(r *rand.Rand, n int) *Sketch {
	k := side(n)
	s := lattice(r, k, k, 0)
	for v := 1; v < k*k; v++ {
		if v < k || v%k > 0 && r.IntN(2) == 0 {
			s.join(r, v-1, v)
		} else {
			s.join(r, v-k, v)
		}
	}
	return s
}

// Wheel is a cycle and a hub joined to all of it.
func Wheel(r *rand.Rand, n int) *Sketch {
	s, rim := &Sketch{}, max(3, n-1)
	for i := range rim {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(rim))
		s.add(int(1e8*cos), int(1e8*sin))
		s.join(r, i, (i+1)%rim)
		s.join(r, i, rim)
	}
	s.add(0, 0)
	return s
}

// NestedTriangles is a row of triangles, each inside the next and joined to it at the corners.
func NestedTriangles(r *rand.Rand, n int) *Sketch {
	s := &Sketch{}
	for size := 1; size <= max(1, n/3); size++ {
		first := s.add(-size, -size)
		s.add(size, -size)
		s.add(0, size)
		for i := range 3 {
			s.join(r, first+i, first+(i+1)%3)
			if size > 1 {
				s.join(r, first+i-3, first+i)
			}
		}
	}
	return s
}

// Tangle joins random vertices of a small square, so that it has crossings, overlaps, stacked
// vertices, loops, parallel edges and islands. Its crossings grow as n², so keep it small.
func Tangle(r *rand.Rand, n int) *Sketch {
	s := &Sketch{}
	for range n {
		s.add(r.IntN(8), r.IntN(8))
	}
	for range 1 + r.IntN(2*n) {
		s.join(r, r.IntN(n), r.IntN(n))
	}
	return s
}
