package pbf

import (
	"slices"
	"sync"

	"github.com/paulmach/osm"
)

// A WayVisitor takes a way. It must not keep the slices, whose memory is reused.
type WayVisitor func(id int64, tags osm.Tags, nodes []int64)

// A wayBatch carries the wanted ways of one block from the worker that parsed them to their visitor.
type wayBatch struct {
	ways  []wayHead
	tags  osm.Tags
	nodes []int64
}

// A wayHead counts a way's share of its batch's lists.
type wayHead struct {
	id          int64
	tags, nodes int32
}

var spareBatches = sync.Pool{New: func() any { return new(wayBatch) }}

func newWayBatch() *wayBatch { return spareBatches.Get().(*wayBatch) }

func (b *wayBatch) add(o *Object) {
	b.ways = append(b.ways, wayHead{o.ID, int32(len(o.Tags)), int32(len(o.Refs))})
	if len(b.nodes)+len(o.Refs) > cap(b.nodes) { // append alone would copy a long list far more often
		b.nodes = slices.Grow(b.nodes, max(len(b.nodes), 1<<14))
	}
	b.tags, b.nodes = append(b.tags, o.Tags...), append(b.nodes, o.Refs...)
}

// deliver visits the ways in order. The batch must not be used afterwards.
func (b *wayBatch) deliver(visit WayVisitor) {
	tags, nodes := b.tags, b.nodes
	for _, w := range b.ways {
		visit(w.id, tags[:w.tags], nodes[:w.nodes])
		tags, nodes = tags[w.tags:], nodes[w.nodes:]
	}
	b.ways, b.tags, b.nodes = b.ways[:0], b.tags[:0], b.nodes[:0]
	spareBatches.Put(b)
}
