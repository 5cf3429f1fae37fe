package gdal

import (
	"archive/zip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/decode"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/folder"
	"outskirts/pipeline/internal/input"
)

var (
	vectorExtensions = strings.Fields(".shp .tab .mif .gpkg .sqlite .gdb .fgb .parquet .arrow .feather .geojson .geojsonl .geojsons .json " +
		".topojson .gml .gpx .kml .jml .gmt .dxf .dgn .dwg .sos .e00 .ods .xls")
	rasterExtensions = strings.Fields(".tif .tiff .img .hgt .asc .dem .dt0 .dt1 .dt2 .bil .flt .sdat .rst .grd .nc .jp2 .xyz .bt .adf")
	rasterSidecars   = strings.Fields(".prj .tfw .tifw .wld .j2w .pgw .blw .hdr .aux .ige .sgrd .rdc .ref .gri")
	// sidecars maps a file's extension to the extensions of the side files that belong to it.
	sidecars = map[string][]string{".tab": {".dat", ".dbf", ".map", ".id", ".ind"}, ".mif": {".mid"}, ".gml": {".xsd", ".gfs"}, ".xml": {".xsd", ".gfs"}}
)

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// Parts returns the files whose content decides what is read from a path: the file and its sidecars, or
// the files of a folder such as a File Geodatabase. If there is no such file, it returns the path.
func Parts(path string) []string {
	if folder := datasetFolder(path); folder != "" {
		if files := filesIn(folder, func(name string) bool { return extension(name) != ".lock" }); files != nil {
			return files
		}
	}
	parts := input.Parts(path)
	if len(parts) == 0 {
		return []string{path}
	}
	base := strings.ToLower(filepath.Base(path))
	endings, known := sidecars[extension(path)]
	if !known && (slices.Contains(rasterExtensions, extension(path)) || extension(path) == ".png") {
		endings = append(slices.Clip(rasterSidecars), extension(path)+".aux.xml", extension(path)+".msk", extension(path)+".hdr")
	}
	if endings == nil {
		return parts
	}
	return append(parts, filesIn(filepath.Dir(path), func(name string) bool {
		ending, same := strings.CutPrefix(strings.ToLower(name), strings.TrimSuffix(base, extension(path)))
		return same && slices.Contains(endings, ending)
	})...)
}

// datasetFolder returns the folder of a data set that consists of a whole folder: a File Geodatabase or an
// Arc/Info grid. The path may name that folder, or one of a grid's files. For any other path it returns
// "".
func datasetFolder(path string) string {
	info, err := os.Stat(path)
	switch {
	case err != nil:
	case info.IsDir() && (extension(path) == ".gdb" || isGrid(path)):
		return path
	case extension(path) == ".adf":
		return filepath.Dir(path)
	}
	return ""
}

func isGrid(folder string) bool { return fetch.SourceSize(filepath.Join(folder, "hdr.adf")) > 0 }

func filesIn(folder string, keep func(name string) bool) (paths []string) {
	entries, _ := os.ReadDir(folder) // a folder that cannot be listed has no parts
	for _, entry := range entries {
		if !entry.IsDir() && keep(entry.Name()) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths
}

// IsRaster reports whether a path names a raster, going by its extension. An Arc/Info grid's folder counts too, and so
// does a zip archive that holds rasters and no vector data.
func IsRaster(path string) bool {
	if extension(path) != ".zip" {
		isTable := extension(path) == ".xyz" // an .xyz file is just as likely to be a table of points
		return slices.Contains(rasterExtensions, extension(path)) && !isTable || isGrid(path)
	}
	archive, err := zip.OpenReader(path)
	if err != nil {
		return false
	}
	defer func() { _ = archive.Close() }() // nothing was written
	holds := func(extensions []string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool {
			return slices.Contains(extensions, extension(f.Name)) && extension(f.Name) != ".json"
		})
	}
	return holds(rasterExtensions) && !holds(vectorExtensions)
}

// inbox is the subfolder of the scratch folder in which GDAL is given the user's file. This has three
// benefits. GDAL sees only the file's own parts. It cannot write next to the originals. And it cannot
// mistake a path that starts with inbox for an option, a connection string or a virtual file system.
const inbox = "given"

// datasets puts the user's file in the inbox, and returns its path relative to the scratch folder. A zip
// archive is unpacked, and the result lists those of its files that have one of the extensions.
func (c *conversion) datasets(extensions []string) ([]string, error) {
	path, dir := c.Path, filepath.Join(c.scratch, inbox)
	if archive, err := zip.OpenReader(path); err == nil {
		defer func() { _ = archive.Close() }() // nothing was written
		if err := c.checkArchive(archive.File); err != nil {
			return nil, err
		}
		if extension(path) == ".zip" || extension(path) == ".kmz" {
			return c.unpack(archive.File, dir, extensions)
		}
	}
	if folder := datasetFolder(path); folder != "" {
		path, dir = folder, filepath.Join(dir, filepath.Base(folder))
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	found := []string{filepath.Join(inbox, filepath.Base(path))}
	if keepsLog(path) { // SQLite would follow a link, and write beside the original.
		return found, decode.CopyWithLog(path, filepath.Join(dir, filepath.Base(path)))
	}
	for _, part := range Parts(c.Path) {
		name := filepath.Base(part)
		if target := filepath.Join(dir, name); os.Symlink(part, target) != nil && os.Link(part, target) != nil {
			if err := folder.Copy(filepath.Dir(part), dir, []string{name}); err != nil {
				return nil, err
			}
		}
	}
	return found, nil
}

// keepsLog reports whether a file is an SQLite database that is set to use a write-ahead log.
func keepsLog(path string) bool {
	const versionAt, withLog = 18, 2
	start := string(head(path, versionAt+1))
	return strings.HasPrefix(start, decode.GeoPackageMagic) && len(start) > versionAt && start[versionAt] == withLog
}

// head returns the first bytes of a file, or none if it cannot be read.
func head(path string, size int64) []byte {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }() // nothing was written
	data, _ := io.ReadAll(io.LimitReader(file, size))
	return data
}

// checkArchive refuses a zip, such as a KMZ or an ODS file, that would unpack to too much.
func (c *conversion) checkArchive(members []*zip.File) error {
	var total float64
	for _, f := range members {
		total += float64(f.UncompressedSize64)
	}
	if len(members) > maxMembers || total > min(maxUnpacked, alwaysUnpacked+maxCompression*float64(fetch.SourceSize(c.Path))) {
		return c.errorf("the archive unpacks to %.0f MiB in %d files, which is too much; unpack it, and name the file that you need",
			total/(1<<20), len(members))
	}
	return nil
}

func (c *conversion) unpack(members []*zip.File, dir string, extensions []string) (found []string, _ error) {
	for _, f := range members {
		name := filepath.FromSlash(strings.ToValidUTF8(strings.ReplaceAll(f.Name, `\`, "/"), "_"))
		if !f.Mode().IsRegular() || !filepath.IsLocal(name) || strings.HasPrefix(filepath.Base(name), ".") {
			continue
		}
		if err := unpackMember(f, filepath.Join(dir, name)); folder.IsFull(err) {
			return nil, err
		} else if err != nil {
			return nil, c.errorf("%.80q cannot be unpacked (%v); download the archive again", f.Name, words.WithoutPath(err))
		}
		if name = filepath.Join(inbox, name); extension(filepath.Dir(name)) == ".gdb" || extension(name) == ".adf" {
			found = append(found, filepath.Dir(name))
		} else if slices.Contains(extensions, extension(name)) {
			found = append(found, name)
		}
	}
	if found = slices.Compact(slices.Sorted(slices.Values(found))); len(found) == 0 || len(found) > maxDatasets {
		return nil, c.errorf("the archive holds %d files that could be the data; unpack it, and name the file that you need", len(found))
	}
	return found, nil
}

// unpackMember writes one file of an archive to path. It needs no limit of its own, because package zip
// fails on a file that is longer than the archive states.
func unpackMember(f *zip.File, path string) error {
	member, err := f.Open()
	if err != nil {
		return err
	}
	defer func() { _ = member.Close() }() // nothing was written
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return create(path, func(w io.Writer) error {
		_, err := io.Copy(w, member)
		return err
	})
}

// create writes a file without flushing it to the disk.
func create(path string, fill func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(fill(file), file.Close())
}
