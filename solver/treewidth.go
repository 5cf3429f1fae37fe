package solver

import (
	"context"
	"errors"
	"fmt"

	"outskirts/solver/internal/network"
	"outskirts/solver/internal/treewidth"
)

// treewidthLimits is chosen so that a graph that is too wide is refused within seconds, and the distance
// tables take at most 256 MiB. Both limits are checked before any table is made.
var treewidthLimits = treewidth.Limits{Width: 40, Entries: 1 << 25}

func (s *Solver) useTreewidth(ctx context.Context) error {
	tree, err := treewidth.Decompose(ctx, s.net, treewidthLimits)
	if errors.As(err, new(*treewidth.WidthError)) || errors.As(err, new(*treewidth.SizeError)) {
		return fmt.Errorf("%w: %w; use the planar algorithm", ErrTooLarge, err)
	} else if err != nil {
		return err
	}
	tables, err := treewidth.NewTables(ctx, s.net, tree)
	if err != nil {
		return err
	}
	s.stats.Width, s.stats.Pieces, s.stats.Depth, s.stats.LargestTable = tree.Width, len(tree.Bags), tree.Height, tree.Largest
	sweeper := treewidth.NewSweeper(tables, s.net)
	s.search = func(ctx context.Context) (network.Point, error) {
		before := sweeper.Tests()
		defer func() { s.stats.CoveringTests += sweeper.Tests() - before }()
		return sweeper.Search(ctx, s.coverer)
	}
	return nil
}
