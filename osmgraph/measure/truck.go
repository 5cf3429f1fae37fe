package measure

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"outskirts/osmgraph"
	"outskirts/osmgraph/scenario"
)

// truck removes the roads that are closed to the job's truck.
type truck struct{ unmeasured }

// ByTruck is the reason for removing such a road.
const ByTruck = "truck"

func (truck) Describe() Description {
	return Description{Reasons: map[string]string{ByTruck: "Closed to the truck"}}
}

func (truck) Terms(k osmgraph.Keys) []Term {
	if k.Truck == nil {
		return nil
	}
	var sizes []string
	for i, size := range []float64{k.Truck.Weight, k.Truck.Height, k.Truck.Width} {
		if size > 0 {
			sizes = append(sizes, fmt.Sprint(size, []string{" t", " m high", " m wide"}[i]))
		}
	}
	size := cmp.Or(strings.Join(sizes, ", "), "of any size")
	return []Term{{Sentence: "Its roads are open to a truck (" + size + ").", Label: "Truck", Value: size}}
}

func (truck) Prepare(_ context.Context, m *scenario.Model) (Prepared, error) {
	if m.Rules.Truck == nil {
		return nil, nil
	}
	return everywhere(Cutter{
		Cut: func(e *Edge) {
			if e.Road.NoTrucks {
				e.RemoveAll(ByTruck)
			}
		},
	}), nil
}
