package treewidth_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"outskirts/solver/internal/network"
	"outskirts/solver/internal/testgraph"
	"outskirts/solver/internal/treewidth"
)

var roomy = treewidth.Limits{Width: 100, Entries: 1 << 26}

func index(s *testgraph.Sketch) *network.Network {
	var edges []network.Edge
	for _, e := range s.Edges {
		edges = append(edges, network.Edge(e))
	}
	return network.New(s.Vertices, edges, nil)
}

// joined has an edge from each vertex v to each of earlier(v).
func joined(n int32, earlier func(v int32) []int32) *network.Network {
	var edges []network.Edge
	for v := range n {
		for _, u := range earlier(v) {
			if 0 <= u && u < v {
				edges = append(edges, network.Edge{U: u, V: v})
			}
		}
	}
	return network.New(int(n), edges, nil)
}

func complete(n int32) *network.Network {
	var all []int32
	return joined(n, func(v int32) []int32 { all = append(all, v); return all })
}

// build returns a tree that meets Definition 1 and Lemma 4.1.
func build(t *testing.T, n *network.Network, limits treewidth.Limits) *treewidth.Tree {
	t.Helper()
	tree, err := treewidth.Decompose(t.Context(), n, limits)
	if err != nil {
		t.Fatal(err)
	}
	checkShape(t, n, tree)
	checkDefinition(t, n, tree)
	return tree
}

func checkShape(t *testing.T, n *network.Network, tree *treewidth.Tree) {
	t.Helper()
	var height, largest, entries int
	var visited int32
	var visit func(id, parent int32, depth int)
	visit = func(id, parent int32, depth int) {
		b := tree.Bags[id]
		for _, child := range b.Below() {
			visit(child, id, depth+1)
		}
		if b.Parent != parent || int(b.Depth) != depth || id != visited {
			t.Fatalf("bag %d is %+v, but is number %d in postorder, at depth %d below %d", id, b, visited, depth, parent)
		}
		visited++
		height, largest, entries = max(height, depth), max(largest, b.Size()), entries+b.Size()*(b.Owned()+1)
	}
	visit(int32(len(tree.Bags)-1), treewidth.None, 0)
	if got, want := [3]int{tree.Height, tree.Largest, tree.Entries}, [3]int{height, largest, entries}; got != want {
		t.Errorf("height, largest bag and entries are given as %v, and are %v", got, want)
	}
	if len(tree.Bags) >= 2*n.Vertices || largest-1 > 3*tree.Width+2 || float64(height) > 5*math.Log2(float64(n.Vertices))+6 {
		t.Errorf("%d vertices at width %d have %d bags, width %d and height %d", n.Vertices, tree.Width, len(tree.Bags), largest-1, height)
	}
}

// A vertex's bags are connected exactly when just one of them has a parent that lacks it.
func checkDefinition(t *testing.T, n *network.Network, tree *treewidth.Tree) {
	t.Helper()
	members := func(id int32) []int32 { return tree.Members[tree.Bags[id].Start:tree.Bags[id].End] }
	tops, held := make([]int, n.Vertices), make([][]int32, n.Vertices)
	for id, b := range tree.Bags {
		for i, v := range members(int32(id)) {
			shared := b.Parent != treewidth.None && slices.Contains(members(b.Parent), v)
			if shared != (i < b.Boundary()) || slices.Index(members(int32(id)), v) != i {
				t.Fatalf("bag %d has vertex %d twice, or on the wrong side of its boundary", id, v)
			}
			if held[v] = append(held[v], int32(id)); !shared {
				tops[v]++
			}
		}
	}
	if v := slices.IndexFunc(tops, func(count int) bool { return count != 1 }); v >= 0 {
		t.Fatalf("the bags of vertex %d form %d subtrees", v, tops[v])
	}
	for _, e := range n.Edges {
		if len(held[e.U]) > len(held[e.V]) {
			e.U, e.V = e.V, e.U
		}
		if !slices.ContainsFunc(held[e.U], func(id int32) bool { return slices.Contains(members(id), e.V) }) {
			t.Fatalf("no bag holds edge %v", e)
		}
	}
}

func TestRandomGraphs(t *testing.T) {
	for _, family := range append(testgraph.Families(), testgraph.Family{Name: "tangle", Make: testgraph.Tangle}) {
		t.Run(family.Name, func(t *testing.T) {
			for seed := range 40 {
				r := testgraph.Random(seed)
				n := index(family.Make(r, 1+r.IntN(1+10*seed)))
				// A limit that only just admits the graph makes the most hubs.
				width := build(t, n, roomy).Width
				tight := treewidth.Limits{Width: width + 2, Entries: roomy.Entries}
				if !reflect.DeepEqual(build(t, n, tight), build(t, n, tight)) {
					t.Fatalf("seed %d: two runs differ", seed)
				}
			}
		})
	}
}

func TestKnownWidthsAtLowHeight(t *testing.T) {
	const n = 20_000
	r := testgraph.Random(1)
	for name, c := range map[string]struct {
		net   *network.Network
		width int
	}{
		"no edges":    {joined(n, func(int32) []int32 { return nil }), 0},
		"path":        {joined(n, func(v int32) []int32 { return []int32{v - 1} }), 1},
		"star":        {joined(n, func(int32) []int32 { return []int32{0} }), 1},
		"binary tree": {joined(n, func(v int32) []int32 { return []int32{(v - 1) / 2} }), 1},
		"binomial":    {joined(n, func(v int32) []int32 { return []int32{v & (v - 1)} }), 1},
		"caterpillar": {joined(n, func(v int32) []int32 { return []int32{(v - 1) &^ 7} }), 1},
		"tree":        {index(testgraph.Tree(r, n)), 1},
		"fan":         {joined(n, func(v int32) []int32 { return []int32{0, v - 1} }), 2},
		"three hubs":  {joined(n, func(int32) []int32 { return []int32{0, 1, 2} }), 3},
		"wheel":       {index(testgraph.Wheel(r, n)), 3},
		"ladder":      {index(testgraph.Ladder(r, n)), 3},
		"complete":    {complete(12), 11},
	} {
		t.Run(name, func(t *testing.T) {
			tree := build(t, c.net, treewidth.Limits{Width: c.width, Entries: roomy.Entries})
			if tree.Width != c.width || float64(tree.Height) > 2*math.Log2(n) {
				t.Errorf("got width %d and height %d, want %d and at most 2 log₂ n", tree.Width, tree.Height, c.width)
			}
		})
	}
}

func TestRefusalGivesTheWidthReached(t *testing.T) {
	for _, size := range []int32{7, 30} { // in the second, every vertex is a hub
		_, err := treewidth.Decompose(t.Context(), complete(size), treewidth.Limits{Width: 5, Entries: roomy.Entries})
		var got *treewidth.WidthError
		if want := (treewidth.WidthError{Reached: int(size) - 1, Limit: 5}); !errors.As(err, &got) || *got != want {
			t.Errorf("got %v, want %v", err, &want)
		}
	}
}

func TestRefusalOfTooManyEntries(t *testing.T) {
	n := index(testgraph.Ladder(testgraph.Random(1), 3000))
	needed := build(t, n, roomy).Entries
	build(t, n, treewidth.Limits{Width: 3, Entries: needed})
	for _, limit := range []int{needed - 1, 100} { // the second stops the elimination
		_, err := treewidth.Decompose(t.Context(), n, treewidth.Limits{Width: 3, Entries: limit})
		var got *treewidth.SizeError
		if want := (treewidth.SizeError{Width: 3, Limit: limit}); !errors.As(err, &got) || *got != want {
			t.Errorf("got %v, want %v", err, &want)
		}
	}
}
