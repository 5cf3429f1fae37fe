package rule

import (
	"slices"

	"github.com/paulmach/osm"

	"outskirts/osmgraph"
)

// Road describes a road by its tags, which for the outline of a yard may be those of a relation.
func Road(r *Set, way int64, tags osm.Tags) osmgraph.Road {
	rd := osmgraph.Road{Way: way, Name: tags.Find("name"), Highway: tags.Find("highway")}
	if rd.Name == "" {
		rd.Name = tags.Find("ref")
	}
	rd.Tunnel = isSet(tags.Find("tunnel"))
	structure := rd.Tunnel || isSet(tags.Find("bridge"))
	rd.Joinable = !structure && rd.Highway != "motorway" && rd.Highway != "motorway_link"
	rd.Closed = r.Roads.Except.match(tags) || r.Roads.CheckAccess && isClosed(tags)
	rd.Yard = tags.Find("area") == "yes" || tags.Find("type") == "multipolygon"
	rd.Speed = r.speed(tags, rd.Yard)
	rd.Barred = !slices.Contains(r.Roads.Candidates, rd.Highway) || rd.Yard || rd.Closed || structure
	return rd
}

// WhyBarred returns the reason why a barred road holds no candidates.
func WhyBarred(r *Set, rd *osmgraph.Road) string {
	switch {
	case !slices.Contains(r.Roads.Candidates, rd.Highway):
		return ByClass
	case rd.Yard:
		return ByYard
	case rd.Closed:
		return ByTags
	}
	return ByStructure
}

func isSet(value string) bool { return value != "" && value != "no" }
