package rule

import (
	"slices"
	"strings"

	"github.com/paulmach/osm"
)

var (
	// hgvKeys apply to trucks alone, so they take precedence over all other access keys.
	hgvKeys = []string{"hgv", "access:hgv"}
	// lighterKeys apply to vans and cars. A ban on those also holds for trucks, but a permission for them does not.
	lighterKeys = []string{"goods", "motorcar"}
	// vehicleKeys apply to wider classes of vehicle that include trucks. The most specific comes first.
	vehicleKeys = []string{"motor_vehicle", "access:motor_vehicle", "vehicle", "access:vehicle"}
	// modeKeys are the keys that say whether a truck may pass, in the order in which they decide.
	modeKeys = slices.Concat(hgvKeys, lighterKeys, vehicleKeys, []string{"access"})
	// accessKeys are all the keys that isClosed reads.
	accessKeys = slices.Concat(withDirections(modeKeys), onewayKeys, []string{"service"})
)

// closedValues are the access values that close a road to ordinary trucks. Any other value, such as destination, leaves
// it open.
var closedValues = []string{
	"no", "private", "restricted", "military", "agricultural", "forestry", "emergency", "customers", "permit",
	"residents", "employees", "disabled", "psv", "bus", "taxi",
}

// truckAccess reports whether a way or a node is open to trucks, by its most specific access tag. It also returns the
// key of that tag, or "" if there is no such tag.
func truckAccess(tags osm.Tags) (open bool, key string) {
	for i := range modeKeys {
		if open, key := accessBy(tags, modeKeys[i:i+1]); key != "" && (!open || !slices.Contains(lighterKeys, key)) {
			return open, key
		}
	}
	return tags.Find("service") != "emergency_access", ""
}

// accessBy reports whether an object is open, by the first of the keys that has a value other than "unknown". It also
// returns that key. If there is no such key, the object is open. A list of values or lanes is open if any one of them
// is.
func accessBy(tags osm.Tags, keys []string) (open bool, key string) {
	for _, key := range keys {
		if value := tags.Find(key); value != "" && value != "unknown" {
			for part := range strings.FieldsFuncSeq(value, func(r rune) bool { return r == ';' || r == '|' || r == ' ' }) {
				open = open || !slices.Contains(closedValues, part)
			}
			return open, key
		}
	}
	return true, ""
}

// isClosed reports whether a way's access tags close it to trucks in every direction that they could drive.
func isClosed(tags osm.Tags) bool {
	return !slices.ContainsFunc(directionsOf(tags), func(d direction) bool {
		open, _ := truckAccess(facing(tags, d))
		return open
	})
}
