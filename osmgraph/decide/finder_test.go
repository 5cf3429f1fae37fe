package decide

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/osmgraph"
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

func townGraph(t *testing.T) *osmgraph.Graph {
	ctx, classes := t.Context(), []string{"secondary"}
	rules := &rule.Set{Roads: rule.Roads{Highway: classes, Candidates: classes}, Haul: &rule.Haul{},
		Sites: []rule.Rule{{Name: "home", Tags: rule.Tags{"building": {"*"}}, Sensitivity: 1}}}
	s := must(scenario.Derive(ctx, nil, must(base.ReadAll(ctx, []string{fixture.Town{}.Write(t, t.TempDir(), "town.osm")}, base.Options{}, rules)), rules))
	return must(must(region.Derive(ctx, nil, s, nil)).Region(ctx, "town", nil, nil))
}

func TestAWrongAnswerFailsItsCertificate(t *testing.T) {
	ctx, g := t.Context(), townGraph(t)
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

func TestAnAnswerThatIsNotTheClearestFailsItsCertificate(t *testing.T) {
	ctx, g := t.Context(), townGraph(t)
	for _, c := range []struct {
		centers, steps int
		name           string
	}{{1, 0, "center 1"}, {3, 0, "center 1"}, {0, 4, "a point of the trade-off"}} {
		f := &finder{Region: must(newRegion(g, false)), Objective: measure.Clearance}
		index := must(solver.NewIndex(f.Problem.Graph))
		f.Engine = &engine{whole: index, Solver: must(index.Solver(ctx, solver.Options{}))}
		narrowing := f.Narrow(ctx, nil, f.Objective, measure.MeanHaul)
		// This search sees only the first edge.
		f.cutOf(f.Objective).Best = func(among []osmgraph.Span) (measure.Parts, error) {
			return func(edge int32) []geo.Interval {
				return map[int32][]geo.Interval{among[0].Edge: {{To: math.Inf(1)}}}[edge]
			}, nil
		}
		_, ranking := f.Rank(ctx, c.centers, 0)
		_, trading := f.Tradeoff(ctx, c.steps)
		if err := cmp.Or(narrowing, ranking, trading, f.Wait(ctx)); err == nil || !strings.HasPrefix(err.Error(), c.name+" failed its certificate: its clearance_m is") {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
