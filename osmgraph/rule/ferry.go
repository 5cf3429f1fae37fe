package rule

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/osm"
)

// ferryKeys are the keys that this file reads, besides accessKeys.
var ferryKeys = []string{"route", "duration", "foot", "bicycle"}

// IsCarFerry reports whether a way is the route of a ferry that carries motor vehicles. A ferry with no tag about motor
// vehicles is assumed to carry them, unless it has a foot or a bicycle tag. A ban on hgv alone does not count here.
// Such a ban, like a limit on size or weight, closes the ferry only in a job that has a truck.
func IsCarFerry(tags osm.Tags) bool {
	if tags.Find("route") != "ferry" {
		return false
	}
	tags = ForCustomers(tags)
	if open, key := truckAccess(tags); open && key != "" && key != "access" {
		return true
	}
	if open, key := accessBy(tags, slices.Concat([]string{"motorcar"}, vehicleKeys)); key != "" {
		return open
	}
	open, _ := accessBy(tags, []string{"access"})
	return open && !tags.HasTag("foot") && !tags.HasTag("bicycle")
}

// ForCustomers returns a copy of a ferry's tags with each value "customers" changed to "yes", since a truck on a ferry
// has a ticket.
func ForCustomers(tags osm.Tags) osm.Tags {
	tags = slices.Clone(tags)
	for i := range tags {
		if tags[i].Value == "customers" {
			tags[i].Value = "yes"
		}
	}
	return tags
}

// durationForms each match days, hours, minutes and seconds, any of which may be empty. So 00:45, 0:45:00, 45,
// "45 min" and PT45M all mean 45 minutes.
var durationForms = []*regexp.Regexp{
	regexp.MustCompile(`^()(\d+):(\d\d?)(?::(\d\d))?$`),
	regexp.MustCompile(`^()()(\d+(?:\.\d+)?)(?: *min(?:ute)?s?)?()$`),
	regexp.MustCompile(`^p(?:(\d+)d)?(?:t(?:(\d+(?:\.\d+)?)h)?(?:(\d+(?:\.\d+)?)m)?(?:(\d+)s)?)?$`), // ISO 8601
}

// Duration returns the minutes that a ferry's crossing takes, or 0 if its tags do not say.
func Duration(tags osm.Tags) (minutes float64) {
	text := strings.ToLower(strings.TrimSpace(tags.Find("duration")))
	for _, form := range durationForms {
		if match := form.FindStringSubmatch(text); match != nil {
			for i, unit := range []float64{24 * 60, 60, 1, 1.0 / 60} {
				number, _ := strconv.ParseFloat(match[i+1], 64) // an empty part is 0
				minutes += number * unit
			}
		}
	}
	return minutes
}
