package rule

import (
	"slices"
	"strings"

	"github.com/paulmach/osm"
)

var (
	// hgvKeys speak of trucks alone, and so have the last word.
	hgvKeys = []string{"hgv", "access:hgv"}
	// lighterKeys speak of vans and cars. A ban on those holds for trucks too, but leave for them does not.
	lighterKeys = []string{"goods", "motorcar"}
	// vehicleKeys speak of wider classes that trucks belong to, the most specific first.
	vehicleKeys = []string{"motor_vehicle", "access:motor_vehicle", "vehicle", "access:vehicle"}
	// modeKeys are the keys that say whether a truck may pass, in the order in which they decide.
	modeKeys = slices.Concat(hgvKeys, lighterKeys, vehicleKeys, []string{"access"})
	// accessKeys are all the keys that isClosed reads.
	accessKeys = slices.Concat(withDirections(modeKeys), onewayKeys, []string{"service"})
)

// closedValues close a road to the public's trucks. Any other value, such as destination, leaves it open.
var closedValues = []string{
	"no", "private", "restricted", "military", "agricultural", "forestry", "emergency", "customers", "permit",
	"residents", "employees", "disabled", "psv", "bus", "taxi",
}

// truckAccess reads the most specific access tag of a way or a node, and returns its key too, or "" if there
// is none.
func truckAccess(tags osm.Tags) (open bool, key string) {
	for i := range modeKeys {
		if open, key := accessBy(tags, modeKeys[i:i+1]); key != "" && (!open || !slices.Contains(lighterKeys, key)) {
			return open, key
		}
	}
	return tags.Find("service") != "emergency_access", ""
}

// accessBy reads the first of some access keys that has a value, and returns that key too. Without one the object
// is open. A list of values or lanes is open if any one of them is.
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
