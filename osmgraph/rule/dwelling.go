package rule

import (
	"cmp"
	"hash/crc32"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/osm"

	"outskirts/osmgraph"
)

// businessKeys are the keys that say that an address belongs to a business.
var businessKeys = []string{"shop", "office", "craft", "amenity", "tourism"}

// dwellingKeys are the keys that [Dwelling] reads.
var dwellingKeys = append([]string{
	"building", "building:flats", "building:levels", "height", "place",
	"addr:housenumber", "addr:housename", "addr:unit", "addr:street", "addr:flats", "addr:interpolation",
}, businessKeys...)

// settlementReach says how far each kind of settlement is taken to extend from its point, in metres.
var settlementReach = map[string]int16{
	"isolated_dwelling": 150, "farm": 150, "hamlet": 300, "neighbourhood": 300,
	"village": 500, "quarter": 500, "suburb": 500, "town": 1000, "city": 1000,
}

// Stated numbers above these are taken for mistakes.
const (
	mostFlats  = 10_000
	mostFloors = 200
)

// CountsHomes reports whether the rules need the number of homes, and not only their places.
func (r *Set) CountsHomes() bool {
	return r.Haul != nil && r.Haul.From.File == "" || r.People != nil && r.People.From.File == ""
}

// Dwelling reads what an object's tags say about its homes. It leaves IsHome to the caller.
func Dwelling(tags osm.Tags) osmgraph.Dwelling {
	number := tags.Find("addr:housenumber")
	d := osmgraph.Dwelling{
		Flats: statedFlats(tags), Street: hashOf(tags.Find("addr:street")),
		Door: hashOf(cmp.Or(number, tags.Find("addr:housename")) + " " + tags.Find("addr:unit")),
	}
	switch kind, step := tags.Find("building"), tags.Find("addr:interpolation"); {
	case isSet(kind):
		d.Form, d.Floors = osmgraph.SingleBuilding, floorsOfFlats(kind, tags)
		if d.Floors > 0 || slices.Contains([]string{"yes", "residential", "semidetached_house", "duplex"}, kind) {
			d.Form = osmgraph.SharedBuilding
		}
	case d.Door != 0:
		d.Form, d.Number = osmgraph.Address, leadingNumber(number)
		d.Business = slices.ContainsFunc(businessKeys, tags.HasTag)
	case step == "odd" || step == "even":
		d.Form, d.Number = osmgraph.AddressLine, 2
	case step == "all":
		d.Form, d.Number = osmgraph.AddressLine, 1
	case step != "":
		d.Form, d.Number = osmgraph.AddressLine, leadingNumber(step)
	default:
		d.Reach = settlementReach[tags.Find("place")]
	}
	return d
}

// statedFlats reads building:flats, which is a number, or else addr:flats, which is a list such as "1-12;14".
// It returns -1 if neither can be read.
func statedFlats(tags osm.Tags) int16 {
	if text := tags.Find("building:flats"); text != "" {
		if flats, err := strconv.Atoi(strings.TrimSpace(text)); err == nil && flats >= 0 && flats <= mostFlats {
			return int16(flats)
		}
	}
	flats := 0
	for part := range strings.FieldsFuncSeq(tags.Find("addr:flats"), func(r rune) bool { return r == ';' || r == ',' }) {
		first, last, _ := strings.Cut(part, "-")
		flats += 1 + int(max(0, leadingNumber(last)-leadingNumber(first)))
	}
	if flats == 0 || flats > mostFlats {
		return -1
	}
	return int16(flats)
}

// floorsOfFlats returns the number of floors of a building whose homes are estimated from its floor area, such as a
// block of flats. For any other building it returns 0.
func floorsOfFlats(kind string, tags osm.Tags) uint8 {
	const floorHeight = 3 // metres
	var usual uint8
	switch kind {
	case "apartments", "dormitory":
		usual = 3
	case "terrace":
		usual = 2
	case "residential": // a house, unless it is tall
	default:
		return 0
	}
	floors := cmp.Or(floorCount(tags.Find("building:levels"), 1), floorCount(strings.TrimSuffix(tags.Find("height"), "m"), floorHeight), usual)
	if kind == "residential" && floors < 3 {
		return 0
	}
	return floors
}

// floorCount reads a number and divides it by perFloor, to give a number of floors. It returns 0 if the text is no
// number, or the result is implausible.
func floorCount(text string, perFloor float64) uint8 {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if floors := math.Round(x / perFloor); err == nil && floors >= 1 && floors <= mostFloors {
		return uint8(floors)
	}
	return 0
}

// leadingNumber returns the number that a text starts with, such as 12 for "12a". It returns 0 if there is none, or if
// it is too large for a house number.
func leadingNumber(text string) int32 {
	text = strings.TrimSpace(text)
	rest := strings.TrimLeft(text, "0123456789")
	if n, err := strconv.ParseInt(text[:len(text)-len(rest)], 10, 24); err == nil {
		return int32(n)
	}
	return 0
}

// hashOf returns a hash of a text, ignoring letter case and spaces. It returns 0 for a blank text.
func hashOf(text string) uint32 {
	return crc32.ChecksumIEEE([]byte(strings.ToLower(strings.ReplaceAll(text, " ", ""))))
}
