package pipeline

import (
	"context"
	"errors"

	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/run"
)

// A Checked is the result of opening one of a job's inputs with [Check].
type Checked = run.Checked

// Check opens every local file of a job with the reader that a run would use. It solves nothing, contacts no server and
// does not change the output folder. A mistake in the job itself is returned as the same error that a run would return.
// Problems with the files are reported in the returned list.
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
