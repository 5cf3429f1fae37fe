package osmgraph

import (
	"context"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/internal/source"

	"outskirts/osmgraph/internal/boundary"
	"outskirts/osmgraph/internal/extract"
)

// Check returns nil if a file is a complete, readable extract, and otherwise the reader's error. It
// unpacks and parses every block but keeps no object, so a PBF file needs only a few blocks of memory for
// each core. An XML file is held in memory in compressed form, as it is when read for a graph.
func Check(ctx context.Context, path string) error {
	_, err := extract.Read(ctx, path, extract.Filter{}, nil)
	return err
}

// A Boundary is a relation of an extract that is tagged as a boundary. It has the Name and the id of that
// Relation, and its boundary tag as Kind. Level is its admin_level, or 0 unless it is administrative. Complete
// is true if the extract has all of its ways, and they enclose an area.
type Boundary = boundary.Listing

// ListBoundaries returns the boundaries of an extract, without building its graph. The administrative ones
// come first, sorted by level and name.
func ListBoundaries(ctx context.Context, path string) ([]Boundary, error) {
	return boundary.List(ctx, path)
}

// Extent returns the bounding box of the ways that have one of the given highway values, without building
// a graph. It returns two boxes, one on each side of 180°, if together they are narrower than a single
// box. It returns no box if the extract has no such way.
func Extent(ctx context.Context, path string, highways []string) ([]orb.Bound, error) {
	return source.Extent(ctx, path, highways)
}
