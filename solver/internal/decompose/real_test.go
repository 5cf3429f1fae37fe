package decompose_test

import (
	"testing"

	"outskirts/internal/fixture"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/solver"
	"outskirts/solver/internal/decompose"
)

func TestLemmaOnDelaware(t *testing.T) {
	if testing.Short() {
		t.Skip("reads a whole state")
	}
	g := delaware(t)
	if len(g.Edges) < 90_000 {
		t.Fatalf("only %d edges", len(g.Edges))
	}
	tail := make([]int32, 0, 2*len(g.Edges))
	for _, e := range g.Edges {
		tail = append(tail, e.U, e.V)
	}
	m, _ := g.Embedding.Planarize(g.Vertices, tail)
	decompose.CheckLemma(t, m)
}

// delaware returns the state's roads, islands included.
func delaware(t *testing.T) *solver.Graph {
	t.Helper()
	roads := []string{"residential", "unclassified", "service", "track"}
	for _, class := range []string{"motorway", "trunk", "primary", "secondary", "tertiary"} {
		roads = append(roads, class, class+"_link")
	}
	rules := &rule.Set{
		Roads: rule.Roads{Highway: roads, Candidates: roads},
		Sites: []rule.Rule{{Name: "school", Tags: rule.Tags{"amenity": {"school"}}, Sensitivity: 1}},
	}
	b, err := base.ReadAll(t.Context(), []string{fixture.Bundled(t, "delaware-latest.osm.pbf")}, base.Options{}, rules)
	if err != nil {
		t.Fatal(err)
	}
	source, err := scenario.Derive(t.Context(), nil, b, rules)
	if err != nil {
		t.Fatal(err)
	}
	maker, err := region.DeriveDefault(t.Context(), nil, source)
	if err != nil {
		t.Fatal(err)
	}
	g, err := maker.Region(t.Context(), "delaware", nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	return decide.Pose(g, false).Graph
}
