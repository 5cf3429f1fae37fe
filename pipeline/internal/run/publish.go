package run

import (
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"outskirts/internal/checked"
	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/folder"
	"outskirts/pipeline/internal/result"
)

// The files publish*.go make an output folder hold what a plan says, as one batch of changes.

// A publisher collects the changes to a run's output folder, and stages the files that they need.
type publisher struct {
	*Planner
	started time.Time
	batch   folder.Batch
}

// A Receipt says what was published.
type Receipt struct {
	// Regions is what the folder holds now.
	Regions []Record
	// Deleted lists the regions whose files were removed, and Stale those whose results were marked.
	Deleted, Stale []Record
	// Asides lists the files that were moved aside, as the user had changed them.
	Asides []Aside
	// Pruned says that the folder no longer holds any region that is not in the job.
	Pruned bool
	// Run is nil unless run.json was written.
	Run *result.Run
}

// Publish moves a plan's files into the planner's output folder. started is when the run began. If it returns an error,
// the folder holds what it held before.
func Publish(planner *Planner, pl Plan, started time.Time) (Receipt, error) {
	p := &publisher{Planner: planner, started: started}
	regions, pruned, err := p.stageRegions(pl)
	if err != nil {
		return Receipt{}, CannotWrite(p.Job.Output, err)
	}
	receipt := p.receipt(regions, pruned)
	next := &Manifest{FormatVersion: store.Format, Settings: pl.remembered.Settings, Entries: p.entries(pl, receipt.Regions), Regions: receipt.Regions}
	next.Alerts, next.Provenances = next.Settings.Alerts, provenancesOf(receipt.Regions, pl.Provenances)
	next.Scenarios, next.Outcomes = pl.remembered.Scenarios, pl.sortedOutcomes()
	top, err := p.write(".", func(dir string) (names []string, err error) {
		o := overview{kept: p.keptOverview()}
		if pl.Solved || len(o.kept) > 0 && (outdatesOverview(regions, receipt) || next.scenariosKey() != p.Old.scenariosKey()) {
			if o, err = p.writeOverview(dir, pl, regions, next.Entries); err != nil {
				return nil, err
			}
		}
		names, receipt.Run = slices.Insert(o.written, 0, manifestFile), o.run
		next.Files = slices.Concat(names, o.kept)
		return names, checked.WriteJSON(filepath.Join(dir, manifestFile), next)
	})
	if err != nil {
		return Receipt{}, CannotWrite(p.Job.Output, err)
	}

	before := Manifest{Files: ownOverview(planner), Regions: slices.Clone(p.Old.Regions)}
	for _, r := range regions {
		before.Regions = append(before.Regions, r.Previous) // which may have been recovered without a manifest
	}
	own, staying := before.Paths(), setOf(next.Paths())
	p.batch.Removals = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(own))), func(name string) bool { return staying[name] })
	if err := guard(planner, p.batch.Targets(), own); err != nil {
		return Receipt{}, err
	}
	if receipt.Asides, err = p.moveChangedAside(before.Regions); err == nil && receipt.Run != nil {
		err = p.remember(top, receipt.Run)
	}
	if err != nil {
		return Receipt{}, CannotWrite(p.Job.Output, err)
	}
	return receipt, p.Out.Publish(p.batch)
}

// CannotWrite returns the error for a run whose files could not be staged.
func CannotWrite(dir string, err error) error {
	return fmt.Errorf("%s: cannot write the results, so the earlier ones stay: %w; check the free space and the permissions", dir, err)
}

func (p *publisher) receipt(regions []region, pruned bool) Receipt {
	receipt := Receipt{Pruned: pruned}
	continued := map[string]string{} // the name that each subfolder had, if its region is still there
	for _, r := range regions {
		receipt.Regions, continued[r.Previous.Folder] = append(receipt.Regions, r.record), r.Previous.Name
		if r.marked {
			receipt.Stale = append(receipt.Stale, r.record)
		}
	}
	for _, rec := range p.Old.Regions {
		if len(rec.Files) > 0 && continued[rec.Folder] != rec.Name {
			receipt.Deleted = append(receipt.Deleted, rec)
		}
	}
	return receipt
}

// entries returns the entries for the new manifest. First come the plan's, with the layouts that the job asks for. A
// run on stored graphs has no job, so it keeps the layouts that ingest noted.
//
// The folder may still hold regions that belong to none of the plan's entries. The old entries of those regions come
// last, so that later runs know where the regions came from.
func (p *publisher) entries(pl Plan, records []Record) []manifestEntry {
	entries := slices.Clone(pl.Entries)
	for i, spec := range p.Job.Regions {
		entries[i].Layout = new(layoutOf(p.Job.For(i), spec))
		entries[i].Layout.AssessList = p.Job.AssessList(i)
	}
	loose := map[string]bool{}
	for _, rec := range records {
		loose[rec.Name] = !rec.Retired
	}
	for _, e := range entries {
		for _, m := range e.Members {
			loose[m.Name] = false
		}
	}
	for _, old := range p.Old.Entries {
		replaced := slices.ContainsFunc(entries, func(e manifestEntry) bool { return e.ID == old.ID })
		if !replaced && slices.ContainsFunc(old.Members, func(m Member) bool { return loose[m.Name] }) {
			entries = append(entries, manifestEntry{ID: old.ID, Key: old.Key, Members: old.Members, Own: old.Own})
		}
	}
	return entries
}

// provenancesOf returns the known provenances that some stamp in the records refers to.
func provenancesOf(records []Record, known map[string]*result.Provenance) map[string]*result.Provenance {
	named := map[string]*result.Provenance{}
	for _, rec := range records {
		for _, key := range []string{rec.Graph.Provenance, rec.Result.Provenance} {
			if known[key] != nil {
				named[key] = known[key]
			}
		}
	}
	return named
}

func setOf(names []string) map[string]bool {
	set := make(map[string]bool, len(names))
	for _, name := range names {
		set[name] = true
	}
	return set
}
