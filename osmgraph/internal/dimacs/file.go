package dimacs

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

	"outskirts/internal/words"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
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

	line       int
	fields     [][]byte // of the current line, valid until the next
	unfinished bool     // no line break ends the current line
	err        error    // the first fault that was found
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
	scanner.Buffer(nil, maxLineBytes)
	f := &file{name: name, size: size, source: source, scanner: scanner}
	scanner.Split(f.firstLine)
	return f
}

// close drops the error, which says nothing about a file that was only read.
func (f *file) close() { _ = f.source.Close() }

// firstLine is a bufio.SplitFunc for a line that ends in LF, CRLF or CR. It finds the line's fields on the way.
func (f *file) firstLine(data []byte, atEOF bool) (advance int, line []byte, _ error) {
	f.fields = f.fields[:0]
	start := 0
	for i, c := range data {
		if c > ' ' || c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			continue
		}
		if i > start {
			f.fields = append(f.fields, data[start:i])
		}
		switch start = i + 1; {
		case c == '\r' && start < len(data) && data[start] == '\n':
			return start + 1, data[:i], nil
		case c == '\n', c == '\r' && (start < len(data) || atEOF):
			return start, data[:i], nil
		}
	}
	if !atEOF || len(data) == 0 {
		return 0, nil, nil
	}
	if f.unfinished = true; start < len(data) {
		f.fields = append(f.fields, data[start:])
	}
	return len(data), data, nil
}

// next moves to the next line that holds data.
func (f *file) next() bool {
	if f.err != nil {
		return false
	}
	for f.scanner.Scan() {
		f.line++
		if len(f.fields) > 0 && f.fields[0][0] != 'c' {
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
			n, ok := natural(field)
			if limit := limits[names[i]]; !ok || n > limit {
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
	n, ok := natural(f.fields[i])
	if !ok || n < 1 || n > int64(nodes) {
		f.failf("node %.40q is not one of 1 to %d; correct the line or the header", f.fields[i], nodes)
	}
	return int32(n - 1)
}

// length parses field i as the length of an arc.
func (f *file) length(i int) float64 {
	length, ok := number(f.fields[i])
	if !ok || length < 0 || length > maxLength {
		f.failf("length %.40q is not a number from 0 to %g; write it like 12 or 12.5", f.fields[i], maxLength)
	}
	return math.Abs(length) // without the sign of "-0"
}

// degrees parses field i as a coordinate on the named axis, which reaches to ±limit degrees.
func (f *file) degrees(i int, axis string, limit float64) float64 {
	units, ok := number(f.fields[i])
	degrees := units / unitsPerDegree
	if !ok || units != math.Trunc(units) {
		f.failf("%s %.40q is not a whole number; give millionths of a degree", axis, f.fields[i])
	} else if math.Abs(degrees) > limit {
		f.failf("%s %.40q is beyond ±%g degrees, so it has no place on a map; give millionths of a degree, longitude first",
			axis, f.fields[i], limit)
	}
	return degrees
}

// number parses a decimal number, quickly if it is whole.
func number(field []byte) (float64, bool) {
	if n, ok := natural(field); ok {
		return float64(n), true
	}
	if n, ok := natural(field[1:]); ok && field[0] == '-' {
		return float64(-n), true
	}
	x, err := strconv.ParseFloat(string(field), 64)
	return x, err == nil && !math.IsNaN(x)
}

// natural parses up to 18 digits, which cannot overflow.
func natural(field []byte) (n int64, ok bool) {
	for _, c := range field {
		if c < '0' || c > '9' {
			return 0, false
		}
		n = 10*n + int64(c-'0')
	}
	return n, len(field) > 0 && len(field) <= 18
}
