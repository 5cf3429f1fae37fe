package solver

import (
	"context"

	"outskirts/solver/internal/network"
	"outskirts/solver/internal/planar"
)

func (t Tables) rule() planar.Rule {
	if t == PaperTables {
		return planar.Paper
	}
	return planar.Cheaper
}

// usePlanar sets s to solve by parametric search over the hierarchy h.
func (s *Solver) usePlanar(h *planar.Hierarchy) {
	s.stats.Pieces, s.stats.Depth, s.stats.LargestTable = h.Shape()
	work := h.Work()
	s.stats.PaperPieces, s.stats.MinPlusPieces, s.stats.LeafPieces = work.PaperPieces, work.MinPlusPieces, work.LeafPieces
	s.stats.PaperOperations, s.stats.MinPlusOperations = work.PaperOperations, work.MinPlusOperations
	sweeper := planar.NewSweeper(h, s.net)
	s.search = func(ctx context.Context) (network.Point, error) { return sweeper.Search(ctx, s.coverer) }
}
