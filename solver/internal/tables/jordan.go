package tables

import (
	"context"
	"slices"

	"outskirts/geo/plane"
)

// This file finds the distances between the vertices of a Jordan curve, a closed curve that crosses
// no edge of a plane graph. This is Lemma 5.1 of Cabello and Rote, "Obnoxious Centers in Graphs".
//
// The lemma first finds the distances within each side by Klein's algorithm. Here the caller gives
// them, because in a hierarchy the sides are pieces whose tables hold them already. What is left is
// to find the curve's order in each side, and to search both sides at once (monge.go).

// A JordanCut is a plane multigraph whose edges lie on the two sides of a Jordan curve. The curve's
// vertices are those with an edge on each side. Neither the graph nor a side need be connected.
type JordanCut struct {
	plane.Map
	// Inside is the number of edges on side 0. Those edges come first in the map.
	Inside int
	// Within returns the distance between two of the curve's vertices by the edges of one side.
	// It is asked only about vertices that the side connects.
	Within func(side int, u, v int32) float64
}

func (c *JordanCut) side(dart int32) int {
	if int(dart>>1) < c.Inside {
		return 0
	}
	return 1
}

// A Joiner finds the distances between the vertices of a JordanCut's curve. It reuses its buffers, so it serves one
// goroutine. The zero value is ready.
type Joiner struct {
	searcher Searcher
	steps    int64

	curve   []int32 // the curve's vertices, in order of discovery
	marks   []mark  // by vertex
	walked  []bool  // by dart
	rings   []Ring
	sources []int32
}

// A mark holds a vertex's place in Joiner.curve, and the last ring that listed the vertex. Both count from 1.
type mark struct{ place, ring int32 }

// Ops returns the darts walked, distances read and queue operations of all calls so far.
func (j *Joiner) Ops() int64 { return j.steps + j.searcher.Ops }

// Distances reports the distance in the whole graph from each wanted vertex of the curve to each
// vertex of the curve, +Inf where no path leads. For m edges and c vertices on the curve it takes
// O(m + c² log² c) time for each pass of [Searcher.Distances].
func (j *Joiner) Distances(ctx context.Context, c *JordanCut, wanted func(v int32) bool, report func(u, v int32, distance float64)) error {
	j.findRings(c)
	j.sources = j.sources[:0]
	for place, v := range j.curve {
		if wanted(v) {
			j.sources = append(j.sources, int32(place))
		}
	}
	rows, err := j.searcher.Distances(ctx, len(j.curve), j.rings, j.sources)
	if err != nil {
		return err
	}
	for i, source := range j.sources {
		for place, v := range j.curve {
			report(j.curve[source], v, rows[i*len(j.curve)+place])
		}
	}
	return nil
}

// findRings makes a ring for each component of a side that touches the curve. The other side lies
// in one face of that component, so a walk around this face meets all its vertices on the curve.
func (j *Joiner) findRings(c *JordanCut) {
	j.curve, j.rings = j.curve[:0], j.rings[:0]
	j.marks = append(j.marks[:0], make([]mark, c.Vertices)...)
	j.walked = append(j.walked[:0], make([]bool, len(c.Next))...)
	j.steps += int64(len(c.Next))
	for dart := range int32(len(c.Next)) {
		if side := c.side(dart); side != c.side(c.Next[dart]) && !j.walked[dart] {
			j.rings = slices.Grow(j.rings, 1)[:len(j.rings)+1] // with the memory of an earlier ring
			ring := &j.rings[len(j.rings)-1]
			ring.Vertices, ring.Distance = ring.Vertices[:0], ring.Distance[:0]
			j.walk(c, dart, ring)
			j.measure(c, side, ring)
		}
	}
}

// walk follows the face of start's side that has the corner after start, and lists the vertices at
// which it skips darts of the other side.
func (j *Joiner) walk(c *JordanCut, start int32, ring *Ring) {
	side, name := c.side(start), int32(len(j.rings))
	for dart := start; !j.walked[dart]; dart ^= 1 {
		j.walked[dart] = true
		m := &j.marks[c.Tail[dart]]
		for dart = c.Next[dart]; c.side(dart) != side; dart = c.Next[dart] {
			if m.place == 0 {
				j.curve = append(j.curve, c.Tail[dart])
				m.place = int32(len(j.curve))
			}
			if m.ring != name {
				m.ring = name
				ring.Vertices = append(ring.Vertices, m.place-1)
			}
		}
	}
}

func (j *Joiner) measure(c *JordanCut, side int, ring *Ring) {
	ring.Distance = slices.Grow(ring.Distance, len(ring.Vertices)*len(ring.Vertices))
	for _, u := range ring.Vertices {
		for _, v := range ring.Vertices {
			ring.Distance = append(ring.Distance, c.Within(side, j.curve[u], j.curve[v]))
		}
	}
	j.steps += int64(len(ring.Distance))
}
