package pipeline

import "outskirts/pipeline/internal/task"

// Progress receives reports on how a run is going. Its methods are called from many goroutines.
//
// It may also have a method Warn(line string). That is then called in place of Note for what the user must
// not miss, such as a queue that is held up or a region whose files were deleted.
//
// A solve into a folder that has been solved before ends with lines that say what has changed, and why. They
// go to Note, or to the method Changes(lines []string, news bool) if there is one. news says that they tell
// of a change that no error or warning does.
type Progress interface {
	// Start announces a long step. The step calls the returned function with the fraction that is done,
	// and with 1 when it ends, even if it failed.
	Start(title string) func(fraction float64)
	// Note reports an event, such as the end of a region's work.
	Note(line string)
}

// reportingTo returns an Env whose only use is to report to p, which may be nil.
func reportingTo(p Progress) task.Env {
	if p == nil {
		p = silence{}
	}
	env := task.Env{Start: p.Start, Note: p.Note, Warn: p.Note}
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
	return env
}

type silence struct{}

func (silence) Start(string) func(float64) { return func(float64) {} }
func (silence) Note(string)                {}
