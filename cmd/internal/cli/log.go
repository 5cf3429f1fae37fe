package cli

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"outskirts/internal/words"
	"outskirts/pipeline"
)

// A reporter writes everything that a command sends to standard error.
type reporter interface {
	pipeline.Progress
	Warn(line string)
	// close ends the reports of progress. The methods below are called only after close.
	close()
	// problems reports the regions' warnings and errors. details says where the warnings can be read in full.
	problems(regions []pipeline.Region, details string) (failed bool)
	showChanges(regions []pipeline.Region)
	checked(in pipeline.Checked)
	// fatal reports why the command ends.
	fatal(message string)
}

func (m messages) reporter(name string, stderr io.Writer) reporter {
	if m.Log != "json" {
		return textLog{newDisplay(stderr, m.Quiet), name, stderr}
	}
	return &jsonLog{log: slog.New(slog.NewJSONHandler(stderr, nil)).With("command", name), quiet: m.Quiet}
}

// A textLog reports to people.
type textLog struct {
	*display
	command string
	stderr  io.Writer
}

func (t textLog) problems(regions []pipeline.Region, details string) bool {
	printWarnings(t.stderr, regions, t.quiet, details)
	return printErrors(t.stderr, regions)
}

func (t textLog) showChanges([]pipeline.Region) { t.printChanges(t.stderr) }

func (t textLog) checked(in pipeline.Checked) {
	for _, w := range in.Warnings {
		t.line("warning: " + in.Key + ": " + w.Text)
	}
	for _, message := range in.Errors {
		t.line("error: " + in.Key + ": " + message)
	}
}

func (t textLog) fatal(message string) { t.line(t.command + ": " + message) }
func (t textLog) line(text string)     { fmt.Fprintln(t.stderr, words.Printable(text)) }

// A jsonLog reports to programs, with one object on each line. docs/operations.md lists the events.
type jsonLog struct {
	log    *slog.Logger
	quiet  bool
	closed atomic.Bool
	// changes are the lines that say what has changed, or nil if no change is material.
	changes atomic.Pointer[[]string]
	// gapNoted maps each region's name to the time.Time at which its gap was last logged.
	gapNoted sync.Map
}

// event logs what happened.
func (j *jsonLog) event(level slog.Level, event, message string, attributes ...slog.Attr) {
	j.log.LogAttrs(context.Background(), level, words.Printable(message), append([]slog.Attr{slog.String("event", event)}, attributes...)...)
}

func (j *jsonLog) progress(event, message string, attributes ...slog.Attr) {
	if !j.quiet && !j.closed.Load() {
		j.event(slog.LevelInfo, event, message, attributes...)
	}
}

func (j *jsonLog) Start(title string) func(float64) {
	started := time.Now()
	j.progress("start", title)
	end := sync.OnceFunc(func() {
		j.progress("end", title, slog.Float64("seconds", time.Since(started).Round(time.Millisecond).Seconds()))
	})
	return func(fraction float64) {
		if fraction >= 1 {
			end()
		}
	}
}

func (j *jsonLog) Note(line string) { j.progress("note", strings.TrimPrefix(line, "note: ")) }
func (j *jsonLog) Warn(line string) { j.event(slog.LevelWarn, "warning", line) }
func (j *jsonLog) close()           { j.closed.Store(true) }

func (j *jsonLog) Gap(region string, gap float64) {
	noted, _ := j.gapNoted.Load(region)
	if last, _ := noted.(time.Time); gap > 0 && time.Since(last) >= gapPause {
		j.gapNoted.Store(region, time.Now())
		j.progress("gap", "searching", slog.String("region", region), slog.Float64("gap", gap))
	}
}

func (j *jsonLog) Changes(lines []string, material bool) {
	if material {
		j.changes.Store(&lines)
	}
}

func (j *jsonLog) showChanges(regions []pipeline.Region) {
	lines := j.changes.Load()
	if lines == nil {
		return
	}
	for _, line := range (*lines)[1:] { // after the heading
		line = strings.TrimSpace(line)
		var about slog.Attr // slog leaves out a zero Attr
		for _, r := range regions {
			if text, found := strings.CutPrefix(line, r.Name+": "); found {
				line, about = text, slog.String("region", r.Name)
				break
			}
		}
		j.event(slog.LevelInfo, "change", line, about)
	}
}

func (j *jsonLog) problems(regions []pipeline.Region, _ string) (failed bool) {
	for _, r := range regions {
		region := slog.String("region", r.Name)
		if !j.quiet {
			j.event(slog.LevelInfo, "region", string(r.Status), region, slog.String("status", string(r.Status)), slog.Bool("reused", r.Reused))
		}
		for _, w := range r.Notices {
			if !w.Remote && (!j.quiet || !r.Reused) {
				j.event(slog.LevelWarn, "warning", w.Text, region, slog.String("code", w.Code))
			}
		}
		for _, message := range errorsOf(r) {
			j.event(slog.LevelError, "error", message, region)
			failed = true
		}
	}
	return failed
}

func (j *jsonLog) checked(in pipeline.Checked) {
	key := slog.String("key", in.Key)
	for _, w := range in.Warnings {
		j.event(slog.LevelWarn, "warning", w.Text, key, slog.String("code", w.Code))
	}
	for _, message := range in.Errors {
		j.event(slog.LevelError, "error", message, key)
	}
}

func (j *jsonLog) fatal(message string) { j.event(slog.LevelError, "fatal", message) }
