package pbf

import (
	"slices"

	"github.com/paulmach/osm"
)

// A batch carries the wanted objects of one block from the worker that parsed them to their visitor.
type batch struct {
	heads []head
	tags  osm.Tags
	refs  []int64
	roles []string
}

// A head holds an object's scalar fields, and the number of entries that the object has in each of the batch's lists.
type head struct {
	id                int64
	at                Coord
	tags, refs, roles int32
	kind              Kind
}

func (b *batch) add(o *Object) {
	b.heads = appendDoubling(b.heads, head{o.ID, o.At, int32(len(o.Tags)), int32(len(o.Refs)), int32(len(o.Roles)), o.Kind})
	b.tags, b.refs, b.roles = appendDoubling(b.tags, o.Tags...), appendDoubling(b.refs, o.Refs...), append(b.roles, o.Roles...)
}

// appendDoubling is like append, but copies a long list far less often.
func appendDoubling[T any](list []T, more ...T) []T {
	if len(list)+len(more) > cap(list) {
		list = slices.Grow(list, len(list)+len(more))
	}
	return append(list, more...)
}

// deliver visits the objects in order, and empties the batch.
func (b *batch) deliver(visit func(*Object)) {
	rest, o := *b, new(Object)
	for _, h := range b.heads {
		o.Kind, o.ID, o.At = h.kind, h.id, h.at
		o.Tags, o.Refs, o.Roles = rest.tags[:h.tags], rest.refs[:h.refs], rest.roles[:h.roles]
		rest.tags, rest.refs, rest.roles = rest.tags[h.tags:], rest.refs[h.refs:], rest.roles[h.roles:]
		visit(o)
	}
	*b = batch{b.heads[:0], b.tags[:0], b.refs[:0], b.roles[:0]}
}
