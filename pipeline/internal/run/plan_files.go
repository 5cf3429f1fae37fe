package run

import (
	"errors"
	"path/filepath"

	"outskirts/internal/checked"
	"outskirts/osmgraph"
	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/task"
)

// Files says where a graph or a result lies: among the staged work, or in a region's subfolder.
type Files struct {
	Dir string
	Stamp
	// Reused says that an earlier run made them.
	Reused bool
}

// isNew reports whether a task has just written the files, so that their checksums need no check.
func (f Files) isNew() bool { return !f.Reused && f.Sum == "" }

// A Graph is a stored graph whose files are all present and intact.
type Graph struct {
	Files
	Info osmgraph.Info
	// Names lists its files, the index last.
	Names []string
}

// A Result is a stored result whose files are all present and intact.
type Result struct {
	Files
	task.Stored
}

// openGraph checks a graph. Its index must have the checksum in f, unless that is "".
func openGraph(f Files) (*Graph, error) {
	open := store.Verify
	if f.isNew() {
		open = store.ReadInfo
	}
	info, err := open(f.Dir)
	if err == nil {
		f.Sum, err = f.sumOf(store.IndexFile, "; the stored graph is damaged, so run ingest on its source again")
	}
	if err != nil {
		return nil, err
	}
	names, err := store.FilesIn(f.Dir)
	if err != nil {
		return nil, err
	}
	return &Graph{f, info, names}, nil
}

// openResult checks a result. Its main file must have the checksum in f, unless that is "".
func openResult(f Files) (_ *Result, err error) {
	isNew := f.isNew()
	if f.Sum, err = f.sumOf(task.ResultFile, ""); err != nil {
		return nil, err
	}
	stored, err := task.ReadResult(f.Dir)
	if err == nil && !isNew {
		err = stored.Verify(f.Dir)
	}
	if err != nil {
		return nil, err
	}
	return &Result{f, *stored}, nil
}

// sumOf returns the checksum of the named file. If f has a checksum and the two differ, it returns an error that ends
// with advice.
func (f Files) sumOf(name, advice string) (string, error) {
	path := filepath.Join(f.Dir, name)
	sum, err := checked.Sum(path)
	if err == nil && f.Sum != "" && sum != f.Sum {
		err = errors.New(path + ": its checksum does not match" + advice)
	}
	return sum, err
}
