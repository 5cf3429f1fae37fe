package rule

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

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

var backdropKeys = []string{"natural", "waterway", "landuse", "place", "tunnel", "name", "population"}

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

// headcount matches a whole number, with or without thousands separators.
var headcount = regexp.MustCompile(`\d{1,3}(?:[.,'’\p{Zs}]\d{3})+\b|\d+`)

// Population returns the first number in a settlement's population tag, such as "70,898", "70 898" or
// "ca. 560 (2006)". It returns 0 if there is none.
func Population(tags osm.Tags) int32 {
	groups := strings.FieldsFunc(headcount.FindString(tags.Find("population")), func(r rune) bool { return r < '0' || r > '9' })
	people, err := strconv.ParseInt(strings.Join(groups, ""), 10, 32)
	if err != nil {
		return 0
	}
	return int32(people)
}

// IsMainOnMaps reports whether a base map shows a class of road.
func IsMainOnMaps(highway string) bool {
	return highway == "motorway" || highway == "trunk" || highway == "primary" || highway == "secondary"
}
