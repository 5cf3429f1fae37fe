//go:build linux

package cmd_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"outskirts/internal/fixture"
)

// A stall keeps a worker in the middle of the region Birch for as long as a test likes: the index
// of its graph is a named pipe.
type stall struct {
	t                 *testing.T
	d                 database
	out, index, saved string
	solve             *process
	pipe              *os.File
}

// newStall starts a solve that has four tasks in the queue, and no worker yet.
func newStall(t *testing.T, d database, j queueJob) *stall {
	t.Helper()
	s := &stall{t: t, d: d, out: t.TempDir()}
	run(t, "ingest", j.args(s.out)...)
	s.index = filepath.Join(s.out, "birch", "graph.json")
	s.saved = fixture.Read(t, s.index)
	s.solve = d.solve(j.args(s.out)...).await("waiting for a worker")
	s.arm()
	return s
}

func (s *stall) arm() {
	mustDo(s.t, syscall.Mkfifo(s.index+".new", 0o666))
	mustDo(s.t, os.Rename(s.index+".new", s.index))
}

// catch waits for a worker to open the pipe, and puts the real file back for all others.
func (s *stall) catch() {
	s.t.Helper()
	eventually(s.t, func() bool {
		var err error
		s.pipe, err = os.OpenFile(s.index, os.O_WRONLY|syscall.O_NONBLOCK, 0)
		return err == nil
	}, func() string { return "no worker has begun the region" })
	pipe := s.pipe
	s.t.Cleanup(func() { _ = pipe.Close() })
	mustDo(s.t, os.Rename(fixture.Write(s.t, s.out, "index", s.saved), s.index))
}

// caught is like catch, but also returns the worker that was caught.
func (s *stall) caught(workers []*process) *process {
	s.t.Helper()
	s.catch()
	busy := func(p *process) bool { return p.said("solve Birch: started") }
	eventually(s.t, func() bool { return slices.ContainsFunc(workers, busy) }, func() string { return "no worker owns to the region" })
	// River records the end of a job a moment late, so the worker's earlier ones may still seem to run.
	s.d.await("SELECT count(*) FROM river_job WHERE state = 'running'", "1")
	return workers[slices.IndexFunc(workers, busy)]
}

func (s *stall) release() {
	_, err := s.pipe.WriteString(s.saved)
	mustDo(s.t, err)
	mustDo(s.t, s.pipe.Close())
}

// spoil takes away the folder that the caught worker is about to write to, once no other is in use.
func (s *stall) spoil() {
	var temps []string
	eventually(s.t, func() bool {
		temps, _ = filepath.Glob(filepath.Join(s.out, ".outskirts", "work", "temp-*"))
		return len(temps) == 1
	}, func() string { return "staging in " + strings.Join(temps, ", ") })
	mustDo(s.t, os.RemoveAll(temps[0]))
}

func queueKilledWorker(t *testing.T, d database, j queueJob) {
	s := newStall(t, d, j)
	s.caught(d.workers(3, "--lease", "3s")).signal(syscall.SIGKILL)
	s.solve.wantExit(0).await("was lost; trying again")
	fixture.SameResults(t, s.out, j.want)
	d.await("SELECT count(*) FILTER (WHERE state = 'completed'), max(attempt) FROM river_job", "4|2")
}

// The takeover is over before solve looks again.
func queueUnseenRetry(t *testing.T, d database, j queueJob) {
	s := newStall(t, d, j)
	worker := s.caught(d.workers(1, "--lease", "2s", "--jobs", "2"))
	d.await("SELECT count(*) FROM river_job WHERE state = 'completed'", "3")
	s.solve.await("(3 of 4)").signal(syscall.SIGSTOP)
	worker.signal(syscall.SIGKILL)
	d.workers(1)
	d.wantJobs("completed/1:3 completed/2:1")
	s.solve.signal(syscall.SIGCONT).wantExit(0).await("was lost; trying again (attempt 2 of 4)")
}

// A region that kills whoever takes it must not take the whole fleet.
func queueEveryWorkerKilled(t *testing.T, d database, j queueJob) {
	s := newStall(t, d, j)
	for attempt := 1; attempt <= 4; attempt++ {
		worker := s.caught(d.workers(1, "--lease", "2s", "--jobs", "2"))
		d.await("SELECT count(*) FROM river_job WHERE state = 'completed'", "3")
		if worker.signal(syscall.SIGKILL).wait(); attempt < 4 {
			s.arm()
		}
	}
	s.solve.wantExit(1).await("was lost, in the last of 4 attempts")
	if !present(s.out, "alder", "centers.geojson") {
		t.Error("the other regions should be written")
	}
}

func queueLongTaskAndDrain(t *testing.T, d database, j queueJob) {
	s := newStall(t, d, j)
	slow := s.caught(d.workers(3, "--lease", "3s"))
	// Its lease is renewed for two lengths in all, and for the second while it drains.
	began := d.sql("SELECT now()")
	d.await("SELECT count(*) FROM river_job WHERE state = 'running' AND attempted_at - interval '3s' > '"+began+"'", "1")
	slow.signal(syscall.SIGTERM).await("stopping")
	d.await("SELECT count(*) FROM river_job WHERE state = 'running' AND attempted_at - interval '7s' > '"+began+"'", "1")
	s.release()
	slow.wantExit(0).await("solve Birch: done")
	s.solve.wantExit(0)
	fixture.SameResults(t, s.out, j.want)
	d.wantJobs("completed/1:4")
}

func queuePassingFault(t *testing.T, d database, j queueJob) {
	s := newStall(t, d, j)
	s.caught(d.workers(1))
	s.spoil()
	s.release()
	s.solve.wantExit(0).await("no such file or directory; trying again (attempt 2 of 4)")
	fixture.SameResults(t, s.out, j.want)
	d.wantJobs("completed/1:3 completed/2:1")
}

func queueStandingFault(t *testing.T, d database, j queueJob) {
	s := newStall(t, d, j)
	d.workers(1)
	for attempt := 1; attempt <= 4; attempt++ {
		s.catch()
		if s.spoil(); attempt < 4 {
			s.arm()
		}
		s.release()
	}
	s.solve.wantExit(1).await("Birch: failed")
	d.wantJobs("completed/1:3 discarded/4:1")
}

func queueRestartedSolve(t *testing.T, d database, j queueJob) {
	s := newStall(t, d, j)
	s.caught(d.workers(1))
	s.solve.signal(syscall.SIGKILL).wait()
	again := d.solve(j.args(s.out)...).await("rejoining the queue")
	s.release()
	again.wantExit(0)
	fixture.SameResults(t, s.out, j.want)
	d.wantJobs("completed/1:4")
}

func queueCtrlC(t *testing.T, d database, j queueJob) {
	out := t.TempDir()
	d.solve(j.args(out)...).await("waiting for a worker").signal(syscall.SIGINT).wantExit(130).await("stopped")
	if d.wantJobs(""); present(out, "[a-z]*") {
		t.Error("a stopped run wrote results")
	}
	// A task that has begun goes on, and counts for the next run.
	s := newStall(t, d, j)
	worker := s.caught(d.workers(1))
	s.solve.signal(syscall.SIGINT).wantExit(130)
	s.release()
	worker.await("solve Birch: done")
	d.solve(j.args(s.out)...).wantExit(0)
	fixture.SameResults(t, s.out, j.want)
	d.wantJobs("completed/1:4")
}

func queueForcedRestart(t *testing.T, d database, j queueJob) {
	s := newStall(t, d, j)
	worker := s.caught(d.workers(1))
	s.solve.signal(syscall.SIGKILL).wait()
	forced := d.solve(j.args(s.out, "--force")...)
	// The dead run's running task is cancelled, and none of its other tasks is left waiting.
	d.await("SELECT count(*) FILTER (WHERE metadata ? 'cancel_attempted_at'), count(*) FILTER (WHERE state = 'available') FROM river_job", "1|1")
	s.release()
	forced.wantExit(0)
	fixture.SameResults(t, s.out, j.want)
	if forced.said("rejoining") || strings.Count(worker.await("solve Birch: done").output(), "solve Birch: started") != 2 {
		t.Error("a forced run should do every task itself")
	}
}

// The outage outlasts the lease. One worker stays at its task throughout, and keeps it; in the other
// case it ends the task, and drains, while it can tell nobody.
func TestQueueSurvivesADatabaseRestart(t *testing.T) {
	t.Parallel()
	for name, endsMeanwhile := range map[string]bool{"TaskGoesOn": false, "TaskEndsMeanwhile": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c, j := newCluster(t), newQueueJob(t, 1)
			d := c.database(t)
			s := newStall(t, d, j)
			workers := d.workers(3, "--lease", "4s")
			for _, w := range workers {
				w.await("is ready")
			}
			slow := s.caught(workers)
			d.wantJobs("completed/1:3 running/1:1")
			c.crash()
			s.solve.await("; waiting for it")
			if endsMeanwhile {
				s.release()
				slow.await("solve Birch: done").signal(syscall.SIGTERM)
			}
			// A newcomer gives up after ten seconds.
			d.workers(1)[0].wantExit(1).await("cannot be reached (connection refused)")
			if endsMeanwhile {
				slow.wantExit(0)
			}
			c.start(t)
			if !endsMeanwhile {
				d.await("SELECT count(*) FROM river_job WHERE state = 'running' AND attempted_at > pg_postmaster_start_time() + interval '1s'", "1")
				s.release()
				d.wantJobs("completed/1:4")
			}
			s.solve.wantExit(0).await("is back")
			fixture.SameResults(t, s.out, j.want)
			// The workers go on serving.
			d.solve(j.args(s.out, "--force")...).wantExit(0)
			fixture.SameResults(t, s.out, j.want)
			for _, w := range workers {
				w.signal(syscall.SIGTERM).wantExit(0)
			}
		})
	}
}
