package region

import (
	"slices"

	"outskirts/geo"
	"outskirts/osmgraph"
	"outskirts/osmgraph/shape"
)

// DivideParcels returns one list of parcels for each area. A parcel goes to the first area that contains
// it, judged by one point on the parcel. A nil area contains everything. A parcel that lies in no area
// goes to the first one, with Outside set.
func DivideParcels(parcels []osmgraph.Parcel, areas []*shape.Area) [][]osmgraph.Parcel {
	divided, prepared := make([][]osmgraph.Parcel, len(areas)), make([]*geo.Area, len(areas))
	if len(areas) == 0 || len(parcels) == 0 {
		return divided
	}
	for i, a := range areas {
		if a != nil {
			prepared[i] = geo.NewArea(a.Shape)
		}
	}
	for _, p := range parcels {
		at := shape.PointOn(p.Shape)
		i := slices.IndexFunc(prepared, func(a *geo.Area) bool { return a == nil || a.Contains(at) })
		p.Outside = i < 0
		divided[max(i, 0)] = append(divided[max(i, 0)], p)
	}
	return divided
}
