package task

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/result"
)

// spots returns the places that an outcome names. A center with a plot gives two: its point and the plot's outline.
func spots(found *decide.Outcome) (all []osmgraph.Spot) {
	if len(found.Centers) == 0 {
		return nil
	}
	for _, c := range slices.Concat(found.Centers, found.Tradeoff) {
		if all = append(all, osmgraph.Spot{Shape: c.Point, Score: c.Score}); c.Plot != nil {
			all = append(all, osmgraph.Spot{Shape: c.Plot.Outline()})
		}
	}
	if found.Plan != nil {
		for _, step := range found.Plan.Tradeoff {
			for _, p := range step.Points {
				all = append(all, osmgraph.Spot{Shape: p, Score: step.LowestScore})
			}
		}
	}
	for _, a := range found.Assessed {
		all = append(all, osmgraph.Spot{Shape: a.Shape, Score: a.Score})
	}
	return all
}

// warnings says what an analyst should know before using the centers.
func warnings(a *result.Answer, places []decide.Center) (all []words.Warning) {
	if !a.Found() {
		return []words.Warning{words.Warnf("no_candidate", "no candidate: %s", a.Graph.NoCandidate)}
	}
	noun := "center"
	if a.Plan != nil {
		noun = "new facility"
	}
	if centers := centersWhere(places, noun, func(p decide.Center) bool { return p.Figure(measure.NearDataEdge) == 1 }); centers != "" {
		all = append(all, words.Warnf("center_near_data_edge", "some %s lie near the edge of the data, where a site beyond it could lower the score", english.PluralWord(2, noun, "")).
			With("a larger extract, or the neighbouring one added to the region's source, would settle that for %s", centers))
	}
	if centers := centersWhere(places, noun, func(p decide.Center) bool { return p.Figure(measure.ThinMap) == 1 }); centers != "" {
		thin := measure.ThinMapWarning(&a.Graph).With("such streets lie near %s; check aerial images", centers)
		thin.Code = "center_on_thin_map"
		all = append(all, thin)
	}
	return all
}

// centersWhere names the centers that meet a condition by their ranks, or returns "".
func centersWhere(places []decide.Center, noun string, holds func(decide.Center) bool) string {
	var ranks []string
	for i, place := range places {
		if holds(place) {
			ranks = append(ranks, strconv.Itoa(i+1))
		}
	}
	if len(ranks) == 0 {
		return ""
	}
	return english.PluralWord(len(ranks), noun, "") + " " + strings.Join(ranks, ", ")
}
