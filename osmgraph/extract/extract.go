// Package extract reads the objects that a filter accepts from an OpenStreetMap file, and the
// positions of just the nodes that they need.
//
// A PBF file takes three passes: over all blocks for the tagged objects, over blocks of ways for
// the members of relations, and over blocks of nodes for positions. An XML file is parsed once
// into packed blocks in memory, and then takes the same passes.
package extract

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/osmgraph/extract/internal/pbf"
)

// Filter chooses objects by their tags.
type Filter struct {
	// Keys are the only tag keys that the predicates see and the result keeps.
	Keys []string
	// The predicates must be pure and must not retain the slice. Several goroutines call them at once,
	// and never for an object with none of Keys. A nil predicate accepts nothing.
	Node, Way, Relation func(osm.Tags) bool
}

// Data is the accepted part of an extract. Each list is sorted by id, and of objects with one id
// the first is kept. Every coordinate is float64(n)/1e7 for an integer n. Objects may share
// their Tags, which must not change.
type Data struct {
	// Box is the area that the file claims to hold, or nil. Min.Lon() > Max.Lon() if it spans 180°.
	Box *orb.Bound
	// Timestamp is the header's replication time or Overpass's osm_base, else zero.
	Timestamp time.Time
	// Warnings are signs that the file was cut short. They are not errors, because a file that was
	// filtered on purpose can show them too. Each line names the file.
	Warnings []string

	Nodes     []Node
	Ways      []Way
	Relations []Relation

	// IDs are the nodes that Ways refer to. Coords[i] is Missing if the file lacks node IDs[i].
	IDs    []int64
	Coords []Coord
	// Complete, if set, says that no position is Missing.
	Complete bool
}

// A Coord is a position in units of 1e-7 degrees.
type Coord = pbf.Coord

// Missing is the position of a node that the file lacks.
var Missing = pbf.Missing

// Point returns the position of one of the ways' nodes, or {NaN, NaN} if the file lacks it.
func (d *Data) Point(node int32) orb.Point { return d.Coords[node].Point() }

// Lacks reports whether the file lacks one of the ways' nodes.
func (d *Data) Lacks(node int32) bool { return d.Coords[node] == Missing }

// LacksAny reports whether the file lacks one or more of a way's nodes.
func (d *Data) LacksAny(nodes []int32) bool {
	return !d.Complete && slices.ContainsFunc(nodes, d.Lacks)
}

// Node is a node that the filter accepts.
type Node struct {
	ID   int64
	At   Coord
	Tags osm.Tags
}

// Way is a way that the filter accepts, or a member of a relation that it accepts.
type Way struct {
	ID    int64
	Tags  osm.Tags // nil unless the way itself is accepted
	Nodes []int32  // indices into Data.IDs and Data.Coords
}

// Relation is a relation that the filter accepts, with those of its members that are ways.
type Relation struct {
	ID      int64
	Tags    osm.Tags
	Members []Member
}

// Member is a way's part in a relation.
type Member struct {
	Way  int32 // index into Data.Ways, or -1 if the file lacks the way
	Role string
}

// Read reads a PBF file, or an XML file that is plain or compressed with gzip or bzip2. The content
// decides the format, not the name. An error is one line with the path, the cause and the next
// step, or else ctx's error. Unless nil, progress gets fractions that rise to 1, one call at a time.
func Read(ctx context.Context, path string, f Filter, progress func(fraction float64)) (*Data, error) {
	if progress == nil {
		progress = func(float64) {}
	}
	data, err := readFile(ctx, path, f, progress)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, explainSystemError(err))
	}
	for i, warning := range data.Warnings {
		data.Warnings[i] = path + ": " + warning
	}
	progress(1)
	return data, nil
}

func explainSystemError(err error) error {
	var pathErr *fs.PathError
	switch {
	case !errors.As(err, &pathErr):
		return err
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w; check the path", pathErr.Err)
	}
	return fmt.Errorf("%w; check that the file can be read", pathErr.Err)
}

func readFile(ctx context.Context, path string, f Filter, progress meter) (*Data, error) {
	info, err := os.Stat(path) // before Open, which would wait for a pipe's writer
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a directory; name the .osm.pbf or .osm file itself")
	case !info.Mode().IsRegular():
		return nil, errors.New("this is a pipe or device, which cannot be read twice; save the extract to a file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	return read(ctx, file, info.Size(), f, progress)
}

func read(ctx context.Context, stored io.ReaderAt, size int64, f Filter, progress meter) (*Data, error) {
	if size == 0 {
		return nil, errors.New("the file is empty; download or export it again")
	}
	head := make([]byte, min(size, 16))
	if n, err := stored.ReadAt(head, 0); n < len(head) {
		return nil, err
	}
	keys := make(map[string]bool, len(f.Keys))
	for _, key := range f.Keys {
		keys[key] = true
	}
	var file *pbf.File
	var err error
	if pbf.Detect(head) {
		file, err = pbf.Open(ctx, stored, size)
	} else {
		const parsing = 0.95 // of the time
		file, err = readXML(ctx, io.NewSectionReader(stored, 0, size), keys, progress.part(0, parsing))
		progress = progress.part(parsing, 1)
	}
	if err != nil {
		return nil, err
	}
	return collect(ctx, file, keys, f, progress)
}

// meter takes the fraction of some work that is done.
type meter func(float64)

// part returns a meter for one step of the work. As the step goes from 0 to 1, m goes from one given
// fraction to the other.
func (m meter) part(from, to float64) meter {
	return func(done float64) { m(min(from+(to-from)*done, to)) }
}

// Check returns nil if a file is a complete, readable extract, and otherwise the reader's error. It
// unpacks and parses every block but keeps no object, so a PBF file needs only a few blocks of memory for
// each core. An XML file is held in memory in compressed form, as it is when read for a graph.
func Check(ctx context.Context, path string) error {
	_, err := Read(ctx, path, Filter{}, nil)
	return err
}
