package tables_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"outskirts/geo/plane"
	"outskirts/solver/internal/decompose"
	"outskirts/solver/internal/network"
	"outskirts/solver/internal/tables"
	"outskirts/solver/internal/testgraph"
)

// A subgraph is some edges of a graph, with its boundary taken from the definition.
type subgraph struct {
	*testgraph.Oracle
	boundary []int32
}

func degrees(edges []network.Edge, chosen []int32) map[int32]int {
	degree := map[int32]int{}
	for _, e := range chosen {
		degree[edges[e].U]++
		degree[edges[e].V]++
	}
	return degree
}

func subgraphOf(edges []network.Edge, degree map[int32]int, chosen []int32) subgraph {
	s := subgraph{Oracle: testgraph.NewOracle(edges, chosen)}
	for v, inside := range degrees(edges, chosen) {
		if inside < degree[v] {
			s.boundary = append(s.boundary, v)
		}
	}
	slices.Sort(s.boundary)
	return s
}

// pieceOf describes a piece, with its children's tables from Dijkstra's algorithm.
func pieceOf(all []network.Edge, degree map[int32]int, edges []int32, left int) (*tables.Piece, subgraph) {
	whole := subgraphOf(all, degree, edges)
	p := &tables.Piece{Edges: edges, Left: left, Vertices: whole.boundary, Boundary: len(whole.boundary)}
	for side, part := range [2][]int32{edges[:left], edges[left:]} {
		child, table := subgraphOf(all, degree, part), &tables.Table{}
		table.Reset(len(child.boundary))
		for i, u := range child.boundary {
			for j, v := range child.boundary {
				table.Lower(i, j, child.Distance(u, v))
			}
			if !slices.Contains(p.Vertices, u) {
				p.Vertices = append(p.Vertices, u)
			}
		}
		p.Children[side] = tables.Child{Boundary: child.boundary, Table: table}
	}
	return p, whole
}

func TestAgainstDijkstra(t *testing.T) {
	var severalHoles, recurring int
	testgraph.RunPlanes(t, 16, func(t *testing.T, r *rand.Rand, palette testgraph.Palette) {
		g := testgraph.Flatten(t, r, testgraph.PlaneOf(r, 300, palette), palette)
		tree, err := decompose.Build(t.Context(), g.Map, 1+r.IntN(30))
		if err != nil {
			t.Fatal(err)
		}
		f := tables.NewFiller(&tables.Graph{Vertices: g.Vertices, Edges: g.Edges, Plane: g.Map})
		degree := degrees(g.Edges, tree.Edges)
		var table tables.Table
		for _, extent := range tree.Pieces {
			if extent.Left < 0 {
				continue
			}
			p, want := pieceOf(g.Edges, degree, tree.Edges[extent.Lo:extent.Hi], int(tree.Pieces[extent.Left].Hi-extent.Lo))
			table.Reset(len(p.Vertices))
			done, err := f.Fill(t.Context(), p, &table)
			if err != nil || !done {
				t.Fatalf("got %t and %v for a piece without crossings", done, err)
			}
			for i, u := range p.Vertices {
				for j, v := range p.Vertices {
					want.Check(t, u, v, table.At(i, j))
				}
			}
			holes, repeats := f.Holes(p.Boundary)
			severalHoles += min(holes/2, 1)
			recurring += min(repeats/2, 1)
		}
	})
	if severalHoles < 20 || recurring < 20 {
		t.Errorf("only %d pieces had several holes, and %d a vertex that recurs along one", severalHoles, recurring)
	}
}

// Roads 0–4–2 and 1–5–3 cross at vertex 4 of the map.
func TestCrossings(t *testing.T) {
	g := &tables.Graph{
		Vertices: 6,
		Edges:    []network.Edge{{U: 0, V: 4, Length: 1}, {U: 4, V: 2, Length: 2}, {U: 1, V: 5, Length: 4}, {U: 5, V: 3, Length: 8}},
		Plane:    plane.Map{Vertices: 5, Tail: []int32{0, 4, 4, 2, 1, 4, 4, 3}, Next: []int32{0, 5, 6, 3, 4, 2, 1, 7}},
	}
	f, degree := tables.NewFiller(g), degrees(g.Edges, []int32{0, 1, 2, 3})
	for _, c := range []struct {
		edges []int32
		want  bool
	}{{[]int32{0, 2}, false}, {[]int32{0, 1}, true}, {[]int32{0, 1, 2, 3}, false}, {[]int32{2, 3}, true}} {
		p, _ := pieceOf(g.Edges, degree, c.edges, 1)
		var table tables.Table
		table.Reset(len(p.Vertices))
		if done, err := f.Fill(t.Context(), p, &table); done != c.want || err != nil {
			t.Errorf("edges %v: got %t and %v, want %t", c.edges, done, err, c.want)
		}
	}
}
