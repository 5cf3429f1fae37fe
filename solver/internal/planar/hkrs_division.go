package planar

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"outskirts/geo/plane"
	"outskirts/internal/flat"
	"outskirts/solver/internal/decompose"
	"outskirts/solver/internal/network"
)

// The files hkrs*.go find shortest paths by the algorithm of Henzinger, Klein, Rao and Subramanian, "Faster
// Shortest-Path Algorithms for Planar Graphs". They serve the covering test of Theorem 5.2 in
// Cabello and Rote, "Obnoxious Centers in Graphs".
//
// The graph is divided recursively into regions (in that paper's sense, not regions of a map). Each has a
// queue of its subregions, and works on one of them for only a few steps at a time. A vertex's label, its
// distance so far, may thus be set early and corrected later, but most queue operations fall on small
// queues. The distances are right for any division, so crossings and the embedding affect only the speed.
//
// The division comes from the hierarchy of package decompose, which takes O(n log n) time where the
// paper's own takes O(n). The proof of linear time needs a bound on each region's boundary, but that
// hierarchy bounds only their sum. So here the linear growth is measured, and not proven.

// maxDegree bounds the number of arcs that are queued when one label changes.
const maxDegree = 4

// A Division is a graph of bounded degree with its nested regions. It never changes.
//
// Its nodes are the arcs, which are the regions of level 0, and then the other regions, each after
// its parent. The first of those is the whole graph.
type Division struct {
	net      *network.Network
	vertices int     // the network's, and then the copies of those of high degree
	arcs     []arc   // by tail
	firstArc []int32 // by vertex
	parent   []int32 // by node: the index of a region, or -1
	regions  []region
}

type arc struct {
	head   int32
	length float64
}

type region struct {
	// queue is the index at which the region's queue begins, in the array that holds all queues.
	queue int32
	// attention is the number of steps that the region gets each time it is processed.
	attention int32
}

// levels returns the most edges that a region of each level has, from level 1 until one holds them
// all: r(1) = 16, and r(i+1) = 16 to the power r(i)^(1/6). A region of level i gets
// 4 log r(i+1) / (3 log r(i)) steps, rounded up.
func levels(edges int) (sizes []float64, attention []int32) {
	for r := 16.0; len(sizes) == 0 || sizes[len(sizes)-1] < float64(edges); {
		next := math.Pow(16, math.Pow(r, 1.0/6))
		sizes, attention = append(sizes, r), append(attention, int32(math.Ceil(4*math.Log(next)/(3*math.Log(r)))))
		r = next
	}
	return sizes, attention
}

// Divide builds the recursive division of a network.
func Divide(ctx context.Context, n *network.Network, e *plane.Embedding) (*Division, error) {
	d := &Division{net: n, vertices: n.Vertices}
	if len(n.Edges) == 0 {
		return d, nil
	}
	if e == nil {
		return nil, errors.New("the planar-randomized algorithm needs the graph's embedding; give one, or choose the randomized algorithm")
	}
	tail := make([]int32, 0, 2*len(n.Edges))
	for _, edge := range n.Edges {
		tail = append(tail, edge.U, edge.V)
	}
	if err := e.Check(n.Vertices, tail); err != nil {
		return nil, fmt.Errorf("the embedding does not fit the graph: %w", err)
	}
	tail, next := d.boundDegrees(tail, slices.Clone(e.Next))
	m, firstPart := (&plane.Embedding{Next: next, Crossings: e.Crossings}).Planarize(d.vertices, tail)
	sizes, attention := levels(len(m.Tail) / 2)
	tree, err := decompose.Build(ctx, m, int(sizes[0]))
	if err != nil {
		return nil, err
	}

	regionOf := make([]int32, len(tree.Edges)) // by edge of m
	var parents []int32
	// descend makes a region of each maximal piece that is within the size limit of the level.
	var descend func(piece int32, level int, parent int32)
	descend = func(piece int32, level int, parent int32) {
		p := tree.Pieces[piece]
		if float64(p.Hi-p.Lo) > sizes[level] {
			descend(p.Left, level, parent)
			descend(p.Right, level, parent)
			return
		}
		id := int32(len(d.regions))
		d.regions, parents = append(d.regions, region{attention: attention[level]}), append(parents, parent)
		if level > 0 {
			descend(piece, level-1, id)
			return
		}
		for _, edge := range tree.Edges[p.Lo:p.Hi] {
			regionOf[edge] = id
		}
	}
	descend(0, len(sizes)-1, -1)
	// An edge with crossings stays whole, in the region of its first part.
	d.addArcs(tail, func(edge int) int32 { return regionOf[firstPart[edge]] })
	d.parent = append(d.parent, parents...)
	d.makeRoom()
	return d, nil
}

// boundDegrees replaces each vertex of high degree by a path of edges of length 0, which preserves the embedding. The
// original vertex becomes the first vertex of the path.
func (d *Division) boundDegrees(tail, next []int32) (newTail, newNext []int32) {
	seen := make([]bool, d.vertices)
	var around []int32
	for start := range int32(len(tail)) {
		v := tail[start]
		if int(v) >= len(seen) || seen[v] {
			continue
		}
		seen[v], around = true, append(around[:0], start)
		for dart := next[start]; dart != start; dart = next[dart] {
			around = append(around, dart)
		}
		for rest := around; len(rest) > maxDegree; {
			const kept = maxDegree - 1
			out, back, copied := int32(len(tail)), int32(len(tail)+1), int32(d.vertices)
			d.vertices++
			tail, next = append(tail, v, copied), append(next, rest[0], rest[kept])
			next[rest[kept-1]], next[rest[len(rest)-1]] = out, back
			rest, v = rest[kept-1:], copied
			rest[0] = back
			for _, dart := range rest[:min(len(rest), maxDegree)] {
				tail[dart] = v
			}
		}
	}
	return tail, next
}

// addArcs lists both directions of every edge that is not a loop.
func (d *Division) addArcs(tail []int32, regionOf func(edge int) int32) {
	var darts []int
	darts, d.firstArc = flat.Group(d.vertices, func(g *flat.Groups[int]) {
		for dart, v := range tail {
			if v != tail[dart^1] {
				g.Add(v, dart)
			}
		}
	})
	d.arcs = make([]arc, len(darts))
	d.parent = make([]int32, len(darts), len(darts)+len(d.regions))
	for i, dart := range darts {
		a := arc{head: tail[dart^1]}
		if dart/2 < len(d.net.Edges) {
			a.length = d.net.Edges[dart/2].Length
		}
		d.arcs[i], d.parent[i] = a, regionOf(dart/2)
	}
}

// makeRoom gives each region's queue a place for each of its children.
func (d *Division) makeRoom() {
	for _, p := range d.parent {
		if p >= 0 {
			d.regions[p].queue++
		}
	}
	var used int32
	for i := range d.regions {
		d.regions[i].queue, used = used, used+d.regions[i].queue
	}
}
