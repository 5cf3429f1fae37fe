package shape

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/osm"

	"outskirts/internal/words"
	"outskirts/osmgraph/extract"
)

// A Boundary describes one boundary relation of a source. Kind is its boundary tag, and Level its admin_level, or 0 if
// it has none or is not administrative. Complete says that its ways enclose an area, so that it can be used.
type Boundary struct {
	Name, Kind string
	Level      int
	Relation   int64
	Complete   bool
}

// ListBoundaries reads only the boundaries of a source's files. The administrative ones come first, by level and name.
func ListBoundaries(ctx context.Context, paths ...string) ([]Boundary, error) {
	data, err := extract.ReadAll(ctx, paths, extract.Filter{
		Keys:     []string{"boundary", "admin_level", "name", "name:en", "type"},
		Relation: func(tags osm.Tags) bool { return tags.Find("boundary") != "" },
	}, nil)
	if err != nil {
		return nil, err
	}
	var all []Boundary
	for _, b := range FindBoundaries(extract.Name(paths), NewAreas(data)).boundaries {
		all = append(all, Boundary{b.Name, b.kind, b.level, b.id, b.fault == nil})
	}
	slices.SortStableFunc(all, func(a, b Boundary) int {
		return cmp.Or(cmp.Compare(cmp.Or(a.Level, math.MaxInt), cmp.Or(b.Level, math.MaxInt)), cmp.Compare(words.Fold(a.Name), words.Fold(b.Name)))
	})
	return all, nil
}
