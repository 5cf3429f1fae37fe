package boundary

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/osm"

	"outskirts/internal/words"
	"outskirts/osmgraph/internal/extract"
	"outskirts/osmgraph/internal/shape"
)

// A Listing describes one boundary. osmgraph.Boundary explains its fields.
type Listing struct {
	Name, Kind string
	Level      int
	Relation   int64
	Complete   bool
}

// List reads only the boundaries of an extract. The administrative ones come first, by level and name.
func List(ctx context.Context, path string) ([]Listing, error) {
	data, err := extract.Read(ctx, path, extract.Filter{
		Keys:     []string{"boundary", "admin_level", "name", "name:en", "type"},
		Relation: func(tags osm.Tags) bool { return tags.Find("boundary") != "" },
	}, nil)
	if err != nil {
		return nil, err
	}
	var all []Listing
	for _, b := range Find(path, shape.NewAreas(data)).boundaries {
		all = append(all, Listing{b.Name, b.kind, b.level, b.id, b.fault == nil})
	}
	slices.SortStableFunc(all, func(a, b Listing) int {
		return cmp.Or(cmp.Compare(cmp.Or(a.Level, math.MaxInt), cmp.Or(b.Level, math.MaxInt)), cmp.Compare(words.Fold(a.Name), words.Fold(b.Name)))
	})
	return all, nil
}
