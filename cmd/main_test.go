// Package cmd_test runs the real binaries.
package cmd_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

// bin is the folder of the binaries.
var bin string

// The commands are built as they are released, unless race_test.go changes these.
var (
	buildFlags []string
	cgo        = "0"
)

func TestMain(m *testing.M) {
	if err := buildAndRun(m); err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
}

func buildAndRun(m *testing.M) (err error) {
	if bin, err = os.MkdirTemp("", "outskirts-bin-"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(bin) }()
	if err := build("-o", bin, "./..."); err != nil {
		return err
	}
	// The queue's tests mostly wait for leases and retries, so more of them than there are cores can run at once.
	if err := flag.Set("test.parallel", "6"); err != nil {
		return err
	}
	// The detector reports to files, because many tests kill a process or expect it to fail.
	reports := filepath.Join(bin, "race")
	if err := os.Setenv("GORACE", fmt.Sprintf("log_path=%q atexit_sleep_ms=0", reports)); err != nil {
		return err
	}
	m.Run()
	races, err := filepath.Glob(reports + ".*")
	for _, path := range races {
		report, unread := os.ReadFile(path)
		err = errors.Join(err, unread, fmt.Errorf("FAIL: a command has a data race:\n%s", report))
	}
	return err
}

func build(args ...string) error {
	c := exec.Command("go", slices.Concat([]string{"build"}, buildFlags, args)...)
	c.Env = append(os.Environ(), "CGO_ENABLED="+cgo)
	if text, err := c.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, text)
	}
	return nil
}

func command(name string, args ...string) *exec.Cmd {
	return exec.Command(filepath.Join(bin, name), args...)
}

// run runs a command that must succeed, and returns it.
func run(tb testing.TB, name string, args ...string) *exec.Cmd {
	tb.Helper()
	c := command(name, args...)
	if text, err := c.CombinedOutput(); err != nil {
		tb.Fatalf("%s %q: %v\n%s", name, args, err, text)
	}
	return c
}
