package cmd_test

import (
	"strings"
	"testing"
)

func TestAQuietRunPrintsOnlyRealChanges(t *testing.T) {
	dir := folderOf(t, map[string]string{"town.osm": formsTown.XML()})
	for _, step := range []struct{ centers, want string }{{"2", ""}, {"2", ""}, {"1", "\n  Why: the number of centers went from 2 to 1.\n"}} {
		_, changes, _ := strings.Cut(solveIn(t, dir, "town.osm", "--centers", step.centers).stderr, "Changes since")
		if !strings.HasSuffix(changes, step.want) || step.want == "" && changes != "" {
			t.Errorf("got %q, want %q", changes, step.want)
		}
	}
}
