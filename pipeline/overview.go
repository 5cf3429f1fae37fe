package pipeline

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"time"

	"outskirts/internal/checked"
	"outskirts/pipeline/internal/answer"
	"outskirts/pipeline/internal/result"
)

// writeOverview writes the files that span all regions, and returns their names, run.json last.
func (r *run) writeOverview(dir string) ([]string, error) {
	whole := &result.Run{Version: Version(), Started: r.started.UTC().Truncate(time.Second), Changes: []result.Change{}, Regions: []result.Region{}}
	var folders []string
	for _, g := range r.regions {
		if g.skipped && g.failure() == "" {
			if g.Result.Sum == "" {
				continue // it was never solved
			}
			if err := g.takeResult(r.dirOf(g.record), g.Result.Sum); err != nil {
				g.SolveError = err.Error() + "; solve this region again"
			}
		}
		whole.Regions, folders = append(whole.Regions, r.describe(g)), append(folders, g.resultDir)
	}
	if before, ok := r.previousRun(); ok {
		whole.Previous, whole.Changes = before.Started, result.Compare(before.Regions, whole.Regions)
	}
	whole.Seconds = math.Round(time.Since(r.started).Seconds()*1000) / 1000

	return answer.WriteOverview(dir, whole, folders)
}

// previousRun returns what the folder's run.json says, with the last good answer of each region that
// had failed. One that cannot be read counts as none.
func (r *run) previousRun() (result.Run, bool) {
	before, err := checked.ReadJSON[result.Run](filepath.Join(r.out.Dir, answer.RunFile))
	for i, region := range before.Regions {
		if region.Stale && filepath.IsLocal(region.Folder) {
			if stored, err := answer.ReadResult(filepath.Join(r.out.Dir, region.Folder)); err == nil {
				before.Regions[i].Answer = stored.Answer
			}
		}
	}
	return before, err == nil && !before.Started.IsZero()
}

func (r *run) status(g *region) Status {
	switch {
	case g.IngestError != "" || r.solving && g.SolveError != "":
		return Failed
	case !r.solving:
		return Ingested
	case len(g.stored.Answer.Centers) == 0:
		return NoCandidate
	}
	return Solved
}

func (r *run) describe(g *region) result.Region {
	d := result.Region{
		Name: g.Name, Status: string(r.status(g)), Warnings: append([]string{}, g.info.Warnings...),
		GraphReused: g.graphReused || g.skipped, Skipped: g.skipped,
	}
	if len(g.Files) > 0 {
		d.Folder = g.Folder
	}
	switch d.Status {
	case result.Failed:
		d.Error, d.Stale = g.failure(), g.Result.Sum != ""
	case result.Ingested:
		d.Reused = g.graphReused
	default:
		d.Answer, d.Warnings = g.stored.Answer, append([]string{}, g.stored.Warnings...)
		d.Reused = g.skipped || g.graphReused && g.resultReused
	}
	return d
}

// outcomes describes the regions that the run worked on, for its caller.
func (r *run) outcomes() []Region {
	var all []Region
	for _, g := range slices.DeleteFunc(slices.Clone(r.regions), func(g *region) bool { return g.skipped }) {
		d, counts := r.describe(g), g.info.Counts
		o := Region{
			Name: d.Name, Status: Status(d.Status), Error: d.Error, Warnings: d.Warnings, Reused: d.Reused,
			Vertices: counts.Vertices, Edges: counts.Edges, Sites: counts.Sites,
		}
		if d.Folder != "" {
			o.Folder = filepath.Join(r.job.Output, d.Folder)
		}
		if d.Answer != nil {
			for _, c := range d.Centers {
				center := Center{Lon: c.Lon, Lat: c.Lat, Score: float64(c.Score), Algorithm: c.Algorithm}
				if c.Reasons != nil {
					center.Road, center.Site = cmp.Or(c.RoadName, c.Highway), c.SiteClass
				}
				o.Centers = append(o.Centers, center)
			}
		}
		all = append(all, o)
	}
	return all
}
