package tables

// A forest holds rooted trees with edge lengths, and measures the paths to their roots.
type forest struct {
	// Rotations counts splay rotations. Reset clears it.
	Rotations int64
	nodes     []forestNode // vertex v is node v+1
}

type forestNode struct {
	links
	length float64 // of the edge to the vertex's parent
	sum    float64 // of the lengths in the splay subtree
}

// Reset makes each of n vertices a tree of its own.
func (f *forest) Reset(n int) { f.nodes, f.Rotations = zeroed(f.nodes, n+1), 0 }

// Plant makes the root v a child of parent, in constant time. It may be called only after Reset and before
// any other method.
func (f *forest) Plant(v, parent int32, length float64) {
	f.nodes[v+1] = forestNode{links{parent: parent + 1}, length, length}
}

// Cut makes v the root of its subtree.
func (f *forest) Cut(v int32) {
	f.splay(v + 1)
	n := &f.nodes[v+1]
	f.nodes[n.child[0]].parent = n.parent
	n.parent, n.child[0], n.length = 0, 0, 0
	f.total(n)
}

// Move hangs v, with its subtree, from a parent outside that subtree.
func (f *forest) Move(v, parent int32, length float64) {
	f.Cut(v)
	f.access(parent + 1)
	n := &f.nodes[v+1]
	n.parent, n.length = parent+1, length
	f.total(n)
}

// Depth returns the length of the path from v to its root. It adds up the lengths on that path and
// never subtracts, so the relative error for h edges is at most about h·2⁻⁵³.
func (f *forest) Depth(v int32) float64 {
	f.access(v + 1)
	return f.nodes[v+1].sum
}

// access makes x the root of a splay tree that holds just the path from its tree's root to x.
func (f *forest) access(x int32) {
	var below int32
	for y := x; y != 0; below, y = y, f.nodes[y].parent {
		f.splay(y)
		f.nodes[y].child[1] = below
	}
	f.splay(x)
	f.total(&f.nodes[x])
}

// splay makes x the root of its splay tree. It leaves the sum of x itself out of date.
func (f *forest) splay(x int32) {
	nodes := f.nodes
	for p := nodes[x].parent; nodes[p].holds(x); p = nodes[x].parent {
		if g := &nodes[nodes[p].parent]; g.holds(p) {
			if g.side(p) == nodes[p].side(x) {
				f.rotate(p)
			} else {
				f.rotate(x)
			}
		}
		f.rotate(x)
	}
}

// rotate lifts x above its parent, and renews the sum of that parent.
func (f *forest) rotate(x int32) {
	f.Rotations++
	n := &f.nodes[x]
	p := &f.nodes[n.parent]
	f.nodes[p.parent].replace(n.parent, x)
	f.nodes[n.child[p.side(x)^1]].parent = n.parent
	turn(x, &n.links, &p.links)
	f.total(p)
}

func (f *forest) total(n *forestNode) {
	n.sum = f.nodes[n.child[0]].sum + n.length + f.nodes[n.child[1]].sum
}
