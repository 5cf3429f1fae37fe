package rule

import (
	"slices"

	"github.com/paulmach/osm"
)

// These are the kinds of things on a base map. A settlement's kind is the value of its place tag instead.
const (
	Coast    = "coast"
	Water    = "water"
	River    = "river"
	MainRoad = "main_road"
)

var settlements = []string{"city", "town", "village", "suburb", "hamlet"}

var backdropKeys = []string{"natural", "waterway", "landuse", "place", "tunnel", "name"}

// Backdrop returns the kind that an object has on a base map, or "" if it is not shown there.
func Backdrop(tags osm.Tags) string {
	for _, tag := range tags {
		switch {
		case tag.Key == "natural" && tag.Value == "coastline":
			return Coast
		case tag == osm.Tag{Key: "natural", Value: "water"}, tag == osm.Tag{Key: "waterway", Value: "riverbank"}, tag == osm.Tag{Key: "landuse", Value: "reservoir"}:
			return Water
		case tag.Key == "waterway" && (tag.Value == "river" || tag.Value == "canal") && !isSet(tags.Find("tunnel")):
			return River
		}
	}
	if place := tags.Find("place"); slices.Contains(settlements, place) && tags.Find("name") != "" {
		return place
	}
	return ""
}

// IsSettlement reports whether a kind from [Backdrop] is that of a settlement.
func IsSettlement(kind string) bool { return slices.Contains(settlements, kind) }

// IsMainOnMaps reports whether a base map shows a class of road.
func IsMainOnMaps(highway string) bool {
	return highway == "motorway" || highway == "trunk" || highway == "primary" || highway == "secondary"
}
