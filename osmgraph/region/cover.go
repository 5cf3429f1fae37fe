package region

import (
	"context"

	"outskirts/internal/words"
	"outskirts/internal/work"
	"outskirts/osmgraph/scenario"
)

// DeriveDefault is [Derive] with the coverage that the source seems to have. If it has none, although the
// rules ask for a guard at the data edge, every region gets a warning.
func DeriveDefault(ctx context.Context, parent *Maker, s *scenario.Source) (m *Maker, err error) {
	err = work.Together(func() (err error) {
		m, err = Derive(ctx, parent, s, s.Coverage())
		return err
	}, func() error { return s.WorkAhead(ctx) }) // finding the coverage leaves a core free
	if err == nil && m.Covered == nil && s.Rules.DataEdge > 0 {
		m.Info.Warn(words.Warnf("coverage_unknown", "the coverage of %s is unknown, since no complete boundary and no box in its header fits its roads, "+
			"so a center may be a road end where the data stops; give the region a coverage", s.Info.Source))
	}
	return m, err
}
