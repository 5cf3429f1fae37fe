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

// WorkOptions say how a worker serves a queue. Queue and Lease are required. The tags make each field a flag of worker.
type WorkOptions struct {
	Queue string `group:"The queue:" placeholder:"URL" help:"take tasks from this PostgreSQL database (default: $OUTSKIRTS_QUEUE)"`
	// Lease is how long the worker may be silent before its tasks are taken over. It does not limit how long a task may
	// run. It must be at least one second.
	Lease time.Duration `group:"The queue:" placeholder:"TIME" default:"30s" help:"have this worker's tasks taken over once it is silent for this long (default ${default})" see:"operations.md#faults" more:"The least is '1s'"`

	Jobs   int   `group:"This machine:" placeholder:"N" help:"work on at most N tasks at once (default: one for each core)"`
	Memory int64 `group:"This machine:" placeholder:"SIZE" type:"size" help:"start work only while it fits in this much memory, such as 8GB (default: 3/4 of the machine's)"`

	// Progress may be nil.
	Progress Progress `kong:"-"`
}

// Work does the tasks that runs put in a queue, until ctx ends. It then finishes the tasks that it has started, and
// returns nil. docs/operations.md says what happens at each fault.
func Work(ctx context.Context, o WorkOptions) error {
	switch {
	case o.Queue == "":
		return job.Usagef("no queue; give --queue postgres://USER@HOST/DATABASE, or set OUTSKIRTS_QUEUE")
	case o.Lease < time.Second:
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
		return q.Work(ctx, env, o.Lease)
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
