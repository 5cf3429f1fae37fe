package base

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/rule"
)

// A Height is the elevation that the map gives for a node, in metres.
type Height struct {
	At     orb.Point
	Metres float64
}

// withHeights returns a filter that also accepts the nodes that give their height.
func withHeights(f extract.Filter) extract.Filter {
	accepts := f.Node
	f.Keys = append(slices.Clip(f.Keys), rule.HeightKey)
	f.Node = func(tags osm.Tags) bool { return accepts(tags) || tags.HasTag(rule.HeightKey) }
	return f
}

// takeHeights returns the heights of the nodes, and drops the nodes that f would not have accepted.
func takeHeights(data *extract.Data, f extract.Filter) (heights []Height) {
	data.Nodes = slices.DeleteFunc(data.Nodes, func(n extract.Node) bool {
		if !n.Tags.HasTag(rule.HeightKey) {
			return false
		}
		if metres, ok := rule.Height(n.Tags.Find(rule.HeightKey)); ok {
			heights = append(heights, Height{n.At.Point(), metres})
		}
		return !f.Node(n.Tags)
	})
	return heights
}
