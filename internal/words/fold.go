package words

import (
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// plainLetters replaces typographic marks, and the letters that Unicode does not split into a base letter
// and an accent.
var plainLetters = strings.NewReplacer(
	"ø", "o", "ł", "l", "ħ", "h", "đ", "d", "ð", "d", "ı", "i", "æ", "ae", "œ", "oe", "þ", "th", "’", "'", "–", "-")

// Fold returns a name without its accents and letter case, so that names can be matched as people type them.
func Fold(name string) string {
	const firstAccent, lastAccent = 0x300, 0x36f // the marks of other scripts are kept: they are vowels, and distinguish words
	return plainLetters.Replace(strings.Map(func(r rune) rune {
		if r >= firstAccent && r <= lastAccent {
			return -1
		}
		return r
	}, norm.NFKD.String(cases.Fold().String(strings.TrimSpace(name)))))
}
