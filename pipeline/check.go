package pipeline

import (
	"context"
	"errors"

	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/run"
)

// A Checked says how one of a job's inputs fared when [Check] opened it.
type Checked = run.Checked

// Check opens every local file of a job with the reader that a run would use. It solves nothing, asks no server
// and leaves the output folder alone. A wrong job gives the error that it gives a run. The faults of the files
// are in the list.
func Check(ctx context.Context, o Options) ([]Checked, error) {
	j, err := o.jobWithSources("--check")
	if err != nil {
		return nil, err
	}
	p := &run.Planner{Flags: job.Flags(o), Job: j, Inputs: run.Inputs(job.Flags(o), j)}
	if p.Old, err = run.ReadManifest(j.Output); errors.Is(err, store.ErrNewerFormat) {
		return nil, err
	} else if err != nil {
		p.Old = run.RecoverManifest(j.Output)
	}
	if err := run.CheckEarly(p, true); err != nil {
		return nil, err
	}
	env := reportingTo(o.Progress)
	for _, note := range j.Notes(j.Settings) {
		env.Note(note)
	}
	return run.Check(ctx, j, env.Start)
}
