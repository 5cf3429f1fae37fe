package rule

import (
	"cmp"
	"strings"

	"github.com/paulmach/osm"
)

// ClassSpeeds are in km/h, by highway value. They are our judgement for a loaded truck.
var ClassSpeeds = map[string]float64{
	"motorway": 80, "motorway_link": 45, "trunk": 70, "trunk_link": 40, "primary": 60, "primary_link": 35,
	"secondary": 50, "secondary_link": 30, "tertiary": 40, "tertiary_link": 25,
	"unclassified": 30, "residential": 25, "living_street": 10, "service": SlowSpeed,
}

// SlowSpeed is the speed in km/h in a yard, on a road of any other class, and on a ferry with no duration.
const SlowSpeed = 15

// speedKeys hold a way's speed limit. The first that can be read decides.
var speedKeys = []string{"maxspeed:hgv", "maxspeed"}

var kilometresAnHour = map[string]float64{"": 1, "kmh": 1, "kph": 1, "kmph": 1, "mph": 1.609344, "knot": 1.852}

// speed returns a truck's speed on a road in km/h: that of its class, or its limit if that is lower.
// A limit that is no positive number, such as walk or DE:rural, is ignored.
func (r *Set) speed(tags osm.Tags, yard bool) float64 {
	speed := float64(SlowSpeed)
	if highway := tags.Find("highway"); !yard {
		speed = cmp.Or(cmp.Or(r.Haul, &Haul{}).Speeds[highway], ClassSpeeds[highway], speed)
	}
	for _, key := range speedKeys {
		if value := tags.Find(key); value != "" {
			limit, ok := readLimit(strings.ReplaceAll(value, "/", ""), kilometresAnHour)
			if speed = min(speed, limit); ok {
				break
			}
		}
	}
	return speed
}
