package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

// A load is a facility of a plan, in the form that the tables and the map need.
type load struct {
	result.Facility
	// Key ties its row to its mark on the map, and Hue is the class of its colour.
	Title, Key, Hue string
	// Share is its part of all the demand.
	Share string
	// Place has the measures at the facility's place.
	Place result.Center
}

// Headlines returns the fields of its place that a table shows.
func (l load) Headlines() []layer.Field { return result.AddHeadlines(nil, l.Place.Measures) }

// Kind says whether the facility is new or existing.
func (l load) Kind() string {
	if l.Existing {
		return "existing"
	}
	return "new"
}

// loads returns the facilities of an answer's plan. An existing facility without a name is titled by its number among
// the existing ones.
func loads(a *result.Answer) []load {
	facilities, served := a.Plan.Facilities, 0.0
	for _, f := range facilities {
		served += f.Amount
	}
	all := make([]load, len(facilities))
	for i, hue := range hues(facilities) {
		f := facilities[i]
		l := load{Facility: f, Title: fmt.Sprint("New facility ", f.Rank), Key: strconv.Itoa(f.Rank), Hue: hue, Share: words.Percent(0), Place: a.PlaceOf(f)}
		if n := i + 1 - len(a.Centers); f.Existing {
			l.Title, l.Key = cmp.Or(f.Name, fmt.Sprint("Existing facility ", n)), fmt.Sprint("existing-", n)
		}
		if f.Amount > 0 {
			l.Share = words.Percent(a.Plan.Served * f.Amount / served)
		}
		all[i] = l
	}
	return all
}

// Loads returns the rows of the region's table of facilities.
func (r *section) Loads() []load { return loads(r.Answer) }

// AmountUnit says what the amounts of demand count, or returns "" if that is not known.
func (r *section) AmountUnit() string {
	if r.Provenance == nil {
		return ""
	}
	switch keys := r.Provenance.Keys; {
	case keys["haul.from.amount"] != "":
		return "the sum of the column “" + shorten(strings.Trim(keys["haul.from.amount"], `"`), 50) + "”"
	case keys["haul.from.file"] != "":
		return "the number of features in the demand's file, or the sum of its cells if it is a raster"
	case keys["haul.from.raster"] != "":
		return "the sum of the demand's raster"
	case keys["sites.home"] != "":
		return "the number of homes, mapped or presumed"
	}
	return ""
}

// Hue returns the class of the colour of a new facility, or "" if the region has no plan.
func (r *section) Hue(rank int) string {
	if r.Plan == nil {
		return ""
	}
	return hues(r.Plan.Facilities[:rank])[rank-1]
}

// Headlines returns the additional columns of the region's table of centers. It leaves out those that the table of
// loads already has, and the clearance, which is shown with the score.
func (r *section) Headlines() []layer.Field {
	return slices.DeleteFunc(result.Headlines(r.Centers), func(f layer.Field) bool {
		return isClearance(f) || r.Plan != nil && (f.Name == result.Amount.Name || f.Name == result.MeanHaulName)
	})
}

func isClearance(f layer.Field) bool { return f.Name == measure.Clearance.Name }

// Chosen returns the figures of the region's plan.
func (r *section) Chosen() planRow {
	return planRow{PlanFigures: r.Plan.PlanFigures, Label: chosenLabel, Chosen: true}
}

// Within is the haul up to which demand counts as covered.
func (r *section) Within() string { return r.Settings.Plan.Within.Words() }

// PlanSize counts the facilities of the region's plan.
func (r *section) PlanSize() string {
	return fmt.Sprintf("%d new, %d existing", len(r.Centers), len(r.Plan.Facilities)-len(r.Centers))
}

// Planned reports whether the region has a plan.
func (r *section) Planned() bool { return hasPlan(r.Region) }

// Noun is what the region's centers are called.
func (r *section) Noun() string {
	if r.Planned() {
		return "new facility"
	}
	return "center"
}

// nounOf is what the centers of some sections are called together.
func nounOf(sections []*section) string {
	if slices.ContainsFunc(sections, (*section).ranked) || !slices.ContainsFunc(sections, (*section).asksPlan) {
		return "center"
	}
	return "new facility"
}

// asksPlan reports whether the region's job asks for a plan, which need not have been found.
func (r *section) asksPlan() bool { return r.Answer != nil && r.Settings.Plan != nil }

// ranked reports whether the region has a shortlist of centers, as opposed to a plan or nothing.
func (r *section) ranked() bool { return hasRanks(r.Region) }

func hasPlan(r result.Region) bool  { return r.Answer != nil && r.Plan != nil }
func hasRanks(r result.Region) bool { return r.Answer != nil && r.Plan == nil && len(r.Centers) > 0 }

// HasPlans reports whether some region has a plan.
func (p page) HasPlans() bool { return slices.ContainsFunc(p.Sections, (*section).Planned) }

// OnlyPlans reports whether some region asks for a plan, and none has ranked centers.
func (p page) OnlyPlans() bool { return nounOf(p.Sections) != "center" }

// Noun is what the centers of all regions are called.
func (p page) Noun() string { return nounOf(p.Sections) }

// describePlans describes the regions' current plans, or returns "" if there are none. If there are many plans, it only
// counts them.
func describePlans(regions []result.Region) string {
	const mostTold = 3
	var told []string
	proven, grouped := 0, false
	for _, r := range regions {
		if !r.Current() || r.Plan == nil {
			continue
		}
		sentences := strings.TrimSpace(r.DescribePlan() + " " + r.DescribeProof())
		if len(regions) > 1 {
			sentences = shorten(r.Name, 50) + ": " + sentences
		}
		if told = append(told, sentences); r.Plan.Optimal {
			proven, grouped = proven+1, grouped || r.Plan.Groups > 0
		}
	}
	if len(told) <= mostTold {
		return strings.Join(told, " ")
	}
	text := fmt.Sprintf("%d regions each have a plan of their own, and %d of these %s proven best", len(told), proven, english.PluralWord(proven, "is", "are"))
	if grouped {
		text += " (where the demand was grouped, for the groups)"
	}
	return text + "."
}
