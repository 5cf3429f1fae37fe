package result

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"outskirts/pipeline/internal/job"
)

// runOf returns a run of regions with one center each, at these longitudes.
func runOf(source string, lons ...float64) *Run {
	run := &Run{Started: time.Unix(1, 0)}
	for i, lon := range lons {
		a := &Answer{Centers: []Center{{Lon: lon, Rank: 1, Score: 1}}, Candidates: 2}
		a.Graph.Name = fmt.Sprint("R", i)
		run.Regions = append(run.Regions, Region{
			Name: a.Graph.Name, ID: a.Graph.Name, Status: Solved, Answer: a, Provenance: &Provenance{Keys: job.Keys{}, Source: "a.gr", SourceSum: source},
		})
	}
	return run
}

func wantLines(t *testing.T, lines []ChangeLine, want ...string) {
	t.Helper()
	if len(lines) != len(want) {
		t.Fatalf("got %+v, want %q", lines, want)
	}
	for i, line := range lines {
		if text := line.Region + "|" + line.Text; !strings.HasPrefix(text, want[i]) {
			t.Errorf("got %q, want %q", text, want[i])
		}
	}
}

func TestAWhyFollowsOnlyTheRegionsThatItExplains(t *testing.T) {
	before, now := runOf("1", 0, 1, 2, 3, 4), runOf("2", 0, 1.0001, 2, 3)
	now.Regions[0].Status, now.Regions[0].Stale = Failed, true
	now.Regions[2].Candidates, before.Regions[2].Provenance = 1.75, nil
	now.Regions[3].Tradeoff = now.Regions[3].Centers
	now.CompareWith(before)
	wantLines(t, now.ChangeLines(),
		"R1|The best center moved 11 m", "R3|The best center stayed, and its score is unchanged. The trade-off has changed.",
		"|Why: the source a.gr has changed.",
		"R2|The best center stayed, and its score is unchanged. The length of the candidates fell by 0.25 to 1.75.",
		"|Why: the folder has no record",
		"R0|Newly failed.", "R4|No longer in the job.")
	if c := now.Changes[1]; len(c.Altered) != 1 || len(c.Entered)+len(c.Left) > 0 {
		t.Errorf("a center that moved 11 m: %+v", c)
	}
}

func TestAPlaceInNoRegionHasItsOwnEntry(t *testing.T) {
	before, now := runOf("1", 0), runOf("2", 0)
	before.Assessed = []Assessed{{Shape: orb.Point{9, 9}, Fails: []string{"a", "b"}}}
	now.Assessed = []Assessed{{Shape: orb.Point{9, 9}, Fails: []string{"b", "c"}}}
	now.CompareWith(before)
	wantLines(t, now.ChangeLines(), "In no region|Ruled out for other reasons: place 1 (c, no longer a).", "|Why: the source a.gr")
}

func TestBriefLinesKeepTheirCause(t *testing.T) {
	before, now := runOf("1", make([]float64, 50)...), runOf("2", make([]float64, 50)...)
	for _, r := range now.Regions {
		r.Candidates++
	}
	now.CompareWith(before)
	wantLines(t, now.BriefChangeLines()[fewChanges:], "|Why: the source a.gr", "|The report and run.json have 35 more changes.")
}
