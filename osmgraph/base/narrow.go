package base

import (
	"slices"

	"github.com/paulmach/osm"

	"outskirts/osmgraph/extract"
)

// narrow returns the part of an extract that a stricter filter accepts. The filter's keys must be sorted. The rules
// would ignore the other objects anyway. But a cut area is closed by a guess that looks at all the data around it, so
// those objects could change its shape. Ways and nodes keep their indices: a way that is not needed has no nodes, and a
// node that no way needs has no position.
func narrow(data *extract.Data, f extract.Filter) *extract.Data {
	isForeign := func(tag osm.Tag) bool {
		_, found := slices.BinarySearch(f.Keys, tag.Key)
		return !found
	}
	kept := func(tags osm.Tags, accepts func(osm.Tags) bool) osm.Tags {
		if slices.ContainsFunc(tags, isForeign) {
			tags = slices.DeleteFunc(slices.Clone(tags), isForeign)
		}
		if !accepts(tags) {
			return nil
		}
		return tags
	}
	part := *data
	part.Nodes, part.Ways, part.Relations = nil, make([]extract.Way, len(data.Ways)), nil
	for _, n := range data.Nodes {
		if n.Tags = kept(n.Tags, f.Node); n.Tags != nil {
			part.Nodes = append(part.Nodes, n)
		}
	}
	isMember := make([]bool, len(data.Ways))
	for _, r := range data.Relations {
		if r.Tags = kept(r.Tags, f.Relation); r.Tags == nil {
			continue
		}
		part.Relations = append(part.Relations, r)
		for _, m := range r.Members {
			if m.Way >= 0 {
				isMember[m.Way] = true
			}
		}
	}
	part.Coords = slices.Repeat([]extract.Coord{extract.Missing}, len(data.Coords))
	for i, w := range data.Ways {
		if w.Tags = kept(w.Tags, f.Way); w.Tags == nil && !isMember[i] {
			w.Nodes = nil
		}
		part.Ways[i] = w
		for _, node := range w.Nodes {
			part.Coords[node] = data.Coords[node]
		}
	}
	return &part
}
