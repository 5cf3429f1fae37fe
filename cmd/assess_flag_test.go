package cmd_test

import (
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

func TestAssessTakesNegativeLongitudesAndFiles(t *testing.T) {
	t.Parallel()
	dir := folderOf(t, map[string]string{"road.osm": strings.NewReplacer(`lon="`, `lon="-`, `minlon="8"`, `minlon="-10"`, `maxlon="10"`, `maxlon="-8"`).Replace(oneRoad), "p.csv": "lon,lat\n-9.02,0\n"})
	solveIn(t, dir, "road.osm", "--assess", "-9.01,0", "--assess", "p.csv").centers(t)
	if got := fixture.Read(t, dir, "out", "assessed.csv"); !strings.Contains(got, "-9.01, 0") || !strings.Contains(got, "place 2") {
		t.Errorf("got %s", got)
	}
}
