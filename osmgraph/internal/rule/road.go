package rule

import (
	"slices"

	"github.com/paulmach/osm"

	"outskirts/osmgraph/internal/extract"
	"outskirts/osmgraph/internal/graph"
)

// IsRoad reports whether a way is a road.
func IsRoad(r *Set, tags osm.Tags) bool {
	highway := tags.Find("highway")
	return highway != "" && slices.Contains(r.Highway, highway) && tags.Find("area") != "yes"
}

// Road describes a way that is a road.
func Road(r *Set, w *extract.Way) *graph.Road {
	rd := &graph.Road{Way: w.ID, Name: w.Tags.Find("name"), Highway: w.Tags.Find("highway")}
	if rd.Name == "" {
		rd.Name = w.Tags.Find("ref")
	}
	structure := isSet(w.Tags.Find("bridge")) || isSet(w.Tags.Find("tunnel"))
	rd.Joinable = !structure && rd.Highway != "motorway" && rd.Highway != "motorway_link"
	switch {
	case !slices.Contains(r.Candidates, rd.Highway):
		rd.Barred = ByClass
	case r.Except.match(w.Tags):
		rd.Barred = ByTags
	case structure:
		rd.Barred = ByStructure
	}
	return rd
}

func isSet(value string) bool { return value != "" && value != "no" }
