package pipeline_test

import (
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

var runSchema struct {
	sync.Once
	validate func([]byte) error
}

// holdsSchema fails unless the run.json of a folder fits the schema. The helper solve calls it, so it checks the runs
// of most tests: ranked, plans, DIMACS, failed, stale, assessed, scenarios and upgraded folders.
func holdsSchema(t testing.TB, out string) {
	t.Helper()
	runSchema.Do(func() {
		text, err := pipeline.RunSchema()
		must(t, err)
		runSchema.validate = fixture.Validator(t, []byte(text))
	})
	if err := runSchema.validate([]byte(fixture.Read(t, out, "run.json"))); err != nil {
		t.Errorf("%s: %v", filepath.Join(out, "run.json"), err)
	}
}

func TestTheSchemaOfRunJSONIsStrict(t *testing.T) {
	_, o := townJob(t, fixture.Town{Districts: []string{"Alder", "Birch"}})
	o.Set = []string{"people={}"}
	solved(t, o)
	text := fixture.Read(t, o.Out, "run.json")
	for old, wrong := range map[string]string{
		`"seconds"`: `"second"`, `"status"`: `"extra": 1, "status"`, `"solved"`: `"done"`, `"rank": 1`: `"rank": "1"`, `"lon"`: `"longitude"`,
		`"homes_1000m"`: `"homes_1km"`, `"homes_3000m_incomplete": `: `"homes_3000m_incomplete": 1, "homes_9m_incomplete": `, `"vertices"`: `"nodes"`,
	} {
		if runSchema.validate([]byte(strings.Replace(text, old, wrong, 1))) == nil {
			t.Errorf("the schema takes %s in place of %s", wrong, old)
		}
	}
	// ingest rewrites the run.json of a solved folder.
	o.Set = []string{"sites.home.setback=10"}
	_, err := pipeline.Ingest(t.Context(), o)
	must(t, err)
	holdsSchema(t, o.Out)
}
