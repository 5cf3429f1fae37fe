//go:build linux

package cmd_test

import (
	"path/filepath"
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

func queueBadNights(t *testing.T, d database, j queueJob) {
	out, dir, whole := t.TempDir(), t.TempDir(), fixture.Read(t, j.source)
	j.source = fixture.Write(t, dir, filepath.Base(j.source), whole)
	d.workers(1)
	d.solve(j.args(out)...).wantExit(0)
	want := strings.ReplaceAll(j.want["centers.geojson"], `"stale":false`, `"stale":true`)
	homeless := strings.NewReplacer(`k="building"`, `k="note"`, `k="amenity"`, `k="note"`).Replace(whole)
	for cause, content := range map[string]string{"town.osm": whole[:len(whole)/2], "of its sites": strings.Replace(homeless, `k="note"`, `k="building"`, 1)} {
		fixture.Write(t, dir, "town.osm", content)
		d.solve(j.args(out)...).wantExit(1).await(cause)
		if got := fixture.Read(t, out, "centers.geojson"); got != want {
			t.Errorf("%s: got the centers %s, want %s", cause, got, want)
		}
	}
}
