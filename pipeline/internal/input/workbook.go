package input

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"slices"

	"outskirts/pipeline/internal/input/workbook"
)

func (l *Layer) readWorkbook(ctx context.Context, r io.Reader, archive *zip.Reader) error {
	if err := l.checkUnpackedSize(archive.File, workbook.MaxSize); err != nil {
		return err
	}
	book, err := workbook.Open(r, archive)
	if err == nil && l.purpose != toProbe {
		err = book.Check(ctx)
	}
	if err != nil {
		return err
	}
	names := book.Sheets()
	i, err := l.choose("sheet", names, func(i int) (bool, error) {
		t, _, err := l.findInSheet(ctx, book, names[i])
		return t != nil && len(t.sample()) > 0, err
	})
	if err != nil {
		return err
	}
	t, widest, err := l.findInSheet(ctx, book, names[i])
	if err != nil {
		return err
	}
	if t == nil {
		return l.errorf(0, "no row of the sheet %.60q names lon and lat, or WKT (its headings seem to be %s); rename its columns, or set layer to another",
			names[i], listed(widest))
	}
	l.sheet, l.byLine, l.marks = names[i], true, fixedMarks
	l.marks.trimmed = true
	return l.readTable(ctx, t)
}

// findInSheet returns the table whose header is the first row that names columns of positions. If there is
// no such row, it returns the row near the top that has the most filled cells, for the error message.
func (l *Layer) findInSheet(ctx context.Context, book *workbook.File, sheet string) (found *table, widest []string, err error) {
	var top [][]string
	err = book.Rows(ctx, sheet, func(number int, cells []string) error {
		if top = append(top, cells); number == maxTitleLines+sampleRows {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return nil, nil, err
	}
	for i, headings := range top[:min(len(top), maxTitleLines)] {
		t := l.newTable(headings, i+1, func(visit rowVisitor) error {
			return book.Rows(ctx, sheet, func(number int, cells []string) error {
				if number <= i+1 {
					return nil
				}
				return visit(number, cells)
			})
		})
		t.first = func() [][]string { return top[i+1 : min(len(top), i+1+sampleRows)] }
		if t.hasPositions() {
			return t, nil, nil
		}
		if filled := slices.DeleteFunc(slices.Clone(headings), isNull); len(filled) > len(widest) {
			widest = filled
		}
	}
	return nil, widest, nil
}
