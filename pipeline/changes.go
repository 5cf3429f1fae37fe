package pipeline

import (
	"slices"

	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/task"
)

// announceChanges reports how a solve differs from the run before it. run is nil if no run.json was written.
func announceChanges(run *result.Run, env task.Env) {
	if run == nil || run.Previous.IsZero() {
		return
	}
	lines := []string{"Changes since " + run.Previous.Format("2006-01-02 15:04 UTC") + ":"}
	for _, line := range run.BriefChangeLines() {
		if line.Region != "" {
			line.Text = line.Region + ": " + line.Text
		}
		lines = append(lines, "  "+line.Text)
	}
	env.Changes(lines, run.Material)
}

// Material reports whether the run that returned these regions found a material change. It equals material in run.json.
func Material(regions []Region) bool {
	return slices.ContainsFunc(regions, func(r Region) bool { return r.Material })
}

// markMaterial sets Material on each region that has a material change. A change that belongs to none of the regions
// marks the first. index finds a region by its ID.
func markMaterial(regions []Region, index map[string]int, changes []result.Change) {
	for _, c := range changes {
		if c.Material && len(regions) > 0 {
			regions[index[c.ID]].Material = true
		}
	}
}
