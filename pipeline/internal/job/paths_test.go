package job

import (
	"path/filepath"
	"slices"
	"testing"
)

func TestWithPathsChangesEveryFileInACopy(t *testing.T) {
	j, folder := mustLoad(t, everyKey)
	for _, c := range []struct{ got, want []string }{
		{Paths(WithPaths(j.Rules, filepath.Base)), []string{"wells.csv"}},
		{Paths(WithPaths(j.Regions[1], filepath.Base)), []string{"a.poly"}},
		{Paths(WithPaths(j.Regions[2], filepath.Base)), []string{"d.geojson"}},
		{Paths(j.Rules), []string{"/data/wells.csv"}},
		{Paths(j.Regions[2]), []string{filepath.Join(folder, "d.geojson")}},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
