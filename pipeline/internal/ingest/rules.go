package ingest

import (
	"path/filepath"
	"slices"
	"strings"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/input"
	"outskirts/pipeline/internal/job"
)

// loadRules maps a job's rules to those of a graph, and reads their files.
func loadRules(r job.Rules) (rules *osmgraph.Rules, warnings []string, err error) {
	var all []osmgraph.Rule
	for _, given := range slices.Concat(r.Sites, r.Exclude) {
		rule := osmgraph.Rule{
			Name: given.Name, Tags: given.Tags, Except: given.Except, File: given.File,
			Sensitivity: given.Sensitivity, Setback: given.Setback, Optional: given.Optional,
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
		Join: joinsCrossings(r), MinNetwork: r.Roads.MinNetwork, DataEdge: r.DataEdge,
		Sites: all[:len(r.Sites)], Exclude: all[len(r.Sites):],
	}, warnings, nil
}

func joinsCrossings(r job.Rules) bool { return r.Roads.Crossings == "join" }

// withoutFolder shortens a file's path in warnings. They are stored with the graph, whose bytes
// must not depend on where the inputs lie.
func withoutFolder(warnings []string, path string) []string {
	for i, w := range warnings {
		warnings[i] = strings.ReplaceAll(w, path, filepath.Base(path))
	}
	return warnings
}
