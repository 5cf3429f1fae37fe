package source

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestAChangeAfterTheSumIsNoticed(t *testing.T) {
	write := func(path, content string, at time.Time) error {
		return errors.Join(os.WriteFile(path, []byte(content), 0o600), os.Chtimes(path, at, at))
	}
	now, old := time.Now(), time.Now().Add(-time.Hour)
	for name, c := range map[string]struct {
		written time.Time
		change  func(path string) error
		changed bool
	}{
		"untouched":               {old, func(string) error { return nil }, false},
		"touched":                 {old, func(path string) error { return write(path, "abc", now) }, false},
		"rewritten":               {old, func(path string) error { return write(path, "xyz", now) }, true},
		"longer at the same time": {old, func(path string) error { return write(path, "abcd", old) }, true},
		"rewritten in one tick":   {now, func(path string) error { return write(path, "xyz", now) }, true},
		"replaced by an old file": {old, func(path string) error { return errors.Join(write(path+"2", "xyz", old), os.Rename(path+"2", path)) }, true},
	} {
		path := filepath.Join(t.TempDir(), "input")
		writing := write(path, "abc", c.written)
		sum, err := Sum(path)
		if err := errors.Join(writing, err, c.change(path)); err != nil {
			t.Fatal(err)
		}
		if err := CheckUnchanged(path, sum); (err != nil) != c.changed {
			t.Errorf("%s: %v", name, err)
		}
	}
}
