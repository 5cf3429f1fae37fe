package answer

import (
	"slices"
	"strings"
	"testing"

	"outskirts/internal/town"
	"outskirts/osmgraph"
	"outskirts/pipeline/internal/job"
	"outskirts/solver"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestAWrongAnswerFailsItsRegion(t *testing.T) {
	classes := []string{"secondary"}
	rules := &osmgraph.Rules{Highway: classes, Candidates: classes, Sites: []osmgraph.Rule{{Name: "home", Tags: osmgraph.Tags{"building": {"*"}}, Sensitivity: 1}}}
	source := must(osmgraph.Open(t.Context(), town.Town{}.Write(t, t.TempDir(), "town.osm"), rules, nil))
	p := must(must(source.Cover(t.Context(), nil)).Region(t.Context(), "town", nil)).Problem(false)

	// This solver is off by one part in a million.
	other := *p.Graph
	other.Sites = slices.Clone(other.Sites)
	for i := range other.Sites {
		other.Sites[i].Sensitivity *= 1.000001
	}
	for _, centers := range []int{1, 3} {
		task := &Solve{Settings: job.Settings{Centers: centers}}
		_, err := task.rank(t.Context(), p, must(solver.New(t.Context(), &other, solver.Options{})))
		if err == nil || !strings.Contains(err.Error(), "center 1") || !strings.Contains(err.Error(), "failed its certificate") {
			t.Errorf("%d centers: %v", centers, err)
		}
	}
}
