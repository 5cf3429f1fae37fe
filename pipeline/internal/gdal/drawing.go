package gdal

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"outskirts/pipeline/internal/input"
)

func isDrawing(path string) bool {
	return slices.Contains([]string{".dxf", ".dgn", ".dwg"}, extension(path))
}

// sinceAutoCAD2007 matches the header of a DXF drawing that is UTF-8, whatever code page it names.
var sinceAutoCAD2007 = regexp.MustCompile(`\$ACADVER\s+1\s+AC10(2[1-9]|[3-9]\d)`)

// isDrawingInUTF8 reports whether GDAL must be told to ignore the code page that a DXF drawing names.
func (c *conversion) isDrawingInUTF8(dataset string) bool {
	return extension(dataset) == ".dxf" && (c.Encoding != "" || sinceAutoCAD2007.Match(head(filepath.Join(c.scratch, dataset), 4096)))
}

// recodeDrawings converts the DXF drawings in the inbox from the job's encoding to UTF-8. Otherwise GDAL would read
// them as Windows-1252. The job's encoding cannot be passed on to GDAL, which has other names for encodings.
func (c *conversion) recodeDrawings(datasets []string) error {
	for _, dataset := range datasets {
		path := filepath.Join(c.scratch, dataset)
		if c.Encoding == "" || extension(path) != ".dxf" || bytes.HasPrefix(head(path, 32), []byte("AutoCAD Binary")) {
			continue
		}
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if data, err = input.ToUTF8(data, c.Encoding); err != nil {
			return c.errorf("its text is not UTF-8; set encoding to another, such as windows-1252")
		}
		// GDAL applies the encoding that it is given only while it reads a header, so a drawing without one gets an
		// empty one.
		if !bytes.Contains(data[:min(len(data), 4096)], []byte("HEADER")) {
			data = append([]byte("0\nSECTION\n2\nHEADER\n0\nENDSEC\n"), data...)
		}
		// The file in the inbox may be a link to the user's own. Remove it first, so that the original is not
		// overwritten.
		if err := os.Remove(path); err != nil {
			return err
		}
		if err := os.WriteFile(path, data, 0o666); err != nil {
			return err
		}
	}
	return nil
}
