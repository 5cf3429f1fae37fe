package region

import (
	"context"
	"slices"

	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
	"outskirts/osmgraph/measure"
)

// A limit is a condition that removes road when a region is cut out. It does the work on the whole source that all
// regions share. The result is nil if the rules leave the limit off.
type limit func(ctx context.Context, in *measure.Inputs) (prepared, error)

// limits are in the order that they apply. Road that fails several counts only for the first, so that no road is
// counted as removed twice. The limits on measures come after these, when the region is solved.
var limits = []limit{byRoadKind, byCoverage, byLoneNetworks, bySetbacks, byTruck, byTerrain, byPlot, byDemandServed}

// A prepared limit is ready to be applied. Given a region's boundary, or nil if the region has
// none, it returns the Cutter for that region.
type prepared func(ctx context.Context, boundary *osmgraph.Zone) (Cutter, error)

// A Cutter applies a limit to one region. Any of its functions may be nil.
type Cutter struct {
	// Cut removes the parts of an edge that fail the limit. Many goroutines call it at once.
	Cut func(e *Edge)
	// Judge returns the reasons that rule out a parcel. If it is nil, Cut is tried on the parcel's entrance.
	Judge func(p *osmgraph.Parcel) []string
	// Dials are the keys that could be eased if the region has no candidate.
	Dials []advice.Dial
	// CutUnder returns Cut as it would be with the values of a trial. It is nil if no dial affects Cut. If it is set,
	// Cut may be left nil, and is then taken from CutUnder(nil).
	CutUnder func(advice.Trial) func(e *Edge)
	// Store adds to the region's graph what is needed to explain the limit, and any warnings. Edge i of the
	// graph is edge sourceEdges[i] of the source.
	Store func(g *osmgraph.Graph, sourceEdges []int32) error
}

// under returns cutters that cut with the values of a trial.
func under(t advice.Trial, cutters []Cutter) []Cutter {
	cutters = slices.Clone(cutters)
	for i, c := range cutters {
		if c.CutUnder != nil {
			cutters[i].Cut = c.CutUnder(t)
		}
	}
	return cutters
}

// everywhere returns a prepared limit that uses the same Cutter in every region.
func everywhere(c Cutter) prepared {
	return func(context.Context, *osmgraph.Zone) (Cutter, error) { return c, nil }
}

// prepareLimits prepares the limits that the rules turn on, side by side.
func prepareLimits(ctx context.Context, in *measure.Inputs) ([]prepared, error) {
	ready := make([]prepared, len(limits))
	err := work.All(len(limits), func(i int) (err error) {
		ready[i], err = limits[i](ctx, in)
		return err
	})
	return slices.DeleteFunc(ready, func(p prepared) bool { return p == nil }), err
}
