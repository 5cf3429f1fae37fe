package tables

// The files linkcut*.go hold the two dynamic trees of Klein's algorithm. Both are the link-cut trees of
// Sleator and Tarjan: a tree is split into paths, and each path is a splay tree whose left end is
// nearest the root. After a Reset to n nodes, k operations take O((n + k) log n) time in all.
//
// Each has its own splay loop, so that no rotation makes an indirect call.

// links places a node in the splay tree of its path. The parent of a splay tree's root is the node that
// the path hangs from; that node does not list the root as a child. Node 0 stands for none.
type links struct {
	parent int32
	child  [2]int32
}

// holds reports whether x is a child of l in a splay tree.
func (l *links) holds(x int32) bool { return l.child[0] == x || l.child[1] == x }

// side returns the index of child x.
func (l *links) side(x int32) int {
	if l.child[1] == x {
		return 1
	}
	return 0
}

// replace puts x in the place of old, if that is a child.
func (l *links) replace(old, x int32) {
	if l.child[0] == old {
		l.child[0] = x
	} else if l.child[1] == old {
		l.child[1] = x
	}
}

// turn rewires node x, with links n, and its splay parent, with links p, so that x is on top.
func turn(x int32, n, p *links) {
	side := p.side(x)
	p.child[side], n.child[side^1] = n.child[side^1], n.parent
	n.parent, p.parent = p.parent, x
}

// zeroed returns a slice of n zero values. It reuses the memory of s if they fit.
func zeroed[T any](s []T, n int) []T {
	s = resized(s, n)
	clear(s)
	return s
}
