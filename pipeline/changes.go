package pipeline

import (
	"slices"

	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/task"
)

// announceChanges tells how a solve differs from the run before it. run is nil if no run.json was written.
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
	// A failure has its error, and a dropped region a warning when its files are deleted.
	env.Changes(lines, slices.ContainsFunc(run.Changes, func(c result.Change) bool { return c.Kind != result.NewlyFailed && c.Kind != result.Dropped }))
}
