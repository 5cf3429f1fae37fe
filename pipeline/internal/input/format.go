package input

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"outskirts/internal/words"
	"outskirts/internal/work"
	"outskirts/pipeline/internal/decode"
)

// headSize is how much of a file decides its format.
const headSize = 4096

// gdalBinaries maps the first bytes of a binary format that only GDAL reads to its name in messages.
var gdalBinaries = map[string]string{
	"II*\x00": "a GeoTIFF raster", "MM\x00*": "a GeoTIFF raster", "II+\x00": "a GeoTIFF raster", "MM\x00+": "a GeoTIFF raster",
	"EHFA_HEADER": "an ERDAS raster", "CDF\x01": "a netCDF file", "CDF\x02": "a netCDF file", "\x89HDF": "an HDF or netCDF file",
	"fgb\x03": "a FlatGeobuf file", "PAR1\x15": "a Parquet file", "\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook",
}

// unusable maps the first bytes of a file that not even GDAL can read to the error message for it.
var unusable = map[string]string{
	"\x1f\x8b":                "compressed with gzip; unpack it first",
	"7z\xbc\xaf":              "a 7-Zip archive; unpack it first",
	"Rar!\x1a":                "a RAR archive; unpack it first",
	"%PDF-":                   "a PDF document, not data; ask its publisher for the GIS file",
	"version https://git-lfs": "a Git LFS pointer, not the data; fetch it with: git lfs pull",
}

// gdalTexts are the text formats that need GDAL. The first one that matches the start of a file gives the format's name
// for messages.
var gdalTexts = []struct {
	name  string
	start *regexp.Regexp
}{
	{"KML", regexp.MustCompile(`(?is)^<(.*<)?(\w+:)?kml\b`)},
	{"GPX", regexp.MustCompile(`(?is)^<(.*<)?gpx\b`)},
	{"GML", regexp.MustCompile(`(?is)^<.*opengis\.net/gml`)},
	{"XML", regexp.MustCompile(`(?i)^<(\?xml|OGRVRT|VRTDataset|osm\b|Document\b)`)},
	{"an ASCII raster", regexp.MustCompile(`(?i)^(ncols|nrows)\s+\d`)},
	{"a MapInfo file", regexp.MustCompile(`(?i)^(!table\s|version\s+\d+\s+charset)`)},
	{"a DXF drawing", regexp.MustCompile(`^(999\s+.*\s+)?0\s+SECTION\s`)},
	{"an ArcInfo export", regexp.MustCompile(`^EXP  [01] `)},
}

var webPage = regexp.MustCompile(`(?is)^<(.*<)?(html|!doctype html)\b`)

// readFile chooses the reader by what the file holds. Only the parts of a Shapefile are known by their names.
func (l *Layer) readFile(ctx context.Context, path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		if extension(path) == ".gdb" {
			return l.needsGDAL("this is a file geodatabase")
		}
		return l.errorf(0, "this is a directory; name the file in it, such as a .shp")
	}
	r, err := os.Open(path)
	if err != nil {
		return l.unreadable(err)
	}
	defer func() { _ = r.Close() }() // Nothing was written.
	head, err := io.ReadAll(io.LimitReader(r, headSize))
	if err != nil {
		return l.unreadable(err)
	}
	switch {
	case bytes.HasPrefix(head, []byte(decode.GeoPackageMagic)):
		return l.readGeoPackage(ctx, path)
	case bytes.HasPrefix(head, []byte("PK\x03\x04")), bytes.HasPrefix(head, []byte("PK\x05\x06")):
		return l.readArchive(ctx, r)
	case isSideFile(path):
		return l.readFromSideFile(ctx, path)
	case bytes.HasPrefix(head, []byte(decode.ShapefileMagic)):
		return l.readShapefile(ctx, path)
	}
	if err := l.refuseByHead(head, extension(path)); err != nil {
		return err
	}
	// A text file is held in memory twice, as bytes and as a string. The other formats need no such check here, since
	// only the layer that is read takes memory.
	if info, err := r.Stat(); err == nil && info.Size() <= maxFileSize {
		if err := work.CheckMemory(ctx, 2*info.Size(), "reading "+filepath.Base(l.path)); err != nil {
			return err
		}
	}
	data, err := l.readRest(head, r, maxFileSize)
	if err != nil {
		return err
	}
	if err := l.decode(data); err != nil {
		return err
	}
	return l.readText(ctx)
}

func (l *Layer) readText(ctx context.Context) error {
	switch {
	case l.isJSON():
		return l.readGeoJSON(ctx)
	case l.isPoly():
		return l.readPoly(ctx)
	}
	return l.readCSV(ctx)
}

// refuseByHead returns an error if the first bytes of a file show that it is not CSV, GeoJSON or a .poly
// file.
func (l *Layer) refuseByHead(head []byte, extension string) error {
	for magic, name := range gdalBinaries {
		if bytes.HasPrefix(head, []byte(magic)) {
			return l.needsGDAL("this is " + name)
		}
	}
	for magic, message := range unusable {
		if bytes.HasPrefix(head, []byte(magic)) {
			return l.errorf(0, "%s", message)
		}
	}
	text, isText := l.asText(head)
	switch {
	case !isText && slices.Contains([]string{".csv", ".tsv", ".txt", ".geojson", ".json", ".poly"}, extension):
		return l.errorf(0, "damaged, or UTF-16 without a byte-order mark; download or export it again, or %s", l.encodingAdvice("utf-16le"))
	case !isText && slices.Contains([]string{".shp", ".gpkg", ".xlsx", ".zip"}, extension):
		return l.errorf(0, "damaged, for it starts with binary data that no %s file has; download or export it again", extension)
	case !isText:
		return l.needsGDAL("this is a binary file, but no Shapefile, GeoPackage or .xlsx workbook")
	}
	text = strings.TrimLeft(text, "\ufeff \t\r\n")
	for _, format := range gdalTexts {
		// Web pages are looked for just here: after KML, which may hold HTML, and before XML, which XHTML starts like.
		if format.name == "XML" && webPage.MatchString(text) {
			return l.errorf(0, "a web page, not data; download the file again")
		}
		if format.start.MatchString(text) {
			return l.needsGDAL("this is " + format.name)
		}
	}
	return nil
}

// asText returns the start of a file as text, or false if it is binary data. If it cannot be decoded, its bytes are
// returned unchanged, since a format such as KML may state its own encoding.
func (f *file) asText(head []byte) (text string, ok bool) {
	if decoded, err := ToUTF8(head, f.encoding); err == nil {
		head = decoded
	}
	controls := 0
	for _, c := range head {
		if c == 0 {
			return "", false
		}
		if c < ' ' && !strings.ContainsRune("\t\n\r\x1a\x1e", rune(c)) {
			controls++
		}
	}
	return string(head), controls <= 1+len(head)/100
}

// choose returns the index of the layer that the job names, or else of the only one that has
// positions. kind is what the file calls a layer.
func (l *Layer) choose(kind string, names []string, hasPositions func(i int) (bool, error)) (int, error) {
	if wanted := l.layerName; wanted != "" {
		l.layerName = ""
		i := slices.Index(names, wanted)
		if i < 0 {
			i = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(words.OneLine(name), words.OneLine(wanted)) })
		}
		if i < 0 {
			return 0, l.errorf(0, "no %s is named %q; set layer to one of %s", kind, wanted, listed(names))
		}
		return i, nil
	}
	if len(names) == 1 {
		return 0, nil
	}
	var found []string
	for i, name := range names {
		if has, err := hasPositions(i); err != nil {
			return 0, err
		} else if has {
			found = append(found, name)
		}
	}
	switch len(found) {
	case 0:
		return 0, l.errorf(0, "no %s has positions (there are %s); give one of them columns named lon and lat", kind, listed(names))
	case 1:
		return slices.Index(names, found[0]), nil
	}
	return 0, l.errorf(0, "%d %ss have positions; set layer to one of %s", len(found), kind, listed(found))
}

// refuseLayer returns an error if the job names a layer in a format that has none. GIS programs
// call the one layer of such a file by the file's name, so that is accepted.
func (l *Layer) refuseLayer(otherNames ...string) error {
	names := append([]string{"", baseName(l.path)}, otherNames...)
	if slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, l.layerName) }) {
		return nil
	}
	return l.errorf(0, "it has just one layer, and none named %q; remove layer", l.layerName)
}

// explainDecoding turns an error from a format's decoder into one that names the file and the next step.
// It returns nil, and errors that name the file already, unchanged.
func (l *Layer) explainDecoding(err error) error {
	if err == nil || namesFile(err) || errors.Is(err, errEnough) || errors.Is(err, work.ErrTooLarge) {
		return err
	}
	for _, cause := range []error{decode.ErrFunctions, decode.ErrOtherDatabase} {
		if errors.Is(err, cause) {
			return l.needsGDAL(cause.Error())
		}
	}
	advice := "download or export the file again"
	if errors.Is(err, errCellNotUTF8) {
		advice = l.encodingAdvice("windows-1252")
	}
	if strings.Contains(err.Error(), "the limit of") {
		advice = "export only what this job needs"
	}
	return l.errorf(0, "%s; %s", words.OneLine(err.Error()), advice)
}
