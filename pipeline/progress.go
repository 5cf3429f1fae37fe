package pipeline

// Progress hears how a run is going. Its methods are called from many goroutines. If it also has a
// method Warn(line string), that hears in place of Note what holds up a queue, and which regions are deleted.
type Progress interface {
	// Start announces a long step. The step reports the fraction done, and 1 when it ends in any way.
	Start(title string) func(fraction float64)
	// Note reports an event, such as the end of a region's work.
	Note(line string)
}

// warner returns the method that takes what the user must see.
func warner(p Progress) func(line string) {
	if w, ok := p.(interface{ Warn(line string) }); ok {
		return w.Warn
	}
	return p.Note
}

func orSilence(p Progress) Progress {
	if p == nil {
		return silence{}
	}
	return p
}

type silence struct{}

func (silence) Start(string) func(float64) { return func(float64) {} }
func (silence) Note(string)                {}
