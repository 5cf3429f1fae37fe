package input

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/internal/words"
)

const (
	maxArchiveSize    = 4 << 30 // bounds both the archive and what is unpacked from it
	maxArchiveEntries = 100_000

	// Data that unpacks to more than suspectSize bytes is refused if it was compressed by a factor above
	// maxCompression. Real data never shrinks that much, while a run of zeros shrinks by a factor of
	// 1,030.
	suspectSize    = 64 << 20
	maxCompression = 400

	probeSize = 1 << 20 // how much of each part of a Shapefile is unpacked for Probe
)

// These are the kinds of file that are looked for in an archive. memberKinds lists the most preferred first. GIS files
// come before tables, because a table next to a GIS file usually just describes that file's columns.
var (
	ownLayers  = []string{".shp", ".gpkg"}
	gdalLayers = []string{
		".gdbtable", ".kml", ".kmz", ".gml", ".gpx", ".tab", ".mif", ".fgb", ".dxf", ".sqlite", ".parquet",
		".tif", ".tiff", ".hgt", ".asc", ".img", ".adf", ".bil", ".dem", ".nc",
	}
	memberKinds = [][]string{ownLayers, {".geojson", ".topojson"}, gdalLayers, {".csv", ".tsv", ".xlsx", ".poly"}, {".json", ".txt", ".dbf"}}
)

// readArchive reads a workbook, or else unpacks one layer of a zip archive into a temporary folder and reads it there.
func (l *Layer) readArchive(ctx context.Context, r *os.File) error {
	info, err := r.Stat()
	if err != nil {
		return l.unreadable(err)
	}
	if info.Size() > maxArchiveSize {
		return l.errorf(0, "larger than the limit of %d GiB for an archive; unpack what this job needs", maxArchiveSize>>30)
	}
	// Package zip reads the whole list of entries before we can count them, so we limit how many bytes it
	// may read.
	bounded := &boundedReader{r, maxArchiveEntries * 300}
	archive, err := zip.NewReader(bounded, info.Size())
	if bounded.left < 0 || archive != nil && len(archive.File) > maxArchiveEntries {
		return l.errorf(0, "the archive has more than the limit of %d entries; unpack what this job needs", maxArchiveEntries)
	}
	// An insecure path does no harm, because no entry is unpacked under its own name.
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return l.errorf(0, "the zip archive is cut short or damaged; download or save it again")
	}
	bounded.left = 1 << 62
	entries := entriesOf(archive)
	switch {
	case entries["xl/workbook.xml"] != nil:
		return l.readWorkbook(ctx, archive)
	case entries["xl/workbook.bin"] != nil:
		return l.errorf(0, "this is a binary Excel workbook; save it as .xlsx")
	case entries["mimetype"] != nil && entries["content.xml"] != nil:
		return l.needsGDAL("this is an OpenDocument spreadsheet")
	case l.member != "":
		return l.errorf(0, "this is an archive within an archive; unpack it first")
	}
	names := slices.Sorted(maps.Keys(entries))
	member, err := l.chooseMember(names)
	if err != nil {
		return err
	}
	return l.readMember(ctx, entries, partsAmong(names, member))
}

// boundedReader fails once more than left bytes have been read from it.
type boundedReader struct {
	r    io.ReaderAt
	left int64
}

func (b *boundedReader) ReadAt(p []byte, offset int64) (int, error) {
	if b.left -= int64(len(p)); b.left < 0 {
		return 0, errEnough
	}
	return b.r.ReadAt(p, offset)
}

// entriesOf returns an archive's files by name, without those that macOS adds.
func entriesOf(archive *zip.Reader) map[string]*zip.File {
	entries := map[string]*zip.File{}
	for _, entry := range archive.File {
		name := strings.ReplaceAll(entry.Name, `\`, "/")
		if !strings.HasSuffix(name, "/") && !strings.Contains(name, "__MACOSX/") && !strings.HasPrefix(path.Base(name), "._") {
			entries[name] = entry
		}
	}
	return entries
}

// chooseMember returns the file to read in an archive: the one that the job's layer names, or else the
// only one of the most preferred kind.
func (l *Layer) chooseMember(names []string) (string, error) {
	var members []string // of the most preferred kind
	for _, kind := range memberKinds {
		ofKind := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !slices.Contains(kind, extension(name)) })
		if slices.Equal(kind, gdalLayers) {
			if i := slices.IndexFunc(ofKind, l.namesMember); i >= 0 && !mayBeInside(members) {
				cause := l.needsGDAL("this archive holds a " + extension(ofKind[i]) + " file")
				cause.Member = ofKind[i]
				return "", cause
			}
			if members == nil && len(ofKind) > 0 {
				return "", l.needsGDAL("this archive holds a " + extension(ofKind[0]) + " file")
			}
			continue
		}
		if named := slices.DeleteFunc(slices.Clone(ofKind), func(name string) bool { return !l.namesMember(name) }); len(named) == 1 {
			// The layer name has now been used to choose a file. It is kept only if it may also choose a layer within
			// that file: a GeoPackage or a TopoJSON file often has a layer with the file's own name.
			if !slices.Contains([]string{".gpkg", ".topojson"}, extension(named[0])) || !strings.EqualFold(baseName(named[0]), l.layerName) {
				l.layerName = ""
			}
			return named[0], nil
		} else if len(named) > 1 {
			return "", l.errorf(0, "%d files in the archive are named %q; set layer to one of %s", len(named), l.layerName, listed(named))
		}
		if members == nil && len(ofKind) > 0 {
			members = ofKind
		}
	}
	switch {
	case members == nil:
		return "", l.errorf(0, "the archive holds no GIS file or table (it has %s); unpack it, and name the file to read", listed(names))
	case mayBeInside(members):
		return members[0], nil
	}
	i, err := l.choose("layer", layerNames(members), func(int) (bool, error) { return true, nil })
	return members[i], err
}

// mayBeInside reports whether members is a single file that has layers or sheets of its own. The job's layer may then
// name one of those, and not a file in the archive.
func mayBeInside(members []string) bool {
	return len(members) == 1 && slices.Contains([]string{".gpkg", ".xlsx", ".topojson"}, extension(members[0]))
}

func (l *Layer) namesMember(name string) bool { return NamesMember(l.layerName, name) }

// NamesMember reports whether a job's layer names a file in an archive, with or without its folders and extension.
func NamesMember(layer, name string) bool {
	return layer != "" && slices.ContainsFunc([]string{name, stem(name), path.Base(name), baseName(name)},
		func(form string) bool { return strings.EqualFold(form, layer) })
}

// layerNames returns the members' names without folders and extensions, if that tells them apart.
func layerNames(members []string) []string {
	short := make([]string, len(members))
	for i, name := range members {
		short[i] = baseName(name)
	}
	if len(slices.Compact(slices.Sorted(slices.Values(short)))) < len(short) {
		return members
	}
	return short
}

// readMember unpacks the parts, which are one file and its side files, and reads the first of them.
func (l *Layer) readMember(ctx context.Context, entries map[string]*zip.File, parts []string) error {
	l.member = parts[0]
	l.path += "/" + words.OneLine(strings.ToValidUTF8(l.member, "\ufffd"))
	files := make([]*zip.File, len(parts))
	for i, part := range parts {
		files[i] = entries[part]
	}
	if err := l.checkUnpackedSize(files, maxArchiveSize); err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "outskirts-")
	if err != nil {
		return l.cannotUnpack(err)
	}
	defer func() { _ = os.RemoveAll(folder) }() // Anything left over is in the system's temporary folder.
	limit := int64(maxArchiveSize)
	if l.purpose == toProbe && extension(l.member) == ".shp" {
		limit = probeSize
	}
	for i, entry := range files {
		if err := l.unpack(ctx, entry, filepath.Join(folder, "layer"+extension(parts[i])), limit); err != nil {
			return err
		}
	}
	return l.readFile(ctx, filepath.Join(folder, "layer"+extension(l.member)))
}

// checkUnpackedSize refuses files that would unpack to too much. It can trust the sizes that the archive
// states, because archive/zip never reads past them.
func (l *Layer) checkUnpackedSize(files []*zip.File, limit uint64) error {
	var packed, unpacked uint64
	for _, entry := range files {
		packed, unpacked = packed+min(entry.CompressedSize64, limit), unpacked+min(entry.UncompressedSize64, limit+1)
	}
	switch {
	case unpacked > limit:
		return l.errorf(0, "unpacks to more than the limit of %d MiB; keep only what this job needs", limit>>20)
	case unpacked > suspectSize && unpacked/maxCompression > packed:
		return l.errorf(0, "unpacks to more than the limit of %d times its size; if you trust it, unpack it or save it as CSV", maxCompression)
	}
	return nil
}

func (l *Layer) unpack(ctx context.Context, entry *zip.File, target string, limit int64) error {
	const encrypted = 1
	r, err := entry.Open()
	if entry.Flags&encrypted != 0 || errors.Is(err, zip.ErrAlgorithm) {
		return l.errorf(0, "it has a password, or is packed by a rare method such as Deflate64; unpack it first")
	} else if err != nil {
		return err
	}
	w, err := os.Create(target)
	if err != nil {
		return l.cannotUnpack(err)
	}
	const step = 1 << 20
	for done := int64(0); err == nil && done < limit; done += step {
		if err = ctx.Err(); err == nil {
			_, err = io.CopyN(w, r, step)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	if err = errors.Join(err, w.Close(), r.Close()); errors.As(err, new(*fs.PathError)) {
		return l.cannotUnpack(err)
	}
	return err
}

func (l *Layer) cannotUnpack(err error) error {
	return l.errorf(0, "cannot be unpacked (%s); make room in the temporary folder, or unpack it yourself", words.OneLine(err.Error()))
}
