package rule

import (
	"slices"
	"strings"

	"github.com/paulmach/osm"
)

// accessKeys are the keys that say whether a truck may pass, the most specific first.
var accessKeys = []string{"hgv", "access:hgv", "motor_vehicle", "access:motor_vehicle", "vehicle", "access:vehicle", "access"}

// closedValues close a road to the public's trucks. Any other value, such as destination, leaves it open.
var closedValues = []string{"no", "private", "military", "agricultural", "forestry", "emergency", "customers", "permit", "psv", "bus"}

// truckAccess reads the most specific access tag of a way or a node. A list of values is open if
// any one of them is. stated is false if no tag says anything about trucks.
func truckAccess(tags osm.Tags) (open, stated bool) {
	for _, key := range accessKeys {
		value := tags.Find(key)
		if value == "" || value == "unknown" {
			continue
		}
		for part := range strings.SplitSeq(value, ";") {
			if part = strings.TrimSpace(part); part != "" && !slices.Contains(closedValues, part) {
				return true, true
			}
		}
		return false, true
	}
	return true, false
}

func isClosed(tags osm.Tags) bool {
	open, _ := truckAccess(tags)
	return !open
}
