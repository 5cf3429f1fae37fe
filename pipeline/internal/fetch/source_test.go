package fetch

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func write(path, content string, at time.Time) error {
	return errors.Join(os.WriteFile(path, []byte(content), 0o600), os.Chtimes(path, at, at))
}

func TestAChangeAfterTheSumIsNoticed(t *testing.T) {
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
		var h Hasher
		sum, err := h.Sum(path)
		if err := errors.Join(writing, err, c.change(path)); err != nil {
			t.Fatal(err)
		}
		if err := h.CheckUnchanged(map[string]string{path: sum}, path); (err != nil) != c.changed {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestOnlyTheRunThatTookASumTrustsTheFilesTime(t *testing.T) {
	path, old := filepath.Join(t.TempDir(), "input"), time.Now().Add(-time.Hour)
	var first, second Hasher
	writing := write(path, "abc", old)
	sum, err := first.Sum(path)
	if err := errors.Join(writing, err, write(path, "xyz", old)); err != nil {
		t.Fatal(err)
	}
	sums := map[string]string{path: sum}
	if err := first.CheckUnchanged(sums, path); err != nil {
		t.Errorf("the first run read the file again: %v", err)
	}
	if second.CheckUnchanged(sums, path) == nil {
		t.Error("the second run missed a change that kept the size and the time")
	}
}
