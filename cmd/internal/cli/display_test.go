package cli

import (
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/vbauerster/mpb/v8"
)

func TestGapInPlainLines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // its clock is not the real one
		var out strings.Builder
		d := newDisplay(&out, false)
		d.Gap("Kent", 0.25)
		d.Gap("Kent", 0)
		d.Gap("Kent", 0.125)
		d.Gap("Sussex", 0.5)
		time.Sleep(gapPause)
		d.Gap("Kent", 1e-7)
		d.Gap("Sussex", 0)
		newDisplay(&out, true).Gap("Kent", 0.25)
		if want := "Kent: searching, gap 25.00%\nSussex: searching, gap 50.00%\nKent: searching, gap 0.01%\n"; out.String() != want {
			t.Errorf("got %q, want %q", &out, want)
		}
	})
}

func TestGapOnTheBar(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		d := &display{w: io.Discard, bars: mpb.New(mpb.WithOutput(&out), mpb.WithWidth(120), mpb.WithAutoRefresh())}
		d.Start("solve 3 regions")
		d.Gap("Sussex", 0.5)
		d.Gap("Kent\x1b", 0.25)
		d.Gap("Ended", 0.125)
		d.Gap("Ended", 0)
		time.Sleep(time.Second)
		d.close()
		got := out.String()
		if !strings.Contains(got, ": searching, gap 25.00%  Sussex: searching, gap 50.00%") || strings.Contains(got, "Ended") || strings.Contains(got, "Kent\x1b") {
			t.Errorf("the bar shows %q", got)
		}
	})
}
