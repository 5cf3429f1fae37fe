package cli

import (
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"outskirts/internal/words"
)

// A display shows progress: as bars on a terminal, and as plain lines elsewhere.
type display struct {
	mu    sync.Mutex
	w     io.Writer
	quiet bool
	bars  *mpb.Progress // nil for plain lines
	// changes are the lines that follow the run's table.
	changes []string
}

func newDisplay(w io.Writer, quiet bool) *display {
	if file, ok := w.(*os.File); ok && !quiet && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		bars := mpb.New(mpb.WithOutput(w), mpb.WithWidth(40))
		return &display{w: bars, bars: bars}
	}
	return &display{w: w, quiet: quiet}
}

func (d *display) Start(title string) func(float64) {
	const steps = 1000
	if d.bars == nil {
		d.Note(title)
		return func(float64) {}
	}
	bar, err := d.bars.Add(steps, mpb.BarStyle().Build(), mpb.BarRemoveOnComplete(),
		mpb.PrependDecorators(decor.Name(words.Printable(title), decor.WCSyncSpaceR)),
		mpb.AppendDecorators(decor.Percentage(decor.WCSyncSpace), decor.Elapsed(decor.ET_STYLE_GO, decor.WCSyncSpace)))
	if err != nil { // the display has closed
		return func(float64) {}
	}
	return func(fraction float64) { bar.SetCurrent(int64(fraction * steps)) }
}

func (d *display) Note(line string) {
	if !d.quiet {
		d.print(line)
	}
}

// Warn shows even with --quiet.
func (d *display) Warn(line string) { d.print("warning: " + line) }

// Changes keeps the lines for printChanges. With --quiet it keeps them only if they are news.
func (d *display) Changes(lines []string, news bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if news || !d.quiet {
		d.changes = lines
	}
}

func (d *display) printChanges(w io.Writer) {
	for _, line := range d.changes {
		fmt.Fprintln(w, words.Printable(line))
	}
}

func (d *display) print(line string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	fmt.Fprintln(d.w, words.Printable(line))
}

func (d *display) close() {
	if d.bars != nil {
		d.bars.Shutdown()
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.w = io.Discard
}
