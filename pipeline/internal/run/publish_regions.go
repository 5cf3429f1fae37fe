package run

import (
	"cmp"
	"io"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/folder"
	"outskirts/pipeline/internal/task"
)

// A region is a region of the plan, or one that is left over in the folder. Its record says what its subfolder will
// hold.
type region struct {
	Region
	record Record
	// marked says that this batch marks its earlier result as stale.
	marked bool
}

// stageRegions returns every region that the folder will hold, and adds their new files to the batch.
// pruned says that the regions which the job no longer has were dropped. That happens only in a run of all
// regions without a failure, because a split that failed might still include them.
func (p *publisher) stageRegions(pl Plan) (regions []region, pruned bool, err error) {
	pruned = !pl.Partial
	for _, r := range pl.Regions {
		record := r.Previous
		if record.Retired = false; !r.Skipped {
			if record, err = p.stageRegion(r, pl.Solved); err != nil {
				return nil, false, err
			}
		}
		if record.Entry = ""; pl.own[r.entry] != nil {
			record.Entry = r.entry
		}
		if record.Folder != "" {
			regions, pruned = append(regions, region{Region: r, record: record}), pruned && record.Failure() == ""
		}
	}
	if !pruned {
		regions = p.withLeftovers(regions, pl.Partial)
	}
	for i := range regions {
		if err := p.markIfStale(&regions[i]); err != nil {
			return nil, false, err
		}
	}
	return regions, pruned, nil
}

// stageRegion adds the new files of a region that the run has worked on, and returns its record.
func (p *publisher) stageRegion(r Region, solved bool) (Record, error) {
	was := r.Previous
	rec := Record{
		Name: r.Name, ID: r.ID, Folder: r.Folder, Graph: was.Graph, Result: was.Result, IngestError: r.IngestError, SolveError: r.SolveError,
	}
	sameGraph := r.Graph != nil && r.Graph.Sum == was.Graph.Sum
	if !solved && sameGraph {
		rec.SolveError = was.SolveError // an ingest alone does not mend a failed solve
	}

	if r.Result == nil {
		rec.Files = slices.DeleteFunc(slices.Clone(was.Files), func(name string) bool { return name == failureFile })
	} else {
		rec.Result, rec.Files = r.Result.Stamp, r.Result.Stored.Files()
		if err := p.place(r.Result.Dir, r.Folder, rec.Files); err != nil {
			return rec, err
		}
	}

	// A failed region's last good result stays together with the graph that it came from.
	keepsOldGraph := rec.Failure() != "" && was.Result.Sum != "" && !sameGraph
	if r.Graph != nil && !keepsOldGraph {
		// The graph that it replaces may have had a table that this one lacks.
		replaced, _ := store.FilesIn(filepath.Join(p.Out.Dir, r.Folder))
		rec.Files = slices.DeleteFunc(rec.Files, func(name string) bool { return slices.Contains(replaced, name) })
		rec.Graph, rec.Files = r.Graph.Stamp, slices.Concat(rec.Files, r.Graph.Names)
		if err := p.place(r.Graph.Dir, r.Folder, r.Graph.Names); err != nil {
			return rec, err
		}
	}
	slices.Sort(rec.Files)
	if rec.Files = slices.Compact(rec.Files); rec.Failure() == "" || len(rec.Files) == 0 {
		return rec, nil
	}

	rec.Files = append(rec.Files, failureFile)
	_, err := p.write(r.Folder, func(dir string) ([]string, error) {
		return []string{failureFile}, checked.Create(filepath.Join(dir, failureFile), func(w io.Writer) error {
			_, err := io.WriteString(w, failureText(rec))
			return err
		})
	})
	return rec, err
}

func failureText(rec Record) string { return failureHeading + rec.Failure() + "\n" }

// withLeftovers adds the regions that are in the folder but not in the plan. After a run of only some
// regions they count as skipped, and otherwise as retired.
func (p *publisher) withLeftovers(regions []region, partial bool) []region {
	used := map[string]bool{}
	for _, r := range regions {
		used[r.Folder] = used[r.Folder] || len(r.record.Files) > 0
		used[r.Previous.Folder] = used[r.Previous.Folder] || r.Previous.Name != ""
	}
	for _, rec := range p.Old.Regions {
		if !used[rec.Folder] && len(rec.Files) > 0 {
			left := region{Region: Region{Name: rec.Name, ID: cmp.Or(rec.ID, rec.Folder), Folder: rec.Folder, Previous: rec, Skipped: true, entry: rec.Entry}, record: rec}
			left.record.Retired = rec.Retired || !partial
			regions = append(regions, left)
		}
	}
	return regions
}

// keepsStaleResult reports whether the region keeps an earlier result that is not known to be up to date.
func (r *region) keepsStaleResult() bool {
	kept := r.record.Result
	return r.Result == nil && kept.Sum != "" && (r.record.Failure() != "" || kept.Key == "" || kept.Key != r.ResultKey)
}

// readResult returns the result in a folder, if its main file has the stamp's checksum.
func readResult(dir string, stamp Stamp) (*task.Stored, error) {
	if err := (checked.Sums{task.ResultFile: stamp.Sum}).Verify(dir, task.ResultFile); err != nil {
		return nil, err
	}
	return task.ReadResult(dir)
}

// markIfStale rewrites the files of a stale result so that they are marked as stale.
func (p *publisher) markIfStale(r *region) error {
	if !r.keepsStaleResult() {
		return nil
	}
	r.record.Result.Key = ""
	from := filepath.Join(p.Out.Dir, r.Folder)
	// A damaged result cannot be marked. The overview reports it, and the next solve replaces it.
	stored, err := readResult(from, r.record.Result)
	if intact := err == nil; !intact || stored.Stale {
		return nil
	}
	dir, err := p.write(r.Folder, func(dir string) ([]string, error) { return task.MarkStale(from, dir, r.ID) })
	if err != nil {
		if folder.IsFull(err) {
			return err
		}
		return nil
	}
	r.marked = true
	r.record.Result.Sum, err = checked.Sum(filepath.Join(dir, task.ResultFile))
	return err
}
