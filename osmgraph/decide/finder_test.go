package decide

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/solver"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestAWrongAnswerFailsItsCertificate(t *testing.T) {
	ctx, classes := t.Context(), []string{"secondary"}
	rules := &rule.Set{Roads: rule.Roads{Highway: classes, Candidates: classes}, Haul: &rule.Haul{},
		Sites: []rule.Rule{{Name: "home", Tags: rule.Tags{"building": {"*"}}, Sensitivity: 1}}}
	s := must(scenario.New(ctx, must(base.Read(ctx, fixture.Town{}.Write(t, t.TempDir(), "town.osm"), base.Options{}, rules)), rules))
	g := must(must(region.NewMaker(ctx, s, nil)).Region(ctx, "town", nil, nil))
	p := Pose(g, false)

	// This solver is off by one part in a million.
	other := *p.Graph
	other.Sites = slices.Clone(other.Sites)
	for i := range other.Sites {
		other.Sites[i].Sensitivity *= 1.000001
	}
	for _, c := range []struct {
		centers, steps int
		name           string
	}{{1, 0, "center 1"}, {3, 0, "center 1"}, {0, 4, "a point of the trade-off"}} {
		f := &finder{Region: must(newRegion(g, false)),
			Engine: &engine{whole: must(solver.NewIndex(p.Graph)), Solver: must(solver.New(ctx, &other, solver.Options{}))}}
		narrowing := f.Narrow(ctx, nil, measure.Field{}, measure.MeanHaul)
		_, ranking := f.Rank(ctx, c.centers, 0)
		_, trading := f.Tradeoff(ctx, c.steps)
		if err := cmp.Or(narrowing, ranking, trading, f.Wait(ctx)); err == nil || !strings.HasPrefix(err.Error(), c.name) || !strings.Contains(err.Error(), "failed its certificate") {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
