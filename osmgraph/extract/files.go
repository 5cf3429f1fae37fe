package extract

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/extract/internal/pbf"
)

// A File is one of the files that were read as one extract.
type File struct {
	Path string
	// Box and Timestamp are as in [Data].
	Box       *orb.Bound
	Timestamp time.Time
	// Ways has the sorted ids of all the ways that the file has a copy of. It is nil if the file was read alone.
	Ways []int64
	// SharesNewIDs says that an object of this file with a negative id was replaced by another file's object with the
	// same id. Editors give negative ids to new objects, so the two may have nothing in common.
	SharesNewIDs bool
}

// Name returns what messages call the extract that some files make up, whatever their order.
func Name(paths []string) string { return strings.Join(slices.Sorted(slices.Values(paths)), " + ") }

// An input is a file that is being read.
type input struct {
	path   string
	stored io.ReaderAt
	size   int64

	*pbf.File
	found
}

// open opens the input's file. The caller must close it.
func (in *input) open() (io.Closer, error) {
	info, err := os.Stat(in.path) // before Open, which would wait for a pipe's writer
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a directory; name the .osm.pbf or .osm file itself")
	case !info.Mode().IsRegular():
		return nil, errors.New("this is a pipe or device, which cannot be read twice; save the extract to a file")
	}
	file, err := os.Open(in.path)
	in.stored, in.size = file, info.Size()
	return file, err
}

// findBlocks reads the header. It parses an XML file whole, and returns the meter for the rest of the work.
func (in *input) findBlocks(ctx context.Context, keys map[string]bool, progress meter) (rest meter, err error) {
	if in.size == 0 {
		return nil, errors.New("the file is empty; download or export it again")
	}
	head := make([]byte, min(in.size, 16))
	if n, err := in.stored.ReadAt(head, 0); n < len(head) {
		return nil, err
	}
	if pbf.Detect(head) {
		in.File, err = pbf.Open(ctx, in.stored, in.size)
		return progress, err
	}
	const parsing = 0.95 // of the time
	in.File, err = readXML(ctx, io.NewSectionReader(in.stored, 0, in.size), keys, progress.part(0, parsing))
	return progress.part(parsing, 1), err
}

// explain puts the file's path at the start of an error about that file. It returns nil for nil.
func (in *input) explain(err error) error {
	var pathErr *fs.PathError
	switch {
	case err == nil:
		return nil
	case !errors.As(err, &pathErr):
		return fmt.Errorf("%s: %w", in.path, err)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: %w; check the path", in.path, pathErr.Err)
	}
	return fmt.Errorf("%s: %w; check that the file can be read", in.path, pathErr.Err)
}

// inTurn runs a pass over each file in turn. Each file's share of the progress is proportional to its size.
func inTurn(inputs []*input, progress meter, pass func(*input, meter) error) error {
	total, done := 0.0, 0.0
	for _, in := range inputs {
		total += float64(in.size + 1)
	}
	for _, in := range inputs {
		from := done
		done += float64(in.size + 1)
		if err := pass(in, progress.part(from/total, done/total)); err != nil {
			return in.explain(err)
		}
	}
	return nil
}

// byName orders files by name and then by size. Their folders only break a tie, so that moving the files rarely changes
// the order.
func byName(a, b *input) int {
	return cmp.Or(cmp.Compare(filepath.Base(a.path), filepath.Base(b.path)), cmp.Compare(a.size, b.size), cmp.Compare(a.path, b.path))
}

// describe fills in what the files say about themselves.
func (d *Data) describe(inputs []*input) {
	for i, in := range inputs {
		f := File{Path: in.path, Box: in.Header.Box, Timestamp: in.Header.Timestamp, Ways: in.HeldWays()}
		for _, kind := range []pbf.Kind{pbf.Node, pbf.Way, pbf.Relation} {
			f.SharesNewIDs = f.SharesNewIDs || slices.ContainsFunc(in.Replaced(kind), func(id int64) bool { return id < 0 })
		}
		if d.Files = append(d.Files, f); i == 0 || d.Box != nil && f.Box != nil {
			d.Box = union(d.Box, f.Box)
		} else {
			d.Box = nil
		}
		if !f.Timestamp.IsZero() && (d.Timestamp.IsZero() || f.Timestamp.Before(d.Timestamp)) {
			d.Timestamp = f.Timestamp
		}
	}
}
