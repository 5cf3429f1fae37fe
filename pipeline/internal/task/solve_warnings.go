package task

import (
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/result"
)

// warnings says what an analyst should know before using the centers.
func warnings(a *result.Answer, places []decide.Center) (all []string) {
	if len(places) == 0 {
		return []string{"no candidate: " + a.Graph.NoCandidate}
	}
	if centers := centersWhere(places, func(p decide.Center) bool { return p.Figure(measure.NearDataEdge) == 1 }); centers != "" {
		all = append(all, words.Warning("some centers lie near the edge of the data, where a site beyond it could lower the score",
			"a larger extract would settle that for "+centers))
	}
	if centers := centersWhere(places, func(p decide.Center) bool { return p.Figure(measure.ThinMap) == 1 }); centers != "" {
		all = append(all, words.Warning(measure.ThinMapWarning(&a.Graph), "such streets lie near "+centers+"; check aerial images"))
	}
	return all
}

// centersWhere names the centers that meet a condition by their ranks, or returns "".
func centersWhere(places []decide.Center, holds func(decide.Center) bool) string {
	var ranks []string
	for i, place := range places {
		if holds(place) {
			ranks = append(ranks, strconv.Itoa(i+1))
		}
	}
	if len(ranks) == 0 {
		return ""
	}
	return english.PluralWord(len(ranks), "center", "") + " " + strings.Join(ranks, ", ")
}
