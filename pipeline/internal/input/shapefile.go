package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/pipeline/internal/decode"
)

const (
	maxShapefilePart = 4 << 30 // as far as the format's offsets reach
	maxSideText      = 1 << 20 // of a .prj or .cpg
)

// shapefileParts holds the open parts of a Shapefile by their extensions.
type shapefileParts map[string]*os.File

// text returns a .prj or .cpg, or "" if there is none.
func (p shapefileParts) text(extension string) (string, error) {
	if p[extension] == nil {
		return "", nil
	}
	data, err := io.ReadAll(io.NewSectionReader(p[extension], 0, maxSideText))
	if text, err := ToUTF8(data, "windows-1252"); err == nil { // Only the names in a .prj can be other than ASCII.
		data = text
	}
	return strings.Trim(string(data), "\x00\x1a \t\r\n"), err
}

// withParts calls read while the parts of the Shapefile at path are open.
func (l *Layer) withParts(path string, read func(shapefileParts) error) error {
	l.shortNames, l.marks = true, fixedMarks
	parts := shapefileParts{}
	for _, path := range Parts(path) {
		part, err := os.Open(path)
		if err != nil {
			return l.errorf(0, "its part %s cannot be read (%v); check its permissions", filepath.Base(path), errors.Unwrap(err))
		}
		defer func() { _ = part.Close() }() // Nothing was written.
		if kind := extension(path); parts[".shp"] == nil && !isSideFile(path) {
			parts[".shp"] = part // whatever its name
		} else {
			parts[kind] = part
		}
	}
	return read(parts)
}

// readFromSideFile reads the Shapefile to which a .dbf, .shx or other side file belongs. A .dbf without a
// .shp is read as a table, if it has columns of coordinates.
func (l *Layer) readFromSideFile(ctx context.Context, path string) error {
	if shp := findPart(namesBeside(path), path, ".shp"); shp != "" {
		return l.readShapefile(ctx, shp)
	}
	missing := l.errorf(0, "this is a part of a Shapefile, whose shapes are in its .shp; put that file beside it")
	if extension(path) != ".dbf" {
		return missing
	}
	return l.withParts(path, func(parts shapefileParts) error {
		dbf, err := l.dbf(parts)
		if err != nil {
			return err
		}
		if t := l.newTable(dbf.Columns, 0, func(visit rowVisitor) error { return l.eachDBFRow(parts, visit) }); t.hasPositions() {
			return l.readTable(ctx, t)
		}
		return missing
	})
}

// dbf starts reading the .dbf from its beginning. Its encoding is the job's, or else that of the .cpg, or
// else that of its own header.
func (l *Layer) dbf(p shapefileParts) (*decode.DBF, error) {
	stated, err := p.text(".cpg")
	if err != nil {
		return nil, err
	}
	if !IsEncoding(stated) {
		stated = decode.CodePage(p[".dbf"])
	}
	toText := cellDecoder(cmp.Or(l.encoding, stated))
	if l.encoding == "" && stated == decode.ANSI {
		toText = unlessUTF8("windows-1252")
	}
	return decode.NewDBF(io.NewSectionReader(p[".dbf"], 0, maxShapefilePart), toText)
}

func (l *Layer) eachDBFRow(p shapefileParts, visit rowVisitor) error {
	dbf, err := l.dbf(p)
	if err != nil {
		return err
	}
	cells := make([]string, len(dbf.Columns))
	for n := 1; err == nil; n++ {
		if err = dbf.Next(); err == nil && !dbf.Deleted() {
			for i := range cells {
				if cells[i], err = dbf.Value(i); err != nil {
					return err
				}
			}
			err = visit(n, cells)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (p shapefileParts) shapes() (*decode.Shapes, error) {
	info, err := p[".shp"].Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() > maxShapefilePart {
		return nil, fmt.Errorf("larger than the limit of %d GiB", maxShapefilePart>>30)
	}
	var index io.Reader
	if p[".shx"] != nil {
		index = p[".shx"]
	}
	return decode.NewShapes(io.NewSectionReader(p[".shp"], 0, info.Size()), index)
}

func (l *Layer) readShapefile(ctx context.Context, path string) error {
	if err := l.refuseLayer(); err != nil {
		return err
	}
	return l.withParts(path, func(parts shapefileParts) error { return l.readShapes(ctx, parts) })
}

func (l *Layer) readShapes(ctx context.Context, parts shapefileParts) error {
	shapes, err := parts.shapes()
	if err != nil {
		return err
	}
	prj, err := parts.text(".prj")
	if err != nil {
		return err
	}
	if err := l.useSystem(prj); err != nil {
		return err
	}
	if prj == "" && l.system.given == "" {
		l.system.lacking = "put its .prj beside it, or "
		l.warnf("no_prj", "it has no .prj, so its coordinates are read as WGS84 degrees; set crs if they are in another system")
	}
	var dbf *decode.DBF
	if parts[".dbf"] == nil {
		l.warnf("no_dbf", "it has no .dbf, so its features have no names or other attributes; put that file beside it")
	} else if dbf, err = l.dbf(parts); err != nil {
		return err
	} else {
		l.Columns = dbf.Columns
	}
	columns, err := l.selectColumns(0)
	if err != nil {
		return err
	}
	l.textColumns(func(column int) bool { return dbf.IsText(column) })
	values := make([]string, len(columns))
	geometry := func() (orb.Geometry, error) {
		g, err := shapes.Geometry()
		if err != nil {
			err = fmt.Errorf("%w; export the file again", err)
		}
		return g, err
	}
	for n := 1; ; n++ {
		if err := nextRecord(shapes, dbf); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if dbf != nil && dbf.Deleted() {
			continue
		}
		for i, column := range columns {
			if column < 0 {
				continue
			}
			if values[i], err = dbf.Value(column); err != nil {
				return err
			}
		}
		if err := l.add(ctx, n, values, geometry); err != nil {
			return err
		}
	}
}

// nextRecord moves the shapes and their table, if there is one, on by one record. It returns io.EOF after
// the last.
func nextRecord(shapes *decode.Shapes, dbf *decode.DBF) error {
	err := shapes.Next()
	ended := errors.Is(err, io.EOF)
	if dbf == nil || err != nil && !ended {
		return err
	}
	if err = dbf.Next(); ended != errors.Is(err, io.EOF) {
		return fmt.Errorf("the .dbf has %d rows, which is not the number of shapes, so the parts do not belong together", dbf.Rows)
	}
	return err
}
