package input

import (
	"bytes"
	"os/exec"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/transform"

	"outskirts/internal/fixture"
)

func TestCodePagesAsIconvHasThem(t *testing.T) {
	var lines []byte
	for c := range byte(128) {
		lines = append(lines, 128+c, '\n')
	}
	for name, iconv := range map[string]string{
		"737": "CP737", "OEM 775": "CP775", "ibm857": "CP857", "861": "CP861", "864": "CP864", "cp869": "CP869", "437": "CP437", "852": "CP852",
		"855": "CP855", "858": "CP858", "862": "CP862", "866": "CP866", "874": "CP874", "ANSI 1250": "CP1250", "windows-1257": "CP1257",
		"88592": "ISO-8859-2", "28605": "ISO-8859-15", "KOI8-R": "KOI8-R",
	} {
		cmd := exec.CommandContext(t.Context(), fixture.Tool(t, "iconv"), "-c", "-f", iconv, "-t", "UTF-8")
		cmd.Stdin = bytes.NewReader(lines)
		want, _ := cmd.Output() // It fails after leaving out the bytes that have no letter.
		got, _, err := transform.Bytes(decoderOf(name), lines)
		letters := strings.Split(string(got), "\n")
		if err != nil || bytes.Count(want, []byte("\n")) != 128 {
			t.Fatalf("%s: %v, and iconv gave %q", name, err, want)
		}
		for i, letter := range strings.Split(string(want), "\n") {
			if letter != "" && letter != letters[i] && !unicode.IsControl([]rune(letter)[0]) {
				t.Errorf("%s: byte %d is %q, want %q", name, 128+i, letters[i], letter)
			}
		}
	}
	for name, letters := range rarePages {
		if n := len([]rune(letters)); n != 128 {
			t.Errorf("%s has %d letters", name, n)
		}
	}
}
