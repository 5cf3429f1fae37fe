package run

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/internal/work"
	"outskirts/osmgraph/extract"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/job"
)

// downloadsAtOnce is kept low so as not to burden the public servers.
const downloadsAtOnce = 2

// download fetches the URLs of the active entries. It sets the local source of each entry whose files are then all on
// disk. If a download fails, each active entry that needs it records the failure, or the first of several.
func (p *Planner) download(ctx context.Context, entries []*entry) error {
	urls := slices.DeleteFunc(p.Job.URLs(), func(url string) bool {
		return !slices.ContainsFunc(entries, func(e *entry) bool { return e.active && slices.Contains(e.spec.Source, url) })
	})
	paths, faults := make([]string, len(urls)), make([]error, len(urls))
	err := work.Each(ctx, len(urls), downloadsAtOnce, func(i int) error {
		step := p.Env.Start("fetch " + fetch.Redact(urls[i]))
		defer step(1)
		paths[i], faults[i] = fetch.Get(ctx, p.Out.Downloads(), urls[i], extract.Check, step)
		return nil
	})
	if err != nil {
		return err
	}
	for _, e := range entries {
		local := e.spec.Source.With(func(given string) string {
			switch i := slices.Index(urls, given); {
			case i >= 0 && faults[i] == nil:
				return paths[i]
			case i >= 0 && e.active:
				e.failure = cmp.Or(e.failure, faults[i].Error())
			}
			return given
		})
		if !slices.ContainsFunc(local, fetch.IsURL) {
			e.local = local
		}
	}
	return nil
}

// pruneDownloads deletes the downloads whose URLs are no longer in the job. It deletes none if the job reads one of
// them as a local file, or if it is not known which terrain tiles the job needs.
func (p *Planner) pruneDownloads() {
	if p.tilesUnknown || slices.ContainsFunc(p.Inputs, func(path string) bool {
		return strings.HasPrefix(Absolute(path), p.Out.Downloads()+string(filepath.Separator))
	}) {
		return
	}
	if err := fetch.Prune(p.Out.Downloads(), append(p.Job.URLs(), p.tiles...)); err != nil {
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
		paths = slices.Concat(paths, spec.Source.LocalFiles(), withParts(job.Paths(spec)))
	}
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(paths))), fetch.IsURL)
}
