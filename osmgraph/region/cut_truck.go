package region

import (
	"context"

	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
)

// byTruck removes the roads that are closed to the job's truck.
func byTruck(_ context.Context, m *measure.Inputs) (prepared, error) {
	if m.Rules.Truck == nil {
		return nil, nil
	}
	return everywhere(Cutter{
		Cut: func(e *Edge) {
			if e.Road.NoTrucks {
				e.RemoveAll(osmgraph.ByTruck)
			}
		},
	}), nil
}
