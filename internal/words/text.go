package words

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"unicode"
)

// Printable keeps text from a map or a user's file to one line. It puts a space for each character
// that could steer a terminal, reorder the text around it, or make an XML file invalid.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp, unicode.Bidi_Control) || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, text)
}

// Names joins up to three names with commas. If there are more, it gives the first and counts the rest.
func Names(names []string) string {
	if len(names) > 3 {
		return fmt.Sprintf("%s and %d more", names[0], len(names)-1)
	}
	return strings.Join(names, ", ")
}

// FirstFew formats the first few names with a verb such as "%q", joins them with commas, and counts the rest.
func FirstFew(names []string, few int, verb string) string {
	var shown []string
	for _, name := range names[:min(few, len(names))] {
		shown = append(shown, fmt.Sprintf(verb, name))
	}
	if len(names) > few {
		shown = append(shown, fmt.Sprintf("and %d more", len(names)-few))
	}
	return strings.Join(shown, ", ")
}

// OneLine turns each run of spaces and control characters in a text into one space, and trims its ends.
func OneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
}

// WithoutPath returns the underlying cause of a [fs.PathError], for a message that already names the file. It returns
// any other error unchanged.
func WithoutPath(err error) error {
	if named, ok := errors.AsType[*fs.PathError](err); ok {
		return named.Err
	}
	return err
}
