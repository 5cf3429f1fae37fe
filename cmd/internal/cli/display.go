package cli

import (
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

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
	// gaps holds a line of text for each region that is in a long search. mu does not guard it, since the bars read it
	// while print may hold mu and be waiting for them.
	gaps sync.Map
	// gapNoted is when each region's gap was last given a plain line.
	gapNoted map[string]time.Time
}

// gapPause is the least time between two plain lines about one region's gap.
const gapPause = 10 * time.Second

func newDisplay(w io.Writer, quiet bool) *display {
	if file, ok := w.(*os.File); ok && !quiet && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		bars := mpb.New(mpb.WithOutput(w), mpb.WithWidth(40))
		return &display{w: bars, bars: bars}
	}
	return &display{w: w, quiet: quiet, gapNoted: map[string]time.Time{}}
}

func (d *display) Start(title string) func(float64) {
	const steps = 1000
	if d.bars == nil {
		d.Note(title)
		return func(float64) {}
	}
	bar, err := d.bars.Add(steps, mpb.BarStyle().Build(), mpb.BarRemoveOnComplete(),
		mpb.PrependDecorators(decor.Name(words.Printable(title), decor.WCSyncSpaceR)),
		mpb.AppendDecorators(decor.Percentage(decor.WCSyncSpace), decor.Elapsed(decor.ET_STYLE_GO, decor.WCSyncSpace), decor.Any(d.gapWords)))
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

// Gap shows the optimality gap of a region's long search, until it is called with 0. The gap is a share of the total
// that this search minimizes, which is the haul or the uncovered demand. So it can differ from the gap that is reported
// for the finished plan.
func (d *display) Gap(region string, gap float64) {
	if gap == 0 {
		d.gaps.Delete(region)
		return
	}
	line := fmt.Sprintf("%s: searching, gap %.2f%%", region, math.Ceil(gap*1e4)/100) // rounded up, since 0 would claim a proof
	if d.bars != nil {
		d.gaps.Store(region, line)
	} else if d.isGapDue(region) {
		d.Note(line)
	}
}

func (d *display) isGapDue(region string) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	due := time.Since(d.gapNoted[region]) >= gapPause
	if due {
		d.gapNoted[region] = time.Now()
	}
	return due
}

// gapWords returns the text at the end of a bar: the gaps of the searches under way.
func (d *display) gapWords(decor.Statistics) string {
	var lines []string
	for _, line := range d.gaps.Range {
		lines = append(lines, fmt.Sprint("  ", line))
	}
	slices.Sort(lines)
	return words.Printable(strings.Join(lines, ""))
}

// Warn prints a warning, even with --quiet.
func (d *display) Warn(line string) { d.print("warning: " + line) }

// Changes keeps the lines for printChanges. With --quiet it keeps them only if material is true, which says that a change
// is material.
func (d *display) Changes(lines []string, material bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if material || !d.quiet {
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
