package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"outskirts/internal/words"
)

// maxFileSize is the limit for a text file. It is over ten times the size of a CSV file of half a million homes.
const maxFileSize = 256 << 20

// file is a user's file, and the warnings that reading it has raised.
type file struct {
	path     string // as messages give it
	text     string // if it is a text file
	warnings []words.Warning

	encoding, key string // as in File
	isJob         bool   // whether it is a job file, for which the user cannot name an encoding

	member, chosen, sheet string // the archive's file, the GeoPackage's layer and the workbook's sheet that are read

	byLine        bool // whether messages name a record by its line, or else by its number
	hasProperties bool // whether messages say "property" for "column", as GeoJSON does
	shortNames    bool // whether the names of its columns are cut to ten letters
}

// fileError is an error that names the file.
type fileError struct{ error }

func (e fileError) Unwrap() error { return e.error }

// namesFile reports whether an error is already worded for the user, with the file's name at its start.
func namesFile(err error) bool {
	_, worded := errors.AsType[fileError](err)
	return worded || isGDALError(err)
}

// errorf returns an error about one line, or about the whole file if line is 0.
func (f *file) errorf(line int, format string, args ...any) error {
	place := f.path
	if line > 0 && f.sheet != "" {
		place = fmt.Sprintf("%s: sheet %.60q, row %d", f.path, f.sheet, line)
	} else if line > 0 {
		place = fmt.Sprintf("%s:%d", f.path, line)
	}
	return fileError{errors.New(place + ": " + fmt.Sprintf(format, args...))}
}

func (f *file) warnf(code, format string, args ...any) {
	f.warnings = append(f.warnings, words.Warnf(code, "%s: %s", f.path, fmt.Sprintf(format, args...)))
}

// Text returns a job file of at most limit bytes as UTF-8 with "\n" line ends and no byte-order
// mark. The file may be UTF-8, or UTF-16 with such a mark.
func Text(path string, limit int64) (string, error) {
	f := &file{path: path, isJob: true}
	err := f.load(limit)
	return f.text, err
}

func (f *file) load(limit int64) error {
	r, err := os.Open(f.path)
	if err != nil {
		return f.unreadable(err)
	}
	defer func() { _ = r.Close() }() // Nothing was written.
	data, err := f.readRest(nil, r, limit)
	if err != nil {
		return err
	}
	return f.decode(data)
}

// readRest returns all of a file whose head has been read.
func (f *file) readRest(head []byte, r *os.File, limit int64) ([]byte, error) {
	tooLarge := f.errorf(0, "larger than the limit of %d MiB; keep only what this job needs", limit>>20)
	data := bytes.NewBuffer(head)
	if info, err := r.Stat(); err == nil && info.Size() > limit {
		return nil, tooLarge
	} else if err == nil {
		data.Grow(int(info.Size()) + bytes.MinRead)
	}
	if _, err := data.ReadFrom(io.LimitReader(r, limit+1)); err != nil {
		return nil, f.unreadable(err)
	}
	if int64(data.Len()) > limit {
		return nil, tooLarge
	}
	return data.Bytes(), nil
}

func (f *file) unreadable(err error) error {
	return f.errorf(0, "%v; check the path", words.WithoutPath(err))
}

func (f *file) decode(data []byte) error {
	decoded, err := ToUTF8(data, f.encoding)
	if bytes.IndexByte(decoded, 0) >= 0 {
		return f.errorf(0, "not a text file, for it holds binary data; check that it is the right file, and whole")
	}
	// DOS programs end a file with Ctrl-Z.
	text := strings.TrimRight(strings.TrimLeft(string(decoded), "\ufeff"), "\x1a")
	f.text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	if err != nil {
		return f.notUTF8(data, f.lineAt(len(f.text)))
	}
	if strings.TrimSpace(f.text) == "" {
		return f.errorf(0, "the file is empty; save or export it again")
	}
	return nil
}
