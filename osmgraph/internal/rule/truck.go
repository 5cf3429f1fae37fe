package rule

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"outskirts/osmgraph/internal/keys"

	"github.com/paulmach/osm"
)

// The keys that limit a truck's size. Each also has a form that ends in ":hgv", which takes its place.
var (
	weightKeys = []string{"maxweight", "maxweightrating"}
	heightKeys = []string{"maxheight", "maxheight:physical"}
	widthKeys  = []string{"maxwidth", "maxwidth:physical"}
)

// solidBarriers stop a truck unless their tags let one pass. Other barriers, such as gates, can be opened.
var solidBarriers = []string{
	"block", "bollard", "bus_trap", "chain", "cycle_barrier", "debris", "ditch", "fence", "full-height_turnstile",
	"guard_rail", "hedge", "horse_stile", "jersey_barrier", "kissing_gate", "log", "motorcycle_barrier", "planter",
	"retaining_wall", "stile", "tank_trap", "turnstile", "wall",
}

// truckKeys returns the keys that TruckMayUse and TruckMayPass read, besides accessKeys.
func truckKeys() []string {
	keys := []string{"barrier", "locked"}
	for _, key := range slices.Concat(weightKeys, heightKeys, widthKeys) {
		keys = append(keys, key, key+":hgv")
	}
	return keys
}

// mayStopTrucks reports whether a node has a tag that TruckMayPass could object to.
func mayStopTrucks(tags osm.Tags) bool {
	return slices.ContainsFunc(tags, func(tag osm.Tag) bool { return tag.Key == "barrier" || strings.HasPrefix(tag.Key, "max") })
}

// TruckMayUse reports whether a way is open to a truck. It also returns the tags whose value could not
// be read, which close nothing.
func TruckMayUse(t *keys.Truck, tags osm.Tags) (open bool, unreadable []osm.Tag) {
	fits, unreadable := fits(t, tags)
	return fits && !isClosed(tags), unreadable
}

// TruckMayPass is TruckMayUse for a node.
func TruckMayPass(t *keys.Truck, tags osm.Tags) (open bool, unreadable []osm.Tag) {
	fits, unreadable := fits(t, tags)
	barrier := tags.Find("barrier")
	if !isSet(barrier) {
		return fits, unreadable
	}
	open, stated := truckAccess(tags)
	solid := slices.ContainsFunc(solidBarriers, func(kind string) bool { return hasValue(barrier, kind) })
	return fits && open && (stated || !solid) && tags.Find("locked") != "yes", unreadable
}

func fits(t *keys.Truck, tags osm.Tags) (fits bool, unreadable []osm.Tag) {
	fits = true
	if !mayStopTrucks(tags) {
		return true, nil
	}
	check := func(size float64, keys []string, units map[string]float64) {
		for _, key := range keys {
			if tags.Find(key+":hgv") != "" {
				key += ":hgv"
			}
			if value := tags.Find(key); value != "" && size > 0 {
				most, ok := readLimit(value, units)
				if fits = fits && most >= size*(1-1e-9); !ok {
					unreadable = append(unreadable, osm.Tag{Key: key, Value: value})
				}
			}
		}
	}
	check(t.Weight, weightKeys, tonnes)
	check(t.Height, heightKeys, metres)
	check(t.Width, widthKeys, metres)
	return fits, unreadable
}

const pound, inch = 0.00045359237, 0.0254

// The units that OSM documents, with their usual misspellings.
var (
	tonnes = map[string]float64{
		"": 1, "t": 1, "tonne": 1, "tonnes": 1, "kg": 0.001,
		"st": 2000 * pound, "lt": 2240 * pound, "cwt": 112 * pound, "lbs": pound, "lb": pound,
	}
	metres = map[string]float64{
		"": 1, "m": 1, "metre": 1, "metres": 1, "meter": 1, "meters": 1, "cm": 0.01, "km": 1000, "mi": 1609.344, "nmi": 1852,
		"ft": 12 * inch, "feet": 12 * inch, "'": 12 * inch, "in": inch, `"`: inch, "yd": 36 * inch,
	}
)

var (
	quantity  = regexp.MustCompile(`^(\d+(?:[.,]\d+)*|\.\d+) *([a-z]+|'|"|) *`)
	thousands = regexp.MustCompile(`^\d{1,3}(,\d{3})+$`)
	primes    = strings.NewReplacer("′", "'", "’", "'", "″", `"`, "”", `"`, "''", `"`)
)

// readLimit reads a value such as "7.5", "12000 lbs" or 13'6". From a list it takes the least. It returns
// +Inf if the value sets no limit, and also, with ok false, if it cannot be read.
func readLimit(value string, units map[string]float64) (limit float64, ok bool) {
	limit = math.Inf(1)
	for part := range strings.SplitSeq(primes.Replace(strings.ToLower(value)), ";") {
		part = strings.TrimSpace(part)
		if slices.Contains([]string{"none", "no", "default", "unsigned", "no_sign", "no_indications"}, part) {
			continue
		}
		number, unit, rest := readQuantity(part)
		total := number * units[unit]
		if rest != "" && (unit == "'" || unit == "ft") { // inches follow feet
			number, unit, rest = readQuantity(rest)
			if total += number * inch; unit != "" && units[unit] != inch {
				return math.Inf(1), false
			}
		}
		if rest != "" || !(total > 0) {
			return math.Inf(1), false
		}
		limit = min(limit, total)
	}
	return limit, true
}

// readQuantity reads a number and its unit from the start of a text. The number is NaN if there is none.
func readQuantity(text string) (number float64, unit, rest string) {
	match := quantity.FindStringSubmatch(text)
	if match == nil {
		return math.NaN(), "", text
	}
	digits, unit := match[1], match[2]
	if thousands.MatchString(digits) && (unit == "kg" || strings.HasPrefix(unit, "lb")) {
		digits = strings.ReplaceAll(digits, ",", "")
	}
	number, err := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
	if err != nil {
		number = math.NaN()
	}
	return number, unit, text[len(match[0]):]
}
