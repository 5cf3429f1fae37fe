// Package cli turns flags into calls of the pipeline, and its outcomes into text and an exit status.
package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"outskirts/pipeline"
)

// The exit statuses.
const (
	statusOK      = 0
	statusFailed  = 1
	statusUsage   = 2
	statusChanged = 3
	statusStopped = 130
)

// A Command runs with the arguments that follow its name, and returns its exit status.
type Command func(ctx context.Context, args []string, stdout, stderr io.Writer) int

// Main runs a command as the process. Its context ends at Ctrl-C or SIGTERM; a second signal ends
// the process.
func Main(command Command) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	os.Exit(command(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// Ingest is the ingest command.
func Ingest(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	return batch{"ingest", pipeline.Ingest, printGraphs, "solve reports the details"}.run(ctx, args, stdout, stderr)
}

// Solve is the solve command.
func Solve(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	return batch{"solve", pipeline.Solve, printSolved, "details in report.html"}.run(ctx, args, stdout, stderr)
}

// A batch is a command that runs a job to its end.
type batch struct {
	name  string
	call  func(context.Context, pipeline.Options) ([]pipeline.Region, error)
	print func(io.Writer, []pipeline.Region)
	// details says where the warnings can be read in full.
	details string
}

func (b batch) run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	var f batchFlags
	if status, done := parse(b.name, &f, args, stdout, stderr); done {
		return status
	}
	voice := f.reporter(b.name, stderr)
	f.Queue, f.Progress = queueOr(f.Queue), voice
	if f.PrintJob || f.ListBoundaries || f.PrintSchema || f.PrintRunSchema {
		return inspect(ctx, f, voice, stdout)
	}
	if limitHeap(f.Memory); f.Check {
		return checkFiles(ctx, f.Options, voice, stdout)
	}
	regions, err := b.callPromptly(ctx, f.Options)
	voice.close()
	switch {
	case err != nil && ctx.Err() != nil:
		voice.fatal("stopped; the earlier results are whole")
		return statusStopped
	case err != nil:
		return fail(voice, err)
	}
	failed := voice.problems(regions, b.details)
	b.print(stdout, regions)
	voice.showChanges(regions)
	switch {
	case failed:
		return statusFailed
	case f.ExitCode && pipeline.Material(regions):
		return statusChanged
	}
	return statusOK
}

// inspect prints the job, a schema, or the boundaries of the sources.
func inspect(ctx context.Context, f batchFlags, voice reporter, stdout io.Writer) int {
	var text string
	var boundaries []pipeline.Boundary
	var err error
	switch {
	case f.PrintJob:
		text, err = pipeline.JobText(f.Options)
	case f.PrintSchema:
		text, err = pipeline.JobSchema()
	case f.PrintRunSchema:
		text, err = pipeline.RunSchema()
	default:
		if boundaries, err = pipeline.Boundaries(ctx, f.Options); err == nil && len(boundaries) == 0 {
			voice.Warn("the source has no boundaries; a job file can take them from a file or a box")
		}
	}
	voice.close()
	if err == nil {
		_, err = io.WriteString(stdout, text)
	}
	switch {
	case ctx.Err() != nil:
		return statusStopped
	case err != nil:
		return fail(voice, err)
	case len(boundaries) > 0:
		printBoundaries(stdout, boundaries)
	}
	return statusOK
}

// fail prints the error that ends a command, and returns its exit status.
func fail(voice reporter, err error) int {
	voice.fatal(err.Error())
	if errors.Is(err, pipeline.ErrUsage) {
		return statusUsage
	}
	return statusFailed
}

// callPromptly runs the job. If ctx ends, it gives the run one second to tidy up, and then returns without waiting for
// it. That is safe because the output folder survives a process that ends at any point.
func (b batch) callPromptly(ctx context.Context, o pipeline.Options) ([]pipeline.Region, error) {
	type outcome struct {
		regions []pipeline.Region
		err     error
	}
	ended := make(chan outcome, 2)
	go func() {
		regions, err := b.call(ctx, o)
		ended <- outcome{regions, err}
	}()
	defer context.AfterFunc(ctx, func() {
		time.Sleep(time.Second)
		ended <- outcome{nil, ctx.Err()}
	})()
	first := <-ended
	return first.regions, first.err
}
