package source

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/geo"
	"outskirts/internal/parallel"
	"outskirts/internal/radix"
	"outskirts/osmgraph/internal/extract"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/rule"
	"outskirts/osmgraph/internal/shape"
)

// A run is an unbroken chain of a road's nodes, as indices into the extract's points.
type run struct {
	road  *graph.Road
	nodes []int32
}

// What buildRoads learns about a node.
const (
	nodeUsed uint8 = 1 << iota
	nodeVertex
	nodeClipped
	nodeBarrier
)

// buildRoads makes the road graph, with shape nodes folded into the edges' lines. It also returns
// the number of ways that a missing node cuts.
func buildRoads(data *extract.Data, rules *rule.Set, trucks *truckCheck) (n *graph.Network, cut int) {
	marks := make([]uint8, len(data.Points))
	var runs []run
	add := func(w *extract.Way, tags osm.Tags) {
		rd := rule.Road(rules, w.ID, tags)
		rd.NoTrucks = trucks.closesWay(w.ID, tags)
		parts, whole := shape.Present(data, w.Nodes)
		if !whole {
			cut++
			markClipped(data, w.Nodes, marks)
		}
		for _, nodes := range parts {
			if nodes = withoutRepeats(nodes); len(nodes) > 1 {
				markVertices(nodes, marks)
				runs = append(runs, run{rd, nodes})
			}
		}
	}
	for i := range data.Ways {
		if w := &data.Ways[i]; rule.IsRoad(rules, w.Tags) {
			add(w, w.Tags)
		}
	}
	for _, yard := range data.Relations {
		if yard.Tags.Find("type") != "multipolygon" || !rule.IsRoad(rules, yard.Tags) {
			continue
		}
		for _, m := range yard.Members {
			if m.Way >= 0 && !rule.IsRoad(rules, data.Ways[m.Way].Tags) {
				add(&data.Ways[m.Way], yard.Tags)
			}
		}
	}
	trucks.markBarriers(data, marks)
	n = &graph.Network{}
	addEdges(n, data, runs, addVertices(n, data, marks))
	mergeTwins(n)
	return n, cut
}

// withoutRepeats drops the nodes that follow themselves, and leaves its argument as it is.
func withoutRepeats(nodes []int32) []int32 {
	for i := 1; i < len(nodes); i++ {
		if nodes[i] == nodes[i-1] {
			return slices.Compact(slices.Clone(nodes))
		}
	}
	return nodes
}

func markClipped(data *extract.Data, nodes []int32, marks []uint8) {
	for i := 1; i < len(nodes); i++ {
		if a, b := nodes[i-1], nodes[i]; shape.IsMissing(data.Points[a]) != shape.IsMissing(data.Points[b]) {
			marks[a] |= nodeClipped | nodeVertex
			marks[b] |= nodeClipped | nodeVertex
		}
	}
}

// markVertices marks a run's ends, the nodes that are used twice, and those where it turns back.
// A segment that is drawn twice thus becomes two edges of one segment, which mergeTwins finds.
func markVertices(nodes []int32, marks []uint8) {
	for i, node := range nodes {
		if i == 0 || i == len(nodes)-1 || marks[node]&nodeUsed != 0 || nodes[i-1] == nodes[i+1] {
			marks[node] |= nodeVertex
		}
		marks[node] |= nodeUsed
	}
}

// addVertices numbers the vertices along a space-filling curve, so that neighbours on the ground
// are neighbours in memory. It returns each node's vertex, or -1.
func addVertices(n *graph.Network, data *extract.Data, marks []uint8) []int32 {
	var order []uint64 // curve position above, node below
	for node, m := range marks {
		if m&nodeUsed != 0 && m&nodeVertex != 0 {
			order = append(order, uint64(node))
		}
	}
	if len(order) > 0 {
		box := data.Points[order[0]].Bound()
		for _, node := range order {
			box = box.Extend(data.Points[node])
		}
		for i, node := range order {
			order[i] |= uint64(morton(data.Points[node], box)) << 32
		}
		order = radix.Sort(order, 32)
	}
	vertexOf := slices.Repeat([]int32{-1}, len(marks))
	n.Vertices = make([]graph.Vertex, len(order))
	for v, key := range order {
		node := uint32(key)
		vertexOf[node] = int32(v)
		n.Vertices[v] = graph.Vertex{Point: data.Points[node], Node: data.IDs[node], Clipped: marks[node]&nodeClipped != 0, Barrier: marks[node]&nodeBarrier != 0}
	}
	return vertexOf
}

// morton interleaves 16 bits of each coordinate of a point within a box.
func morton(p orb.Point, box orb.Bound) uint32 {
	size := max(box.Max[0]-box.Min[0], box.Max[1]-box.Min[1], 1e-7)
	spread := func(axis int) uint32 {
		x := uint32((p[axis] - box.Min[axis]) / size * math.MaxUint16)
		x = (x | x<<8) & 0x00ff00ff
		x = (x | x<<4) & 0x0f0f0f0f
		x = (x | x<<2) & 0x33333333
		return (x | x<<1) & 0x55555555
	}
	return spread(0) | spread(1)<<1
}

// addEdges cuts the runs at their vertices. Edges are sorted by their lower vertex.
func addEdges(n *graph.Network, data *extract.Data, runs []run, vertexOf []int32) {
	each := func(visit func(rd *graph.Road, nodes []int32, u, v int32)) {
		for _, r := range runs {
			start := 0
			for i := 1; i < len(r.nodes); i++ {
				if v := vertexOf[r.nodes[i]]; v >= 0 {
					visit(r.road, r.nodes[start:i+1], vertexOf[r.nodes[start]], v)
					start = i
				}
			}
		}
	}
	next := make([]int, len(n.Vertices)+1)
	points := 0
	each(func(_ *graph.Road, nodes []int32, u, v int32) {
		next[min(u, v)+1]++
		points += len(nodes)
	})
	for v := range n.Vertices {
		next[v+1] += next[v]
	}
	n.Edges = make([]graph.Edge, next[len(n.Vertices)])
	slab, nodesOf := make(orb.LineString, points), make([][]int32, len(n.Edges))
	each(func(rd *graph.Road, nodes []int32, u, v int32) {
		at := &next[min(u, v)]
		n.Edges[*at], nodesOf[*at] = graph.Edge{U: u, V: v, Road: rd}, nodes
		*at++
	})
	for i, nodes := range nodesOf {
		n.Edges[i].Line, slab = slab[:len(nodes):len(nodes)], slab[len(nodes):]
	}
	parallel.Spread(len(n.Edges), func(from, to int) {
		for i := from; i < to; i++ {
			e := &n.Edges[i]
			for k, node := range nodesOf[i] {
				e.Line[k] = data.Points[node]
			}
			e.Length = geo.Length(e.Line)
		}
	})
}

// mergeTwins keeps one copy of each segment that is drawn more than once. A home joins only one
// copy, so the middle of another would seem far from it.
func mergeTwins(n *graph.Network) {
	kept := n.Edges[:0]
	latest := make([]int32, len(n.Vertices)) // by upper vertex: one more than the last kept segment to it
	for _, e := range n.Edges {
		if len(e.Line) == 2 {
			at := &latest[max(e.U, e.V)]
			if *at > 0 {
				if twin := &kept[*at-1]; min(twin.U, twin.V) == min(e.U, e.V) {
					if usefulness(e.Road) > usefulness(twin.Road) {
						*twin = e
					}
					continue
				}
			}
			*at = int32(len(kept) + 1)
		}
		kept = append(kept, e)
	}
	n.Edges = kept
}

func usefulness(r *graph.Road) (rank int) {
	for _, good := range []bool{r.Barred == "", r.Joinable, !r.NoTrucks} {
		if rank *= 2; good {
			rank++
		}
	}
	return rank
}
