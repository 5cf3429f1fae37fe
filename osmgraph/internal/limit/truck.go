package limit

import (
	"context"

	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/source"
)

// truck removes the roads that are closed to the job's truck.
type truck struct{ unmeasured }

const byTruck = "truck"

func (truck) Describe() Description {
	return Description{Reasons: map[string]string{byTruck: "Closed to the truck"}}
}

func (truck) Prepare(_ context.Context, m *source.Model) (Prepared, error) {
	if m.Rules.Truck == nil {
		return nil, nil
	}
	return everywhere(Cutter{
		Cut: func(e *Edge) {
			if e.Road.NoTrucks {
				e.RemoveAll(byTruck)
			}
		},
		Advise: func([]graph.Span) string { return "truck: off would leave some, and so might a smaller truck" },
	}), nil
}
