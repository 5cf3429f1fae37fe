package cli

import (
	"context"
	"errors"
	"io"

	"outskirts/pipeline"
)

// Worker is the worker command.
func Worker(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	f := newFlags("worker")
	f.heading("The queue")
	f.addQueue("take tasks from")
	lease := f.Duration("lease", 0, "have this worker's tasks taken over once it is silent for `TIME` (default 30s)")
	f.addCommon()
	f.check = func() error {
		switch {
		case f.NArg() > 0:
			return errors.New("a worker takes no INPUT; give the database with --queue")
		case *lease == 0 && f.Changed("lease"):
			return errors.New("--lease is 0s, but must be 1s or more")
		}
		return nil
	}
	if status, done := f.parse(args, stdout, stderr); done {
		return status
	}
	o := f.options
	tuneHeap(o.Memory)()
	display := newDisplay(stderr, f.quiet)
	err := pipeline.Work(ctx, pipeline.WorkOptions{Queue: o.Queue, Jobs: o.Jobs, Memory: o.Memory, Lease: *lease, Progress: display})
	display.close()
	if err != nil {
		return fail(stderr, f.Name(), err)
	}
	return statusOK
}
