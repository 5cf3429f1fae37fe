package input

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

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

// sibling names a converted copy of the file. Nothing has that name yet, because ogr2ogr replaces
// its target without asking.
func (f *file) sibling(extension string) string {
	stem := strings.TrimSuffix(f.path, filepath.Ext(f.path))
	name := stem + extension
	for n := 1; ; n++ {
		if _, err := os.Lstat(name); err != nil && !strings.EqualFold(name, f.path) {
			return name
		}
		if name = stem + "-converted" + extension; n > 1 {
			name = fmt.Sprintf("%s-converted-%d%s", stem, n, extension)
		}
	}
}

// shellQuote writes a path as one word that no POSIX shell expands and no command takes for a flag.
func shellQuote(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./-="
	if strings.Trim(path, plain) == "" {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
