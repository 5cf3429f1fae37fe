package run

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"outskirts/internal/checked"
	"outskirts/internal/words"
	"outskirts/pipeline/internal/export"
	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/task"
)

// keptOverview returns the files that span all regions and are still there from an earlier run.
func (p *publisher) keptOverview() []string {
	return slices.DeleteFunc(p.existing(ownOverview(p.Planner)), func(name string) bool { return name == manifestFile })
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
	// written lists the new files, with run.json last. kept lists the old files that stay as they are.
	written, kept []string
	run           *result.Run
}

// writeOverview writes the files that span all regions. It keeps a GeoPackage that is up to date.
func (p *publisher) writeOverview(dir string, pl Plan, regions []region, entries []manifestEntry) (o overview, err error) {
	whole := &result.Run{Version: p.Version, Started: p.started.UTC().Truncate(time.Second), Changes: []result.Change{}, Regions: []result.Region{}}
	whole.Settings = pl.Settings
	for _, e := range entries {
		if e.Layout != nil {
			layout := *e.Layout
			layout.Settings = &pl.termsFor(e.ID).Settings
			whole.Layouts = append(whole.Layouts, layout)
		}
	}
	var folders []string
	contents := []string{p.Version, checked.Key(whole.Layouts), checked.Key(pl.Settings), checked.Key(pl.own)}
	for _, r := range regions {
		if r.record.Retired || r.record.Result.Sum == "" && r.record.Failure() == "" {
			continue // it has left the job, or was never solved
		}
		described, folder := p.describe(r)
		if i := slices.IndexFunc(entries, func(e manifestEntry) bool { return e.ID == r.entry }); i >= 0 && entries[i].Layout != nil {
			described.AssessList = entries[i].Layout.AssessList
		}
		described.Provenance = pl.Provenances[r.record.Result.Provenance]
		whole.Regions, folders = append(whole.Regions, described), append(folders, folder)
		if described.Answer != nil {
			contents = append(contents, r.record.Result.Sum, r.ID, strconv.FormatBool(described.Stale), checked.Key(described.Damaged))
		}
	}
	if whole.Assessed, err = export.ReadAssessed(whole.Regions, folders); err != nil {
		return o, err
	}
	before := p.compare(whole)
	if whole.SetScenarios(pl.DescribeScenarios(whole.Regions, entries)); len(whole.Scenarios) > 0 {
		contents = append(contents, checked.Key(pl.Scenarios))
		for _, o := range pl.sortedOutcomes() {
			contents = append(contents, o.Scenario, o.RegionID, o.Key, strconv.FormatBool(o.stale))
		}
	}
	if pl.Settings.GeoPackage {
		const name = export.GeoPackageFile
		whole.GeoPackageKey = checked.Key(contents)
		if whole.GeoPackageKey == before.GeoPackageKey && before.Sums.Verify(p.Out.Dir, name) == nil {
			o.kept, whole.Sums = []string{name}, checked.Sums{name: before.Sums[name]}
		}
	}
	whole.Seconds = math.Round(time.Since(p.started).Seconds()*1000) / 1000
	o.written, err = export.WriteRun(dir, whole, folders)
	o.run = whole
	return o, err
}

// describe returns a region's entry in run.json, and the folder that holds its result.
func (p *publisher) describe(r region) (result.Region, string) {
	d := result.Region{Name: r.Name, ID: r.ID, Skipped: r.Skipped, GraphReused: r.Skipped || r.Graph != nil && r.Graph.Reused}
	if len(r.record.Files) > 0 {
		d.Folder = r.Folder
	}
	d.Stale, d.Reused = r.keepsStaleResult(), r.Reused()
	r.IngestError, r.SolveError = r.record.IngestError, r.record.SolveError
	if r.Result == nil && r.Previous.Result.Sum != "" {
		var err error
		if r.Result, d.Damaged, err = p.keptResult(r.Previous); err != nil && r.Failure() == "" {
			r.SolveError, d.Stale = err.Error()+"; solve this region again", true
		}
		d.Reused = r.Failure() == ""
	}
	d.Status, d.Error, d.Notices = r.Status(), r.Failure(), r.Warnings()
	if len(d.Damaged) > 0 {
		d.Notices = append(d.Notices, words.Warnf("result_damaged", "some files of its last result are gone or changed, so the outputs lack what they held until it is solved again").
			With("%s", strings.Join(d.Damaged, ", ")))
	}
	d.Warnings = words.Texts(d.Notices)
	if r.Result == nil {
		d.Reused = false
		return d, ""
	}
	d.Answer = r.Result.Answer
	return d, r.Result.Dir
}

// keptResult returns the result that an earlier run left, and those of its files that cannot be used.
func (p *publisher) keptResult(rec Record) (_ *Result, damaged []string, _ error) {
	dir := filepath.Join(p.Out.Dir, rec.Folder)
	stored, err := readResult(dir, rec.Result)
	if err != nil {
		return nil, nil, err
	}
	return &Result{Files: Files{Dir: dir, Stamp: rec.Result}, Stored: *stored}, stored.Damaged(dir), nil
}

// previousRun returns what the folder's run.json says, with the last good answer of each region that had failed. It
// returns false if run.json cannot be read. The run's Assessed is nil if the rows of the assessed places cannot be
// read.
func (p *publisher) previousRun() (result.Run, bool) {
	before, err := checked.ReadJSON[result.Run](filepath.Join(p.Out.Dir, export.RunFile))
	folders := make([]string, len(before.Regions))
	for i := range before.Regions {
		r := &before.Regions[i]
		if !filepath.IsLocal(r.Folder) {
			continue
		}
		if folders[i] = filepath.Join(p.Out.Dir, r.Folder); r.Stale && r.Answer == nil {
			if stored, err := task.ReadResult(folders[i]); err == nil {
				r.Answer = stored.Answer
			}
		}
		if k := slices.IndexFunc(p.Old.Regions, func(rec Record) bool { return rec.Folder == r.Folder }); k >= 0 {
			r.Provenance = p.Old.Provenances[p.Old.Regions[k].Result.Provenance]
		}
	}
	if rows, err := export.ReadAssessed(before.Regions, folders); err == nil {
		before.Assessed = rows
	}
	return before, err == nil && !before.Started.IsZero()
}
