package publish

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"outskirts/internal/checked"
	"outskirts/pipeline/internal/answer"
	"outskirts/pipeline/internal/key"
	"outskirts/pipeline/internal/manifest"
	"outskirts/pipeline/internal/output"
	"outskirts/pipeline/internal/plan"
	"outskirts/pipeline/internal/result"
)

// keptOverview returns the files that span all regions and are still there from an earlier run.
func (p *publisher) keptOverview() []string {
	return slices.DeleteFunc(p.existing(ownOverview(p.Planner)), func(name string) bool { return name == manifest.File })
}

// existing returns those of the names that exist at the top of the folder. It reuses the memory of names.
func (p *publisher) existing(names []string) []string {
	return slices.DeleteFunc(names, func(name string) bool {
		_, err := os.Lstat(filepath.Join(p.Out.Dir, name))
		return err != nil
	})
}

// outdatesOverview reports whether an ingest has changed what the overview says of some region.
func outdatesOverview(regions []region, receipt Receipt) bool {
	return len(receipt.Deleted) > 0 || slices.ContainsFunc(regions, func(r region) bool {
		return r.record.Result != r.Previous.Result || r.record.Failure() != r.Previous.Failure()
	})
}

// An overview lists the files that span all regions.
type overview struct {
	// written are new, run.json last. kept stay as they are.
	written, kept []string
	assessed      []result.Assessed
}

// writeOverview writes the files that span all regions. It keeps a GeoPackage that is up to date.
func (p *publisher) writeOverview(dir string, regions []region, geoPackage bool) (o overview, err error) {
	whole := &result.Run{Version: p.Version, Started: p.started.UTC().Truncate(time.Second), Changes: []result.Change{}, Regions: []result.Region{}}
	var folders []string
	contents := []string{p.Version}
	for _, r := range regions {
		if r.record.Retired || r.record.Result.Sum == "" && r.record.Failure() == "" {
			continue // it has left the job, or was never solved
		}
		described, folder := p.describe(r)
		whole.Regions, folders = append(whole.Regions, described), append(folders, folder)
		if described.Answer != nil {
			contents = append(contents, r.record.Result.Sum, strconv.FormatBool(described.Stale))
		}
	}
	before, ok := p.previousRun()
	if ok {
		whole.Previous, whole.Changes = before.Started, result.Compare(before.Regions, whole.Regions)
	}
	if geoPackage {
		const name = output.GeoPackageFile
		whole.GeoPackageKey = key.Of(contents)
		if whole.GeoPackageKey == before.GeoPackageKey && before.Sums.Verify(p.Out.Dir, name) == nil {
			o.kept, whole.Sums = []string{name}, checked.Sums{name: before.Sums[name]}
		}
	}
	whole.Seconds = math.Round(time.Since(p.started).Seconds()*1000) / 1000
	o.written, err = output.WriteRun(dir, whole, folders)
	o.assessed = whole.Assessed
	return o, err
}

// describe returns a region's entry in run.json, and the folder that holds its result.
func (p *publisher) describe(r region) (result.Region, string) {
	d := result.Region{Name: r.Name, Skipped: r.Skipped, GraphReused: r.Skipped || r.Graph != nil && r.Graph.Reused}
	if len(r.record.Files) > 0 {
		d.Folder = r.Folder
	}
	d.Stale, d.Reused = r.keepsStaleResult(), r.Reused()
	r.IngestError, r.SolveError = r.record.IngestError, r.record.SolveError
	if r.Result == nil && r.Failure() == "" {
		kept, err := plan.OpenResult(plan.Files{Dir: filepath.Join(p.Out.Dir, r.Folder), Stamp: r.Previous.Result})
		if err != nil {
			r.SolveError, d.Stale = err.Error()+"; solve this region again", true
		} else if r.marked != nil {
			kept.Stored = *r.marked
		}
		r.Result, d.Reused = kept, true
	}
	d.Status, d.Error, d.Warnings = r.Status(), r.Failure(), r.Warnings()
	if r.Result == nil {
		d.Reused = false
		return d, ""
	}
	d.Answer = r.Result.Answer
	return d, r.Result.Dir
}

// previousRun returns what the folder's run.json says, with the last good answer of each region that
// had failed. One that cannot be read counts as none.
func (p *publisher) previousRun() (result.Run, bool) {
	before, err := checked.ReadJSON[result.Run](filepath.Join(p.Out.Dir, output.RunFile))
	for i, region := range before.Regions {
		if region.Stale && region.Answer == nil && filepath.IsLocal(region.Folder) {
			if stored, err := answer.ReadResult(filepath.Join(p.Out.Dir, region.Folder)); err == nil {
				before.Regions[i].Answer = stored.Answer
			}
		}
	}
	return before, err == nil && !before.Started.IsZero()
}
