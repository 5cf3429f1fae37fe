package cli

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"outskirts/internal/words"
	"outskirts/pipeline"
)

// These keep the table of assessed places to one screen.
const (
	mostPlaces  = 40
	longestName = 40
)

// printSolved prints each region's best center, the scenarios, and then the assessed places.
func printSolved(w io.Writer, regions []pipeline.Region) {
	printCenters(w, regions)
	printScenarios(w, regions)
	places := pipeline.Assessments(regions)
	if len(places) == 0 {
		return
	}
	var verdicts words.Verdicts
	for _, p := range places {
		verdicts.Add(words.Verdict{Repeats: p.Repeats, Passes: p.Passes(), LandUnchecked: p.LandUnchecked})
	}
	places = slices.DeleteFunc(places, func(p pipeline.Assessment) bool { return p.Repeats })
	fmt.Fprintln(w)
	printPlaces(w, places[:min(len(places), mostPlaces)])
	failed := slices.ContainsFunc(regions, func(r pipeline.Region) bool { return r.Status == pipeline.Failed })
	fmt.Fprint(w, verdicts.Describe(failed))
	if len(places) > mostPlaces {
		fmt.Fprintf(w, " The table has the first %d; assessed.csv has them all.", mostPlaces)
	}
	fmt.Fprintln(w)
}

func printPlaces(w io.Writer, places []pipeline.Assessment) {
	var labels []string
	for _, p := range places {
		labels = addHeadlines(labels, withLand(p))
	}
	rows := [][]string{slices.Concat([]string{"PLACE", "REGION", "SCORE"}, labels, []string{"PERCENTILE", "TO ROAD", "LIMITED BY", "PASSES", "RULED OUT BY"})}
	for _, p := range places {
		score, percentile, passes := "-", "-", "no"
		if p.Site != "" {
			score = fmt.Sprintf("%.1f", p.Score)
		}
		if !math.IsNaN(p.Percentile) {
			percentile = words.Percentile(p.Percentile)
		}
		if p.Passes() {
			passes = "yes"
		}
		name := runewidth.Truncate(words.Place(p.Name, p.Index), longestName, "…")
		rows = append(rows, slices.Concat([]string{name, cmp.Or(p.Region, "-"), score}, headlineCells(labels, withLand(p)),
			[]string{percentile, words.Length(p.Gap), cmp.Or(words.SiteClass(p.Site), "-"), passes, strings.Join(p.Fails, ", ")}))
	}
	printTable(w, rows, 2, 4+len(labels))
}

// withLand returns a place's measures, with its free land as one more if the job asks for it.
func withLand(p pipeline.Assessment) []pipeline.Measure {
	land := words.Land(p.Free, p.LandUnchecked, p.OwnBuildings)
	return append(slices.Clip(p.Measures), pipeline.Measure{Label: "Free land", Text: land, Headline: land != ""})
}
