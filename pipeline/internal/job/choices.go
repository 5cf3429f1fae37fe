package job

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"outskirts/configs"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
	"outskirts/solver"
)

// choices lists the words that a key accepts, or returns nil if the key has no fixed words. Only the part of the key
// after its last dot is looked up.
func choices(key string) []string { return wordsByKey()[key[strings.LastIndex(key, ".")+1:]] }

var wordsByKey = sync.OnceValue(func() map[string][]string {
	var algorithms []string
	for _, a := range solver.Algorithms() {
		algorithms = append(algorithms, string(a))
	}
	objectives := slices.AppendSeq([]string{Farthest, decide.MostCovered}, maps.Keys(measure.Objectives(&osmgraph.Info{})))
	slices.Sort(objectives)
	return map[string][]string{
		presetKey:     append(configs.Presets(), "none"),
		"algorithm":   algorithms,
		"tables":      {"auto", "paper"},
		"placement":   {"anywhere", "vertices"},
		"objective":   objectives,
		"crossings":   {"separate", rule.Join},
		"scope":       {"region", rule.WholeSource},
		"by":          {rule.ByDistance, rule.ByTime},
		"height_unit": {"metres", "meters", "feet"},
	}
})
