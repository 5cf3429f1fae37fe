package osmgraph

import (
	"context"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/internal/source"

	"outskirts/osmgraph/internal/boundary"
	"outskirts/osmgraph/internal/extract"
)

// Check reports why a file is not a whole, readable extract, in the reader's own words. It unpacks
// and parses every block and keeps no object, so a PBF file takes a few blocks of memory for each
// core. An XML file is held packed in memory, as when it is read for a graph.
func Check(ctx context.Context, path string) error {
	_, err := extract.Read(ctx, path, extract.Filter{}, nil)
	return err
}

// A Boundary is a relation of an extract that is tagged as a boundary.
type Boundary struct {
	// Kind is its boundary tag, such as administrative.
	Name, Kind string
	// Level is its admin_level, or 0 unless it is administrative.
	Level    int
	Relation int64
	// Complete says that its ways are all there, and enclose an area.
	Complete bool
}

// ListBoundaries reads only the boundaries of an extract. The administrative ones come first, by level and name.
func ListBoundaries(ctx context.Context, path string) ([]Boundary, error) {
	all, err := boundary.List(ctx, path)
	return convert(all, func(b boundary.Listing) Boundary { return Boundary(b) }), err
}

// Extent reads only the ways of an extract that have one of these highway values, and returns the box
// around them. It returns one on each side of 180° if those are narrower together, and none without a road.
func Extent(ctx context.Context, path string, highways []string) ([]orb.Bound, error) {
	return source.Extent(ctx, path, highways)
}
