package pipeline

import (
	"context"
	"errors"
	"slices"
	"strings"

	"outskirts/internal/work"
	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/shape"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/run"
	"outskirts/pipeline/internal/task"
)

// JobText returns the whole job that the options describe, as a job file that runs unchanged from any
// folder. A secret in a URL is replaced by a variable such as ${SECRET_1}, and Progress gets a warning about it.
func JobText(o Options) (string, error) {
	j, err := o.jobWithSources("--print-job")
	if err != nil {
		return "", err
	}
	var masker fetch.Masker
	for _, address := range j.URLs() {
		masked, meanings := masker.Mask(address)
		for i := range j.Regions {
			if k := slices.Index(j.Regions[i].Source, address); k >= 0 {
				j.Regions[i].Source[k] = masked
			}
		}
		if len(meanings) > 0 {
			reportingTo(o.Progress).Warn(fetch.Redact(address) + ": the printed job leaves out what may be a credential; to run it, set the environment variable " + strings.Join(meanings, ", "))
		}
	}
	return j.YAML(run.Absolute), nil
}

// A Boundary is a boundary relation in one of a job's sources.
type Boundary struct {
	// Source is the name of the source's file. Several are joined by " + ".
	Source string
	shape.Boundary
}

// Boundaries lists the boundaries in the job's sources. A URL is downloaded into the output folder,
// where a run will find it.
func Boundaries(ctx context.Context, o Options) (all []Boundary, err error) {
	j, err := o.jobWithSources("--list-boundaries")
	if err != nil {
		return nil, err
	}
	for _, given := range j.Sources() {
		err := work.Guard(func() error {
			found, err := boundariesOf(ctx, given, j.Output, reportingTo(o.Progress))
			for _, b := range found {
				all = append(all, Boundary{given.Name(), b})
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

func boundariesOf(ctx context.Context, source job.Source, output string, env task.Env) (_ []shape.Boundary, err error) {
	if source.IsDIMACS() {
		return nil, job.Usagef("%s: a DIMACS graph has no boundaries; give an extract", source)
	}
	if !slices.ContainsFunc(source, fetch.IsURL) {
		return shape.ListBoundaries(ctx, source...)
	}
	out, err := lock(ctx, output, env)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, out.Close()) }()
	paths := slices.Clone(source)
	for i, given := range source {
		if !fetch.IsURL(given) {
			continue
		}
		step := env.Start("fetch " + fetch.Redact(given))
		paths[i], err = fetch.Get(ctx, out.Downloads(), given, extract.Check, step)
		if step(1); err != nil {
			return nil, err
		}
	}
	return shape.ListBoundaries(ctx, paths...)
}

// jobWithSources returns the job, and refuses a folder of stored graphs. flag names the caller in that
// error.
func (o Options) jobWithSources(flag string) (*job.Job, error) {
	j, err := job.Flags(o).Job()
	if err == nil && len(j.Regions) == 0 {
		return nil, job.Usagef("%s: this is a folder; give %s a job file or an extract", o.Input, flag)
	}
	return j, err
}
