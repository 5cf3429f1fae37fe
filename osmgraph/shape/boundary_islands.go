package shape

import (
	"github.com/paulmach/orb"

	"outskirts/osmgraph/extract"
)

// findIslands returns the coastlines that close. OSM draws each with the land on its left, so a way
// goes on where the one before it ends.
func findIslands(data *extract.Data) (islands []orb.Ring) {
	var coasts [][]int32
	startingAt := map[int32][]int32{}
	for i := range data.Ways {
		if w := &data.Ways[i]; len(w.Nodes) > 1 && w.Tags.Find("natural") == "coastline" {
			if _, whole := Present(data, w.Nodes); whole {
				coasts, startingAt[w.Nodes[0]] = append(coasts, w.Nodes), w.Nodes
			}
		}
	}
	for _, first := range coasts {
		var ring orb.Ring
		at := first[0]
		for nodes := startingAt[at]; nodes != nil; nodes = startingAt[at] {
			delete(startingAt, at)
			for _, node := range nodes[:len(nodes)-1] {
				ring = append(ring, data.Point(node))
			}
			at = nodes[len(nodes)-1]
		}
		if at == first[0] && len(ring) > 2 {
			islands = append(islands, append(ring, ring[0]))
		}
	}
	return islands
}
