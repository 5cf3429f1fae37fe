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

// These keep the tables of assessed places small.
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
	count := verdicts.Describe(failed)
	if len(places) > mostPlaces {
		count += fmt.Sprintf(" The tables have the first %d; assessed.csv has them all.", mostPlaces)
	}
	printProse(w, count)
}

// printPlaces prints a table of the places' figures, and one of their scores and verdicts.
func printPlaces(w io.Writer, places []pipeline.Assessment) {
	var labels []string
	besideScore := 0 // 1 if the first label is the clearance's, whose column goes beside the score
	for _, p := range places {
		labels = addHeadlines(labels, withLand(p))
		if slices.ContainsFunc(p.Measures, func(m pipeline.Measure) bool { return m.Name == clearance && m.Headline }) {
			besideScore = 1
		}
	}
	figures := [][]string{slices.Concat([]string{"PLACE", "REGION", "TO ROAD"}, labels[besideScore:])}
	verdicts := [][]string{slices.Concat([]string{"PLACE", "SCORE"}, labels[:besideScore], []string{"PERCENTILE", "LIMITED BY", "PASSES", "RULED OUT BY"})}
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
		name, cells := runewidth.Truncate(words.Place(p.Name, p.Index), longestName, "…"), headlineCells(labels, withLand(p))
		figures = append(figures, slices.Concat([]string{name, cmp.Or(p.Region, "-"), words.Length(p.Gap)}, cells[besideScore:]))
		verdicts = append(verdicts, slices.Concat([]string{name, score}, cells[:besideScore],
			[]string{percentile, cmp.Or(words.SiteClass(p.Site), "-"), passes, strings.Join(p.Reasons(), "; ")}))
	}
	printTable(w, figures, 2, len(figures[0]))
	fmt.Fprintln(w)
	printTable(w, verdicts, 1, 2+besideScore)
}

// withLand returns a place's measures, followed by one for its free land. That one is shown only if the job asks for
// free land.
func withLand(p pipeline.Assessment) []pipeline.Measure {
	land := words.Land(p.Free, p.LandUnchecked, p.OwnBuildings)
	return append(slices.Clip(p.Measures), pipeline.Measure{Label: "Free land", Text: land, Headline: land != ""})
}
