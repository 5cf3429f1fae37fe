package rule

import (
	"slices"
	"strings"

	"github.com/paulmach/osm"
)

// openBarriers let a truck through or can be opened for it, as can any other kind whose name ends in "_gate"
// and is not among footBarriers. All other barriers stop it, since mappers have many words for a stone in the road.
var openBarriers = []string{
	"no", "none", "gate", "sliding_beam", "bar", "entrance", "sally_port", "arch", "coupure", "cattle_grid", "spikes", "kerb",
	"toll_booth", "border_control", "checkpoint", "height_restrictor", "width_restrictor",
}

// footBarriers are made for people, bicycles or horses, so a plain access tag on one does not speak of trucks.
var footBarriers = []string{
	"wicket_gate", "kissing_gate", "lych_gate", "stile", "horse_stile", "turnstile", "full-height_turnstile",
	"cycle_barrier", "motorcycle_barrier", "kent_carriage_gap",
}

// barrierKeys are the keys that barrierStops reads, besides accessKeys.
var barrierKeys = []string{"barrier", "locked", "kerb"}

// barrierStops reports whether a node is a barrier that is shut to trucks. A ban or locked=yes shuts any barrier.
// One for people opens only by a tag for vehicles. Any other opens by any access tag that lets a truck pass. Without
// such a tag, the open kinds let it pass, except for a raised kerb.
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
