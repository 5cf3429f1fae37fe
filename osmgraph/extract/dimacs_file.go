package extract

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"outskirts/internal/words"
)

const (
	maxLineBytes = 1 << 20
	// minRecordBytes is the size of the shortest arc or node, line break included.
	minRecordBytes = len("a 1 1 0\n")
)

// A file hands out the lines of a DIMACS file as fields, without comments and blank lines. It keeps its
// first error and hands out no line after that, so its methods need not return errors.
type file struct {
	name    string
	size    int64
	source  io.ReadCloser
	scanner *bufio.Scanner

	rest       []byte // whole lines from the scanner that are still to be read
	line       int
	fields     [][]byte // of the current line, valid until the next
	unfinished bool     // no line break ends the current line
	isPlain    bool     // the current line is a plain record, and numbers holds its fields 1 to 3
	numbers    [4]int64
	err        error // the first fault that was found
}

// open opens a file. ifMissing is the advice to give if there is none.
func open(path, ifMissing string) (*file, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; %s", pathError(path, err), ifMissing)
	}
	if err != nil {
		return nil, pathError(path, err)
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: not a regular file; give a DIMACS text file", path)
	}
	source, err := os.Open(path)
	if err != nil {
		return nil, pathError(path, err)
	}
	return newFile(path, info.Size(), source), nil
}

// pathError names the file once, at the start.
func pathError(path string, err error) error {
	return fmt.Errorf("%s: %w", path, words.WithoutPath(err))
}

func newFile(name string, size int64, source io.ReadCloser) *file {
	const readBytes = 1 << 16
	scanner := bufio.NewScanner(transform.NewReader(bufio.NewReaderSize(source, readBytes), unicode.BOMOverride(transform.Nop)))
	scanner.Buffer(make([]byte, readBytes), maxLineBytes)
	scanner.Split(wholeLines)
	return &file{name: name, size: size, source: source, scanner: scanner}
}

// close closes the file. It ignores the error, which does not matter for a file that was only read.
func (f *file) close() { _ = f.source.Close() }

// wholeLines is a bufio.SplitFunc that returns all the complete lines in the buffer as one token. A line ends in LF,
// CRLF or CR.
func wholeLines(data []byte, atEOF bool) (advance int, lines []byte, _ error) {
	if advance = len(data); !atEOF {
		advance = bytes.LastIndexAny(bytes.TrimSuffix(data, []byte("\r")), "\r\n") + 1 // an LF may follow that CR
	}
	if advance == 0 {
		return 0, nil, nil
	}
	return advance, data[:advance], nil
}

// cutLine takes the next line off rest, and finds its fields.
func (f *file) cutLine() {
	data, start := f.rest, 0
	f.line, f.fields, f.isPlain = f.line+1, f.fields[:0], false
	for i, c := range data {
		if c > ' ' || c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			continue
		}
		if i > start {
			f.fields = append(f.fields, data[start:i])
		}
		if start = i + 1; c == '\n' || c == '\r' && (start == len(data) || data[start] != '\n') {
			f.rest = data[start:]
			return
		}
	}
	if f.rest, f.unfinished = nil, true; start < len(data) {
		f.fields = append(f.fields, data[start:])
	}
}

// cutPlain is a quicker cutLine for a plain record, which nearly every line is: the letter, then three
// integers that each follow one space, and an LF. It returns false for any other line, and leaves it on rest.
func (f *file) cutPlain(letter byte) bool {
	data, end := f.rest, 1
	if len(data) < minRecordBytes || data[0] != letter {
		return false
	}
	f.fields = append(f.fields[:0], data[:1])
	for i := 1; i <= 3 && end < len(data) && data[end] == ' '; i++ {
		n, size := leadingInteger(data[end+1:])
		if size == 0 {
			return false
		}
		f.numbers[i], f.fields, end = n, append(f.fields, data[end+1:][:size]), end+1+size
	}
	if len(f.fields) < 4 || end == len(data) || data[end] != '\n' {
		return false
	}
	f.line, f.rest, f.isPlain = f.line+1, data[end+1:], true
	return true
}

// next moves to the next line that holds data.
func (f *file) next() bool {
	if f.err != nil {
		return false
	}
	for len(f.rest) > 0 || f.scanner.Scan() {
		if len(f.rest) == 0 {
			f.rest = f.scanner.Bytes()
		}
		if f.cutLine(); len(f.fields) > 0 && f.fields[0][0] != 'c' {
			return true
		}
	}
	switch err := f.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		f.line++
		f.failf("the line is over %d bytes long; check that this is a DIMACS text file", maxLineBytes)
	case err != nil:
		f.err = pathError(f.name, err)
	}
	return false
}

// failf notes an error about the current line, unless there is an earlier one.
func (f *file) failf(format string, args ...any) {
	if f.err == nil {
		f.err = fmt.Errorf("%s:%d: %s", f.name, max(f.line, 1), fmt.Sprintf(format, args...))
	}
}

func (f *file) text() []byte { return bytes.Join(f.fields, []byte(" ")) }

// header reads the first line of data, which must hold the keywords and then a count for each of the
// names, "nodes" or "arcs". It returns those counts.
func (f *file) header(keywords string, names ...string) []int {
	form := keywords + " " + strings.ToUpper(strings.Join(names, " "))
	counts := make([]int, len(names))
	switch {
	case !f.next():
		f.failf("no header; start the file with %q", form)
	case bytes.HasPrefix(f.text(), []byte("\x1f\x8b")):
		f.failf("the file is compressed; unpack it with gunzip")
	case len(f.fields) != len(strings.Fields(form)) || !bytes.HasPrefix(f.text(), []byte(keywords+" ")):
		f.failf("found %.40q in place of the header; start the file with %q", f.text(), form)
	default:
		limits := map[string]int64{"nodes": maxNodes, "arcs": maxArcs}
		for i, field := range f.fields[len(f.fields)-len(names):] {
			n, size := leadingInteger(field)
			if limit := limits[names[i]]; size < len(field) || field[0] == '-' || n > limit {
				f.failf("the header has %.40q %s; give a whole number up to the limit of %d", field, names[i], limit)
			}
			counts[i] = int(n)
		}
	}
	return counts
}

// expect refuses a count of records that a file of this size cannot hold. If the file has no error after
// that check, it is safe to allocate memory for them.
func (f *file) expect(records int, what string) {
	if int64(records)*int64(minRecordBytes) > f.size {
		f.failf("the header's %d %s cannot fit in %d bytes; check that the file is complete", records, what, f.size)
	}
}

// record moves to the next line, which must have the given form: its first letter, then three fields. It
// returns false at the end of the file, and after an error.
func (f *file) record(form string) bool {
	switch {
	case f.err == nil && f.cutPlain(form[0]):
		return true
	case !f.next():
	case len(f.fields) == 4 && string(f.fields[0]) == form[:1]:
		return true
	case string(f.fields[0]) == "p":
		f.failf("a second header; keep one graph in each file")
	default:
		f.failf("found %.40q in place of %q; correct the line, or check that the file is complete", f.text(), form)
	}
	return false
}

// vertex parses field i as a node, and returns its vertex.
func (f *file) vertex(i, nodes int) int32 {
	n, ok := f.integer(i)
	if !ok || n < 1 || n > int64(nodes) {
		f.failf("node %.40q is not one of 1 to %d; correct the line or the header", f.fields[i], nodes)
	}
	return int32(n - 1)
}

// length parses field i as the length of an arc.
func (f *file) length(i int) float64 {
	length, ok := f.number(i)
	if !ok || length < 0 || length > maxLength {
		f.failf("length %.40q is not a number from 0 to %g; write it like 12 or 12.5", f.fields[i], maxLength)
	}
	return math.Abs(length) // without the sign of "-0"
}

// degrees parses field i as a coordinate on the named axis, which reaches to ±limit degrees.
func (f *file) degrees(i int, axis string, limit float64) float64 {
	units, ok := f.number(i)
	degrees := units / unitsPerDegree
	if !ok || units != math.Trunc(units) {
		f.failf("%s %.40q is not a whole number; give millionths of a degree", axis, f.fields[i])
	} else if math.Abs(degrees) > limit {
		f.failf("%s %.40q is beyond ±%g degrees, so it has no place on a map; give millionths of a degree, longitude first",
			axis, f.fields[i], limit)
	}
	return degrees
}

// number parses field i as a decimal number, quickly if it is whole.
func (f *file) number(i int) (float64, bool) {
	if n, ok := f.integer(i); ok {
		return float64(n), true
	}
	x, err := strconv.ParseFloat(string(f.fields[i]), 64)
	return x, err == nil && !math.IsNaN(x)
}

func (f *file) integer(i int) (int64, bool) {
	if f.isPlain {
		return f.numbers[i], true
	}
	n, size := leadingInteger(f.fields[i])
	return n, size == len(f.fields[i])
}

// leadingInteger parses the digits at the start of a text, which may follow a minus sign. size is the number of bytes
// that it has read. It is 0 if there are no digits, or so many that they might overflow.
func leadingInteger(text []byte) (n int64, size int) {
	start, sign := 0, int64(1)
	if len(text) > 0 && text[0] == '-' {
		start, sign = 1, -1
	}
	for size = start; size < len(text) && text[size]-'0' <= 9; size++ {
		n = 10*n + int64(text[size]-'0')
	}
	if size == start || size-start > 18 {
		return 0, 0
	}
	return sign * n, size
}
