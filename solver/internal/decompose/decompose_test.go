package decompose

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"outskirts/geo/plane"
	"outskirts/solver/internal/decompose/internal/shapes"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 52)) }

// families make graphs of about side² vertices or edges.
var families = []struct {
	name string
	make func(side int) plane.Map
}{
	{"roads", func(s int) plane.Map { return shapes.Roads(s, seeded(1)) }},
	{"grid", func(s int) plane.Map { return shapes.Grid(s, s) }},
	{"triangulation", func(s int) plane.Map { return shapes.Triangulation(s, seeded(2)) }},
	{"stacked", func(s int) plane.Map { return shapes.Stacked(s*s, seeded(3)) }},
	{"nested triangles", func(s int) plane.Map { return shapes.NestedTriangles(s * s / 3) }},
	{"wheel", func(s int) plane.Map { return shapes.Wheel(s * s) }},
	{"thin cylinder", func(s int) plane.Map { return shapes.Cylinder(8, s*s/8) }},
	{"thick cylinder", func(s int) plane.Map { return shapes.Cylinder(s/2, 2*s) }},
	{"lanes", func(s int) plane.Map { return shapes.Lanes(3, s*s/12) }},
	{"path", func(s int) plane.Map { return shapes.Grid(s*s, 1) }},
	{"star", func(s int) plane.Map { return shapes.Tree(s*s, func(int) int { return 0 }) }},
	{"ternary tree", func(s int) plane.Map { return shapes.Tree(s*s, func(v int) int { return (v - 1) / 3 }) }},
	{"random tree", func(s int) plane.Map { return shapes.Tree(s*s, seeded(4).IntN) }},
	{"islands", func(s int) plane.Map { return shapes.Islands(s, seeded(5)) }},
	{"bulbs", func(s int) plane.Map { return shapes.Bulbs(6 * s * s) }},
	{"multigraph", func(s int) plane.Map { return shapes.Multigraph(s*s, s*s, 0.6, seeded(6)) }},
	{"deep multigraph", func(s int) plane.Map { return shapes.Multigraph(s*s, 6, 0.7, seeded(7)) }},
}

func mustBuild(t testing.TB, m plane.Map, opts options) *Tree {
	t.Helper()
	tree, err := build(t.Context(), m, opts)
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

// checkLemma checks the tree against Lemma 5.2, and returns what it measured.
func checkLemma(t *testing.T, m plane.Map, opts options) summary {
	t.Helper()
	tree := mustBuild(t, m, opts)
	checkShape(t, tree, len(m.Next)/2, opts.leaf)
	facts := inspect(m, tree)
	for i, p := range tree.Pieces {
		checkPiece(t, tree, facts, i)
		if t.Failed() {
			t.Fatalf("at piece %d, %+v, with %+v", i, p, facts[i])
		}
	}
	s := summarize(tree, facts)
	edges := float64(len(tree.Edges))
	// These limits are tighter than what is proved, so that a drift shows at the sizes tested.
	if s.holes > 7 {
		t.Errorf("a piece has %d holes", s.holes)
	}
	if limit := 2*math.Log2(edges+1) + 2; float64(s.depth) > limit {
		t.Errorf("depth %d, want at most %.0f", s.depth, limit)
	}
	if float64(s.levelVertices) > 2*edges {
		t.Errorf("a level has %d vertices for %.0f edges", s.levelVertices, edges)
	}
	if float64(s.levelSquares) > 16*edges {
		t.Errorf("a level has Σb² = %d for %.0f edges", s.levelSquares, edges)
	}
	return s
}

func checkShape(t *testing.T, tree *Tree, edges, leaf int) {
	t.Helper()
	if len(tree.Edges) != edges {
		t.Fatalf("%d edges, want %d", len(tree.Edges), edges)
	}
	for want, e := range slices.Sorted(slices.Values(tree.Edges)) {
		if int(e) != want {
			t.Fatalf("the edges are no permutation: %d in place of %d", e, want)
		}
	}
	if edges == 0 {
		if len(tree.Pieces) != 0 {
			t.Fatalf("%d pieces without an edge", len(tree.Pieces))
		}
		return
	}
	if root := tree.Pieces[0]; root.Lo != 0 || int(root.Hi) != edges || root.Depth != 0 {
		t.Fatalf("the root is %+v", root)
	}
	reached := 1
	for i, p := range tree.Pieces {
		if size := int(p.Hi - p.Lo); size < 1 || (size <= leaf) != (p.Left == -1) || (size <= leaf) != (p.Right == -1) {
			t.Fatalf("piece %d is %+v with leaves of %d", i, p, leaf)
		}
		if p.Left == -1 {
			continue
		}
		reached += 2
		l, r := tree.Pieces[p.Left], tree.Pieces[p.Right]
		if int(min(p.Left, p.Right)) <= i || l.Lo != p.Lo || l.Hi != r.Lo || r.Hi != p.Hi || l.Depth != p.Depth+1 || r.Depth != l.Depth {
			t.Fatalf("piece %d is %+v, with children %+v and %+v", i, p, l, r)
		}
	}
	if reached != len(tree.Pieces) {
		t.Fatalf("%d of %d pieces are in the tree", reached, len(tree.Pieces))
	}
}

// checkPiece checks the bounds that are proved for every piece.
func checkPiece(t *testing.T, tree *Tree, facts []pieceFacts, i int) {
	t.Helper()
	p, f := tree.Pieces[i], facts[i]
	if f.holes > 11 {
		t.Error("too many holes")
	}
	if f.components > 1 && f.boundary > 0 {
		t.Error("neither connected nor made of whole components")
	}
	if p.Left == -1 || f.components > 1 {
		return
	}
	if float64(f.separator) > 2*math.Sqrt(float64(p.Hi-p.Lo))+4 {
		t.Error("the separator is too large")
	}
	// A Jordan curve visits each of its vertices once, and leaves each side in one face of the other.
	if f.crossedCorners != 2*f.separator {
		t.Error("the curve touches itself")
	}
	if 4*largestBelow(tree, p, 3) > 3*(p.Hi-p.Lo)+1 {
		t.Error("a round of three cuts leaves over three quarters of the edges")
	}
	for _, child := range []int32{p.Left, p.Right} {
		if facts[child].components != 1 || facts[child].holes > f.holes+1 {
			t.Errorf("a child has %+v", facts[child])
		}
	}
}

// largestBelow returns the most edges in a piece that lies the given number of levels below p.
func largestBelow(tree *Tree, p Piece, levels int) int32 {
	switch {
	case levels == 0:
		return p.Hi - p.Lo
	case p.Left == -1:
		return 0
	}
	return max(largestBelow(tree, tree.Pieces[p.Left], levels-1), largestBelow(tree, tree.Pieces[p.Right], levels-1))
}

func TestLemma(t *testing.T) {
	sides := []int{12, 110}
	if testing.Short() {
		sides = []int{12, 40}
	}
	for _, family := range families {
		for _, guaranteedOnly := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s/guaranteedOnly=%t", family.name, guaranteedOnly), func(t *testing.T) {
				for _, side := range sides {
					s := checkLemma(t, family.make(side), options{leaf: 8, guaranteedOnly: guaranteedOnly})
					t.Logf("side %d: %+v", side, s)
				}
			})
		}
	}
}

func TestRandomSmallGraphs(t *testing.T) {
	rounds := 1500
	if testing.Short() {
		rounds = 150
	}
	for seed := range rounds {
		rng := seeded(seed)
		m := shapes.Multigraph(1+rng.IntN(120), 1+rng.IntN(60), rng.Float64(), rng)
		if seed%4 == 0 {
			m = shapes.Islands(1+rng.IntN(10), rng)
		}
		checkLemma(t, m, options{leaf: 1 + rng.IntN(4), guaranteedOnly: rng.IntN(2) == 0})
		if t.Failed() {
			t.Fatalf("seed %d", seed)
		}
	}
}

func TestFirstCutIsWithinTwiceTheObviousOne(t *testing.T) {
	for name, c := range map[string]struct {
		m       plane.Map
		obvious int
	}{
		"grid":             {shapes.Grid(60, 30), 30},
		"cylinder":         {shapes.Cylinder(8, 300), 8},
		"nested triangles": {shapes.NestedTriangles(500), 3},
		"wheel":            {shapes.Wheel(900), 3},
		"tree":             {shapes.Tree(900, seeded(1).IntN), 1},
	} {
		if got := inspect(c.m, mustBuild(t, c.m, options{leaf: 16}))[0].separator; got > 2*c.obvious {
			t.Errorf("%s: the first cut has %d vertices, and %d are enough", name, got, c.obvious)
		}
	}
}

func TestMeasuresTakeTurns(t *testing.T) {
	p := cutPiece{Names: make([]int32, 100), Open: make([]uint8, 200)}
	for _, c := range []struct {
		open, holes int
		want        [3]cutMeasure
	}{
		{40, 3, [3]cutMeasure{byEdges, byEdges, byEdges}},
		{41, 4, [3]cutMeasure{byEdges, byOpenCorners, byHoles}},
	} {
		for corner := range c.open {
			p.Open[corner] = 1
		}
		for cuts := range 6 {
			if got := measure(p, cuts, c.holes); got != c.want[cuts%3] {
				t.Errorf("%+v: cut %d balances measure %d", c, cuts, got)
			}
		}
	}
}

func TestSchedulingDoesNotMatter(t *testing.T) {
	m := shapes.Roads(220, seeded(1))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := mustBuild(t, m, options{leaf: 16})
	checkShape(t, want, len(m.Next)/2, 16)
	runtime.GOMAXPROCS(4)
	if got := mustBuild(t, m, options{leaf: 16}); !reflect.DeepEqual(got, want) {
		t.Error("four threads and one build different trees")
	}
}

// An impatient context is canceled once it has been consulted.
type impatient struct {
	context.Context
	cancel context.CancelFunc
}

func (c impatient) Err() error {
	defer c.cancel()
	return c.Context.Err()
}

func TestCancelUnderWay(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Build(impatient{ctx, cancel}, shapes.Grid(50, 50), 8); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
}

func TestBadInput(t *testing.T) {
	for name, c := range map[string]struct {
		vertices   int
		tail, next []int32
		leaf       int
		want       string
	}{
		"empty leaves":   {2, []int32{0, 1}, []int32{0, 1}, 0, "at least one edge"},
		"half an edge":   {1, []int32{0}, []int32{0}, 8, "make no graph"},
		"missing tails":  {2, nil, []int32{0, 1}, 8, "make no graph"},
		"missing vertex": {1, []int32{0, 1}, []int32{0, 1}, 8, "does not exist"},
		"missing dart":   {2, []int32{0, 1}, []int32{0, 7}, 8, "vertex 1 do not form one cycle"},
		"foreign dart":   {2, []int32{0, 1}, []int32{1, 0}, 8, "vertex 0 do not form one cycle"},
		"no permutation": {1, []int32{0, 0}, []int32{1, 1}, 8, "vertex 0 do not form one cycle"},
		"two rotations":  {1, []int32{0, 0}, []int32{0, 1}, 8, "vertex 0 do not form one cycle"},
		"torus":          {1, []int32{0, 0, 0, 0}, []int32{2, 3, 1, 0}, 8, "Euler's formula"},
	} {
		_, err := Build(t.Context(), plane.Map{Vertices: c.vertices, Tail: c.tail, Next: c.next}, c.leaf)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

// BenchmarkBuild also reports what the tree costs a solver. With k the boundary and separator
// vertices of a piece and s the separator alone, cells are Σk² and steps are Σsk².
func BenchmarkBuild(b *testing.B) {
	for _, family := range families {
		for _, side := range []int{100, 1000} {
			b.Run(fmt.Sprintf("%s/%d", family.name, side*side), func(b *testing.B) {
				m := family.make(side)
				b.ReportAllocs()
				var tree *Tree
				for b.Loop() {
					tree = mustBuild(b, m, options{leaf: 16})
				}
				s := summarize(tree, inspect(m, tree))
				b.ReportMetric(float64(s.depth), "depth")
				b.ReportMetric(float64(s.holes), "holes")
				b.ReportMetric(float64(s.largestTable), "largest-table")
				b.ReportMetric(float64(s.cells)/float64(m.Vertices), "cells/vertex")
				b.ReportMetric(float64(s.steps)/float64(m.Vertices), "steps/vertex")
			})
		}
	}
}
