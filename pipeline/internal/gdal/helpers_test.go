package gdal

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/internal/words"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/input"
)

// shared finds GDAL once for all tests.
var shared Converter

// tool runs one of GDAL's programs in a folder. The command is line, split at its spaces, followed by the further
// arguments.
func tool(t *testing.T, dir, line string, more ...string) {
	t.Helper()
	if testing.Short() {
		t.Skip("it starts GDAL many times")
	}
	args := append(strings.Fields(line), more...)
	cmd := exec.CommandContext(t.Context(), fixture.Tool(t, args[0]), args[1:]...)
	var log strings.Builder
	cmd.Dir, cmd.Stderr = dir, &log
	err := cmd.Run()
	if strings.Contains(log.String(), "Unable to find driver") {
		t.Skipf("this GDAL cannot run %s", line)
	} else if err != nil {
		t.Fatalf("%s: %v: %s", line, err, log.String())
	}
}

// features reads a file as a run does, by way of a copy. The file must need one.
func features(t *testing.T, file input.File) ([]rule.Feature, []string, error) {
	t.Helper()
	fixture.Tool(t, "ogr2ogr")
	cause, needed := errors.AsType[*input.GDALError](input.Probe(t.Context(), file))
	if !needed {
		_, _, err := input.ReadFeatures(t.Context(), file)
		t.Fatalf("%s is not left to GDAL: %v", file.Path, err)
	}
	dir := t.TempDir()
	if err := shared.Vector(t.Context(), file, cause, dir); err != nil {
		return nil, nil, err
	}
	return readCopy(t, file, dir)
}

func readCopy(t *testing.T, file input.File, dir string) ([]rule.Feature, []string, error) {
	t.Helper()
	made, err := Open(dir)
	must(t, err)
	found, warnings, err := input.ReadFeatures(t.Context(), inputOf(made, file))
	return found, words.Texts(slices.Concat(made.Warnings, warnings)), err
}

// wantError checks that an error names the user's file, and no scratch file.
func wantError(t *testing.T, err error, path, text string) {
	t.Helper()
	if err == nil || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), text) ||
		strings.Contains(err.Error(), inbox+string(filepath.Separator)) || strings.Contains(err.Error(), copyName) {
		t.Errorf("got %v, want an error about %s with %q", err, path, text)
	}
}

func mentions(warnings []string, text string) bool {
	return strings.Contains(strings.Join(warnings, "\n"), text)
}

func names(t *testing.T, dir string) (all []string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	for _, e := range entries {
		all = append(all, e.Name())
	}
	return all
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
