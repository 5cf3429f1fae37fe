package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"outskirts/internal/words"
)

// maxFileSize is over ten times a CSV of half a million homes.
const maxFileSize = 256 << 20

// file is a user's file, and the warnings that reading it has raised.
type file struct {
	path     string // as messages give it
	text     string // if it is a text file
	warnings []string

	member, chosen, sheet string // the archive's file, the GeoPackage's layer and the workbook's sheet that are read

	byLine        bool // whether messages name a record by its line, or else by its number
	isTable       bool // whether its positions are in columns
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

func (f *file) warnf(format string, args ...any) {
	f.warnings = append(f.warnings, f.path+": "+fmt.Sprintf(format, args...))
}

// Text returns a text file of at most limit bytes as UTF-8 with "\n" line ends and no byte-order
// mark. The file may be UTF-8, UTF-16 or Windows-1252.
func Text(path string, limit int64) (string, error) {
	f := &file{path: path}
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
	data = fromUTF16(data)
	if bytes.IndexByte(data, 0) >= 0 {
		return f.errorf(0, "not a text file, for it holds binary data; check that it is the right file, and whole")
	}
	if !utf8.Valid(data) {
		var ok bool
		if data, ok = fromWindows1252(data); !ok {
			return f.errorf(0, "the encoding is not UTF-8, UTF-16 or Windows-1252; save it as UTF-8")
		}
		f.warnf("not UTF-8, so it is read as Windows-1252; if names look wrong, save it as UTF-8")
	}
	// DOS programs end a file with Ctrl-Z.
	text := strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x1a")
	f.text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	if strings.TrimSpace(f.text) == "" {
		return f.errorf(0, "the file is empty; save or export it again")
	}
	return nil
}

// fromWindows1252 converts the bytes that are not UTF-8, so that a file to which two programs have
// added rows comes out right. Western words hardly ever hold four accented letters in a row, so
// such a run shows another code page, and the conversion fails.
func fromWindows1252(data []byte) (text []byte, ok bool) {
	run := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
			if run++; run == 4 {
				return nil, false
			}
		} else if r < utf8.RuneSelf {
			run = 0
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text, true
}

// fromUTF16 converts UTF-16 to UTF-8, and leaves any other encoding as it is. It recognises UTF-16 by its
// byte-order mark, or by the zero bytes of a Latin first letter. What it cannot decode becomes U+FFFD.
func fromUTF16(data []byte) []byte {
	isLatin := func(c byte) bool { return c >= ' ' || c == '\t' || c == '\n' || c == '\r' }
	switch {
	case len(data) < 2:
	case data[0] == 0xff && data[1] == 0xfe, isLatin(data[0]) && data[1] == 0:
		data, _ = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder().Bytes(data)
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && isLatin(data[1]):
		data, _ = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder().Bytes(data)
	}
	return data
}
