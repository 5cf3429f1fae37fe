package task

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"outskirts/internal/work"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/job"
)

func TestOnlyTheLayerThatIsReadMustFitInMemory(t *testing.T) {
	const limit = 16 << 20
	path := filepath.Join(t.TempDir(), "county.zip")
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	archive := zip.NewWriter(file)
	for name, rows := range map[string]int{"wells.csv": 3, "homes.csv": limit / 6} {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store})
		if err == nil {
			_, err = io.WriteString(w, "lon,lat\n"+strings.Repeat("9,47\n", rows))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := errors.Join(archive.Close(), file.Close()); err != nil {
		t.Fatal(err)
	}
	load := func(layer string) (r rule.Rule, err error) {
		runtime.GC()
		r.UserFile = rule.UserFile{File: path, Layer: layer}
		err = work.MemoryLimit(t.Context(), work.MemoryInUse(), limit, "the task", func(ctx context.Context) error {
			loaded, _, err := loadRules(ctx, job.Rules{Set: rule.Set{Sites: []rule.Rule{r}}})
			if err == nil {
				r = loaded.Sites[0]
			}
			return err
		})
		return r, err
	}
	if r, err := load("wells"); err != nil || len(r.Features) != 3 {
		t.Errorf("the small layer gives %d features and %v", len(r.Features), err)
	}
	if _, err := load("homes"); !errors.Is(err, work.ErrTooLarge) || !strings.Contains(err.Error(), "for reading homes.csv") {
		t.Errorf("the large layer gives %v", err)
	}
}
