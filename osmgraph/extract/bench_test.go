package extract

import (
	"testing"

	"github.com/paulmach/osm"

	"outskirts/internal/fixture"
)

// siting is a filter of the size that the default rules have.
var siting = Filter{
	Keys: []string{"highway", "building", "landuse", "natural", "waterway", "boundary", "admin_level", "name", "type", "bridge", "tunnel", "place"},
	Node: func(t osm.Tags) bool { return t.HasTag("place") || t.HasTag("building") },
	Way:  isFeature,
	Relation: func(t osm.Tags) bool {
		return isFeature(t) || t.Find("boundary") == "administrative"
	},
}

func isFeature(t osm.Tags) bool {
	return t.HasTag("highway") || t.HasTag("building") || t.HasTag("landuse") || t.HasTag("waterway") || t.Find("natural") == "water"
}

func BenchmarkReadDelaware(b *testing.B) {
	path := fixture.Path(b, "data", "osm", "delaware.osm.pbf")
	b.ReportAllocs()
	for b.Loop() {
		if _, err := ReadAll(b.Context(), []string{path}, siting, nil); err != nil {
			b.Fatal(err)
		}
	}
}
