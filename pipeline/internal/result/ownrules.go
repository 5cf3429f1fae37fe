package result

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"outskirts/internal/checked"
	"outskirts/internal/words"
	"outskirts/pipeline/internal/job"
)

// OwnRules groups the regions with current results by the rules and settings that they were solved with, and returns a
// notice for each group. It returns nil unless there are several groups. The first notice is for the most typical
// group, and each later one says how its group differs from the first.
func (run *Run) OwnRules() (notices []Notice) {
	type group struct {
		keys  job.Keys
		names []string
		// apart is the number of keys in which the group differs from a region, summed over all regions.
		apart int
	}
	var groups []*group
	known := map[string]*group{}
	for _, r := range run.Regions {
		if !r.Current() || r.Provenance == nil {
			continue
		}
		keys := r.Settings.Keys()
		keys["objective"], keys["tradeoff"] = cmp.Or(r.Settings.Objective, job.Farthest), ""
		maps.Copy(keys, r.Provenance.Keys)
		maps.DeleteFunc(keys, func(key, _ string) bool { return strings.HasPrefix(key, "regions.") })
		id := checked.Key(keys)
		if known[id] == nil {
			known[id] = &group{keys: keys}
			groups = append(groups, known[id])
		}
		known[id].names = append(known[id].names, r.Name)
	}
	if len(groups) < 2 {
		return nil
	}
	for _, g := range groups {
		for _, other := range groups {
			g.apart += len(other.names) * len(g.keys.Differing(other.keys))
		}
	}
	slices.SortStableFunc(groups, func(a, b *group) int { return a.apart - b.apart })
	notices = []Notice{{Regions: groups[0].names, Text: "the baseline for the differences below."}}
	for _, g := range groups[1:] {
		var clauses []string
		for _, key := range g.keys.Differing(groups[0].keys) {
			own, usual := g.keys[key], groups[0].keys[key]
			if clause := key + " is " + cmp.Or(own, "off"); own == "on" && usual == "" || own == "" && usual == "on" {
				clauses = append(clauses, clause)
			} else if key != "sites" && key != "exclude" { // these two keys only list the names of their rules
				clauses = append(clauses, clause+", not "+cmp.Or(usual, "off"))
			}
		}
		if most := 12; len(clauses) > most {
			clauses = append(clauses[:most], fmt.Sprintf("%d more keys differ", len(clauses)-most))
		}
		notices = append(notices, Notice{Regions: g.names, Text: words.OneLine(cmp.Or(strings.Join(clauses, "; "), "the order of the rules differs")) + "."})
	}
	return notices
}
