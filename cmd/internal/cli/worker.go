package cli

import (
	"context"
	"errors"
	"io"

	"outskirts/pipeline"
)

type workerFlags struct {
	pipeline.WorkOptions
	messages
}

func (*workerFlags) check(surplus string) error {
	if surplus != "" {
		return errors.New("a worker takes no INPUT; give the database with --queue")
	}
	return nil
}

// Worker is the worker command.
func Worker(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	var f workerFlags
	if status, done := parse("worker", &f, args, stdout, stderr); done {
		return status
	}
	limitHeap(f.Memory)
	voice := f.reporter("worker", stderr)
	f.Queue, f.Progress = queueOr(f.Queue), voice
	err := pipeline.Work(ctx, f.WorkOptions)
	voice.close()
	if err != nil {
		return fail(voice, err)
	}
	return statusOK
}
