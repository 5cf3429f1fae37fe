//go:build linux

package cmd_test

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"outskirts/internal/fixture"
)

// BenchmarkQueue solves 120 stored graphs locally, with one worker and with two, each on one core.
// The overhead is what one worker takes beyond the local run. Tiny regions show it best, and larger
// ones the speed-up.
func BenchmarkQueue(b *testing.B) {
	const regions = 120
	d := newCluster(b).database(b)
	oneCore := func(c *exec.Cmd) *process {
		c.Args, c.Env = append(c.Args, "--jobs", "1"), append(c.Environ(), "GOMAXPROCS=1")
		return launch(b, c)
	}
	for _, blocks := range []int{6, 40} {
		b.Run(fmt.Sprint(blocks*blocks, "-junctions"), func(b *testing.B) {
			tw := fixture.Town{Blocks: blocks, Districts: make([]string, regions/10)}
			dir, job := b.TempDir(), "regions:\n"
			for source := range 10 {
				for i := range tw.Districts {
					tw.Districts[i] = fmt.Sprint("District ", source, " ", i)
				}
				tw.Seed = uint64(source)
				job += fmt.Sprintf("- {source: %q, split: {admin_level: 8}}\n", tw.Write(b, dir, fmt.Sprint(source, ".osm")))
			}
			mustDo(b, os.WriteFile(dir+"/job.yaml", []byte(job), 0o666))
			graphs := b.TempDir()
			run(b, "ingest", dir+"/job.yaml", "--out", graphs)
			var took [3]time.Duration // by the number of workers
			for b.Loop() {
				for n := range took {
					solve := command
					var workers []*process
					for range n {
						solve, workers = d.command, append(workers, oneCore(d.command("worker")).await("is ready"))
					}
					start := time.Now()
					p := oneCore(solve("solve", graphs, "--out", b.TempDir())).wantExit(0)
					took[n] += time.Since(start)
					p.await(fmt.Sprintf("(%d of %[1]d)", regions))
					for _, w := range workers {
						w.signal(syscall.SIGTERM).wantExit(0)
					}
				}
			}
			b.ReportMetric(0, "ns/op")
			for n, name := range []string{"local-s", "one-worker-s", "two-workers-s"} {
				b.ReportMetric(took[n].Seconds()/float64(b.N), name)
			}
			b.ReportMetric((took[1]-took[0]).Seconds()*1000/regions/float64(b.N), "overhead-ms/region")
			b.ReportMetric(took[1].Seconds()/took[2].Seconds(), "speed-up")
		})
	}
}
