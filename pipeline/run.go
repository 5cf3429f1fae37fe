package pipeline

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"slices"
	"time"

	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/folder"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/queue"
	"outskirts/pipeline/internal/run"
	"outskirts/pipeline/internal/task"
)

// execute does the work of Ingest and Solve. It reads the job, opens the output folder, and runs the phases.
func execute(ctx context.Context, o Options, solving bool) (regions []Region, err error) {
	started := time.Now()
	p := &run.Planner{Flags: job.Flags(o), Force: o.Force, Version: Version(), Run: task.RunHere}
	if p.Job, err = p.Flags.Job(); err != nil {
		return nil, err
	}
	if len(p.Job.Regions) == 0 && !solving {
		return nil, job.Usagef("%s: this is a folder; give ingest a job file, an extract or a DIMACS graph", o.Input)
	}
	if p.Env, err = newEnv(o.Jobs, o.Memory, o.Progress); err != nil {
		return nil, err
	}
	if o.Queue != "" {
		q, err := queue.New(o.Queue, p.Version, p.Env.Warn)
		if err != nil {
			return nil, err
		}
		defer q.Close()
		p.Run = q.Run
	} else if solving {
		p.Env.Fresh = task.NewFresh(p.Env.Memory.Total())
	}

	p.Inputs = run.Inputs(p.Flags, p.Job)
	if err := openOutput(ctx, p, solving); err != nil {
		return nil, err
	}
	defer func() { err = closeOutput(ctx, p, err) }()
	p.Only, p.Env.Stage = p.Old.RegionNames(o.Regions), p.Out.Stage
	return runPhases(ctx, p, started, solving)
}

// runPhases gets the graphs, solves them if asked to, and publishes what came of that.
func runPhases(ctx context.Context, p *run.Planner, started time.Time, solving bool) ([]Region, error) {
	graphs := p.Ingest
	if len(p.Job.Regions) == 0 {
		dir, subfolder := run.StoredFolder(p.Flags.Input)
		if sameFolder(dir, p.Out.Dir) {
			dir = p.Out.Dir
		} else if folder.Used(dir) {
			in, err := lock(ctx, dir, p.Env)
			if err != nil {
				return nil, err
			}
			defer func() { _ = in.Close() }() // nothing was written there
		}
		graphs = func(ctx context.Context) (run.Plan, error) { return p.Stored(ctx, dir, subfolder) }
	}

	planned, err := graphs(ctx)
	if err == nil {
		p.HoldLeftovers(&planned)
		err = p.RefuseLosses(ctx, &planned)
	}
	if err == nil && solving {
		err = p.Solve(ctx, &planned)
	}
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	p.SettleScenarios(&planned)
	receipt, err := run.Publish(p, planned, started)
	if err != nil {
		return nil, err
	}
	if receipt.Pruned {
		p.Prune()
	}
	if announce(receipt, p.Job.Output, p.Env); solving {
		announceChanges(receipt.Run, p.Env)
	}
	// After a failure, the notes would only distract from the error.
	if slices.ContainsFunc(planned.Regions, func(r run.Region) bool { return r.Graph != nil }) {
		for _, note := range p.Job.AllNotes(planned.Settings) {
			p.Env.Note(note)
		}
		if hint := p.Flags.Hint(p.Job); hint != "" {
			p.Env.Note(hint)
		}
	}
	return outcomes(planned, receipt, p.Job.Output), nil
}

// openOutput locks the output folder, and reads what earlier runs left there into p.Old.
func openOutput(ctx context.Context, p *run.Planner, solving bool) (err error) {
	dir := p.Job.Output
	inspect := func(note func(string)) (err error) {
		if p.Old, err = run.ReadManifest(dir); errors.Is(err, store.ErrNewerFormat) {
			return err
		} else if err != nil {
			p.Old = run.RecoverManifest(dir)
		}
		if err := run.CheckEarly(p, solving); err != nil {
			return err
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) && len(p.Job.Regions) > 0 {
			note(err.Error() + "; every region is computed anew")
		}
		return nil
	}
	// A folder that Outskirts has never used is inspected before it is locked, so that a refusal leaves
	// not even a lock file in it. Another run may start there meanwhile, so the refusal only counts if the
	// folder is still unused.
	if !folder.Used(dir) {
		if err := inspect(silence{}.Note); err != nil && !folder.Used(dir) {
			return err
		}
	}
	if p.Out, err = lock(ctx, dir, p.Env); err != nil {
		return err
	}
	if err = inspect(p.Env.Note); err == nil && p.Force {
		err = p.Out.Discard()
	}
	if err != nil {
		return errors.Join(err, p.Out.Close())
	}
	return nil
}

// closeOutput unlocks the folder after a run that ended with err, and returns the run's error.
func closeOutput(ctx context.Context, p *run.Planner, err error) error {
	// If the run was stopped or lost its queue, its staged work is kept for the next run to resume. After
	// any other error it would only take up room.
	if err != nil && ctx.Err() == nil && !errors.Is(err, queue.ErrDatabase) {
		_ = p.Out.Discard()
	}
	if errors.Is(err, task.ErrNoRoom) {
		err = run.CannotWrite(p.Job.Output, err)
	}
	return cmp.Or(err, p.Out.Close())
}

func lock(ctx context.Context, dir string, env task.Env) (*folder.Folder, error) {
	return folder.Open(ctx, dir, func() { env.Note("waiting for another run on " + dir + " to end") })
}

// sameFolder reports whether two paths lead to one folder.
func sameFolder(a, b string) bool {
	x, errA := os.Stat(a)
	y, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(x, y)
}
