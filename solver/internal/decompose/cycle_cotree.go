package decompose

import "math"

// A branch is a subtree of the cotree: the edges enclosed by the fundamental cycle of one arc.
type branch struct {
	edge   int32 // at the top of the subtree
	corner int32 // the arc that leads to the parent
	parent int32 // index in cutter.branches
	weight int32 // of the whole subtree
	// low is the least depth of any node in the subtree. Nodes inside a fundamental cycle descend
	// from nodes on it, so this is the depth at which the cycle's two paths meet.
	low int32
}

// A requirement says which curves are acceptable.
type requirement struct {
	total    int32 // weight of the piece
	lightest int32 // least weight on either side
	longest  int32 // most vertices on the curve
}

// A curve is a fundamental cycle with a price. The shorter and the better balanced the cycle, the lower its price.
type curve struct {
	branch int
	price  float64
}

var noCurve = curve{price: math.Inf(1)}

// growCotree lists the branches, parents first, from the edge of the root corner. It blocks every
// corner as it goes.
func (c *cutter) growCotree(p cutPiece, root int32) {
	prev, blocked, branches := c.prev, c.blocked, c.branches
	branches[0] = branch{edge: root >> 1}
	count := 1
	for i := range int32(len(p.Names)) {
		b := &branches[i]
		e := b.edge
		b.weight, b.low = int32(c.weight[e]), c.level(e)
		// Each neighbor is written to the next free place, but counted only if the corner that leads to it is not
		// blocked.
		offer := func(corner, dart int32) {
			child := &branches[count]
			child.edge, child.corner, child.parent = dart>>1, corner, i
			count += int(blocked[corner] ^ 1)
			blocked[corner] = 1
		}
		offer(2*e, p.Next[2*e])
		offer(2*e+1, p.Next[2*e+1])
		offer(prev[2*e], prev[2*e])
		offer(prev[2*e+1], prev[2*e+1])
	}
}

// cheapest returns the acceptable fundamental cycle of the lowest price, or noCurve.
func (c *cutter) cheapest(p cutPiece, want requirement) curve {
	best := noCurve
	branches := c.branches[:len(p.Names)]
	for i := len(branches) - 1; i > 0; i-- {
		b := &branches[i]
		parent := &branches[b.parent]
		parent.weight += b.weight
		parent.low = min(parent.low, b.low)
		if min(b.weight, want.total-b.weight) < want.lightest {
			continue
		}
		ends := c.depth[b.corner]
		vertices := (ends[vertexEnd]+ends[faceEnd]+1)/2 - b.low
		price := float64(vertices) / (float64(b.weight) * float64(want.total-b.weight))
		if price < best.price && vertices <= want.longest {
			best = curve{branch: i, price: price}
		}
	}
	return best
}

// markSides puts the edges inside the curve on side 1, and the others on side 0.
func (c *cutter) markSides(p cutPiece, chosen curve) {
	branches, side := c.branches[:len(p.Names)], c.side[:len(p.Names)]
	clear(side)
	side[branches[chosen.branch].edge] = 1
	for _, b := range branches[chosen.branch+1:] {
		side[b.edge] = side[branches[b.parent].edge]
	}
}
