package rule

import (
	"slices"
	"strings"

	"github.com/paulmach/osm"
)

// openBarriers are the barriers that let a truck through, or can be opened for it. The same goes for any other kind
// whose name ends in "_gate", unless it is among footBarriers. All other barriers stop a truck. The open kinds are the
// ones listed because mappers have many words for a stone in the road.
var openBarriers = []string{
	"no", "none", "gate", "sliding_beam", "bar", "entrance", "sally_port", "arch", "coupure", "cattle_grid", "spikes", "kerb",
	"toll_booth", "border_control", "checkpoint", "height_restrictor", "width_restrictor",
}

// footBarriers are made for people, bicycles or horses, so a plain access tag on one says nothing about trucks.
var footBarriers = []string{
	"wicket_gate", "kissing_gate", "lych_gate", "stile", "horse_stile", "turnstile", "full-height_turnstile",
	"cycle_barrier", "motorcycle_barrier", "kent_carriage_gap",
}

// barrierKeys are the keys that barrierStops reads, besides accessKeys.
var barrierKeys = []string{"barrier", "locked", "kerb"}

// barrierStops reports whether a node is a barrier that is shut to trucks. A ban or locked=yes shuts any barrier. One
// of the footBarriers is open only if a tag for vehicles says so. Any other barrier is open if any access tag lets a
// truck pass. If there is no access tag, only the openBarriers are open, and a raised kerb is not.
func barrierStops(tags osm.Tags) bool {
	barrier := tags.Find("barrier")
	if !isSet(barrier) {
		return false
	}
	open, key := truckAccess(tags)
	if !open || tags.Find("locked") == "yes" {
		return true
	}
	// In a list such as "gate;stile", the barrier for people stands beside the other.
	kinds := strings.FieldsFunc(strings.ToLower(barrier), func(r rune) bool { return r == ';' || r == ',' || r == ' ' })
	if kinds = slices.DeleteFunc(kinds, func(kind string) bool { return slices.Contains(footBarriers, kind) }); len(kinds) == 0 {
		return key == "" || key == "access"
	}
	return key == "" && slices.ContainsFunc(kinds, func(kind string) bool {
		if kind == "kerb" { // at a crossing, the kerb lies beside the road
			return tags.Find("kerb") == "raised" && tags.Find("highway") != "crossing"
		}
		return !slices.Contains(openBarriers, kind) && !strings.HasSuffix(kind, "_gate")
	})
}
