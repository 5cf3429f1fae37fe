package answer

import (
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/pipeline/internal/result"
)

// warnings says what an analyst should know before using the centers.
func warnings(a *result.Answer, places []osmgraph.Center) (all []string) {
	if len(places) == 0 {
		return []string{"no candidate: " + a.Graph.NoCandidate}
	}
	if centers := centersWhere(places, func(p osmgraph.Center) bool { return p.NearDataEdge }); centers != "" {
		all = append(all, words.Warning("some centers lie near the edge of the data, where a site beyond it could lower the score",
			"a larger extract would settle that for "+centers))
	}
	if centers := centersWhere(places, func(p osmgraph.Center) bool { return p.ThinMap }); centers != "" {
		all = append(all, words.Warning(a.Graph.ThinMapWarning(), "such streets lie near "+centers+"; check aerial images"))
	}
	return all
}

// centersWhere names the centers that meet a condition by their ranks, or returns "".
func centersWhere(places []osmgraph.Center, holds func(osmgraph.Center) bool) string {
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
