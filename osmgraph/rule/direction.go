package rule

import (
	"slices"
	"strings"

	"github.com/paulmach/osm"
)

// A direction of travel along a way, as the end of a key.
type direction string

const (
	forward  direction = ":forward"
	backward direction = ":backward"
)

var bothDirections = []direction{forward, backward}

// onewayKeys are the keys that directionsOf reads, besides highway.
var onewayKeys = []string{"oneway", "oneway:hgv", "junction"}

// directionsOf returns the directions in which trucks are meant to drive along a way.
func directionsOf(tags osm.Tags) []direction {
	for _, key := range []string{"oneway:hgv", "oneway"} {
		switch tags.Find(key) {
		case "":
		case "yes", "true", "1":
			return bothDirections[:1]
		case "-1", "reverse":
			return bothDirections[1:]
		default:
			return bothDirections
		}
	}
	if junction := tags.Find("junction"); junction == "roundabout" || junction == "circular" || tags.Find("highway") == "motorway" {
		return bothDirections[:1]
	}
	return bothDirections
}

// withDirections returns each of the keys in all the forms that facing reads.
func withDirections(keys []string) (forms []string) {
	for _, key := range keys {
		for _, form := range []string{key, key + ":lanes"} {
			forms = append(forms, form, form+string(forward), form+string(backward))
		}
	}
	return forms
}

// facing returns the tags as they hold in one direction, under their plain keys. Going forward, hgv:forward
// takes the place of hgv. So does hgv:lanes, if it has a value for every lane. Such values stay separated by "|".
func facing(tags osm.Tags, d direction) osm.Tags {
	for _, suffix := range []string{string(d), ":lanes"} {
		tags = override(tags, suffix, func(value string) (string, bool) {
			return value, !slices.Contains(strings.Split(value, "|"), "")
		})
	}
	return tags
}

// override gives each key that ends in a suffix the place of the key without it, if choose finds a value in
// its own. It leaves its argument as it is.
func override(tags osm.Tags, suffix string, choose func(value string) (string, bool)) osm.Tags {
	result := tags
	for _, tag := range tags {
		if key, found := strings.CutSuffix(tag.Key, suffix); found {
			if value, ok := choose(tag.Value); ok {
				result = slices.DeleteFunc(slices.Clone(result), func(t osm.Tag) bool { return t.Key == key })
				result = append(result, osm.Tag{Key: key, Value: value})
			}
		}
	}
	return result
}
