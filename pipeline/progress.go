package pipeline

// Progress receives reports on how a run is going. Its methods are called from many goroutines.
//
// It may also have a method Warn(line string). That is then called in place of Note for what the user must
// not miss, such as a queue that is held up or a region whose files were deleted.
type Progress interface {
	// Start announces a long step. The step calls the returned function with the fraction that is done,
	// and with 1 when it ends, even if it failed.
	Start(title string) func(fraction float64)
	// Note reports an event, such as the end of a region's work.
	Note(line string)
}

// warner returns p's method Warn if it has one, and else Note.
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
