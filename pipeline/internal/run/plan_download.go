package run

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/internal/work"
	"outskirts/osmgraph/extract"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/job"
)

// downloadsAtOnce is kept low for the sake of the public servers.
const downloadsAtOnce = 2

func (p *Planner) urls() []string {
	return slices.DeleteFunc(p.Job.Sources(), func(given string) bool { return !fetch.IsURL(given) })
}

// download fetches the URLs of the active entries, and gives each entry that has one its path or its failure.
func (p *Planner) download(ctx context.Context, entries []*entry) error {
	urls := slices.DeleteFunc(p.urls(), func(url string) bool {
		return !slices.ContainsFunc(entries, func(e *entry) bool { return e.active && e.spec.Source == url })
	})
	return work.Each(ctx, len(urls), downloadsAtOnce, func(i int) error {
		step := p.Env.Start("fetch " + fetch.Redact(urls[i]))
		defer step(1)
		path, err := fetch.Get(ctx, p.Out.Downloads(), urls[i], extract.Check, step)
		for _, e := range entries {
			switch {
			case e.spec.Source != urls[i]:
			case err == nil:
				e.path = path
			case e.active:
				e.failure = err.Error()
			}
		}
		return nil
	})
}

// pruneDownloads deletes the downloads whose URLs are no longer in the job. It keeps one that the job
// reads as a local file.
func (p *Planner) pruneDownloads() {
	if p.tilesUnknown || slices.ContainsFunc(p.Inputs, func(path string) bool {
		return strings.HasPrefix(Absolute(path), p.Out.Downloads()+string(filepath.Separator))
	}) {
		return
	}
	if err := fetch.Prune(p.Out.Downloads(), append(p.urls(), p.tiles...)); err != nil {
		p.Env.Note("old downloads stay: " + err.Error())
	}
}

// Inputs returns the paths of the user's files that a job reads, its own file included.
func Inputs(flags job.Flags, j *job.Job) []string {
	paths, shared := []string{flags.Input}, false
	for i, spec := range j.Regions {
		if own := j.For(i); own != j || !shared {
			shared, paths = shared || own == j, append(paths, withParts(job.Paths(own.Rules))...)
			for _, s := range own.Scenarios {
				paths = append(paths, withParts(job.Paths(s.Job.Rules))...)
			}
		}
		paths = slices.Concat(paths, fetch.SourceFiles(spec.Source), withParts(job.Paths(spec)))
	}
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(paths))), fetch.IsURL)
}
