package pbf

import (
	"errors"
	"fmt"
)

// This file makes the errors about a damaged extract. Each error gives the cause and the next step;
// the caller adds the file's name.

// ErrHistory refuses a file with several versions of an object, which describes no single map.
var ErrHistory = errors.New("this is a history file, with old or deleted versions of objects; " +
	"make a snapshot with `osmium time-filter`")

// CutError reports a file that ends early.
func CutError(format string, args ...any) error {
	return fmt.Errorf("the file is cut short: %s; download or export it again", fmt.Sprintf(format, args...))
}

// mayBeCutError reports a well-formed file that lacks what a whole extract has.
func mayBeCutError(evidence string) error {
	return fmt.Errorf("the file may be cut short: %s; download or export it again", evidence)
}

// CorruptError reports a file that breaks its format.
func CorruptError(format string, args ...any) error {
	return fmt.Errorf("the file is corrupt: %s; download or export it again", fmt.Sprintf(format, args...))
}

// PastLimitError reports a size that no real extract comes near.
func PastLimitError(format string, args ...any) error {
	return fmt.Errorf("the file is corrupt or past a limit: %s; download or export it again", fmt.Sprintf(format, args...))
}
