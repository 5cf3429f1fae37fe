package pipeline_test

import (
	"errors"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

func TestExpectedStudies(t *testing.T) {
	dir := fixture.Path(t, "expected", "studies")
	for _, row := range rows(t, filepath.Join(dir, "answers.csv")) {
		t.Run(row["job"], func(t *testing.T) {
			t.Parallel()
			want, err := strconv.ParseFloat(row["value"], 64)
			must(t, err)
			out := t.TempDir()
			solved(t, pipeline.Options{Input: filepath.Join(dir, row["job"]+".yaml"), Out: out})
			if row["of"] == "plan" {
				compareRows(t, plansOf(t, out), []map[string]any{{row["key"]: want, "optimal": true}})
			} else {
				compareRows(t, properties(t, out, "centers.geojson"), []map[string]any{{row["key"]: want}})
			}
		})
	}
}

func TestAdviceInMinutesCanBeFollowed(t *testing.T) {
	for _, key := range []string{"haul.max_mean", "haul.max_longest"} {
		_, o := townJob(t, fixture.Town{Districts: []string{"Alder"}, Blocks: 4})
		o.Set = []string{"haul.by=time", key + "=0.01 min"}
		r := solve(t, o)[0]
		if sets := follow(t, o, r); len(sets) != 1 || !strings.HasPrefix(sets[0], key+"=") || !strings.HasSuffix(sets[0], "min") {
			t.Errorf("got the advice %q", adviceOf(t, r))
		}
		follow(t, pipeline.Options{Input: o.Out}, r)
	}
}

func TestAFolderRefusesALimitInTheWrongUnit(t *testing.T) {
	folderBy := func(unit string) string {
		_, o := townJob(t, fixture.Town{Districts: []string{"Alder"}, Blocks: 4})
		o.Set = []string{"haul.by=" + unit}
		solved(t, o)
		return o.Out
	}
	_, old := copyOfFormat(t, "2")
	for _, c := range []struct{ folder, limit, want string }{
		{folderBy("distance"), "25 min", "is a time, but the graph has the shortest routes"},
		{folderBy("time"), "9 km", "is a length, but the graph has the quickest routes"},
		{old, "25 min", "is a time, but the graph has the shortest routes"},
	} {
		for _, key := range []string{"haul.max_mean", "haul.max_longest"} {
			before := fixture.Read(t, c.folder, "run.json")
			_, err := pipeline.Solve(t.Context(), pipeline.Options{Input: c.folder, Out: c.folder, Set: []string{key + "=" + c.limit}})
			if !errors.Is(err, pipeline.ErrUsage) || !strings.Contains(err.Error(), key+" "+c.want) || fixture.Read(t, c.folder, "run.json") != before {
				t.Errorf("%s=%s: got %v, want %q and the folder as it was", key, c.limit, err, c.want)
			}
		}
	}
}
