package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/answer"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/queue"
	"outskirts/pipeline/internal/stage"
	"outskirts/pipeline/internal/store"
)

// A run is one call of Ingest or Solve, on a locked output folder.
type run struct {
	Options
	solving bool
	started time.Time
	job     *job.Job
	out     *store.Folder
	runner  runner
	// old is what the folder holds, and next what it will hold.
	old, next *manifest
	regions   []*region
}

// A region is the state of one region during a run.
type region struct {
	record
	// previous is what the region's folder holds now; it has no Folder if that is nothing.
	previous record
	// skipped says that --region leaves the region out.
	skipped bool

	// graphDir and resultDir are where the region's current files lie, or "".
	graphDir, resultDir       string
	graphReused, resultReused bool
	info                      osmgraph.Info
	stored                    *answer.Stored
}

func (g *region) failure() string { return cmp.Or(g.IngestError, g.SolveError) }

func execute(ctx context.Context, o Options, solving bool) (regions []Region, err error) {
	r := &run{Options: o, solving: solving, started: time.Now(), next: &manifest{FormatVersion: manifestVersion}}
	if r.job, err = loadJob(o, solving); err != nil {
		return nil, err
	}
	if r.Progress == nil {
		r.Progress = silence{}
	}
	env := newEnv(o.Jobs, o.Memory, r.Progress)
	r.Jobs, r.runner = env.Jobs, local{env}
	if o.Queue != "" {
		q, err := openQueue(o.Queue, r.Progress)
		if err != nil {
			return nil, err
		}
		defer q.Close()
		r.runner = remote{q, env}
	}
	if r.out, err = r.lock(ctx, r.job.Output); err != nil {
		return nil, err
	}
	defer func() {
		// Staged work stays for a run that was stopped or lost its queue, to be taken up again; else it
		// only takes room.
		if err != nil && ctx.Err() == nil && !errors.Is(err, queue.ErrDatabase) {
			_ = r.out.Discard()
		}
		if errors.Is(err, stage.ErrNoRoom) {
			err = r.cannotWrite(err)
		}
		err = cmp.Or(err, r.out.Close())
	}()
	if err := r.readOld(); err != nil {
		return nil, err
	}
	if len(r.job.Regions) == 0 {
		return r.fromFolder(ctx)
	}
	r.next.Settings = r.job.Settings
	if err := r.ingest(ctx); err != nil {
		return nil, err
	}
	return r.finish(ctx)
}

// finish takes the run on from regions that have their graphs.
func (r *run) finish(ctx context.Context) ([]Region, error) {
	r.assignFolders()
	if r.solving {
		if err := r.solve(ctx); err != nil {
			return nil, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := r.publish(); err != nil {
		return nil, err
	}
	r.pruneDownloads()
	return r.outcomes(), nil
}

func (r *run) lock(ctx context.Context, dir string) (*store.Folder, error) {
	return store.Open(ctx, dir, func() { r.Progress.Note("waiting for another run on " + dir + " to end") })
}

func (r *run) readOld() (err error) {
	if r.old, err = readManifest(r.out.Dir); errors.Is(err, osmgraph.ErrNewerFormat) {
		return err
	} else if err != nil {
		if !errors.Is(err, fs.ErrNotExist) && len(r.job.Regions) > 0 {
			r.Progress.Note(err.Error() + "; every region is computed anew")
		}
		r.old = new(manifest)
	}
	r.Regions = r.old.regionNames(r.Regions)
	if r.Force {
		return r.out.Discard()
	}
	return nil
}

// wants reports whether the run is to work on a region that goes by one of these names.
func (r *run) wants(names ...string) bool {
	return len(r.Regions) == 0 || slices.ContainsFunc(names, func(name string) bool { return slices.Contains(r.Regions, name) })
}

// checkWanted refuses a --region that is none of the names.
func (r *run) checkWanted(names []string) error {
	const most = 12
	for _, want := range r.Regions {
		if slices.Contains(names, want) {
			continue
		}
		var quoted []string
		for _, g := range r.regions[:min(most, len(r.regions))] {
			quoted = append(quoted, fmt.Sprintf("%q", g.Name))
		}
		if len(r.regions) > most {
			quoted = append(quoted, fmt.Sprintf("and %d more", len(r.regions)-most))
		}
		return usagef("%s: no region is named %q; give --region one of %s", shown(r.Input), want, strings.Join(quoted, ", "))
	}
	return nil
}

// assignFolders gives each region its subfolder, and finds what an earlier run left there for it.
func (r *run) assignFolders() {
	names := make([]string, len(r.regions))
	for i, g := range r.regions {
		names[i] = g.Name
	}
	old := map[string]record{}
	for _, rec := range r.old.Regions {
		old[rec.Folder] = rec
	}
	for i, folder := range r.out.Subfolders(names) {
		g := r.regions[i]
		g.Folder = folder
		if rec := old[folder]; rec.Name == g.Name {
			g.previous = rec
		}
	}
}

func (r *run) dirOf(rec record) string { return filepath.Join(r.out.Dir, rec.Folder) }

type silence struct{}

func (silence) Start(string) func(float64) { return func(float64) {} }
func (silence) Note(string)                {}
