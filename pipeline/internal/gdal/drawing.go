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

// recodeDrawings turns the DXF drawings in the inbox from the job's encoding into UTF-8. GDAL would take
// them for Windows-1252, and knows other names for encodings than a job does.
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
		if !bytes.Contains(data[:min(len(data), 4096)], []byte("HEADER")) { // GDAL heeds an encoding only while it reads a header.
			data = append([]byte("0\nSECTION\n2\nHEADER\n0\nENDSEC\n"), data...)
		}
		// The inbox may hold a link to the user's file, so that must be gone before anything is written.
		if err := os.Remove(path); err != nil {
			return err
		}
		if err := os.WriteFile(path, data, 0o666); err != nil {
			return err
		}
	}
	return nil
}
