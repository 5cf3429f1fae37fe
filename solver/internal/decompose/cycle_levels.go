package decompose

import (
	"slices"

	"outskirts/internal/flat"
)

// This file holds the guaranteed method, which follows the plan of Klein, Mozes and Sommer.
//
// Give each edge the level of its shallowest node in a breadth-first tree. Edges that share a corner
// differ by at most one level, and ring l is the set of corners between levels l-1 and l. The edges
// below any level are connected, so each component of the edges at level l or deeper is bounded by a
// simple cycle in ring l.
//
// Let t be the deepest level at which such a component holds over half the weight. Choose rings
// i <= t and j >= t+2, and grow a tree that takes all but one arc from each of their cycles. What lies
// outside the heavy component of ring i, and each component of ring j, then hangs from the cotree by
// one arc and holds at most half the weight. So the cotree has a centroid between the rings, and a
// balanced cycle there has at most |ring i| + |ring j| + 2(j+1-i) + 1 arcs. The rings of a piece with
// m edges share 2m corners, so the best choice makes that at most 4√m + 7.

// levels groups the edges of a piece by level.
type levels struct {
	of    []int32 // by edge
	edges []int32 // sorted by level
	start []int32 // level l is edges[start[l]:start[l+1]]
	ring  []int32 // the size of each ring, ending with two empty ones
}

// sortLevels reads the levels off the breadth-first tree.
func (c *cutter) sortLevels(p cutPiece) levels {
	l := levels{of: make([]int32, len(p.Names))}
	var deepest int32
	for e := range l.of {
		l.of[e] = c.level(int32(e))
		deepest = max(deepest, l.of[e])
	}
	l.edges, l.start = flat.Group(int(deepest)+1, func(g *flat.Groups[int32]) {
		for e, level := range slices.Backward(l.of) {
			g.Add(level, int32(e))
		}
	})
	l.ring = make([]int32, deepest+3)
	for corner := range p.Next {
		if ring := l.ringOf(p, int32(corner)); ring > 0 {
			l.ring[ring]++
		}
	}
	return l
}

// ringOf returns the ring that holds a corner, or 0, the empty ring, if there is none.
func (l *levels) ringOf(p cutPiece, corner int32) int32 {
	a, b := l.of[corner>>1], l.of[p.Next[corner]>>1]
	if a == b {
		return 0
	}
	return max(a, b)
}

// ringsAround chooses the two rings to splice in. They lie two levels apart or more, so that they
// share no node.
func (l *levels) ringsAround(heavy int32) (outer, inner int32) {
	return l.bestRing(heavy, -1), l.bestRing(heavy+2, 1)
}

// bestRing returns the ring that adds the least length to a cycle. It searches from the given ring in the direction of
// step, which is 1 or -1.
func (l *levels) bestRing(from, step int32) int32 {
	best, least := from, l.ring[from]
	for ring, detour := from, int32(0); ring >= 0 && detour < least; ring, detour = ring+step, detour+2 {
		if cost := l.ring[ring] + detour; cost < least {
			best, least = ring, cost
		}
	}
	return best
}

// A component is a connected set of the edges at some level or deeper.
type component struct {
	from, to int32 // its edges of that very level, in flood.members
	weight   int32
	absorbed bool // by a component one level up
}

// A flood finds the components of each level from those of the next deeper level, in linear time overall.
type flood struct {
	levels
	next, prev []int32
	weight     []uint8
	owner      []int32 // by edge: its component, or 0 before it is reached
	members    []int32
	components []component
}

// heavyLevel returns the deepest level with a component that holds over half of the total weight.
func (c *cutter) heavyLevel(p cutPiece, l levels, total int32) int32 {
	f := flood{
		levels: l, next: p.Next, prev: c.prev, weight: c.weight,
		owner:      make([]int32, len(p.Names)),
		members:    make([]int32, 0, len(p.Names)),
		components: make([]component, 1),
	}
	for level := int32(len(l.start) - 2); level > 0; level-- {
		for _, e := range l.edges[l.start[level]:l.start[level+1]] {
			if f.owner[e] == 0 && f.fill(e) > total/2 {
				return level
			}
		}
	}
	return 0
}

// fill records the component of seed at the level of seed, and returns its weight.
func (f *flood) fill(seed int32) int32 {
	level, from := f.of[seed], len(f.members)
	var weight int32
	f.join(seed, level)
	for i := from; i < len(f.members); i++ {
		weight += int32(f.weight[f.members[i]])
		for _, e := range f.neighbors(f.members[i]) {
			if f.of[e] > level {
				weight += f.absorb(&f.components[f.owner[e]], level)
			} else {
				f.join(e, level)
			}
		}
	}
	f.components = append(f.components, component{from: int32(from), to: int32(len(f.members)), weight: weight})
	return weight
}

// absorb lets the flood pass through a deeper component, and returns the weight gained.
func (f *flood) absorb(deeper *component, level int32) int32 {
	if deeper.absorbed {
		return 0
	}
	deeper.absorbed = true
	for _, member := range f.members[deeper.from:deeper.to] {
		for _, e := range f.neighbors(member) {
			f.join(e, level)
		}
	}
	return deeper.weight
}

// join adds e to the component being filled, if it is new and of that level.
func (f *flood) join(e, level int32) {
	if f.of[e] == level && f.owner[e] == 0 {
		f.owner[e] = int32(len(f.components))
		f.members = append(f.members, e)
	}
}

func (f *flood) neighbors(e int32) [4]int32 {
	return [4]int32{f.next[2*e] >> 1, f.next[2*e+1] >> 1, f.prev[2*e] >> 1, f.prev[2*e+1] >> 1}
}

// splice replaces the breadth-first tree by one that follows two rings around the heavy level. Nodes are attached in
// breadth-first order, with one exception: when a node on one of those rings is attached, all nodes that it can reach
// along the ring are attached next.
func (c *cutter) splice(p cutPiece, root, total int32) {
	l := c.sortLevels(p)
	outer, inner := l.ringsAround(c.heavyLevel(p, l, total))

	var pending []int32
	place := func(first, end, depth int32) {
		for corner := first; c.depth[corner][end] == unreached; corner = p.Next[corner] ^ end {
			c.depth[corner][end] = depth
			if ring := l.ringOf(p, corner); ring > 0 && (ring == inner || ring == outer) {
				pending = append(pending, corner)
			}
		}
	}
	c.forget(p)
	place(root, faceEnd, 0)
	for _, first := range c.queue[:len(p.Next)] {
		pending = append(pending[:0], first)
		for done := 0; done != len(pending); done++ {
			corner := pending[done]
			for end := range int32(2) {
				if c.depth[corner][end] == unreached {
					c.blocked[corner] = 1
					place(corner, end, c.depth[corner][end^1]+1)
				}
			}
		}
	}
}
