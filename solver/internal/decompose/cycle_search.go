package decompose

const unreached = -1

// forget empties the spanning tree.
func (c *cutter) forget(p cutPiece) {
	depth := c.depth[:len(p.Next)]
	for corner := range depth {
		depth[corner] = [2]int32{unreached, unreached}
	}
	clear(c.blocked[:len(p.Next)])
}

// search grows a breadth-first tree of the radial graph from the face of the root corner. It sets
// depth, blocks the arcs of the tree, and leaves all corners in queue, shallowest first.
func (c *cutter) search(p cutPiece, root int32) {
	c.forget(p)
	next, depth, queue := p.Next, c.depth, c.queue
	queue[0] = root
	// The root corner is in the queue only to start the search. The search then overwrites that entry, and queues the
	// corner again as an ordinary arc.
	from, to, queued := 0, 1, 0
	for level := int32(0); from < to; level++ {
		end := ^level & 1
		for _, first := range queue[from:to] {
			if depth[first][end] != unreached {
				continue
			}
			c.blocked[first] = uint8(min(level, 1))
			for corner := first; ; {
				ends := &depth[corner]
				ends[end] = level
				// The sign bit says whether the far end is unreached; a branch would be unpredictable.
				queue[queued] = corner
				queued += int(uint32(ends[end^1]) >> 31)
				if corner = next[corner] ^ end; corner == first {
					break
				}
			}
		}
		if level == 0 {
			to = 0
		}
		from, to = to, queued
	}
}

// level returns the least depth among the two vertices and two faces of edge e.
func (c *cutter) level(e int32) int32 {
	a, b := c.depth[2*e], c.depth[2*e+1]
	return min(a[vertexEnd], a[faceEnd], b[vertexEnd], b[faceEnd])
}
