package pipeline

import (
	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/task"
)

// announceChanges tells how a solve differs from the run before it. run is nil if no run.json was written.
func announceChanges(run *result.Run, env task.Env) {
	if run == nil {
		return
	}
	for _, c := range run.Changes {
		env.Note(c.Name + ": " + c.Describe())
	}
}
