// Package workbook reads the cells of an .xlsx file as they are stored, not as they are shown.
package workbook

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	// MaxSize is the limit on a workbook's unpacked size, all of which is held in memory.
	MaxSize = 512 << 20

	// Styles and the like are decoded whole, at many times their size.
	maxSettingsSize = 32 << 20
	maxStringsSize  = 256 << 20

	maxSheets = 1000
	maxCells  = 200_000_000 // in a sheet, with the empty ones to the left of a filled one
)

// File is an open workbook.
type File struct {
	book    *excelize.File
	archive *zip.Reader
}

// Open reads a workbook. r and archive must be the same file, once as a stream and once opened as a zip
// archive.
func Open(r io.Reader, archive *zip.Reader) (f *File, err error) {
	defer catch(&err)
	for _, entry := range archive.File {
		limit := uint64(MaxSize)
		switch name := strings.ToLower(strings.ReplaceAll(entry.Name, `\`, "/")); {
		case path.Base(name) == "sharedstrings.xml":
			limit = maxStringsSize
		case path.Dir(name) == "xl" && name != "xl/calcchain.xml", path.Ext(name) == ".rels", path.Dir(name) == "xl/theme":
			limit = maxSettingsSize
		}
		if entry.UncompressedSize64 > limit {
			return nil, fmt.Errorf("its part %.60q is larger than the limit of %d MiB", entry.Name, limit>>20)
		}
	}
	// With these limits equal, nothing is unpacked into temporary files.
	book, err := excelize.OpenReader(r, excelize.Options{RawCellValue: true, UnzipSizeLimit: MaxSize, UnzipXMLSizeLimit: MaxSize})
	if err != nil {
		return nil, err
	}
	if book.SheetCount > maxSheets || len(book.GetSheetList()) > maxSheets {
		return nil, fmt.Errorf("more than the limit of %d sheets", maxSheets)
	}
	return &File{book, archive}, nil
}

// Sheets returns the names of the sheets, in their order.
func (f *File) Sheets() []string { return f.book.GetSheetList() }

// Rows calls visit with each row of a sheet, and its number from 1. A formula gives its last result.
func (f *File) Rows(ctx context.Context, sheet string, visit func(number int, cells []string) error) (err error) {
	defer catch(&err)
	rows, err := f.book.Rows(sheet)
	if err != nil {
		return err
	}
	for number, total := 1, 0; rows.Next(); number++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return err
		}
		if total += len(cells); total > maxCells || number > excelize.TotalRows {
			return fmt.Errorf("a sheet has more than the limit of %d cells or %d rows", maxCells, excelize.TotalRows)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := visit(number, cells); err != nil {
			return err
		}
	}
	return rows.Close()
}

// Check returns an error if a sheet's XML is broken. Rows cannot tell, because the library treats broken
// XML as the end of the sheet.
func (f *File) Check(ctx context.Context) error {
	for _, entry := range f.archive.File {
		content, ok := f.book.Pkg.Load(entry.Name)
		data, _ := content.([]byte)
		if !ok || path.Dir(entry.Name) != "xl/worksheets" || path.Ext(entry.Name) != ".xml" {
			continue
		}
		d := xml.NewDecoder(bytes.NewReader(data))
		d.CharsetReader = f.book.CharsetReader
		var err error
		for err == nil {
			_, err = d.Token()
		}
		if !errors.Is(err, io.EOF) {
			return fmt.Errorf("its part %.60q is damaged", entry.Name)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// catch turns a panic of the library, on a damaged file, into an error.
func catch(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the workbook is damaged (%v)", cause)
	}
}
