package treewidth

import (
	"context"

	"outskirts/solver/internal/network"
)

// None stands for a missing bag or vertex.
const None = -1

// A Bag is a node of the tree. Its boundary vertices are those it shares with its parent, and the
// rest are its own. Every vertex is thus the own vertex of exactly one bag.
type Bag struct {
	// Members[Start:Own] is the boundary, and Members[Own:End] the own vertices.
	Start, Own, End int32
	Parent          int32
	// Depth is 0 at the root.
	Depth int32
	// Children lists the bag's children, followed by None for each one that is missing.
	Children [2]int32
}

// Size returns the number of vertices in the bag.
func (b *Bag) Size() int { return int(b.End - b.Start) }

// Boundary returns the number of boundary vertices.
func (b *Bag) Boundary() int { return int(b.Own - b.Start) }

// Owned returns the number of own vertices.
func (b *Bag) Owned() int { return int(b.End - b.Own) }

// Below returns the bag's children.
func (b *Bag) Below() []int32 {
	count := 0
	for count < len(b.Children) && b.Children[count] != None {
		count++
	}
	return b.Children[:count]
}

// A Tree is a tree decomposition (Definition 1) of a graph with n vertices. It has fewer than 2n
// bags, none with more than 3·Width + 3 vertices, and a height of at most 5 log₂ n + 6.
type Tree struct {
	// Bags is in postorder, so the root is last.
	Bags    []Bag
	Members []int32
	// Width is that of the elimination, before rebalancing.
	Width int
	// Height is the greatest depth, and Largest the greatest size, of any bag.
	Height, Largest int
	// Entries is the sum over all bags of size × (own vertices + 1).
	Entries int
}

// Decompose returns a tree decomposition of n. For fixed limits it takes O(n log n) time. If the graph exceeds
// them, the error is a *WidthError or a *SizeError. The result depends only on the edges and their order.
func Decompose(ctx context.Context, n *network.Network, limits Limits) (*Tree, error) {
	e, err := eliminate(ctx, n, limits)
	if err != nil {
		return nil, err
	}
	return balance(ctx, e, limits.Entries)
}
