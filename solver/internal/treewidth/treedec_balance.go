package treewidth

import (
	"context"
	"slices"
	"sort"
)

// A balancer merges the bags of an elimination, two clusters at a time, until one cluster is left. Each merge becomes a
// bag of the new tree. That bag holds the vertices that either cluster shares with the bags outside it.
//
// The elimination's forest is cut into heavy paths. First each bag is merged with the subtrees that hang off its heavy
// path at that bag. Then the stretches of the path are merged with each other.
//
// Width: a stretch meets the other bags only at its two ends, in at most k vertices each, so a merge of two stretches
// has at most 3k vertices. Any other merge stays within one old bag.
//
// Height: a row is a list of items that are merged into one cluster, and an item's weight is its number of bags. In a
// row of total weight W, an item of weight w ends up less than log₂(W/w) + 2 merges deep. From the root to any bag
// these logarithms add up to log₂ n. That path passes one row of connected components, and two rows for each of at most
// log₂ n + 1 heavy paths.
//
// Balancing takes O(kn + n log n) time. Parts of the graph that are not connected are joined by empty bags.
type balancer struct {
	*elimination
	tree    *Tree
	entries int // the limit
	poll    func() error
	merges  int
	err     error

	nodes []node  // by step
	bags  []int32 // by vertex: how many of the elimination's bags hold it
	place []int32 // by vertex: where in rim it was last seen

	row []item  // a stack of the rows being merged
	rim []share // a stack of the boundaries of the clusters not yet merged
}

// A node places a bag of the elimination in its forest.
type node struct {
	size           int32 // of the subtree
	heavy          int32 // the child with the largest subtree
	child, sibling int32
}

// An item of a row stands for the weights from before to before + weight.
type item struct{ step, before, weight int32 }

// A share counts the bags of one cluster that hold a vertex.
type share struct{ vertex, bags int32 }

// A cluster is a set of the elimination's bags.
type cluster struct {
	rim  int   // where its boundary starts on the stack
	root int32 // of its tree, or None if every vertex of the cluster also lies in a bag outside it
}

func balance(ctx context.Context, e *elimination, entries int) (*Tree, error) {
	n := len(e.step)
	t := &Tree{Width: e.width, Bags: make([]Bag, 0, n), Members: make([]int32, 0, len(e.members))}
	if n == 0 {
		return t, nil
	}
	b := &balancer{elimination: e, tree: t, entries: entries, poll: ctx.Err, bags: make([]int32, n), place: make([]int32, n)}
	for _, v := range e.members {
		b.bags[v]++
	}
	b.pushChildren(b.growForest(), 0)
	b.mergeRow(0, b.path)
	if b.err != nil {
		return nil, b.err
	}
	for i := len(t.Bags) - 2; i >= 0; i-- {
		bag := &t.Bags[i]
		bag.Depth = t.Bags[bag.Parent].Depth + 1
		t.Height = max(t.Height, int(bag.Depth))
	}
	return t, nil
}

// growForest makes each bag a child of the bag of that neighbour which is eliminated first. It adds one extra node as
// the parent of all roots, and returns it. That node has no heavy child.
func (b *balancer) growForest() int32 {
	top := int32(len(b.step))
	b.nodes = slices.Repeat([]node{{1, None, None, None}}, int(top)+1)
	for step := range top {
		parent := top
		for _, v := range b.bag(step)[1:] {
			parent = min(parent, b.step[v])
		}
		c, p := &b.nodes[step], &b.nodes[parent]
		c.sibling, p.child = p.child, step
		p.size += c.size
		if parent != top && (p.heavy == None || c.size > b.nodes[p.heavy].size) {
			p.heavy = step
		}
	}
	return top
}

// path merges the subtree of a step, as a row of the places on its heavy path.
func (b *balancer) path(top int32) cluster {
	base := len(b.row)
	for step := top; step != None; step = b.nodes[step].heavy {
		n := b.nodes[step]
		weight := n.size
		if n.heavy != None {
			weight -= b.nodes[n.heavy].size
		}
		b.row = append(b.row, item{step, b.nodes[top].size - n.size, weight})
	}
	return b.mergeRow(base, b.branches)
}

// branches merges the bag of a step with the subtrees of all its children but the heavy one.
func (b *balancer) branches(step int32) cluster {
	base := len(b.row)
	b.row = append(b.row, item{step, 0, 1})
	b.pushChildren(step, 1)
	return b.mergeRow(base, func(s int32) cluster {
		if s != step {
			return b.path(s)
		}
		rim := len(b.rim)
		for _, v := range b.bag(step) {
			b.rim = append(b.rim, share{v, 1})
		}
		return b.emit(rim, None, None)
	})
}

func (b *balancer) pushChildren(step, before int32) {
	for c := b.nodes[step].child; c != None; c = b.nodes[c].sibling {
		if c != b.nodes[step].heavy {
			b.row = append(b.row, item{c, before, b.nodes[c].size})
			before += b.nodes[c].size
		}
	}
}

// mergeRow merges the items of b.row from base on, and pops them. The function expand turns an item into a cluster.
func (b *balancer) mergeRow(base int, expand func(step int32) cluster) cluster {
	last := b.row[len(b.row)-1]
	c := b.halve(b.row[base:], 0, float64(last.before+last.weight), expand)
	b.row = b.row[:base]
	return c
}

// halve merges items whose middles lie between the weights lo and hi. It splits them at the middle of that range, as
// the alphabetic code of Gilbert and Moore does.
func (b *balancer) halve(items []item, lo, hi float64, expand func(step int32) cluster) cluster {
	if b.err != nil {
		return cluster{len(b.rim), None}
	}
	for len(items) > 1 {
		mid := (lo + hi) / 2
		split := sort.Search(len(items), func(i int) bool {
			return float64(items[i].before)+float64(items[i].weight)/2 >= mid
		})
		switch split {
		case 0:
			lo = mid
		case len(items):
			hi = mid
		default:
			left := b.halve(items[:split], lo, mid, expand)
			return b.merge(left, b.halve(items[split:], mid, hi, expand))
		}
	}
	return expand(items[0].step)
}

// merge joins the two clusters on top of the stack.
func (b *balancer) merge(left, right cluster) cluster {
	for i := left.rim; i < right.rim; i++ {
		b.place[b.rim[i].vertex] = int32(i)
	}
	end := right.rim
	for _, s := range b.rim[right.rim:] {
		if i := int(b.place[s.vertex]); left.rim <= i && i < right.rim && b.rim[i].vertex == s.vertex {
			b.rim[i].bags += s.bags
		} else {
			b.rim[end] = s
			end++
		}
	}
	b.rim = b.rim[:end]
	if left.root == None {
		return b.emit(left.rim, right.root, None)
	}
	return b.emit(left.rim, left.root, right.root)
}

// emit makes a bag of the vertices in b.rim from index rim on, and leaves only the bag's boundary on that stack. A bag
// with no own vertex is a subset of its parent, so it is left out unless it has two children to join.
func (b *balancer) emit(rim int, first, second int32) cluster {
	if b.merges++; b.merges%pollEliminations == 0 && b.err == nil {
		b.err = b.poll()
	}
	shares, boundary := b.rim[rim:], 0
	for i, s := range shares {
		if s.bags < b.bags[s.vertex] {
			shares[i], shares[boundary] = shares[boundary], s
			boundary++
		}
	}
	b.rim = b.rim[:rim+boundary]
	if boundary == len(shares) && second == None {
		return cluster{rim, first}
	}
	t := b.tree
	if t.Entries += len(shares) * (len(shares) - boundary + 1); t.Entries > b.entries && b.err == nil {
		b.err = &SizeError{t.Width, b.entries}
	}
	id, start := int32(len(t.Bags)), int32(len(t.Members))
	for _, s := range shares {
		t.Members = append(t.Members, s.vertex)
	}
	bag := Bag{Start: start, Own: start + int32(boundary), End: int32(len(t.Members)), Parent: None, Children: [2]int32{first, second}}
	for _, child := range bag.Below() {
		t.Bags[child].Parent = id
	}
	t.Bags = append(t.Bags, bag)
	t.Largest = max(t.Largest, len(shares))
	return cluster{rim, id}
}
