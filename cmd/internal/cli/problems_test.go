package cli

import (
	"strings"
	"testing"

	"outskirts/internal/words"
	"outskirts/pipeline"
)

func TestEachWarningIsSaidOnce(t *testing.T) {
	regions := []pipeline.Region{
		{Name: "A", Warnings: []string{words.Warning{Text: "thin map"}.With("3 km").Text, words.Warning{Text: "thin map"}.With("center 2").Text, "old news"}, Reused: true},
		{Name: "B", Warnings: []string{words.Warning{Text: "thin map"}.With("5 km").Text}},
		{Name: "C", Warnings: []string{words.Warning{Text: "thin map"}.With("1 km").Text}},
	}
	for quiet, want := range map[bool]string{
		false: "warning: all 3 regions: thin map (see there)\nwarning: A: old news\n",
		true:  "warning: B, C: thin map (see there)\n",
	} {
		var got strings.Builder
		if printWarnings(&got, regions, quiet, "see there"); got.String() != want {
			t.Errorf("quiet is %v: got %q, want %q", quiet, &got, want)
		}
	}
}

func TestADeletedRegionIsNamedEvenWhenQuiet(t *testing.T) {
	inTown(t)
	call(t, Solve, "town.osm --split 8")
	if status, _, stderr := call(t, Solve, "town.osm --quiet"); status != 0 || !strings.Contains(stderr, "deleted, as no longer in the job: Alder (") {
		t.Errorf("status %d\n%s", status, stderr)
	}
}
