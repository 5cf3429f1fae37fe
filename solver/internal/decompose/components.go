package decompose

import (
	"errors"
	"fmt"
	"math"

	"outskirts/geo/plane"
)

// maxEdges leaves room in an int32 for the sum of two depths in the radial graph.
const maxEdges = math.MaxInt32 / 4

// checkRotations fails unless the darts of each vertex form one cycle of m.Next. It returns the
// number of vertices that have any.
func checkRotations(m plane.Map) (int, error) {
	switch darts := len(m.Next); {
	case darts != len(m.Tail) || darts%2 != 0 || m.Vertices < 0:
		return 0, fmt.Errorf("%d vertices, %d tails and %d successors make no graph", m.Vertices, len(m.Tail), darts)
	case darts/2 > maxEdges:
		return 0, fmt.Errorf("%d edges exceed the limit of %d", darts/2, maxEdges)
	}
	seen, used := make([]bool, len(m.Next)), make([]bool, m.Vertices)
	vertices := 0
	for first, v := range m.Tail {
		if seen[first] {
			continue
		}
		if v < 0 || int(v) >= m.Vertices {
			return 0, fmt.Errorf("dart %d leaves vertex %d, which does not exist", first, v)
		}
		dart := first
		for dart >= 0 && dart < len(seen) && !seen[dart] && m.Tail[dart] == v {
			seen[dart] = true
			dart = int(m.Next[dart])
		}
		if dart != first || used[v] {
			return 0, fmt.Errorf("the darts of vertex %d do not form one cycle", v)
		}
		used[v] = true
		vertices++
	}
	return vertices, nil
}

func countFaces(next []int32) int {
	seen := make([]bool, len(next))
	faces := 0
	for first := range seen {
		if seen[first] {
			continue
		}
		faces++
		for dart := int32(first); !seen[dart]; dart = next[dart] ^ 1 {
			seen[dart] = true
		}
	}
	return faces
}

// components checks m, and orders its edges so that each connected component is one range: component i is
// all.Slice(starts[i], starts[i+1]).
func components(m plane.Map) (all cutPiece, starts []int, err error) {
	vertices, err := checkRotations(m)
	if err != nil {
		return all, nil, err
	}
	edges := len(m.Next) / 2
	l := layout{next: m.Next, order: make([]int32, 0, edges), rank: make([]int32, edges)}
	all = cutPiece{Names: l.order[:edges], Next: make([]int32, 2*edges), Open: make([]uint8, 2*edges)}
	starts = []int{0}
	faces := 0
	for seed := range int32(edges) {
		if l.rank[seed] != 0 {
			continue
		}
		start := len(l.order)
		l.addComponent(seed)
		p := all.Slice(start, len(l.order))
		for dart := range p.Next {
			after := m.Next[2*int(p.Names[dart>>1])+dart&1]
			p.Next[dart] = 2*(l.rank[after>>1]-1-int32(start)) + after&1
		}
		starts = append(starts, len(l.order))
		faces += countFaces(p.Next)
	}
	if vertices-edges+faces != 2*(len(starts)-1) {
		return all, nil, errors.New("its rotations break Euler's formula")
	}
	return all, starts, nil
}

// patchEdges is the number of edges in a patch. It is small enough for a patch's data to stay in the L1 cache.
const patchEdges = 64

// A layout orders edges in small connected patches, so that neighbors lie close in memory however
// the graph numbers them. Cuts keep the order, and every piece gains from it.
type layout struct {
	next  []int32
	order []int32
	rank  []int32 // by edge: its place in order counting from 1, or 0
	seeds []int32 // edges that bordered a patch when it was full
}

func (l *layout) addComponent(seed int32) {
	l.seeds = append(l.seeds[:0], seed)
	for len(l.seeds) > 0 {
		seed, l.seeds = l.seeds[len(l.seeds)-1], l.seeds[:len(l.seeds)-1]
		if l.rank[seed] == 0 {
			l.addPatch(seed)
		}
	}
}

func (l *layout) addPatch(seed int32) {
	start := len(l.order)
	l.add(seed)
	for dart := 2 * start; dart < 2*len(l.order); dart++ {
		switch e := l.next[2*int(l.order[dart>>1])+dart&1] >> 1; {
		case l.rank[e] != 0:
		case len(l.order)-start < patchEdges:
			l.add(e)
		default:
			l.seeds = append(l.seeds, e)
		}
	}
}

func (l *layout) add(e int32) {
	l.order = append(l.order, e)
	l.rank[e] = int32(len(l.order))
}
