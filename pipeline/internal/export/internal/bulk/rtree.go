package bulk

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/flat"
)

const (
	// A node of SQLite's R-tree holds its depth and its count, and then an id and a box for each entry.
	nodeEntries = 51
	nodeSize    = 4 + nodeEntries*24
	rootNode    = 1
	// batch is the number of rows that are sorted into leaves together. It bounds the memory.
	batch = 1 << 16
)

// An entry is a row, or a node, with its least and greatest x, and then y.
type entry struct {
	id  int64
	box [4]float32
}

// An RTree takes the boxes of rows 1, 2, 3 and so on, and packs them into a two-dimensional R-tree.
type RTree struct {
	nodes, rows, parents *Table
	waiting, leaves      []entry
	count, lastNode      int64
	record               Record
}

// RTree begins to fill an R-tree, given the root pages of its tables _node, _rowid and _parent.
func (f *File) RTree(node, rowid, parent uint32) *RTree {
	return &RTree{nodes: f.Table(node), rows: f.Table(rowid), parents: f.Table(parent), lastNode: rootNode}
}

// Add adds the box of the next row.
func (t *RTree) Add(b orb.Bound) {
	if len(t.waiting) == batch {
		t.leaves, t.waiting = append(t.leaves, t.pack(t.waiting, t.rows)...), t.waiting[:0]
	}
	t.count++
	t.waiting = append(t.waiting, entry{t.count, [4]float32{below(b.Min[0]), -below(-b.Max[0]), below(b.Min[1]), -below(-b.Max[1])}})
}

// below rounds down.
func below(x float64) float32 {
	if rounded := float32(x); float64(rounded) <= x {
		return rounded
	}
	return math.Nextafter32(float32(x), float32(math.Inf(-1)))
}

// Finish writes the nodes that are left.
func (t *RTree) Finish() {
	level, owners, depth := t.waiting, t.rows, 0
	for len(level) > nodeEntries || len(t.leaves) > 0 {
		level, t.leaves = slices.Concat(t.leaves, t.pack(level, owners)), nil
		owners, depth = t.parents, depth+1
	}
	for _, e := range level {
		owners.Add(e.id, t.record.Reset().Integer(rootNode))
	}
	t.nodes.addFirst(rootNode, t.node(depth, level))
	t.nodes.Finish()
	t.rows.Finish()
	t.parents.Finish()
}

// pack groups entries into nodes by the sort-tile-recursive method, and returns an entry for each node.
// The entries must have consecutive ids. For each entry, it adds a row to owners that names its node.
func (t *RTree) pack(entries []entry, owners *Table) (nodes []entry) {
	first, owner := entries[0].id, make([]int64, len(entries))
	sortAlong(entries, 0)
	for strip := range evenGroups(entries, nodeEntries*int(math.Ceil(math.Sqrt(float64(len(entries))/nodeEntries)))) {
		sortAlong(strip, 1)
		for group := range evenGroups(strip, nodeEntries) {
			t.lastNode++
			b := group[0].box
			for _, e := range group {
				owner[e.id-first] = t.lastNode
				b = [4]float32{min(b[0], e.box[0]), max(b[1], e.box[1]), min(b[2], e.box[2]), max(b[3], e.box[3])}
			}
			t.nodes.Add(t.lastNode, t.node(0, group))
			nodes = append(nodes, entry{t.lastNode, b})
		}
	}
	for i, node := range owner {
		owners.Add(first+int64(i), t.record.Reset().Integer(node))
	}
	return nodes
}

// sortAlong sorts entries by the middle of their boxes, which are in degrees.
func sortAlong(entries []entry, axis int) {
	keys, unsorted := make([]uint64, len(entries)), slices.Clone(entries)
	for i, e := range entries {
		keys[i] = uint64(math.Float32bits(e.box[2*axis]+e.box[2*axis+1]+720))<<32 | uint64(i) // positive floats sort as their bits do
	}
	for i, key := range flat.RadixSort(keys, 32) {
		entries[i] = unsorted[uint32(key)]
	}
}

// node returns the row of a node. Only the root states its depth.
func (t *RTree) node(depth int, entries []entry) *Record {
	var content [nodeSize]byte
	to := be.AppendUint16(be.AppendUint16(content[:0], uint16(depth)), uint16(len(entries)))
	for _, e := range entries {
		to = be.AppendUint64(to, uint64(e.id))
		for _, x := range e.box {
			to = be.AppendUint32(to, math.Float32bits(x))
		}
	}
	return t.record.Reset().Blob(content[:])
}
