package base

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/geom"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/shape"
)

// A run is an unbroken chain of a road's nodes, as indices into the extract's positions.
type run struct {
	way   int32
	nodes []int32
}

// What planRoads learns about a node.
const (
	nodeUsed uint8 = 1 << iota // by a road
	nodeVertex
	nodeClipped
	nodeOnFerry
)

// A plan holds all that the road graph needs from an extract, so that the rest of the extract can be freed before the
// edges are allocated.
type plan struct {
	ways     []Way
	barriers []Barrier
	ferries  []Ferry
	vertices []osmgraph.Vertex
	runs     []run
	vertexOf []int32 // by node, or -1
	coords   []extract.Coord
	// cut counts the ways that a missing node cuts.
	cut int
}

// planRoads finds the roads and their vertices.
func planRoads(data *extract.Data, needs rule.Needs) *plan {
	p, marks, count := &plan{coords: data.Coords}, make([]uint8, len(data.Coords)), 0
	for i := range data.Ways {
		if data.Ways[i].Tags.HasTag("highway") {
			count++
		}
	}
	p.ways, p.runs = make([]Way, 0, count), make([]run, 0, count)
	copies := tagCopies{}
	add := func(w *extract.Way, tags osm.Tags) {
		p.ways = append(p.ways, Way{w.ID, copies.of(tags), pointOf(data, w.Nodes)})
		parts := [][]int32{w.Nodes}
		if data.LacksAny(w.Nodes) {
			p.cut++
			parts, _ = shape.Present(data, w.Nodes)
			markClipped(data, w.Nodes, marks)
		}
		for _, nodes := range parts {
			if nodes = withoutRepeats(nodes); len(nodes) > 1 {
				markVertices(nodes, marks)
				p.runs = append(p.runs, run{int32(len(p.ways) - 1), nodes})
			}
		}
	}
	for i := range data.Ways {
		if w := &data.Ways[i]; needs.IsRoad(w.Tags) {
			add(w, w.Tags)
		}
	}
	for _, yard := range data.Relations {
		if yard.Tags.Find("type") != "multipolygon" || !needs.IsRoad(yard.Tags) {
			continue
		}
		for _, m := range yard.Members {
			if m.Way >= 0 && !needs.IsRoad(data.Ways[m.Way].Tags) {
				add(&data.Ways[m.Way], yard.Tags)
			}
		}
	}
	var barrierNodes []int
	for _, n := range data.Nodes {
		if !rule.HasBarrierOrMaximum(n.Tags) {
			continue
		}
		if node, found := slices.BinarySearch(data.IDs, n.ID); found && marks[node]&nodeUsed != 0 {
			p.barriers, barrierNodes = append(p.barriers, Barrier{Node: n.ID, Tags: copies.of(n.Tags), At: n.At.Point()}), append(barrierNodes, node)
			if rule.MayStopSomeTruck(n.Tags) {
				marks[node] |= nodeVertex
			}
		}
	}
	ferryRuns := p.findFerries(data, needs.IsRoad, marks, copies)
	p.addVertices(data, marks)
	p.addLegs(data, ferryRuns, marks)
	for i, node := range barrierNodes {
		p.barriers[i].Vertex = p.vertexOf[node]
	}
	return p
}

// tagCopies copies tags out of the extract's large slices, so that a few tags do not keep a whole slice in memory.
// Objects that share their tags in the extract share the copy too.
type tagCopies map[*osm.Tag]osm.Tags

func (c tagCopies) of(tags osm.Tags) osm.Tags {
	if c[&tags[0]] == nil {
		c[&tags[0]] = slices.Clone(tags)
	}
	return c[&tags[0]]
}

// pointOf returns the position of one of a way's nodes, near its middle if the extract has that.
func pointOf(data *extract.Data, nodes []int32) orb.Point {
	for i := range nodes {
		if node := nodes[(i+len(nodes)/2)%len(nodes)]; !data.Lacks(node) {
			return data.Point(node)
		}
	}
	return orb.Point{}
}

// withoutRepeats drops each node that repeats the one before it. It does not change its argument.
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
		if a, b := nodes[i-1], nodes[i]; data.Lacks(a) != data.Lacks(b) {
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
// are neighbours in memory.
func (p *plan) addVertices(data *extract.Data, marks []uint8) {
	var order []uint64 // the position on the curve in the upper 32 bits, and the node in the lower
	for node, m := range marks {
		if m&nodeUsed != 0 && m&nodeVertex != 0 {
			order = append(order, uint64(node))
		}
	}
	if len(order) > 0 {
		box := data.Point(int32(order[0])).Bound()
		for _, node := range order {
			box = geom.Union(box, data.Point(int32(node)).Bound())
		}
		for i, node := range order {
			order[i] |= uint64(morton(data.Point(int32(node)), box)) << 32
		}
		order = flat.RadixSort(order, 32)
	}
	p.vertexOf = slices.Repeat([]int32{-1}, len(marks))
	p.vertices = make([]osmgraph.Vertex, len(order))
	for v, key := range order {
		node := int32(key)
		p.vertexOf[node] = int32(v)
		p.vertices[v] = osmgraph.Vertex{Point: data.Point(node), Node: data.IDs[node], Clipped: marks[node]&nodeClipped != 0}
	}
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

// network makes the road graph, with shape nodes folded into the edges' lines. It cuts the runs at their
// vertices, and sorts the edges by their lower vertex.
func (p *plan) network() *Network {
	// A piece is the part of a run that becomes one edge.
	type piece struct{ run, from, to int32 }
	pieces, _ := flat.Group(len(p.vertices), func(g *flat.Groups[piece]) {
		for k := range p.runs {
			r := &p.runs[k]
			start, u := 0, p.vertexOf[r.nodes[0]]
			for i := 1; i < len(r.nodes); i++ {
				if v := p.vertexOf[r.nodes[i]]; v >= 0 {
					g.Add(min(u, v), piece{int32(k), int32(start), int32(i + 1)})
					start, u = i, v
				}
			}
		}
	})
	n := &Network{Network: osmgraph.Network{Vertices: p.vertices, Edges: make([]osmgraph.Edge, len(pieces))}, WayOf: make([]int32, len(pieces))}
	// The edges of a run share one line. The lines lie in the order of their first edges, so that neighbours are near in memory.
	start, points := slices.Repeat([]int{-1}, len(p.runs)), 0
	for _, part := range pieces {
		if start[part.run] < 0 {
			start[part.run], points = points, points+len(p.runs[part.run].nodes)
		}
	}
	slab := make(orb.LineString, points)
	work.Spread(len(p.runs), func(from, to int) {
		for k := from; k < to; k++ {
			for i, node := range p.runs[k].nodes {
				slab[start[k]+i][0], slab[start[k]+i][1] = p.coords[node].Degrees()
			}
		}
	})
	work.Spread(len(pieces), func(from, to int) {
		for i, part := range pieces[from:to] {
			r, line := &p.runs[part.run], slab[start[part.run]:][part.from:part.to:part.to]
			n.Edges[from+i] = osmgraph.Edge{U: p.vertexOf[r.nodes[part.from]], V: p.vertexOf[r.nodes[part.to-1]], Line: line, Length: geo.Length(line)}
			n.WayOf[from+i] = r.way
		}
	})
	n.mergeTwins()
	return n
}

// mergeTwins keeps the first copy of each segment that is drawn more than once, and lists the others as its twins.
func (n *Network) mergeTwins() {
	kept, wayOf := n.Edges[:0], n.WayOf[:0]
	n.Twins = map[int32][]Twin{}
	latest := make([]int32, len(n.Vertices)) // by higher vertex: 1 + the index of the last kept segment to it
	for i, e := range n.Edges {
		if len(e.Line) == 2 {
			at := &latest[max(e.U, e.V)]
			if first := *at - 1; first >= 0 && min(kept[first].U, kept[first].V) == min(e.U, e.V) {
				n.Twins[first] = append(n.Twins[first], Twin{Way: n.WayOf[i], Against: e.U != kept[first].U})
				continue
			}
			*at = int32(len(kept) + 1)
		}
		kept, wayOf = append(kept, e), append(wayOf, n.WayOf[i])
	}
	n.Edges, n.WayOf = kept, wayOf
}
