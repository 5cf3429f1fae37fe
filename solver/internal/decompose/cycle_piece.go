package decompose

// The files cycle*.go cut a connected plane multigraph in two along a short Jordan curve.
//
// A corner is the angle between a dart and the next one around its tail, and is named after the
// first. The radial graph has a node for each vertex and each face, and an arc for each corner,
// joining the corner's vertex to its face. Its faces are quadrilaterals, one around each edge. A
// simple cycle in it is a curve that alternates between vertices and faces, and each side of such a
// curve is a connected set of edges. No coordinates are needed and no triangulation is built.
//
// Every curve found here is a fundamental cycle of a spanning tree of the radial graph. The arcs
// outside the tree join the edges into a second tree, the cotree, of degree at most four, so some
// fundamental cycle is balanced whichever tree is used (cycle_cotree.go). A breadth-first tree usually
// makes it short as well (cycle_search.go), and a tree with two levels spliced in always does (cycle_levels.go).

// A cutPiece is a connected plane multigraph, with darts numbered as in plane.Map.
type cutPiece struct {
	// Names holds the caller's number for each edge.
	Names []int32
	// Next holds the following dart around each dart's tail.
	Next []int32
	// Open is 1 for each corner in which an edge outside the piece is attached, and otherwise 0.
	// A hole is a face with an open corner.
	Open []uint8
}

// Slice returns edges lo to hi of p, whose darts must already be numbered from lo.
func (p cutPiece) Slice(lo, hi int) cutPiece {
	return cutPiece{Names: p.Names[lo:hi], Next: p.Next[2*lo : 2*hi], Open: p.Open[2*lo : 2*hi]}
}

// OpenCorners counts the open corners. Each boundary vertex has at least one.
func (p cutPiece) OpenCorners() int {
	count := 0
	for _, open := range p.Open {
		count += int(open)
	}
	return count
}

// The two ends of a corner's arc. The following corner around an end is Next[corner] ^ end.
const (
	vertexEnd = 0
	faceEnd   = 1
)

// A cutter holds the working memory for cutting pieces, and serves one goroutine.
type cutter struct {
	// By corner.
	depth   [][2]int32 // of each end in the spanning tree
	blocked []uint8    // 1 where the cotree may not pass
	prev    []int32    // the inverse of cutPiece.Next
	queue   []int32
	// By edge.
	weight   []uint8
	side     []uint8
	branches []branch
}

// newCutter returns a cutter for pieces of fewer than size edges.
func newCutter(size int) *cutter {
	return &cutter{
		depth:    make([][2]int32, 2*size),
		blocked:  make([]uint8, 2*size),
		prev:     make([]int32, 2*size),
		queue:    make([]int32, 2*size),
		weight:   make([]uint8, size),
		side:     make([]uint8, size),
		branches: make([]branch, size),
	}
}

// Skip returns a cutter that uses the part of c's memory that c does not need for pieces of fewer than size edges. The
// two cutters can then work at the same time.
func (c *cutter) Skip(size int) *cutter {
	return &cutter{
		depth:    c.depth[2*size:],
		blocked:  c.blocked[2*size:],
		prev:     c.prev[2*size:],
		queue:    c.queue[2*size:],
		weight:   c.weight[size:],
		side:     c.side[size:],
		branches: c.branches[size:],
	}
}

// partition moves the edges of side 0 to the front of p, keeping their order, and makes each side
// a piece of its own. It returns the number of edges on side 0.
func (c *cutter) partition(p cutPiece) int {
	side := c.side[:len(p.Names)]
	rank, names := c.queue[:len(side)], c.queue[len(side):2*len(side)]
	var right int32
	for e, s := range side {
		left := int32(e) - right
		rank[e] = left + (right-left)*int32(s)
		right += int32(s)
	}
	left := int32(len(side)) - right

	next, open := c.prev[:len(p.Next)], c.blocked[:len(p.Next)]
	for e, s := range side {
		to := rank[e] + left*int32(s)
		names[to] = p.Names[e]
		for half := range 2 {
			after, isOpen := p.Next[2*e+half], p.Open[2*e+half]
			for side[after>>1] != s {
				after, isOpen = p.Next[after], 1
			}
			next[2*int(to)+half], open[2*int(to)+half] = 2*rank[after>>1]+after&1, isOpen
		}
	}
	copy(p.Names, names)
	copy(p.Next, next)
	copy(p.Open, open)
	return int(left)
}
