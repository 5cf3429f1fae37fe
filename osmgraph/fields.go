package osmgraph

import "outskirts/osmgraph/internal/limit"

// CenterFields lists those of [Fields] that are measured at each center of the graph. Only OSM, Limits and
// whether there is a Demand decide that.
func (in Info) CenterFields() []Field {
	fields, _ := limit.FieldsOf(new(in.inner()))
	return fields
}

// AssessedFields is like [Info.CenterFields], for the assessed places.
func (in Info) AssessedFields() []Field {
	_, fields := limit.FieldsOf(new(in.inner()))
	return fields
}
