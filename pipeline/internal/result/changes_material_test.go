package result

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/job"
)

func TestWhichChangesAreMaterial(t *testing.T) {
	const degree = 6378137 * math.Pi / 180
	// A change sets one value in a run. It gets a case's "was" for the earlier run, and "is" for the later.
	type change func(run *Run, value float64)
	center := func(run *Run) *Center { return &run.Regions[0].Centers[0] }
	figure := func(name string) change {
		field, _ := measure.FieldNamed(name)
		return func(run *Run, x float64) { center(run).Measures = []measure.Figure{{Field: field, Value: x}} }
	}
	position := func(run *Run, x float64) { center(run).Lon = x / degree }
	score := func(run *Run, x float64) { center(run).Score = x }
	second := func(run *Run, x float64) {
		run.Regions[0].Centers = append(run.Regions[0].Centers, Center{Rank: 2, Lon: 1 + x/degree})
	}
	planHaul := func(run *Run, x float64) {
		run.Regions[0].Plan = &Plan{PlanFigures: PlanFigures{Haul: Haul{Mean: Optional(x)}}}
	}
	existing := func(run *Run, x float64) {
		run.Regions[0].Plan = &Plan{Facilities: []Facility{{Existing: true, Lon: x / degree}}}
	}
	place := func(run *Run, x float64) {
		run.Assessed = []Assessed{{Shape: orb.Point{}, Center: Center{Region: "R0", Score: x}}}
	}
	candidates := func(run *Run, x float64) { run.Regions[0].Candidates = x }
	for i, c := range []struct {
		change   change
		was, is  float64
		material bool
		words    string
	}{
		{position, 0, 99, false, "moved 99 m"},
		{position, 0, 101, true, "moved 101 m"},
		{second, 0, 99, false, "rank 2 (moved 99 m)"},
		{second, 0, 101, true, "Entered the shortlist"},
		{score, 1000, 951, false, "fell by 49"},
		{score, 1000, 950, true, "fell by 50"},
		{figure("haul_mean_m"), 10000, 10400, false, "mean haul rose by 400 m"},
		{figure("haul_mean_min"), 10, 11, true, "mean haul rose by 1"},
		{figure("haul_longest_min"), 10, 11, true, "longest haul time rose"},
		{figure("homes_1000m"), 0, 1, true, "rose by 1 to 1"},
		{figure("homes_1000m"), 1, 2, true, "rose by 1 to 2"},
		{figure("homes_1000m"), 100, 104, false, "rose by 4 to 104"},
		{figure("slope"), 0, 0.5, true, "slope rose by 0.5%"},
		{figure("main_road_m"), math.Inf(1), 500, true, "went from none to 500 m"},
		{figure("thin_map"), 0, 1, true, "thin map went from false to true"},
		{planHaul, 10000, 10400, false, "from 10.00 km to 10.40 km"},
		{planHaul, 10000, 10600, true, "from 10.00 km to 10.60 km"},
		{existing, 0, 50, false, "Existing facilities added"},
		{existing, 0, 150, true, "Existing facilities added"},
		{place, 1000, 990, false, "Still passing: place 1 (score fell by 10"},
		{place, 1000, 900, true, "Still passing: place 1 (score fell by 100"},
		{candidates, 100, 96, false, "fell by 4"},
		{candidates, 100, 90, true, "fell by 10"},
	} {
		before, now := runOf("1", 0), runOf("2", 0)
		c.change(before, c.was)
		c.change(now, c.is)
		now.Settings.Alerts = job.Alerts{Distance: 100, Percent: 5}
		now.CompareWith(before)
		if len(now.Changes) != 1 || now.Material != c.material || !strings.Contains(now.ChangeLines()[0].Text, c.words) {
			t.Errorf("case %d: material %t, and %+v", i, now.Material, now.ChangeLines())
		}
		if brief := now.BriefChangeLines()[0].Text; strings.HasPrefix(brief, "No material change.") == c.material {
			t.Errorf("case %d: the summary says %q", i, brief)
		}
		if _, err := json.Marshal(now.Changes); err != nil {
			t.Errorf("case %d: %v", i, err)
		}
	}
}
