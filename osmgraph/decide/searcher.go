package decide

import (
	"context"

	"outskirts/osmgraph"
)

// A Searcher searches one graph for many goals. It serves one goroutine at a time.
type Searcher struct{ graph *osmgraph.Graph }

// NewSearcher returns the searcher of a graph.
func NewSearcher(g *osmgraph.Graph) *Searcher { return &Searcher{g} }

// Search gives the same outcome as the function [Search].
func (s *Searcher) Search(ctx context.Context, goal Goal) (*Outcome, error) {
	return Search(ctx, s.graph, goal)
}

// Brief is Search for a caller that needs only the centers, the plan's own figures and the verdicts on parcels.
func (s *Searcher) Brief(ctx context.Context, goal Goal) (*Outcome, error) {
	goal.Tradeoff = 0
	return s.Search(ctx, goal)
}
