package shape

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
)

// edge is a piece of the area's border with no node in its interior. It is directed so that the
// area lies on its left. "Above" a meridian edge means west of it.
type edge struct {
	lo, hi      int32
	insideAbove bool
	below       int32 // the edge under this one where it starts, or -1
	next        int32 // the edge that follows this one around its face
}

func (e *edge) from() int32 {
	if e.insideAbove {
		return e.lo
	}
	return e.hi
}

func (e *edge) to() int32 { return e.lo + e.hi - e.from() }

// sweeper moves a line over the nodes from west to east. Two segments that cross are neighbours on
// the line before it reaches their crossing (Shamos and Hoey), so only neighbours are tested.
type sweeper struct {
	nodes  []node
	ahead  []segment         // those of the outline that have not started
	added  map[int32][]int32 // for a node, the far ends of the remainders of segments that start there
	ends   []int32           // scratch: the far ends of the segments that start at the current node
	edges  []edge
	active []int32 // the edges that meet the line, from south to north
	around []int32 // scratch: the edges at the current node
}

// sweep turns a sorted outline into linked edges, in the order in which they start.
func sweep(nodes []node, segments []segment) ([]edge, error) {
	s := sweeper{nodes: nodes, ahead: segments, added: map[int32][]int32{}, edges: make([]edge, 0, len(segments))}
	for v := range int32(len(nodes)) {
		if err := s.visit(v); err != nil {
			return nil, err
		}
	}
	return s.edges, nil
}

// visit ends the edges that reach node v and starts those that leave it.
func (s *sweeper) visit(v int32) error {
	first := sort.Search(len(s.active), func(i int) bool { return s.sideOf(s.active[i], v) <= 0 })
	s.ends = append(s.ends[:0], s.added[v]...)
	for ; len(s.ahead) > 0 && s.ahead[0].lo() == v; s.ahead = s.ahead[1:] {
		s.ends = append(s.ends, s.ahead[0].hi())
	}
	last := first
	for ; last < len(s.active) && s.sideOf(s.active[last], v) == 0; last++ {
		if e := &s.edges[s.active[last]]; e.hi != v {
			// The node lies on the edge, which goes on as a new one.
			s.ends = append(s.ends, e.hi)
			e.hi = v
		}
	}
	below := int32(-1)
	if first > 0 {
		below = s.active[first-1]
	}
	s.around = s.around[:0]
	for _, hi := range s.leaving(v) {
		insideAbove := below < 0 || !s.edges[below].insideAbove
		s.edges = append(s.edges, edge{lo: v, hi: hi, insideAbove: insideAbove, below: below})
		below = int32(len(s.edges) - 1)
		s.around = append(s.around, below)
	}
	started := len(s.around)
	for i := last - 1; i >= first; i-- {
		s.around = append(s.around, s.active[i])
	}
	s.link(v)
	s.active = slices.Replace(s.active, first, last, s.around[:started]...)
	return cmp.Or(s.checkNeighbours(first), s.checkNeighbours(first+started))
}

// leaving returns the far ends of the edges that start at v, from south to north. Two segments
// that leave in one direction cancel as far as the shorter one goes.
func (s *sweeper) leaving(v int32) []int32 {
	ends := s.ends
	turn := func(a, b int32) int { return side(s.nodes[v], s.nodes[b], s.nodes[a]) }
	slices.SortFunc(ends, func(a, b int32) int { return cmp.Or(turn(a, b), int(a-b)) })
	kept := ends[:0]
	for i := 0; i < len(ends); i++ {
		if i+1 == len(ends) || turn(ends[i], ends[i+1]) != 0 {
			kept = append(kept, ends[i])
			continue
		}
		if near, far := ends[i], ends[i+1]; near != far {
			s.added[near] = append(s.added[near], far)
		}
		i++
	}
	return kept
}

// link joins each edge that arrives at v to its clockwise neighbour, which bounds the same corner
// of the area. s.around runs counterclockwise.
func (s *sweeper) link(v int32) {
	for i, id := range s.around {
		if s.edges[id].to() == v {
			s.edges[id].next = s.around[(i+len(s.around)-1)%len(s.around)]
		}
	}
}

// checkNeighbours fails if active edges i-1 and i cross in their interiors.
func (s *sweeper) checkNeighbours(i int) error {
	if i == 0 || i == len(s.active) {
		return nil
	}
	a, b := s.active[i-1], s.active[i]
	if !s.separates(a, b) || !s.separates(b, a) {
		return nil
	}
	return fmt.Errorf("the outline crosses itself between %v and %v", s.nodes[s.edges[a].lo], s.nodes[s.edges[a].hi])
}

// separates reports whether the ends of edge b lie strictly on opposite sides of edge a's line.
func (s *sweeper) separates(a, b int32) bool {
	return s.sideOf(a, s.edges[b].lo)*s.sideOf(a, s.edges[b].hi) < 0
}

// sideOf is positive when node v lies above the line of an edge.
func (s *sweeper) sideOf(id, v int32) int {
	e := &s.edges[id]
	return side(s.nodes[e.lo], s.nodes[e.hi], s.nodes[v])
}
