package job

import (
	"fmt"
	"strings"
)

// fault is a mistake in a job, found under a key, on a line, or both.
type fault struct {
	key     string // such as sites[2].setback, counting from 1
	line    int
	message string
}

func (f *fault) Error() string { return f.message }

// faultf returns a fault whose message is the key, followed by the formatted text.
func faultf(key, format string, args ...any) error {
	return &fault{key: key, message: key + " " + fmt.Sprintf(format, args...)}
}

func faultAt(line int, format string, args ...any) error {
	return &fault{line: line, message: fmt.Sprintf(format, args...)}
}

// A place is where a key was given.
type place struct {
	origin string // a file or a flag; "" if the message needs none
	line   int    // 0 outside a file
	// partial says that --set changed only a part of the value.
	partial bool
}

// wrap prefixes an error with the place.
func (p place) wrap(err error) error {
	switch {
	case p.origin == "":
		return err
	case p.line == 0:
		return fmt.Errorf("%s: %w", p.origin, err)
	}
	return fmt.Errorf("%s:%d: %w", p.origin, p.line, err)
}

// places maps each key that the user gave to where it was given last.
type places map[string]place

func (p places) has(key string) bool {
	_, given := p[key]
	return given
}

// nearest returns the place of the key, or else of the closest key that encloses it.
func (p places) nearest(key string) (at place, found bool) {
	for key != "" && !p.has(key) {
		key = key[:max(0, strings.LastIndexAny(key, ".["))]
	}
	return p[key], p.has(key)
}

// item returns the full key of the entry at index i of a list, such as regions[1] for index 0.
func item(list string, i int) string { return fmt.Sprintf("%s[%d]", list, i+1) }
