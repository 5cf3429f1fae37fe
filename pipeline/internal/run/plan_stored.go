package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"outskirts/internal/work"
	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
)

// StoredFolder returns the output folder that an input path refers to. If the path is one region's
// subfolder, it also returns the subfolder's name.
func StoredFolder(input string) (dir, subfolder string) {
	dir = Absolute(input)
	if _, err := os.Stat(filepath.Join(dir, store.IndexFile)); err == nil {
		return filepath.Dir(dir), filepath.Base(dir)
	}
	return dir, ""
}

// Stored returns the regions of a folder that ingest wrote, each with its graph or its error. If subfolder is not "",
// the run is narrowed to the region in that subfolder.
func (p *Planner) Stored(ctx context.Context, dir, subfolder string) (Plan, error) {
	m, only, err := p.storedManifest(dir, subfolder)
	if err != nil {
		return Plan{}, err
	}
	p.recall(slices.Concat(m.Outcomes, p.Old.Outcomes))
	plan := Plan{remembered: terms{m.Settings, m.Scenarios}, own: map[string]*terms{}, Entries: m.Entries, Partial: len(only) > 0}
	records := slices.DeleteFunc(slices.Clone(m.Regions), func(rec Record) bool { return rec.Retired })
	regions := make([]Region, len(records))
	for i, rec := range records {
		regions[i] = Region{Name: rec.Name, ID: idOf(m, rec), entry: rec.Entry, GraphKey: rec.Graph.Key, IngestError: rec.IngestError, Skipped: !only.Has(rec.Name)}
	}
	if missing := only.Missing(namesOf(regions)); len(missing) > 0 {
		return Plan{}, p.unknownRegion(missing[0], listRegions(regions))
	}
	plan.Regions = regions
	if err := p.applyFlags(&plan); err != nil {
		return Plan{}, err
	}
	err = work.Each(ctx, len(regions), p.Env.Jobs, func(i int) error {
		r := &regions[i]
		if !r.lacksGraph() {
			return nil
		}
		var err error
		if r.Graph, err = openGraph(Files{Dir: filepath.Join(dir, records[i].Folder), Stamp: records[i].Graph, Reused: true}); err != nil {
			r.SolveError = err.Error()
		} else if crossings := p.Flags.Crossings; crossings != "" && r.Graph.Info.Joined != (crossings == "join") {
			return job.Usagef("%s: its graphs were not made with --crossings %s; give that flag with the source, or to ingest", p.Flags.Input, crossings)
		} else if err := plan.termsFor(r.entry).Settings.Check(&r.Graph.Info); err != nil && cmp.Or(m.entry(r.entry).Own, &plan.remembered).Settings.Check(&r.Graph.Info) == nil {
			return job.Usagef("%s: %w", p.Flags.Input, err)
		}
		return nil
	})
	p.place(&plan)
	plan.Provenances = map[string]*result.Provenance{}
	maps.Copy(plan.Provenances, p.Old.Provenances)
	maps.Copy(plan.Provenances, m.Provenances)
	return plan, err
}

// applyFlags sets the terms of a plan of stored graphs: it takes the terms that the folder remembers, and applies the
// flags. A flag that conflicts with an entry's terms is no error if the run leaves out all regions with those terms.
func (p *Planner) applyFlags(plan *Plan) error {
	for _, e := range plan.Entries {
		if e.Own != nil {
			plan.own[e.ID] = new(*e.Own)
		}
	}
	plan.terms = plan.remembered
	for _, t := range append(slices.Collect(maps.Values(plan.own)), &plan.terms) {
		changed, err := p.overStored(*t)
		i := slices.IndexFunc(plan.Regions, func(r Region) bool { return !r.Skipped && plan.termsFor(r.entry) == t })
		switch {
		case err == nil:
			*t, plan.Settings.GeoPackage = changed, changed.Settings.GeoPackage
		case len(plan.own) == 0:
			return err
		case i >= 0:
			return fmt.Errorf("%w (in the region %q)", err, plan.Regions[i].Name)
		}
	}
	return nil
}

// storedManifest returns the manifest of a folder, and the regions to work on. For a subfolder that no
// manifest lists, it builds a manifest.
func (p *Planner) storedManifest(dir, subfolder string) (*Manifest, job.Selection, error) {
	m, err := ReadManifest(dir)
	switch {
	case subfolder != "":
	case err == nil:
		return m, m.RegionNames(p.Only), nil
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil, job.Usagef("%s: the folder has neither %s nor %s; give one that ingest wrote", p.Flags.Input, manifestFile, store.IndexFile)
	case errors.Is(err, store.ErrNewerFormat):
		return nil, nil, err
	default:
		return nil, nil, fmt.Errorf("%w; run ingest on the sources again, or solve each region's subfolder", err)
	}
	if err == nil {
		if i := slices.IndexFunc(m.Regions, func(rec Record) bool { return rec.Folder == subfolder && !rec.Retired }); i >= 0 {
			return m, job.Selection{m.Regions[i].Name}, nil
		}
	}
	info, err := store.Verify(filepath.Join(dir, subfolder))
	if err != nil {
		return nil, nil, err
	}
	m = &Manifest{Settings: job.Default().Settings, Regions: []Record{{Name: info.Name, Folder: subfolder}}}
	if !info.OSM {
		m.Settings.Centers = 1
	}
	if info.Demand != nil {
		m.Settings.Tradeoff = job.DefaultTradeoff
	}
	return m, job.Selection{info.Name}, nil // a partial run keeps the output folder's other regions
}
