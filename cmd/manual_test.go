//go:build unix

package cmd_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

// A step is a block of commands on a page, and the block of text that the page says they print.
type step struct{ commands, prints string }

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```$")
	// A page puts in bold the figures that its prose takes from the output.
	boldFigure = regexp.MustCompile(`\*\*(\d[\d.,%]*)\*\*`)
	cronTimes  = regexp.MustCompile(`^(\S+ ){5}`)
	blanks     = regexp.MustCompile(`(?m)^ +| +`)
)

func stepsOf(text string) []step {
	var steps []step
	for _, block := range fencedBlock.FindAllStringSubmatch(text, -1) {
		switch language, content := block[1], block[2]; language {
		case "sh":
			steps = append(steps, step{commands: content})
		case "crontab": // cron starts a command elsewhere, with a bare environment
			steps = append(steps, step{commands: "(cd / && env -i /bin/sh -c '" + cronTimes.ReplaceAllString(content, "") + "')\n"})
		case "text":
			steps[len(steps)-1].prints = content
		}
	}
	return steps
}

// follow runs the commands of a text in one shell, as its reader would, and checks what they print.
// The shell starts at the top of the checkout, and a temporary folder stands in for ~/siting.
func follow(t *testing.T, text string) (folder string) {
	t.Helper()
	folder = filepath.Join(t.TempDir(), "siting")
	steps, printed := stepsOf(text), t.TempDir()
	var script strings.Builder
	for i, s := range steps {
		fmt.Fprintf(&script, "exec >%q\n%s", filepath.Join(printed, fmt.Sprint(i)), strings.ReplaceAll(s.commands, "~/siting", folder))
	}
	shell := exec.CommandContext(t.Context(), fixture.Tool(t, "bash"), "-e", "-o", "pipefail", "-c", script.String())
	// Collecting garbage less often saves time.
	shell.Dir, shell.Env = fixture.Root(t), append(os.Environ(), "CGO_ENABLED=0", "OUTSKIRTS_QUEUE=", "GOGC=400")
	if messages, err := shell.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, messages)
	}
	var all string
	for i, s := range steps {
		got := fixture.Read(t, printed, fmt.Sprint(i))
		if !matches(got, s.prints) {
			t.Errorf("%s\nprints\n%s\nbut the page says\n%s", s.commands, got, s.prints)
		}
		all += got
	}
	for _, figure := range boldFigure.FindAllStringSubmatch(text, -1) {
		if !regexp.MustCompile(`(?m)(^| )` + regexp.QuoteMeta(figure[1]) + `[.,]?( |$)`).MatchString(all) {
			t.Errorf("the page quotes %s, which no command prints", figure[1])
		}
	}
	return folder
}

// matches compares output with a page's text. Columns may be of any width, and a line of ... stands for any lines.
func matches(got, page string) bool {
	pattern := strings.ReplaceAll(regexp.QuoteMeta(blanks.ReplaceAllString(page, " ")), `\.\.\.`+"\n", `(.*\n)*`)
	return regexp.MustCompile("^" + pattern + "$").MatchString(blanks.ReplaceAllString(got, " "))
}

func TestTheTutorialPrintsWhatItSays(t *testing.T) {
	if testing.Short() {
		t.Skip("it solves a county many times")
	}
	// The program is built already, and linking it again is slow.
	const build = "go build -o ~/siting/bin/ ./cmd/solve"
	before, after, found := strings.Cut(fixture.Read(t, fixture.Root(t), "docs", "tutorial.md"), build)
	if !found {
		t.Fatalf("the tutorial lacks the command %q", build)
	}
	folder := follow(t, before+fmt.Sprintf("ln -s %q ~/siting/bin", bin)+after)
	if nightly := fixture.Read(t, folder, "last-run.txt"); !strings.Contains(nightly, "solved (reused)") {
		t.Errorf("the scheduled run printed %q", nightly)
	}
}
