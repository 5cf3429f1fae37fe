package limit

import "outskirts/osmgraph/internal/graph"

// An optional limit measures its fields only in some graphs. Any other measures them in every graph of an
// extract.
type optional interface {
	// Measures reports whether a graph that was made in this way has the limit's fields.
	Measures(info *graph.Info) bool
}

func (mainRoad) Measures(info *graph.Info) bool   { return info.MaxMainRoad > 0 }
func (haulLimits) Measures(info *graph.Info) bool { return info.Demand != nil }

// FieldsOf lists the fields that are measured at the centers of a graph, and those at its assessed places.
func FieldsOf(info *graph.Info) (atCenters, atPlaces []Field) {
	for _, l := range all {
		if o, ok := l.(optional); !info.OSM || ok && !o.Measures(info) {
			continue
		}
		fields := l.Describe().Fields
		if _, ok := l.(assessor); ok {
			atPlaces = append(atPlaces, fields...)
		}
		atCenters = append(atCenters, fields...)
	}
	return atCenters, atPlaces
}
