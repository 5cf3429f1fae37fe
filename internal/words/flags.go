package words

import (
	"regexp"
	"strings"
)

// A Message is prose, followed by the flags that it advises, if any.
type Message struct{ Prose, Flags string }

var closingFlags = regexp.MustCompile(`( --set ('[^']*'|[^\s'])+)+$`)

// CutFlags splits a message into its prose and the --set flags at its end.
func CutFlags(text string) Message {
	flags := closingFlags.FindString(text)
	return Message{strings.TrimSuffix(text, flags), strings.TrimSpace(flags)}
}
