package input

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// maxFileSize is over ten times a CSV of half a million homes.
const maxFileSize = 256 << 20

// Text returns a text file of at most limit bytes as UTF-8 with "\n" line ends and no byte-order
// mark. The file may be UTF-8, UTF-16 or Windows-1252.
func Text(path string, limit int64) (string, error) {
	f := &file{path: path}
	data, err := f.read(limit)
	if err != nil {
		return "", err
	}
	err = f.decode(data)
	return f.text, err
}

// open reads a file of places, and refuses the formats that need converting first.
func open(path string) (*file, error) {
	f := &file{path: path}
	if err := f.refuseByExtension(); err != nil {
		return nil, err
	}
	data, err := f.read(maxFileSize)
	if err != nil {
		return nil, err
	}
	return f, f.load(data)
}

func (f *file) load(data []byte) error {
	if err := f.refuseByMagic(data); err != nil {
		return err
	}
	if err := f.decode(data); err != nil {
		return err
	}
	return f.refuseMarkup()
}

func (f *file) read(limit int64) ([]byte, error) {
	r, err := os.Open(f.path)
	if err != nil {
		return nil, f.unreadable(err)
	}
	defer func() { _ = r.Close() }() // Nothing was written.
	tooLarge := f.errorf(0, "larger than the limit of %d MiB; keep only what this job needs", limit>>20)
	if info, err := r.Stat(); err == nil && info.Size() > limit {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	if err != nil {
		return nil, f.unreadable(err)
	}
	if int64(len(data)) > limit {
		return nil, tooLarge
	}
	return data, nil
}

func (f *file) unreadable(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return f.errorf(0, "%v; check the path", err)
}

func (f *file) decode(data []byte) error {
	if form := utf16Form(data); form != nil {
		var err error
		if data, err = form.NewDecoder().Bytes(data); err != nil {
			return f.errorf(0, "%v; save it as UTF-8", err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return f.errorf(0, "not a text file; save it as UTF-8 text")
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

// utf16Form recognises UTF-16 by its byte-order mark, or by the zero bytes of a Latin first letter.
func utf16Form(data []byte) encoding.Encoding {
	switch {
	case len(data) < 2:
		return nil
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// foreignFormats are the formats that users often hold and that GDAL converts.
var foreignFormats = []struct {
	name, magic string
	extensions  string
}{
	{"a Shapefile", "\x00\x00\x27\x0a", ".shp .shx .dbf"},
	{"a GeoPackage", "SQLite format 3\x00", ".gpkg"},
	{"a zip archive", "PK\x03\x04", ".zip"},
	{"a FlatGeobuf file", "fgb\x03", ".fgb"},
	{"KML", "", ".kml .kmz"},
	{"a file geodatabase", "", ".gdb"},
}

func (f *file) refuseByExtension() error {
	switch f.extension() {
	case ".xlsx", ".xls", ".ods":
		return f.refuseSpreadsheet()
	}
	for _, format := range foreignFormats {
		for extension := range strings.FieldsSeq(format.extensions) {
			if extension == f.extension() {
				return f.refuseFormat(format.name)
			}
		}
	}
	return nil
}

func (f *file) refuseByMagic(data []byte) error {
	switch {
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		return f.errorf(0, "compressed with gzip; unpack it first")
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")),
		bytes.HasPrefix(data, []byte("PK")) && bytes.Contains(data, []byte("xl/workbook")):
		return f.refuseSpreadsheet()
	}
	for _, format := range foreignFormats {
		if format.magic != "" && bytes.HasPrefix(data, []byte(format.magic)) {
			return f.refuseFormat(format.name)
		}
	}
	return nil
}

func (f *file) refuseMarkup() error {
	head := strings.TrimSpace(f.text)
	head = strings.ToLower(head[:min(len(head), 1024)])
	switch {
	case !strings.HasPrefix(head, "<"):
		return nil
	case strings.Contains(head, "<kml"):
		return f.refuseFormat("KML")
	case strings.Contains(head, "<html"), strings.Contains(head, "<!doctype html"):
		return f.errorf(0, "a web page, not data; download the file again")
	case strings.HasPrefix(head, "<?xml"):
		return f.refuseFormat("XML")
	}
	return nil
}

func (f *file) refuseFormat(name string) error {
	return f.errorf(0, "this is %s, which Outskirts does not read; convert it with: %s", name, f.conversion(""))
}

func (f *file) refuseSpreadsheet() error {
	return f.errorf(0, "this is a spreadsheet; save it as CSV, or convert it with: ogr2ogr -f CSV %s %s",
		shellQuote(f.sibling(".csv")), shellQuote(f.path))
}

// conversion returns the command that rewrites the file as GeoJSON in WGS84. Any options end in a space.
func (f *file) conversion(options string) string {
	source := f.path
	if f.extension() == ".zip" {
		source = "/vsizip/" + source
	}
	return "ogr2ogr -f GeoJSON " + options + "-t_srs EPSG:4326 " + shellQuote(f.sibling(".geojson")) + " " + shellQuote(source)
}

// sibling names a converted copy of the file, which is never the file itself.
func (f *file) sibling(extension string) string {
	stem := strings.TrimSuffix(f.path, filepath.Ext(f.path))
	if f.extension() == extension {
		stem += "-converted"
	}
	return stem + extension
}

// shellQuote writes a path as one word that no POSIX shell expands and no command takes for a flag.
func shellQuote(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./-"
	if strings.Trim(path, plain) == "" {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
