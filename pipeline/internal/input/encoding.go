package input

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ToUTF8 decodes a text by its byte-order mark, or else by the named encoding. With neither, the text must
// be UTF-8. If it fails, it returns the text up to the fault.
func ToUTF8(data []byte, name string) ([]byte, error) {
	stated := decoderOf(name)
	if stated == nil {
		stated = encoding.UTF8Validator
	}
	// BOMOverride does not validate the text after a UTF-8 byte-order mark, so a validator follows it.
	text, _, err := transform.Bytes(transform.Chain(unicode.BOMOverride(stated), encoding.UTF8Validator), data)
	return text, err
}

// encodingAdvice says how to name the encoding of a file.
func (f *file) encodingAdvice(example string) string {
	advice := fmt.Sprintf("set encoding beside file, as in encoding: %s", example)
	if f.key != "" {
		advice += fmt.Sprintf(" (on the command line, --set %s.encoding=%s)", f.key, example)
	}
	return advice
}

// notUTF8 is the error about a text file with a byte that UTF-8 does not allow on the given line.
func (f *file) notUTF8(data []byte, line int) error {
	switch {
	case bytes.HasPrefix(data, []byte("\ufeff")):
		return f.errorf(line, "the file is marked as UTF-8, but this line is not; type its accented letters again, and save it as UTF-8")
	case f.isJob:
		return f.errorf(line, "the text is not UTF-8; save the file as UTF-8")
	}
	return f.errorf(line, "the text is not UTF-8; %s, or save the file as UTF-8", f.encodingAdvice("windows-1252"))
}

// errCellNotUTF8 is the error about a value or a heading in a database that states no other encoding.
var errCellNotUTF8 = errors.New("its text is not UTF-8")

// cellDecoder returns the function that decodes the cells of a database in the named encoding.
// mayBeCut says that a cell fills its field, so that its last letter may have been cut in two.
func cellDecoder(name string) func(cell []byte, mayBeCut bool) (string, error) {
	stated := decoderOf(name)
	if stated == nil {
		return func(cell []byte, _ bool) (string, error) {
			if !utf8.Valid(cell) {
				return "", errCellNotUTF8
			}
			return string(cell), nil
		}
	}
	return func(cell []byte, mayBeCut bool) (string, error) {
		text, n, err := transform.Bytes(stated, cell)
		if err != nil && (!mayBeCut || utf8.FullRune(cell[n:])) {
			return "", errCellNotUTF8
		}
		return string(text), nil
	}
}

// unlessUTF8 returns a decoder that uses the named encoding only for the cells that are not UTF-8.
func unlessUTF8(name string) func(cell []byte, mayBeCut bool) (string, error) {
	decode := cellDecoder(name)
	return func(cell []byte, mayBeCut bool) (string, error) {
		if utf8.Valid(cell) {
			return string(cell), nil
		}
		return decode(cell, mayBeCut)
	}
}
