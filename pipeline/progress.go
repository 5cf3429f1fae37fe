package pipeline

import (
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/task"
)

// Progress receives reports on how a run is going. docs/go.md describes its methods.
type Progress = job.Progress

// reportingTo returns an Env whose only use is to report to p, which may be nil.
func reportingTo(p Progress) task.Env {
	if p == nil {
		p = silence{}
	}
	env := task.Env{Start: p.Start, Note: p.Note, Warn: p.Note, Gap: func(string, float64) {}}
	if w, ok := p.(interface{ Warn(line string) }); ok {
		env.Warn = w.Warn
	}
	env.Changes = func(lines []string, _ bool) {
		for _, line := range lines {
			p.Note(line)
		}
	}
	if c, ok := p.(interface{ Changes([]string, bool) }); ok {
		env.Changes = c.Changes
	}
	if g, ok := p.(interface{ Gap(string, float64) }); ok {
		env.Gap = g.Gap
	}
	return env
}

type silence struct{}

func (silence) Start(string) func(float64) { return func(float64) {} }
func (silence) Note(string)                {}
