package pipeline

import (
	"cmp"
	"context"
	"runtime"
	"time"

	"outskirts/internal/work"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/folder"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/queue"
	"outskirts/pipeline/internal/task"
)

// WorkOptions say how a worker serves a queue. Only Queue is required.
type WorkOptions struct {
	// Queue, Jobs, Memory and Progress are as in Options.
	Queue    string
	Jobs     int
	Memory   int64
	Progress Progress
	// Lease is how long this worker may be silent before its tasks are taken over. It does not bound
	// a task's time. Zero means 30 seconds, and the least is one second.
	Lease time.Duration
}

// Work does the tasks that runs put in a queue, until ctx ends. It then finishes those in hand and
// returns nil. docs/queue.md says what happens at each fault.
func Work(ctx context.Context, o WorkOptions) error {
	switch {
	case o.Queue == "":
		return job.Usagef("no queue; give --queue postgres://USER@HOST/DATABASE, or set OUTSKIRTS_QUEUE")
	case o.Lease != 0 && o.Lease < time.Second:
		return job.Usagef("--lease is %v, but must be 1s or more", o.Lease)
	}
	env, err := newEnv(o.Jobs, o.Memory, o.Progress)
	if err != nil {
		return err
	}
	q, err := queue.New(o.Queue, Version(), env.Warn)
	if err != nil {
		return err
	}
	defer q.Close()
	err = work.Guard(func() error {
		return q.Work(ctx, env, cmp.Or(o.Lease, queue.DefaultLease))
	})
	if ctx.Err() != nil {
		err = nil // it was stopped, perhaps before it had reached the database
	}
	return err
}

func newEnv(jobs int, memory int64, p Progress) (task.Env, error) {
	if jobs < 0 || memory < 0 {
		return task.Env{}, job.Usagef("--jobs and --memory cannot be negative")
	}
	env := reportingTo(p)
	env.Jobs, env.Hasher = cmp.Or(jobs, runtime.GOMAXPROCS(0)), new(fetch.Hasher)
	env.Memory, env.Stage = task.NewBudget(cmp.Or(memory, DefaultMemory())), folder.Stage
	return env, nil
}
