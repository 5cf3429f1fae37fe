package osmgraph

import (
	"cmp"
	"path/filepath"

	"outskirts/internal/checked"
	"outskirts/osmgraph/internal/store"
)

// IndexFile is the name of the file that holds a stored graph's format version, and the checksums of its
// other files.
const IndexFile = store.IndexFile

// Credit is the notice that goes with everything derived from OpenStreetMap.
const Credit = store.Credit

// ErrNewerFormat marks files that a later release of Outskirts wrote.
var ErrNewerFormat = store.ErrNewerFormat

// Write stores the graph in an existing folder, as Arrow IPC files and an [IndexFile], which is written
// last. It returns once the files are on the disk. Equal graphs give identical files.
func (g *Graph) Write(dir string) error {
	if err := g.WriteNoSync(dir); err != nil {
		return err
	}
	names, err := FilesIn(dir)
	for _, name := range names {
		err = cmp.Or(err, checked.Flush(filepath.Join(dir, name)))
	}
	return err
}

// WriteNoSync is [Graph.Write] without the wait for the disk, for a caller that syncs the files later.
func (g *Graph) WriteNoSync(dir string) error { return store.Write(g.unwrap(), dir) }

// Read loads a graph that Write stored. It verifies each file's checksum before opening it.
func Read(dir string) (*Graph, error) {
	g, err := store.Read(dir)
	if err == nil && g.Info.Counts.Road == 0 { // these counts are optional in a stored graph
		g.CountOwn()
	}
	return wrap(g, err)
}

// Verify checks a stored graph's files against their checksums, and returns its description.
func Verify(dir string) (Info, error) {
	info, err := store.Verify(dir)
	return publicInfo(info), err
}

// Files returns the names of the files that every stored graph has, its IndexFile last.
func Files() []string { return store.Files() }

// FilesIn returns the names of all files of the graph in a folder, with its IndexFile last. The list is
// longer than that of [Files] if the graph has optional tables, such as one that a limit has stored.
func FilesIn(dir string) ([]string, error) { return store.FilesIn(dir) }

// ReadInfo returns the description of a stored graph. Unlike [Verify], it does not read the graph's other
// tables.
func ReadInfo(dir string) (Info, error) {
	info, err := store.ReadInfo(dir)
	return publicInfo(info), err
}
