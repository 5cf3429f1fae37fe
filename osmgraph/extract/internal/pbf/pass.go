package pbf

import (
	"bytes"
	"context"
	"io"
	"runtime"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/paulmach/osm"

	"outskirts/internal/work"
)

const (
	// cacheBudget is about how many bytes Scan keeps for the later passes. A small extract is thus
	// decompressed once, and its nodes are decoded once. A large one costs no more memory than this.
	cacheBudget = 32 << 20
	// mostCachedNodes is the most nodes of a block that is kept decoded. A usual block has 8,000.
	mostCachedNodes = 1 << 16
)

// Scan checks the whole file. It visits, in file order, each object that has one of the keys and that accept
// returns true for. The objects lack their other tags, and relations keep only the members that are ways.
// Several goroutines call accept at once.
//
// In every pass, visit must not keep the object or its lists, whose memory is reused. progress gets the share
// of blocks done. Calls of visit and progress never overlap.
func (f *File) Scan(ctx context.Context, keys map[string]bool, accept func(Kind, osm.Tags) bool, visit func(*Object), progress func(float64)) error {
	var cached atomic.Int64
	budget, several := int64(cacheBudget/(1+f.Others)), f.Others > 0
	pick := func(w *worker, b *block) error {
		data, err := w.read(b)
		if err != nil {
			return err
		}
		caching := b.data == nil && cached.Load() < budget
		w.nodes = w.nodes[:0]
		err = w.parser.walk(data, keys, func(o *Object) {
			if caching && o.Kind == Node && len(w.nodes) < mostCachedNodes {
				w.nodes = append(w.nodes, placedNode{o.ID, o.At})
			}
			if several {
				w.copies[o.Kind] = append(w.copies[o.Kind], objectCopy{o.ID, o.Version})
			}
			if b.note(o); len(o.Tags) > 0 && accept(o.Kind, o.Tags) {
				w.picked.add(o)
			}
		})
		if caching && len(w.nodes) == b.objects() {
			b.nodes = slices.Clone(w.nodes)
			cached.Add(int64(len(b.nodes)) * int64(unsafe.Sizeof(placedNode{})))
		} else if caching && cached.Add(int64(len(data))) <= budget {
			b.data = bytes.Clone(data)
		}
		return err
	}
	return f.inOrder(ctx, f.blocks, progress, pick, func(w *worker) {
		for kind, copies := range w.copies {
			for _, c := range copies {
				f.rolls[kind].note(c)
			}
			w.copies[kind] = copies[:0]
		}
		w.picked.deliver(visit)
	})
}

func (b *block) note(o *Object) {
	b.holds[o.Kind].add(o.ID)
	if o.Kind == Way && !o.Tagged {
		b.untaggedWays++
	}
	if len(o.Locations) > 0 {
		b.locatedWays++
	}
}

// Ways gives visit, in file order and without tags, the ways that have one of the sorted ids and are not replaced.
func (f *File) Ways(ctx context.Context, ids []int64, visit func(*Object), progress func(float64)) error {
	blocks := f.blocksWhere(func(b *block) bool { return b.holds[Way].meets(ids) })
	pick := func(w *worker, b *block) error {
		cursor := newCursor(ids)
		w.parser.skipWay = func(id int64) bool {
			_, wanted := cursor.Find(id)
			return !wanted || f.IsReplaced(Way, id)
		}
		return w.walk(b, nil, func(o *Object) {
			if o.Kind == Way {
				w.picked.add(o)
			}
		})
	}
	return f.inOrder(ctx, blocks, progress, pick, func(w *worker) { w.picked.deliver(visit) })
}

// A hit is the position of a wanted node, with the node's index in the list of wanted ids.
type hit struct {
	index int32
	at    Coord
}

// Locate finds the positions of the nodes with the sorted ids, and calls visit with each one's index in
// ids. Positions on nodes come first, in file order, and then those that are stored on ways. It leaves
// out the nodes that are replaced.
func (f *File) Locate(ctx context.Context, ids []int64, visit func(int32, Coord), progress func(float64)) error {
	if err := f.locate(ctx, Node, ids, visit, progress); err != nil {
		return err
	}
	return f.locate(ctx, Way, ids, visit, func(float64) {})
}

func (f *File) locate(ctx context.Context, kind Kind, ids []int64, visit func(int32, Coord), progress func(float64)) error {
	blocks := f.blocksWhere(func(b *block) bool {
		return kind == Node && b.holds[Node].meets(ids) || kind == Way && b.locatedWays > 0
	})
	find := func(w *worker, b *block) error {
		w.hits = w.hits[:0]
		cursor := newCursor(ids)
		try := func(id int64, at Coord) {
			if i, ok := cursor.Find(id); ok && at != Missing && !f.IsReplaced(Node, id) {
				w.hits = append(w.hits, hit{int32(i), at})
			}
		}
		if b.nodes != nil {
			for _, n := range b.nodes {
				try(n.id, n.at)
			}
			return nil
		}
		return w.walk(b, nil, func(o *Object) {
			if o.Kind != kind {
				return
			}
			if kind == Node {
				try(o.ID, o.At)
			}
			for i, at := range o.Locations {
				try(o.Refs[i], at)
			}
		})
	}
	return f.inOrder(ctx, blocks, progress, find, func(w *worker) {
		for _, h := range w.hits {
			visit(h.index, h.at)
		}
	})
}

func (f *File) blocksWhere(keep func(*block) bool) (blocks []*block) {
	for _, b := range f.blocks {
		if keep(b) {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// worker holds the buffers of one goroutine.
type worker struct {
	stored   io.ReaderAt
	inflater inflater
	parser   parser
	nodes    []placedNode
	// A pass keeps what it has found in a block in one of these, until all earlier blocks have been delivered.
	picked batch
	hits   []hit
	ids    []int64
	copies [kinds][]objectCopy
}

// read returns the content of a block, which is valid until the next call.
func (w *worker) read(b *block) ([]byte, error) {
	if b.data != nil {
		return b.data, nil
	}
	return w.inflater.read(w.stored, b)
}

// walk visits the objects of a block, with those of their tags that have one of the keys.
func (w *worker) walk(b *block, keys map[string]bool, visit func(*Object)) error {
	data, err := w.read(b)
	if err != nil {
		return err
	}
	return w.parser.walk(data, keys, visit)
}

// inOrder calls read for the blocks in parallel, and then take, one call at a time and in the blocks' order.
// The error is that of the first bad block, whatever the parallelism.
func (f *File) inOrder(ctx context.Context, blocks []*block, progress func(float64), read func(*worker, *block) error, take func(*worker)) error {
	const mostWorkers = 8 // more would only wait for their turn
	return work.InOrder(ctx, len(blocks), min(runtime.GOMAXPROCS(0), mostWorkers), func(i int, w *worker) error {
		w.stored = f.stored
		return read(w, blocks[i])
	}, func(i int, w *worker) error {
		take(w)
		progress(float64(i+1) / float64(len(blocks)))
		return nil
	})
}
