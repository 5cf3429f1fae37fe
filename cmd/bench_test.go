//go:build linux

package cmd_test

import (
	"os/exec"
	"syscall"
	"testing"

	"outskirts/internal/fixture"
)

func peakMB(c *exec.Cmd) float64 {
	return float64(c.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
}

// BenchmarkDemo solves Delaware's three counties into an empty folder: with the default job, with a
// truck and haul, and with the preset that scripts/demo.sh uses. Then it runs that again with nothing changed.
func BenchmarkDemo(b *testing.B) {
	extract := fixture.Bundled(b, "delaware-latest.osm.pbf")
	solve := func(b *testing.B, out string, flags []string) *exec.Cmd {
		return run(b, "solve", append([]string{extract, "--split", "6", "--out", out}, flags...)...)
	}
	measure := func(name string, out func() string, flags ...string) {
		b.Run(name, func(b *testing.B) {
			peak := 0.0
			for b.Loop() {
				peak = max(peak, peakMB(solve(b, out(), flags)))
			}
			b.ReportMetric(peak, "peak-MB")
		})
	}
	preset := []string{"--preset", "transfer-station"}
	measure("cold", b.TempDir)
	measure("haul", b.TempDir, "--set", "truck={weight: 26, height: 4, width: 2.55}", "--set", "haul={}")
	measure("preset", b.TempDir, preset...)
	done := b.TempDir()
	solve(b, done, preset)
	measure("unchanged", func() string { return done }, preset...)
}
