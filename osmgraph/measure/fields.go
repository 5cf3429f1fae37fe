package measure

import "outskirts/osmgraph"

// An optional limit measures its fields only in some graphs. Any other measures them in every graph of an
// extract.
type optional interface {
	// Measures reports whether a graph that was made in this way has the limit's fields.
	Measures(info *osmgraph.Info) bool
}

func (mainRoad) Measures(info *osmgraph.Info) bool   { return info.MaxMainRoad > 0 }
func (haulLimits) Measures(info *osmgraph.Info) bool { return info.Demand != nil }

// FieldsOf lists the fields that are measured at the centers of a graph, and those at its assessed places.
func FieldsOf(info *osmgraph.Info) (atCenters, atPlaces []Field) {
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

// CenterFields lists the fields that are measured at the centers of a graph.
func CenterFields(info *osmgraph.Info) []Field {
	fields, _ := FieldsOf(info)
	return fields
}

// AssessedFields lists those at its assessed places.
func AssessedFields(info *osmgraph.Info) []Field {
	_, fields := FieldsOf(info)
	return fields
}
