package extract

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/osm"

	"outskirts/internal/work"
	"outskirts/osmgraph/extract/internal/pbf"
)

// collector builds Data from the objects of the passes.
type collector struct {
	data      *Data
	relations []pendingRelation
	numbering pbf.Numbering
	repeats   bool // a way came twice, and the dropped copy's nodes are numbered too

	ways [][]Way // those of the current pass, in pages, which need no copying as they grow
	tags *tagStore
}

// pendingRelation knows its members by id, since the ways have no indices yet.
type pendingRelation struct {
	Relation
	ways []int64
}

func collect(ctx context.Context, file *pbf.File, keys map[string]bool, f Filter, progress meter) (*Data, error) {
	const scanned, joined = 0.8, 0.85 // of the time
	data := &Data{Box: file.Header.Box, Timestamp: file.Header.Timestamp}
	c := &collector{data: data, tags: newTagStore()}
	err := file.Scan(ctx, keys, f.accepts, c.add, progress.part(0, scanned))
	if err != nil {
		return nil, err
	}
	if data.Warnings, err = file.CheckWhole(ctx); err != nil {
		return nil, err
	}
	data.Nodes = sortByID(data.Nodes, func(n Node) int64 { return n.ID })
	c.relations = sortByID(c.relations, func(r pendingRelation) int64 { return r.ID })
	members := 0
	for _, r := range c.relations {
		members += len(r.ways)
	}
	data.Ways = c.takeWays(members)
	if err := file.Ways(ctx, c.absentMembers(), c.add, progress.part(scanned, joined)); err != nil {
		return nil, err
	}
	data.Ways = mergeWays(data.Ways, c.takeWays(0))
	err = work.Together(func() (err error) {
		data.IDs, err = c.numbering.Finish(ctx)
		return err
	}, func() error { c.linkMembers(); return nil })
	if err != nil {
		return nil, err
	}
	if c.repeats {
		data.dropUnusedIDs()
	}
	if err := data.locate(ctx, file, progress.part(joined, 1)); err != nil {
		return nil, err
	}
	return data, nil
}

func (f *Filter) accepts(kind pbf.Kind, tags osm.Tags) bool {
	accept := [...]func(osm.Tags) bool{pbf.Node: f.Node, pbf.Way: f.Way, pbf.Relation: f.Relation}[kind]
	return accept != nil && accept(tags)
}

func (c *collector) add(o *pbf.Object) {
	var tags osm.Tags
	if len(o.Tags) > 0 {
		tags = c.tags.keep(o.Tags)
	}
	switch o.Kind {
	case pbf.Node:
		c.data.Nodes = append(c.data.Nodes, Node{ID: o.ID, At: o.At, Tags: tags})
	case pbf.Way:
		c.addWay(o.ID, tags, o.Refs)
	default:
		r := pendingRelation{Relation{ID: o.ID, Tags: tags, Members: slices.Grow([]Member(nil), len(o.Roles))}, slices.Clone(o.Refs)}
		for _, role := range o.Roles {
			r.Members = append(r.Members, Member{Role: c.tags.intern(role)})
		}
		c.relations = append(c.relations, r)
	}
}

func (c *collector) addWay(id int64, tags osm.Tags, nodes []int64) {
	const page = 4096
	if len(c.ways) == 0 || len(c.ways[len(c.ways)-1]) == page {
		c.ways = append(c.ways, make([]Way, 0, page))
	}
	last := &c.ways[len(c.ways)-1]
	*last = append(*last, Way{ID: id, Tags: tags, Nodes: c.numbering.Add(nodes)})
}

// sortByID sorts a list and keeps the first of the items with one id.
func sortByID[T any](list []T, id func(T) int64) []T {
	order := func(a, b T) int { return cmp.Compare(id(a), id(b)) }
	if !slices.IsSortedFunc(list, order) {
		slices.SortStableFunc(list, order)
	}
	return slices.CompactFunc(list, func(a, b T) bool { return id(a) == id(b) })
}

// takeWays returns the ways of the last pass in order, in a list with room for some more.
func (c *collector) takeWays(room int) []Way {
	count := 0
	for _, page := range c.ways {
		count += len(page)
	}
	ways := slices.Grow([]Way(nil), count+room)
	for _, page := range c.ways {
		ways = append(ways, page...)
	}
	c.ways = nil
	ways = sortByID(ways, func(w Way) int64 { return w.ID })
	c.repeats = c.repeats || len(ways) < count
	return ways
}

// mergeWays adds more to ways. Both are sorted, and they share no id.
func mergeWays(ways, more []Way) []Way {
	i := len(ways) - 1
	ways = append(ways, more...)
	for j := len(more) - 1; j >= 0; j-- {
		for ; i >= 0 && ways[i].ID > more[j].ID; i-- {
			ways[i+j+1] = ways[i]
		}
		ways[i+j+1] = more[j]
	}
	return ways
}

// wayIndex returns the index of a way among the sorted ways, or -1.
func (d *Data) wayIndex(id int64) int32 {
	i, ok := slices.BinarySearchFunc(d.Ways, id, func(w Way, id int64) int { return cmp.Compare(w.ID, id) })
	if !ok {
		return -1
	}
	return int32(i)
}

// absentMembers returns the sorted ids of the member ways that are not kept yet.
func (c *collector) absentMembers() []int64 {
	var ids []int64
	for _, r := range c.relations {
		for _, id := range r.ways {
			if c.data.wayIndex(id) < 0 {
				ids = append(ids, id)
			}
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (c *collector) linkMembers() {
	for _, r := range c.relations {
		for i, id := range r.ways {
			r.Members[i].Way = c.data.wayIndex(id)
		}
		c.data.Relations = append(c.data.Relations, r.Relation)
	}
}

func (d *Data) dropUnusedIDs() {
	index := make([]int32, len(d.IDs)) // first a mark on each used id, then its new index
	for _, way := range d.Ways {
		for _, i := range way.Nodes {
			index[i] = 1
		}
	}
	kept := d.IDs[:0]
	for i, id := range d.IDs {
		if index[i] == 1 {
			index[i], kept = int32(len(kept)), append(kept, id)
		}
	}
	d.IDs = kept
	for _, way := range d.Ways {
		for k, i := range way.Nodes {
			way.Nodes[k] = index[i]
		}
	}
}

func (d *Data) locate(ctx context.Context, file *pbf.File, progress meter) error {
	d.Coords = slices.Repeat([]Coord{Missing}, len(d.IDs))
	found := 0
	err := file.Locate(ctx, d.IDs, func(i int32, at Coord) {
		if d.Lacks(i) {
			d.Coords[i] = at
			found++
		}
	}, progress)
	d.Complete = found == len(d.IDs)
	return err
}
