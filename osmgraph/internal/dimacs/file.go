package dimacs

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	maxLineBytes = 1 << 20
	// minRecordBytes is the size of the shortest arc or node, line break included.
	minRecordBytes = len("a 1 1 0\n")
)

// A file hands out the lines of a DIMACS file as fields, without comments and blank lines.
type file struct {
	name    string
	size    int64
	source  io.ReadCloser
	scanner *bufio.Scanner

	line       int
	fields     [][]byte // of the current line, valid until the next
	unfinished bool     // no line break ends the current line
	err        error    // what stopped next, if not the end of the file
}

func open(path string) (*file, error) {
	info, err := os.Stat(path)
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
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("%s: %w", path, err)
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
	for f.scanner.Scan() {
		f.line++
		if len(f.fields) > 0 && f.fields[0][0] != 'c' {
			return true
		}
	}
	switch err := f.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		f.line++
		f.err = f.errorf("the line is over %d bytes long; check that this is a DIMACS text file", maxLineBytes)
	case err != nil:
		f.err = pathError(f.name, err)
	}
	return false
}

func (f *file) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", f.name, max(f.line, 1), fmt.Sprintf(format, args...))
}

func (f *file) text() []byte { return bytes.Join(f.fields, []byte(" ")) }

// header reads the first line of data, which must hold the keywords and then the named counts.
func (f *file) header(keywords string, counts ...string) error {
	form := keywords + " " + strings.Join(counts, " ")
	if !f.next() {
		if f.err != nil {
			return f.err
		}
		return f.errorf("no header; start the file with %q", form)
	}
	switch text := f.text(); {
	case bytes.HasPrefix(text, []byte("\x1f\x8b")):
		return f.errorf("the file is compressed; unpack it with gunzip")
	case len(f.fields) != len(strings.Fields(form)) || !bytes.HasPrefix(text, []byte(keywords+" ")):
		return f.errorf("found %.40q in place of the header; start the file with %q", text, form)
	}
	return nil
}

// count parses field i of the header.
func (f *file) count(i int, what string, limit int64) (int, error) {
	n, ok := natural(f.fields[i])
	if !ok || n > limit {
		return 0, f.errorf("the header has %.40q %s; give a whole number up to the limit of %d", f.fields[i], what, limit)
	}
	return int(n), nil
}

// expect refuses a count of records that a file of this size cannot hold. After that check it is safe to
// allocate memory for them.
func (f *file) expect(records int, what string) error {
	if int64(records)*int64(minRecordBytes) > f.size {
		return f.errorf("the header's %d %s cannot fit in %d bytes; check that the file is complete", records, what, f.size)
	}
	return nil
}

// record checks that the line has the given form: its first letter, then three fields.
func (f *file) record(form string) error {
	switch kind := f.fields[0]; {
	case len(f.fields) == 4 && string(kind) == form[:1]:
		return nil
	case string(kind) == "p":
		return f.errorf("a second header; keep one graph in each file")
	}
	return f.errorf("found %.40q in place of %q; correct the line, or check that the file is complete", f.text(), form)
}

// vertex parses field i as a node, and returns its vertex.
func (f *file) vertex(i, nodes int) (int32, error) {
	n, ok := natural(f.fields[i])
	if !ok || n < 1 || n > int64(nodes) {
		return 0, f.errorf("node %.40q is not one of 1 to %d; correct the line or the header", f.fields[i], nodes)
	}
	return int32(n - 1), nil
}
