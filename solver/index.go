package solver

import (
	"outskirts/geo/plane"
	"outskirts/internal/work"
	"outskirts/solver/internal/network"
)

// An Index is a checked copy of a graph, in the form that the algorithms read. [New], [NewField] and
// [Certify] each make one. A program that calls several of them on one graph saves time and memory by making
// the Index itself, and calling its methods. It is safe for concurrent use.
type Index struct {
	net       *network.Network
	embedding *plane.Embedding
	walkers   work.Pool[*network.Walker] // for the certificates
}

// NewIndex returns the Index of g, or an error if g is invalid. It keeps g's embedding, which must not
// change while the Index is in use.
func NewIndex(g *Graph) (*Index, error) {
	edges, sites, err := g.checked()
	if err != nil {
		return nil, err
	}
	x := &Index{net: network.New(g.Vertices, edges, sites), embedding: g.Embedding}
	x.walkers.New = func() *network.Walker { return network.NewWalker(x.net) }
	return x, nil
}
