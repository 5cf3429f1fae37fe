package words

import (
	"regexp"
	"strings"
)

// A Message is prose, followed by the flags that it advises, if any.
type Message struct{ Prose, Flags string }

var closingFlags = regexp.MustCompile(`( --set ('[^']*'|[^\s'])+)+$`)

// CutFlags parts a message from the --set flags that it ends in.
func CutFlags(text string) Message {
	flags := closingFlags.FindString(text)
	return Message{strings.TrimSuffix(text, flags), strings.TrimSpace(flags)}
}
