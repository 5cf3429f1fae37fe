package task

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"outskirts/pipeline/internal/job"
)

func TestOnlyALargeSourceThatIsSplitGetsASmallerEstimate(t *testing.T) {
	split, whole := Entry{Spec: job.Region{Split: &job.Split{AdminLevel: 6}}}, Entry{}
	for _, c := range []struct {
		bytes   int64
		entries []Entry
		want    float64
	}{
		{10e6, []Entry{split}, 165e6},
		{1e9, []Entry{split}, 4745e6},
		{1e9, []Entry{split, whole}, 12045e6},
	} {
		path := filepath.Join(t.TempDir(), "map.osm.pbf")
		if err := os.WriteFile(path, nil, 0o666); err != nil {
			t.Fatal(err)
		}
		if err := os.Truncate(path, c.bytes); err != nil { // it takes no room on the disk
			t.Fatal(err)
		}
		got := ingestMemory(&Ingest{Source: job.Source{path}, Entries: c.entries, Inputs: map[string]string{path: ""}})
		if math.Abs(got-c.want) > 1 {
			t.Errorf("%d bytes in %d entries: got %g, want %g", c.bytes, len(c.entries), got, c.want)
		}
	}
}
