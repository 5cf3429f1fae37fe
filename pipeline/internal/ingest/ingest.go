// Package ingest turns one source into the stored graphs of its regions.
package ingest

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"outskirts/internal/checked"
	"outskirts/internal/memory"
	"outskirts/internal/parallel"
	"outskirts/osmgraph"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/key"
	"outskirts/pipeline/internal/source"
)

// A Task reads one source, once, and writes the graphs of its regions.
type Task struct {
	// Source is a local file, and Name what messages call it.
	Source, Name string
	Rules        job.Rules
	Entries      []Entry
	// Inputs maps every file that the task reads to the SHA-256 sum that its keys were made from.
	Inputs map[string]string
}

// An Entry is one item of a job's regions. It gives one region, or with a split several.
type Entry struct {
	// Key is a hash of everything that the entry's graphs depend on.
	Key  string
	Spec job.Region
	// Only names the regions to write.
	Only job.Selection
	// Have lists the keys of graphs that need not be written again.
	Have []string
}

// A Listing says which regions an entry gives. If the graph of region i was written, it lies in the
// subfolder key.Nth(entry.Key, i) of the task's folder.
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

// A region is ready to have its graph cut out of the source.
type region struct {
	name, origin string
	graph        func(context.Context) (*osmgraph.Graph, error)
}

type regionList struct {
	regions []region
	broken  []Broken
}

func single(r region) regionList { return regionList{regions: []region{r}} }

// A lister gives the regions of an entry, from a source that has been read.
type lister func(context.Context, job.Region) (regionList, error)

// Run writes the graphs and their listings into a folder. It works on at most jobs regions at once.
// It calls made with each graph that it writes, from any goroutine.
func (t *Task) Run(ctx context.Context, dir string, jobs int, progress func(float64), made func(subfolder string, g *osmgraph.Graph)) error {
	const reading = 0.75 // the share of the work that comes before the regions
	open := t.openExtract
	if source.Detect(t.Source) == source.DIMACS {
		open = t.openDIMACS
	}
	list, err := open(ctx, func(f float64) { progress(reading * f) })
	if err != nil {
		return err
	}
	listings := make([]Listing, len(t.Entries))
	var writes []func() error
	for i, entry := range t.Entries {
		found, err := list(ctx, entry.Spec)
		if errors.Is(err, memory.ErrTooLarge) {
			return err
		} else if err != nil {
			listings[i].Error = err.Error()
			continue
		}
		listings[i] = Listing{Regions: make([]Listed, len(found.regions)), Broken: found.broken}
		for k, r := range found.regions {
			listed, graph := &listings[i].Regions[k], key.Nth(entry.Key, k)
			listed.Name, listed.Origin = r.name, r.origin
			if !slices.Contains(entry.Have, graph) && entry.Only.Has(r.name) {
				writes = append(writes, func() error {
					g, err := r.write(ctx, filepath.Join(dir, graph), &listed.Error)
					if g != nil {
						made(graph, g)
					}
					return err
				})
			}
		}
	}
	var done atomic.Int64
	err = parallel.Together(func() error {
		return parallel.Each(ctx, len(writes), jobs, func(i int) error {
			defer func() { progress(reading + (1-reading)*float64(done.Add(1))/float64(len(writes)+1)) }()
			return writes[i]()
		})
	}, t.checkInputs) // every input has been read by now
	if err != nil {
		return err
	}
	return checked.WriteJSON(filepath.Join(dir, listingFile), listings)
}

// write stores a region's graph, and returns it. A problem with the region itself is recorded in failure,
// and gives a nil graph. Only an error from the disk is returned.
func (r region) write(ctx context.Context, dir string, failure *string) (g *osmgraph.Graph, _ error) {
	if err := parallel.Guard(func() (err error) { g, err = r.graph(ctx); return err }); err != nil {
		*failure = err.Error()
		return nil, ctx.Err()
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return nil, err
	}
	return g, g.Write(dir)
}

// checkInputs fails if an input has changed since its checksum was taken. Otherwise a graph of the new
// content would be stored under the key of the old.
func (t *Task) checkInputs() error {
	for _, path := range slices.Sorted(maps.Keys(t.Inputs)) {
		if err := source.CheckUnchanged(path, t.Inputs[path]); err != nil {
			return err
		}
	}
	return nil
}
