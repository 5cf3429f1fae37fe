package scenario

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/shape"
)

// Extent reads only the roads of a source's files, and returns the box around them. It returns two boxes, one
// on each side of 180°, if those are narrower together, and none if there is no road.
func Extent(ctx context.Context, paths []string, highways []string) ([]orb.Bound, error) {
	data, err := readRoads(ctx, paths, highways)
	if err != nil {
		return nil, err
	}
	var west, east orb.MultiPoint
	for _, at := range data.Coords {
		if p := at.Point(); p[0] < 0 {
			west = append(west, p)
		} else if !shape.IsMissing(p) {
			east = append(east, p)
		}
	}
	if len(west)+len(east) == 0 {
		return nil, nil
	}
	whole := append(slices.Clip(west), east...).Bound()
	if len(west) > 0 && len(east) > 0 {
		w, e := west.Bound(), east.Bound()
		if w.Min[0], e.Max[0] = -180, 180; w.Right()-w.Left()+e.Right()-e.Left() < whole.Right()-whole.Left() {
			return []orb.Bound{w, e}, nil
		}
	}
	return []orb.Bound{whole}, nil
}

// Patches is like Extent, but returns a box for each square of one degree that holds nodes of roads.
func Patches(ctx context.Context, paths []string, highways []string) ([]orb.Bound, error) {
	data, err := readRoads(ctx, paths, highways)
	if err != nil {
		return nil, err
	}
	boxes := map[[2]int]*orb.Bound{}
	for _, at := range data.Coords {
		if p := at.Point(); !shape.IsMissing(p) {
			square := [2]int{int(math.Floor(p[0])), int(math.Floor(p[1]))}
			if boxes[square] == nil {
				boxes[square] = new(p.Bound())
			}
			*boxes[square] = boxes[square].Extend(p)
		}
	}
	var patches []orb.Bound
	for _, square := range slices.SortedFunc(maps.Keys(boxes), func(a, b [2]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) }) {
		patches = append(patches, *boxes[square])
	}
	return patches, nil
}

func readRoads(ctx context.Context, paths []string, highways []string) (*extract.Data, error) {
	return extract.ReadAll(ctx, paths, extract.Filter{
		Keys: []string{"highway"},
		Way:  func(tags osm.Tags) bool { return slices.Contains(highways, tags.Find("highway")) },
	}, nil)
}
