package rule

import (
	"slices"
	"strings"

	"github.com/paulmach/osm"
)

// A direction is a direction of travel along a way, written as the suffix that it adds to a tag's key.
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

// facing returns the tags that apply in one direction, under their plain keys. Going forward, for example, the value of
// hgv:forward replaces that of hgv. The value of hgv:lanes replaces it too, if it has an entry for every lane. Those
// entries stay separated by "|".
func facing(tags osm.Tags, d direction) osm.Tags {
	for _, suffix := range []string{string(d), ":lanes"} {
		tags = override(tags, suffix, func(value string) (string, bool) {
			return value, !slices.Contains(strings.Split(value, "|"), "")
		})
	}
	return tags
}

// override calls choose with the value of each tag whose key ends in suffix. If choose returns true, the value that it
// returns is set under the key without the suffix, replacing any value there. The tags that were passed in are not
// modified.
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
