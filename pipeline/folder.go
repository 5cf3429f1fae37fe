package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"outskirts/internal/parallel"
	"outskirts/osmgraph"
	"outskirts/pipeline/internal/store"
)

// fromFolder solves stored graphs: those of a folder that ingest wrote, or one region's.
func (r *run) fromFolder(ctx context.Context) ([]Region, error) {
	dir, only := absolute(r.Input), ""
	if _, err := os.Stat(filepath.Join(dir, osmgraph.IndexFile)); err == nil {
		dir, only = filepath.Dir(dir), filepath.Base(dir)
	}
	if sameFolder(dir, r.out.Dir) {
		dir = r.out.Dir
	} else if store.Used(dir) {
		in, err := r.lock(ctx, dir)
		if err != nil {
			return nil, err
		}
		defer func() { _ = in.Close() }() // nothing was written there
	}
	m, err := r.storedRegions(dir, only)
	if err != nil {
		return nil, err
	}
	r.next.Settings, r.next.Entries = m.Settings, m.Entries
	r.job.Settings = m.Settings
	if err := override(r.job, r.Options); err != nil {
		return nil, err
	}
	if err := r.takeStored(ctx, dir, m); err != nil {
		return nil, err
	}
	return r.finish(ctx)
}

// storedRegions returns the manifest of a folder. Given a subfolder, it narrows the run to that
// region, and makes up a manifest if the folder has none that lists it.
func (r *run) storedRegions(dir, only string) (*manifest, error) {
	m, err := readManifest(dir)
	switch {
	case only != "":
	case errors.Is(err, fs.ErrNotExist):
		return nil, usagef("%s: the folder has neither %s nor %s; give one that ingest wrote", r.Input, manifestFile, osmgraph.IndexFile)
	case err != nil && !errors.Is(err, osmgraph.ErrNewerFormat):
		return nil, fmt.Errorf("%w; run ingest on the sources again, or solve each region's subfolder", err)
	default:
		return m, err
	}
	if err == nil {
		if i := slices.IndexFunc(m.Regions, func(rec record) bool { return rec.Folder == only && !rec.Retired }); i >= 0 {
			r.Regions = []string{m.Regions[i].Name}
			return m, nil
		}
	}
	info, err := osmgraph.Verify(filepath.Join(dir, only))
	if err != nil {
		return nil, err
	}
	m = &manifest{Settings: r.job.Settings, Regions: []record{{Name: info.Name, Folder: only}}}
	if !info.OSM {
		m.Settings.Centers = 1
	}
	r.Regions = []string{info.Name} // which keeps the other regions of the output folder
	return m, nil
}

func (r *run) takeStored(ctx context.Context, dir string, m *manifest) error {
	r.Regions = m.regionNames(r.Regions)
	records := slices.DeleteFunc(slices.Clone(m.Regions), func(rec record) bool { return rec.Retired })
	var names []string
	for _, rec := range records {
		g := &region{record: record{Name: rec.Name, Graph: rec.Graph, IngestError: rec.IngestError}, skipped: !r.wants(rec.Name)}
		r.regions, names = append(r.regions, g), append(names, rec.Name)
	}
	if err := r.checkWanted(names); err != nil {
		return err
	}
	err := parallel.Each(ctx, len(records), r.Jobs, func(i int) error {
		if g := r.regions[i]; g.lacksGraph() {
			if err := g.takeGraph(filepath.Join(dir, records[i].Folder), g.Graph.Sum); err != nil {
				g.SolveError = err.Error()
			}
			g.graphReused = g.graphDir != ""
		}
		return nil
	})
	for _, g := range r.regions {
		if g.graphDir != "" && r.Crossings != "" && g.info.Joined != (r.Crossings == "join") {
			return usagef("%s: its graphs were not made with --crossings %s; give that flag with the source, or to ingest", r.Input, r.Crossings)
		}
	}
	return err
}
