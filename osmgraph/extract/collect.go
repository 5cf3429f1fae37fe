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
	numbering pbf.Numbering
	repeats   bool // a way came twice, and the dropped copy's nodes are numbered too
	tags      *tagStore
	found
}

// found holds the objects that a pass has accepted.
type found struct {
	nodes     []Node
	ways      [][]Way // in pages, which need no copying as they grow
	relations []pendingRelation
}

// pendingRelation knows its members by id, since the ways have no indices yet.
type pendingRelation struct {
	Relation
	ways []int64
}

func collect(ctx context.Context, inputs []*input, f Filter, progress meter) (*Data, error) {
	const scanned, joined = 0.8, 0.85 // of the time
	data := &Data{}
	c := &collector{data: data, tags: newTagStore()}
	slices.SortFunc(inputs, byName)
	if err := c.scan(ctx, inputs, f, progress.part(0, scanned)); err != nil {
		return nil, err
	}
	newestFirst := slices.SortedStableFunc(slices.Values(inputs), func(a, b *input) int { return b.Header.Timestamp.Compare(a.Header.Timestamp) })
	if err := c.keepNewest(ctx, newestFirst); err != nil {
		return nil, err
	}
	data.describe(inputs)
	data.Nodes = sortByID(c.nodes, func(n Node) int64 { return n.ID })
	c.relations = sortByID(c.relations, func(r pendingRelation) int64 { return r.ID })
	members := 0
	for _, r := range c.relations {
		members += len(r.ways)
	}
	data.Ways = c.takeWays(members)
	absent := c.absentMembers()
	err := inTurn(inputs, progress.part(scanned, joined), func(in *input, progress meter) error { return in.Ways(ctx, absent, c.add, progress) })
	if err != nil {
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
	if err := data.locate(ctx, newestFirst, progress.part(joined, 1)); err != nil {
		return nil, err
	}
	return data, nil
}

// scan checks each file, and stores the objects that the filter accepts in that file's input.
func (c *collector) scan(ctx context.Context, inputs []*input, f Filter, progress meter) error {
	keys := make(map[string]bool, len(f.Keys))
	for _, key := range f.Keys {
		keys[key] = true
	}
	return inTurn(inputs, progress, func(in *input, progress meter) (err error) {
		if progress, err = in.findBlocks(ctx, keys, progress); err != nil {
			return err
		}
		in.Others = len(inputs) - 1
		if err := in.Scan(ctx, keys, f.accepts, c.add, progress); err != nil {
			return err
		}
		in.found, c.found = c.found, found{}
		warnings, err := in.CheckWhole(ctx)
		for _, warning := range warnings {
			c.data.Warnings = append(c.data.Warnings, in.path+": "+warning)
		}
		return err
	})
}

// keepNewest gathers the accepted objects of all files. It drops each copy that another file's copy replaces.
func (c *collector) keepNewest(ctx context.Context, inputs []*input) error {
	var files []*pbf.File
	for _, in := range inputs {
		files = append(files, in.File)
	}
	if err := pbf.Settle(ctx, files); err != nil {
		return err
	}
	for _, in := range inputs {
		c.nodes = extend(c.nodes, slices.DeleteFunc(in.nodes, func(n Node) bool { return in.IsReplaced(pbf.Node, n.ID) }))
		c.relations = extend(c.relations, slices.DeleteFunc(in.relations, func(r pendingRelation) bool { return in.IsReplaced(pbf.Relation, r.ID) }))
		for _, page := range in.ways {
			kept := slices.DeleteFunc(page, func(w Way) bool { return in.IsReplaced(pbf.Way, w.ID) })
			c.ways, c.repeats = append(c.ways, kept), c.repeats || len(kept) < len(page)
		}
		in.found = found{}
	}
	return nil
}

// extend is like append, but returns more itself, without copying, if the list is empty.
func extend[T any](list, more []T) []T {
	if len(list) == 0 {
		return more
	}
	return append(list, more...)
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
		c.nodes = append(c.nodes, Node{ID: o.ID, At: o.At, Tags: tags})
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

// takeWays returns the ways of the last pass, sorted by id. The list has spare capacity for room more ways.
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

func (d *Data) locate(ctx context.Context, inputs []*input, progress meter) error {
	d.Coords = slices.Repeat([]Coord{Missing}, len(d.IDs))
	located := 0
	if len(inputs) > 1 {
		d.OnlyIn = slices.Repeat([]int16{-1}, len(d.IDs))
	}
	err := inTurn(inputs, progress, func(in *input, progress meter) error {
		file := int16(slices.IndexFunc(d.Files, func(f File) bool { return f.Path == in.path }))
		return in.Locate(ctx, d.IDs, func(i int32, at Coord) {
			if d.Lacks(i) {
				d.Coords[i] = at
				if located++; d.OnlyIn != nil {
					d.OnlyIn[i] = file
				}
			} else if d.OnlyIn != nil && d.OnlyIn[i] != file {
				d.OnlyIn[i] = -1
			}
		}, progress)
	})
	for _, in := range inputs {
		for _, id := range in.Replaced(pbf.Node) {
			if i, found := slices.BinarySearch(d.IDs, id); found {
				d.OnlyIn[i] = -1
			}
		}
	}
	d.Complete = located == len(d.IDs)
	return err
}
