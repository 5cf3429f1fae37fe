package task

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"outskirts/internal/checked"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/job"
)

// The files ingest*.go turn one source into the stored graphs of its regions.

// An Ingest reads one source, once, and writes the graphs of its regions.
type Ingest struct {
	// Source has only local files, and Name is what messages call it.
	Source  job.Source
	Name    string
	Rules   job.Rules
	Entries []Entry
	// Inputs maps every file that the task reads to the SHA-256 sum that its keys were made from.
	Inputs map[string]string
	// Variants are further sets of rules for the same read. Each reuses the work done for Rules wherever its own rules
	// are the same. In a task without Entries, Rules are those of one of the variants.
	Variants []Variant `json:",omitempty"`
}

// An Entry is one item of a job's regions. It gives one region, or with a split several.
type Entry struct {
	// Key is a hash of everything that the entry's graphs depend on.
	Key  string
	Spec job.Region
	// Only names the regions to write. If it is empty, all are written.
	Only job.Selection
	// Have lists the keys of graphs that need not be written again.
	Have []string
}

// A Listing says which regions an entry gives. If the graph of region i was written, it lies in the
// subfolder checked.NthKey(entry.Key, i) of the task's folder.
type Listing struct {
	// Error says why the entry gives no regions.
	Error   string
	Regions []Listed
	Broken  []Broken
}

// Listed is one region of a Listing.
type Listed struct {
	// Origin says where a district's boundary is from. Error says why the region has no graph.
	Name, Origin, Error string
	// graph cuts the region's graph out of the source. It is set only while the task runs.
	graph func(context.Context) (*osmgraph.Graph, error)
}

// Broken is a district whose boundary cannot be used, so that it gives no region.
type Broken struct {
	Name, Error string
	// Inside is true if the district seems to belong to this extract, and not to a neighbouring one.
	Inside bool
}

const listingFile = "listings.json"

// Listings returns what the task that wrote a folder found, for each of its entries.
func Listings(dir string) ([]Listing, error) {
	return checked.ReadJSON[[]Listing](filepath.Join(dir, listingFile))
}

// A lister gives the regions of an entry, from a source that has been read.
type lister func(context.Context, job.Region) (Listing, error)

// Run writes the graphs and their listings into a folder. It works on at most jobs regions at once.
// It calls made with each graph that it writes, from any goroutine.
func (t *Ingest) Run(ctx context.Context, dir string, jobs int, hasher *fetch.Hasher, progress func(float64), made func(subfolder string, g *osmgraph.Graph)) error {
	return withTerrain(t.Rules.Terrain, func(terrain *rule.Terrain) error {
		own := *t
		own.Rules.Terrain = terrain
		return own.run(ctx, dir, jobs, hasher, progress, made)
	})
}

func (t *Ingest) run(ctx context.Context, dir string, jobs int, hasher *fetch.Hasher, progress func(float64), made func(subfolder string, g *osmgraph.Graph)) error {
	const reading = 0.75                           // the share of the work on Rules that comes before the regions
	own := 1 / (1 + 0.25*float64(len(t.Variants))) // the share of the whole task that is work on Rules
	open := t.openExtract
	if t.Source.IsDIMACS() {
		open = t.openDIMACS
	}
	list, openVariant, err := open(ctx, func(f float64) { progress(own * reading * f) })
	if err != nil {
		return err
	}
	listings, err := writeGraphs(ctx, t.Entries, list, dir, jobs, func(f float64) { progress(own * (reading + (1-reading)*f)) }, made, func() error {
		return hasher.CheckUnchanged(t.Inputs, slices.Sorted(maps.Keys(t.Inputs))...)
	})
	for _, v := range t.Variants {
		if err != nil || !v.Writes() {
			continue
		}
		var more []Listing
		failure := v.run(ctx, openVariant, hasher, func(list lister) error {
			more, err = writeGraphs(ctx, v.Entries, list, dir, jobs, func(float64) {}, made, ctx.Err)
			return err
		})
		if failure != nil {
			more = slices.Repeat([]Listing{{Error: failure.Error()}}, len(v.Entries))
		}
		listings, err = append(listings, more...), cmp.Or(err, ctx.Err())
	}
	if err == nil {
		err = checked.WriteJSON(filepath.Join(dir, listingFile), listings)
	}
	if err != nil || len(t.Variants) == 0 {
		return err
	}
	found, err := t.solveVariants(ctx, openVariant, jobs, hasher, func(f float64) { progress(own + (1-own)*f) })
	if err = cmp.Or(err, hasher.CheckUnchanged(t.Inputs, slices.Sorted(maps.Keys(t.Inputs))...)); err != nil {
		return err
	}
	return checked.WriteJSON(filepath.Join(dir, outcomesFile), found)
}

// writeGraphs lists the regions of some entries and writes their graphs. Once the listing has read every input, it
// calls check in parallel with the writing.
func writeGraphs(ctx context.Context, entries []Entry, list lister, dir string, jobs int, progress func(float64), made func(string, *osmgraph.Graph), check func() error) (_ []Listing, err error) {
	listings := make([]Listing, len(entries))
	var writes []func() error
	for i, entry := range entries {
		if listings[i], err = list(ctx, entry.Spec); errors.Is(err, work.ErrTooLarge) {
			return nil, err
		} else if err != nil {
			listings[i] = Listing{Error: err.Error()}
		}
		for k := range listings[i].Regions {
			r, subfolder := &listings[i].Regions[k], checked.NthKey(entry.Key, k)
			if !slices.Contains(entry.Have, subfolder) && entry.Only.Has(r.Name) {
				writes = append(writes, func() error { return r.write(ctx, dir, subfolder, made) })
			}
		}
	}
	var done atomic.Int64
	return listings, work.Together(func() error {
		return work.Each(ctx, len(writes), jobs, func(i int) error {
			defer func() { progress(float64(done.Add(1)) / float64(len(writes)+1)) }()
			return writes[i]()
		})
	}, check)
}

// write stores a region's graph in a subfolder of dir, and hands it to made. A problem with the region itself
// is recorded in r.Error. Only an error from the disk is returned.
func (r *Listed) write(ctx context.Context, dir, subfolder string, made func(string, *osmgraph.Graph)) error {
	var g *osmgraph.Graph
	if err := work.Guard(func() (err error) { g, err = r.graph(ctx); return err }); err != nil {
		r.Error = err.Error()
		return ctx.Err()
	}
	dir = filepath.Join(dir, subfolder)
	if err := os.Mkdir(dir, 0o777); err != nil {
		return err
	}
	made(subfolder, g)
	return store.Write(g, dir)
}
