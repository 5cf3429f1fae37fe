package extract

import (
	"bytes"
	"cmp"
	"os"
	"runtime"
	"testing"

	"github.com/paulmach/osm"
	"github.com/paulmach/osm/osmpbf"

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
		if _, err := Read(b.Context(), path, siting, nil); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkLibraryAlone reads the same file with paulmach/osm by itself, in the three passes that finding
// relations' ways and ways' nodes takes. It keeps nothing, so it is the least that such a reader could cost.
func BenchmarkLibraryAlone(b *testing.B) {
	content, err := os.ReadFile(fixture.Path(b, "data", "osm", "delaware.osm.pbf"))
	if err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for b.Loop() {
		for pass := range 3 {
			s := osmpbf.New(b.Context(), bytes.NewReader(content), runtime.GOMAXPROCS(0))
			s.SkipRelations, s.SkipWays, s.SkipNodes = pass != 0, pass != 1, pass != 2
			for s.Scan() {
				s.Object()
			}
			if err := cmp.Or(s.Err(), s.Close()); err != nil {
				b.Fatal(err)
			}
		}
	}
}
