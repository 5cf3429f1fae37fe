package region

import (
	"context"

	"outskirts/osmgraph"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/shape"
)

// Derive gives the same maker as [NewMaker]. The parent may be nil.
func Derive(ctx context.Context, _ *Maker, s *scenario.Source, coverage *shape.Area) (*Maker, error) {
	return NewMaker(ctx, s, coverage)
}

// DeriveDefault gives the same maker as [DefaultMaker]. The parent may be nil.
func DeriveDefault(ctx context.Context, _ *Maker, s *scenario.Source) (*Maker, error) {
	return DefaultMaker(ctx, s)
}

// ForSearch cuts out a graph that gives the same centers, plan and verdicts as that of [Maker.Region].
func (m *Maker) ForSearch(ctx context.Context, name string, area *shape.Area, parcels []osmgraph.Parcel) (*osmgraph.Graph, error) {
	return m.Region(ctx, name, area, parcels)
}
