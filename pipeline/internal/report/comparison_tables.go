package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"outskirts/pipeline/internal/job"
)

// A group is some rows of a table. All but the first group are folded away, under their Title.
type group[Row any] struct {
	Title string
	Rows  []Row
}

// A heading names a scenario in a table. Detail may be "".
type heading struct{ Title, Detail string }

// headingOf names a scenario by what it changes, unless the user gave it a name.
func headingOf(s job.ScenarioLabel) heading {
	switch {
	case s.Name == job.BaseScenario:
		return heading{"Base", "the job without a change"}
	case s.Origin == job.Named:
		return heading{s.Name, s.Description}
	case s.Vary != nil && s.Vary.Number == nil && !strings.Contains(s.Description, job.ValueWords(s.Vary.Key, s.Vary.Value)):
		return heading{capital(s.Description), s.Vary.Value}
	}
	return heading{Title: capital(s.Description)}
}

// Heading names the trial's row.
func (t trial) Heading() heading { return headingOf(t.ScenarioLabel) }

// mostOpen is the most scenarios that a table shows outside its folded groups.
const mostOpen = 25

// A foldable is a scenario's row in a table.
type foldable interface {
	// outcome describes the row's result. story is equal for rows with the same result. matters is false if the result
	// is the same as the base's.
	outcome() (origin, story string, matters bool)
}

// fold divides the rows into an open group and folded groups. It leaves open the rows that matter, and those that the
// user asked for by name or by value. If those are too many, it leaves open only rows that matter, up to mostOpen: the
// named scenarios, and the first other row with each story. Each group keeps the order of the rows.
func fold[Row foldable](rows []Row) []group[Row] {
	wanted := 0
	for _, r := range rows {
		if origin, _, matters := r.outcome(); matters || origin != job.Probe {
			wanted++
		}
	}
	var open, more, quiet []Row
	told := map[string]bool{}
	for _, r := range rows {
		switch origin, story, matters := r.outcome(); {
		case wanted <= mostOpen && (matters || origin != job.Probe):
			open = append(open, r)
		case !matters:
			quiet = append(quiet, r)
		case len(open) < mostOpen && (origin == job.Named || !told[story]):
			open, told[story] = append(open, r), origin != job.Named || told[story]
		default:
			more = append(more, r)
		}
	}
	groups := []group[Row]{{Rows: open}}
	if n := len(more); n > 0 {
		groups = append(groups, group[Row]{english.Plural(n, "more scenario", "") + " whose result differs or cannot be compared", more})
	}
	if n := len(quiet); n > 0 {
		groups = append(groups, group[Row]{english.Plural(n, "scenario that chooses", "scenarios that choose") + " as the base does", quiet})
	}
	return groups
}

// Groups returns the rows of the table. The base leads the first group.
func (c *comparison) Groups() []group[trial] {
	groups := fold(c.trials)
	groups[0].Rows = slices.Insert(groups[0].Rows, 0, c.Base)
	return groups
}

func (t trial) outcome() (origin, story string, matters bool) {
	for _, p := range t.Places {
		story += p.Key + " "
	}
	return t.Origin, story + t.Cause + t.Flips, t.Differs || t.Flips != "" || !t.compared
}

// A spread is what one scenario does across the regions.
type spread struct {
	job.ScenarioLabel
	Heading heading
	// Differs has the indexes of the regions where the scenario chooses other places than the base. Unknown has those
	// of the regions where it cannot be compared.
	Differs, Unknown []int
	// Tried counts the regions that it applies to.
	Tried int
}

// spreadRows has a row for each scenario that applies to some region.
func spreadRows(all []*comparison) (rows []spread) {
	for region, c := range all {
		for _, t := range c.trials {
			i := slices.IndexFunc(rows, func(s spread) bool { return s.Name == t.Name })
			if i < 0 {
				i, rows = len(rows), append(rows, spread{ScenarioLabel: t.ScenarioLabel, Heading: t.Heading()})
			} else if rows[i].Description != t.Description {
				rows[i].Heading = heading{t.Name, "what it changes differs between the regions"}
			}
			if t.Differs {
				rows[i].Differs = append(rows[i].Differs, region)
			} else if !t.compared {
				rows[i].Unknown = append(rows[i].Unknown, region)
			}
			rows[i].Tried++
		}
	}
	return rows
}

// spreads returns the rows of the table of all regions. The scenarios that change the choice in the most regions come
// first.
func spreads(all []*comparison) []group[spread] {
	rows := spreadRows(all)
	if !slices.ContainsFunc(rows, func(s spread) bool { return s.Origin == job.Varied }) { // the values of --vary keep their order
		slices.SortStableFunc(rows, func(a, b spread) int { return len(b.Differs) - len(a.Differs) })
	}
	return fold(rows)
}

func (s spread) outcome() (origin, story string, matters bool) {
	return s.Origin, fmt.Sprint(s.Differs, s.Unknown), len(s.Differs)+len(s.Unknown) > 0
}
