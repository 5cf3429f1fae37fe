package rule

import "cmp"

// ClassSpeeds are in km/h, by highway value. They are our judgement for a loaded truck.
var ClassSpeeds = map[string]float64{
	"motorway": 80, "motorway_link": 45, "trunk": 70, "trunk_link": 40, "primary": 60, "primary_link": 35,
	"secondary": 50, "secondary_link": 30, "tertiary": 40, "tertiary_link": 25,
	"unclassified": 30, "residential": 25, "living_street": 10, "service": SlowSpeed,
}

// SlowSpeed is the speed in km/h in a yard, on a road of any other class, and on a ferry with no duration.
const SlowSpeed = 15

// classSpeed returns the speed on a class of road, in km/h.
func (r *Set) classSpeed(highway string) float64 {
	return cmp.Or(cmp.Or(r.Haul, &Haul{}).Speeds[highway], ClassSpeeds[highway], SlowSpeed)
}
