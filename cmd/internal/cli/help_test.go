package cli

import (
	"regexp"
	"strings"
	"testing"
)

var commands = map[string]Command{"solve": Solve, "ingest": Ingest, "worker": Worker}

func TestHelpPutsEveryFlagUnderAHeading(t *testing.T) {
	for name, command := range commands {
		_, help, _ := call(t, command, "--help")
		for paragraph := range strings.SplitSeq(help, "\n\n") {
			if regexp.MustCompile(`(?m)^ +--`).MatchString(paragraph) && !regexp.MustCompile(`^[A-Z][a-z ]+:\n +-`).MatchString(paragraph) {
				t.Errorf("%s: these flags have no heading:\n%s", name, paragraph)
			}
		}
		if !strings.Contains(help, "\nMessages:\n  -q, --quiet   ") || strings.Contains(help, "true|false") {
			t.Errorf("%s: a switch must stand under its heading, and show no value:\n%s", name, help)
		}
		for line := range strings.SplitSeq(help, "\n") {
			if len(line) > 80 {
				t.Errorf("%s: this line is too long: %s", name, line)
			}
		}
	}
}

func TestTheExamplesInTheHelpUseRealFlags(t *testing.T) {
	for name, command := range commands {
		_, help, _ := call(t, command, "--help")
		examples := regexp.MustCompile(`(?m)^  # .*\n  (\w+) (.*)$`).FindAllStringSubmatch(help, -1)
		if len(examples) == 0 {
			t.Errorf("%s has no examples", name)
		}
		for _, e := range examples {
			// With --version, a command parses its flags and does no work.
			if status, _, stderr := call(t, commands[e[1]], e[2]+" --version"); status != statusOK {
				t.Errorf("%s %s: %s", e[1], e[2], stderr)
			}
		}
	}
}
