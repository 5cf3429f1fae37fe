package stage

import (
	"path/filepath"
	"slices"
	"strings"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
)

// Rules are the keys of a job that bear on its graphs.
type Rules struct {
	Roads          job.Roads
	DataEdge       float64
	Sites, Exclude []job.Rule
}

// load reads the rules' files.
func (r Rules) load() (rules *osmgraph.Rules, warnings []string, err error) {
	// Many places have no aerodrome or wetland, and the user did not ask for one. Homes they must have.
	defaults := job.Default()
	optional := map[string]bool{}
	for _, rule := range slices.Concat(defaults.Sites, defaults.Exclude) {
		optional[Key(rule)] = rule.Name != "home"
	}
	var all []osmgraph.Rule
	for _, given := range slices.Concat(r.Sites, r.Exclude) {
		rule := osmgraph.Rule{
			Name: given.Name, Tags: given.Tags, Except: given.Except, File: given.File,
			Sensitivity: given.Sensitivity, Setback: given.Setback, Optional: optional[Key(given)],
		}
		if given.File != "" {
			features, raised, err := input.Features(given.File)
			if err != nil {
				return nil, nil, err
			}
			warnings = append(warnings, withoutFolder(raised, given.File)...)
			for _, f := range features {
				rule.Features = append(rule.Features, osmgraph.Feature(f))
			}
		}
		all = append(all, rule)
	}
	return &osmgraph.Rules{
		Highway: r.Roads.Highway, Candidates: r.Roads.Candidates, Except: r.Roads.Except,
		Join: r.joins(), MinNetwork: r.Roads.MinNetwork, DataEdge: r.DataEdge,
		Sites: all[:len(r.Sites)], Exclude: all[len(r.Sites):],
	}, warnings, nil
}

func (r Rules) joins() bool { return r.Roads.Crossings == "join" }

// withoutFolder shortens a file's path in warnings. They are stored with the graph, whose bytes
// must not depend on where the inputs lie.
func withoutFolder(warnings []string, path string) []string {
	for i, w := range warnings {
		warnings[i] = strings.ReplaceAll(w, path, filepath.Base(path))
	}
	return warnings
}
