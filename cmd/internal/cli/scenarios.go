package cli

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/mattn/go-runewidth"

	"outskirts/internal/words"
	"outskirts/pipeline"
)

// mostScenarioRows keeps the table of scenarios to one screen.
const mostScenarioRows = 30

func clearanceOf(c pipeline.Center) string {
	if i := slices.IndexFunc(c.Measures, func(m pipeline.Measure) bool { return m.Name == clearance }); i >= 0 {
		return c.Measures[i].Text
	}
	return "-"
}

// printScenarios prints a table of each scenario's result in each region, and then how well the best centers hold up
// across the scenarios. If there are too many results, the table leaves out those whose first center has not moved.
func printScenarios(w io.Writer, regions []pipeline.Region) {
	type outcome struct {
		region string
		pipeline.Scenario
	}
	var all []outcome
	for _, r := range regions {
		for _, s := range r.Scenarios {
			all = append(all, outcome{r.Name, s})
		}
	}
	total := len(all)
	if total == 0 {
		return
	} else if total > mostScenarioRows {
		all = slices.DeleteFunc(all, func(o outcome) bool { return o.Moved <= pipeline.SamePlace })
		all = all[:min(len(all), mostScenarioRows)]
	}
	var rows [][]string
	for _, o := range all {
		row := []string{o.region, runewidth.Truncate(o.Name, longestName, "…"), status(pipeline.Region{Status: o.Status, Reused: o.Reused})}
		if len(o.Centers) > 0 {
			c, distance := o.Centers[0], "-"
			if !math.IsNaN(o.Moved) {
				distance = words.Length(o.Moved)
			}
			row = append(row, strconv.Itoa(len(o.Centers)), words.PreciseScore(c.Score), clearanceOf(c), distance, c.Road)
		}
		rows = append(rows, row)
	}
	fmt.Fprintln(w)
	if len(rows) > 0 {
		printTable(w, slices.Insert(rows, 0, []string{"REGION", "SCENARIO", "STATUS", "CENTERS", "FIRST'S SCORE", "CLEARANCE", "MOVED", "FIRST'S ROAD"}), 3, 6)
	}
	if len(rows) < total {
		fmt.Fprintf(w, "The table has %d of %d results, and none that stays within %d m; run.json has them all.\n", len(rows), total, pipeline.SamePlace)
	}
	printWinners(w, regions)
}

// printWinners prints a line for each region's best center, or for each new facility of its plan.
func printWinners(w io.Writer, regions []pipeline.Region) {
	gap := "\n"
	for _, r := range regions {
		for i, c := range r.Centers {
			who := "the best center"
			if r.Plan != nil {
				who = fmt.Sprint("facility ", i+1)
			}
			if c.Robustness != nil && (i == 0 || r.Plan != nil) {
				fmt.Fprint(w, gap)
				printProse(w, fmt.Sprintf("%s: %s %s", r.Name, who, c.Robustness.Summary))
				gap = ""
			}
		}
	}
}

// scenarioErrors returns a message for each of a region's scenarios that has failed for a reason of its own.
func scenarioErrors(r pipeline.Region) (messages []string) {
	for _, s := range r.Scenarios {
		if s.Status == pipeline.Failed && s.Error != r.Error {
			messages = append(messages, fmt.Sprintf("scenario %q: %s", s.Name, s.Error))
		}
	}
	return messages
}
