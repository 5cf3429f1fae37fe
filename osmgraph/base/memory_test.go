package base_test

import (
	"context"
	"io/fs"
	"maps"
	"os"
	"runtime"
	"testing"
	"weak"

	"outskirts/internal/fixture"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/store"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func TestShortOfMemoryTheExtractGoesBeforeTheEdgesCome(t *testing.T) {
	path, classes := fixture.Town{}.Write(t, t.TempDir(), "town.osm"), []string{"secondary", "tertiary", "residential"}
	rules := &rule.Set{
		Roads: rule.Roads{Highway: classes, Candidates: classes}, Limits: osmgraph.Limits{Truck: &osmgraph.Truck{Weight: 26}},
		Sites: []rule.Rule{{Name: "home", Tags: rule.Tags{"building": {"*"}}, Sensitivity: 1, Setback: 50}}, PresumeHomes: true,
	}
	stored := func(ctx context.Context, s *scenario.Source) map[string]string {
		dir, files := t.TempDir(), map[string]string{}
		check(store.Write(must(must(region.DeriveDefault(ctx, nil, s)).Region(ctx, "town", nil, nil)), dir))
		for _, entry := range must(os.ReadDir(dir)) {
			files[entry.Name()] = string(must(fs.ReadFile(os.DirFS(dir), entry.Name())))
		}
		return files
	}
	want := stored(t.Context(), must(scenario.Derive(t.Context(), nil, must(base.ReadAll(t.Context(), []string{path}, base.Options{}, rules)), rules)))

	// Nothing can be spared of one byte, and yet the heap never passes a limit that starts so high.
	check(work.MemoryLimit(t.Context(), 1<<50, 1, "the test", func(ctx context.Context) error {
		b := must(base.ReadAll(ctx, []string{path}, base.Options{}, rules))
		data := must(b.ObjectsFor(rules)).Data
		ways, tags, roads := weak.Make(&data.Ways[0]), weak.Make(&data.Ways[0].Tags[0]), weak.Make(b.Roads)
		asked := false
		b.Roads.BeforeEdges(func() {
			runtime.GC()
			if asked = true; ways.Value() != nil || tags.Value() != nil {
				t.Error("the extract's lists are still in memory when the edges are made")
			}
		})
		s := must(scenario.Derive(ctx, nil, b, rules))
		if runtime.GC(); !asked || roads.Value() != nil {
			t.Errorf("the edges were asked for: %v; the source holds the base's roads: %v", asked, roads.Value() != nil)
		}
		if got := stored(ctx, s); len(got) == 0 || !maps.Equal(got, want) {
			t.Error("the graph differs from the one made with memory to spare")
		}
		return nil
	}))
}
