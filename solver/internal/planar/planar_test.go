package planar_test

import (
	"context"
	"math"
	"testing"

	"outskirts/solver"
	"outskirts/solver/internal/network"
	"outskirts/solver/internal/planar"
	"outskirts/solver/internal/testgraph"
)

func index(g *solver.Graph) (*network.Network, []network.Span) {
	var edges []network.Edge
	var spans []network.Span
	var sites []network.Site
	for _, e := range g.Edges {
		edges = append(edges, network.Edge(e))
		spans = append(spans, network.Span{Edge: network.Edge(e), To: e.Length})
	}
	for _, s := range g.Sites {
		sites = append(sites, network.Site{Vertex: s.Vertex, Line: network.Line{Sensitivity: s.Sensitivity, Distance: s.Access}})
	}
	return network.New(g.Vertices, edges, sites), spans
}

// The decision here hides an arbitrary time. The sweeps must find every vertex's reach at that
// time from its answers alone, as Dijkstra's algorithm does when told the time.
func TestSweepsGiveEveryReach(t *testing.T) {
	seeds := 60
	if testing.Short() {
		seeds = 8
	}
	for _, family := range append(testgraph.Families(), testgraph.Family{Name: "tangle", Make: testgraph.Tangle}) {
		t.Run(family.Name, func(t *testing.T) {
			for seed := range seeds {
				r, size := testgraph.Random(seed), 600
				if family.Name == "tangle" {
					size = 50
				}
				g, err := family.Make(r, 2+r.IntN(size)).Scatter(r, 1+r.IntN(60), 1+r.IntN(50)).Embed(t.Context())
				if err != nil {
					t.Fatal(err)
				}
				leaf := []int{1, 2, 7, planar.LeafEdges}[seed%4]
				if checkSweeps(t, g, leaf, math.Pow(10, 2+2*r.Float64())); t.Failed() {
					t.Fatalf("with seed %d", seed)
				}
			}
		})
	}
}

func checkSweeps(t *testing.T, g *solver.Graph, leaf int, hidden float64) {
	t.Helper()
	n, spans := index(g)
	h, err := planar.Build(t.Context(), n.Vertices, n.Edges, g.Embedding, leaf, planar.Cheaper)
	if err != nil {
		t.Fatal(err)
	}
	decide := func(_ context.Context, at float64) (bool, error) { return hidden <= at, nil }
	reach, err := planar.NewSweeper(h, n).Sweep(t.Context(), decide, spans)
	if err != nil {
		t.Fatal(err)
	}
	w := network.NewWalker(n)
	if err := w.Spread(t.Context(), n.Sites, hidden); err != nil {
		t.Fatal(err)
	}
	for _, s := range spans {
		for _, v := range []int32{s.U, s.V} {
			if got, want := max(reach.Line(v).Reach(hidden), 0), max(-w.Label(v), 0); math.Abs(got-want) > 1e-11*hidden {
				t.Errorf("vertex %d at time %g: got reach %g, want %g", v, hidden, got, want)
			}
		}
	}
}
