package shape

import (
	"errors"

	"github.com/paulmach/orb"
)

// The files rings*.go assemble the ways of an OpenStreetMap multipolygon into polygons.
//
// The ways are taken apart into segments, so their order, direction and roles do not matter: a
// point is inside when a ray from it meets an odd number of segments. One plane sweep rejects
// crossings, finds the inner side of every segment and links the segments into rings. All tests
// are exact on OpenStreetMap's grid of 1e-7 degrees.

// A ringMember is one way of a relation, or a closed way by itself. Its nodes at one position are one node. It
// has no role, since the roles of a relation's ways are often wrong or absent.
type ringMember = orb.LineString

// assembleRings returns the area that the members enclose, or an error that says why they enclose none.
//
// Every ring of the result is closed and simple, shells run counterclockwise and holes clockwise,
// and rings meet only in vertices. The points are those of the members, so a ring across 180° steps
// between longitudes near 180 and near -180.
//
// Rings that share a border are merged, spikes are removed, and a way listed twice by mistake
// counts once. An open ring and a crossing away from any node are errors.
//
// For n points it makes O(n log n) comparisons. It keeps the segments that meet the sweep line in a slice, which it
// shifts at most once for each node.
func assembleRings(members []ringMember) (orb.MultiPolygon, error) {
	nodes, ways, err := snap(members)
	if err != nil {
		return nil, err
	}
	segments, err := outline(nodes, ways)
	if err != nil {
		return nil, err
	}
	edges, err := sweep(nodes, segments)
	if err != nil {
		return nil, err
	}
	if len(edges) == 0 {
		return nil, errors.New("the ways enclose no area")
	}
	return polygons(nodes, edges), nil
}

// polygons follows the linked edges into rings, and gives each hole to the shell of its face.
func polygons(nodes []node, edges []edge) orb.MultiPolygon {
	rings, ringOf := simpleRings(nodes, edges)
	var area orb.MultiPolygon
	polygonOf := make([]int, len(rings))
	// Edges are in sweep order, so a ring's first edge is the lowest at its westernmost node.
	// The area lies above that edge for a shell. For a hole it lies below, and reaches down to
	// an earlier edge of the same polygon.
	for id, e := range edges {
		r := ringOf[id]
		if rings[r] == nil {
			continue
		}
		if e.insideAbove {
			polygonOf[r] = len(area)
			area = append(area, nil)
		} else {
			polygonOf[r] = polygonOf[ringOf[e.below]]
		}
		area[polygonOf[r]] = append(area[polygonOf[r]], rings[r])
		rings[r] = nil
	}
	return area
}

// simpleRings walks the border of every face and cuts off a ring whenever the walk returns to a
// node, as it does where a hole touches its shell.
func simpleRings(nodes []node, edges []edge) (rings []orb.Ring, ringOf []int32) {
	ringOf = make([]int32, len(edges))
	walked := make([]bool, len(edges))
	place := make([]int32, len(nodes)) // 1 + the index in path of the edge that leaves a node
	path := make([]int32, 0, len(edges))
	for start := range int32(len(edges)) {
		for id := start; !walked[id]; id = edges[id].next {
			walked[id] = true
			path = append(path, id)
			place[edges[id].from()] = int32(len(path))
			first := int(place[edges[id].to()]) - 1
			if first < 0 {
				continue
			}
			ring := make(orb.Ring, 0, len(path)-first+1)
			for _, member := range path[first:] {
				from := edges[member].from()
				ring = append(ring, orb.Point{nodes[from].lon, nodes[from].lat})
				ringOf[member], place[from] = int32(len(rings)), 0
			}
			rings = append(rings, append(ring, ring[0]))
			path = path[:first]
		}
	}
	return rings, ringOf
}
