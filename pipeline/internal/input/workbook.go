package input

import (
	"archive/zip"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"outskirts/pipeline/internal/decode"
)

func (l *Layer) readWorkbook(ctx context.Context, archive *zip.Reader) error {
	if err := l.checkUnpackedSize(archive.File, decode.MaxSize); err != nil {
		return err
	}
	book, err := decode.OpenWorkbook(archive)
	if err != nil {
		return err
	}
	names := book.Sheets()
	i, err := l.choose("sheet", names, func(i int) (bool, error) {
		t, _, err := l.findInSheet(ctx, book, i)
		return t != nil && len(t.sample()) > 0, err
	})
	if err != nil {
		return err
	}
	t, widest, err := l.findInSheet(ctx, book, i)
	if err != nil {
		return err
	}
	if t == nil {
		return l.errorf(0, "no row of the sheet %.60q names lon and lat, or WKT (its headings seem to be %s); rename its columns, or set layer to another",
			names[i], listed(widest))
	}
	l.sheet, l.byLine, l.marks = names[i], true, fixedMarks
	l.marks.typed = map[string]bool{}
	return l.readTable(ctx, t)
}

// findInSheet returns the table whose header is the first row that names columns of positions. If there is
// no such row, it returns the row near the top that has the most filled cells, for the error message.
func (l *Layer) findInSheet(ctx context.Context, book *decode.Workbook, index int) (found *table, widest []string, err error) {
	sheet, err := book.Sheet(index)
	if err != nil {
		return nil, nil, err
	}
	var top [][]string
	hasNumbers := false
	err = sheet.Rows(ctx, func(number int, cells []decode.Cell) error {
		hasNumbers = hasNumbers || slices.ContainsFunc(cells, func(c decode.Cell) bool { return c.Kind == decode.Number })
		if top = append(top, texts(nil, cells, false)); number == maxTitleLines+sampleRows {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return nil, nil, err
	}
	var above []string
	for i, headings := range top[:min(len(top), maxTitleLines)] {
		t := l.newTable(headings, i+1, nil)
		t.first = func() [][]string { return top[i+1 : min(len(top), i+1+sampleRows)] }
		if t.hasPositions() {
			t.rows = func(visit rowVisitor) error { return t.sheetRows(ctx, sheet, hasNumbers, visit) }
			t.joinHeader(above)
			return t, nil, nil
		}
		if filled := slices.DeleteFunc(slices.Clone(headings), isNull); len(filled) > len(widest) {
			widest = filled
		}
		above = headings
	}
	return nil, widest, nil
}

// texts appends the texts of a row's cells. The text of a merged range is repeated in each of its rows. It is repeated
// in each of its columns only if sideways is set.
func texts(row []string, cells []decode.Cell, sideways bool) []string {
	for _, c := range cells {
		if c.Left > 0 && !sideways {
			c.Text = ""
		}
		row = append(row, c.Text)
	}
	return row
}

// sheetRows visits the rows below the header, and keeps each one's cells in t.stored meanwhile.
func (t *table) sheetRows(ctx context.Context, sheet *decode.Sheet, hasNumbers bool, visit rowVisitor) error {
	positions := t.positionColumns()
	var row []string
	return sheet.Rows(ctx, func(number int, cells []decode.Cell) error {
		if t.stored = cells; number < t.headerLine {
			return nil
		} else if number == t.headerLine {
			return t.checkFormulas(number, slices.IndexFunc(cells, func(c decode.Cell) bool { return c.Kind == decode.NoResult }))
		}
		for i, c := range cells {
			// GDAL's copy of an .ods or .xls file stores every cell as text. So in a sheet with no numbers near its
			// top, a text that looks like a stored number is treated as one.
			if !hasNumbers && mayBeStoredNumber(c.Text) {
				cells[i].Kind, cells[i].Text = decode.Number, withoutPadding(c.Text)
			}
		}
		// A row with a range that is merged sideways into a position column is a subheading or a note.
		isNote := slices.ContainsFunc(positions, func(column int) bool { return t.cell(column).Left > 0 })
		row = texts(row[:0], cells, !isNote)
		return visit(number, row)
	})
}

// withoutPadding returns the shortest form of a number that was written with 16 decimals, as GDAL and QGIS do in an
// .ods file.
func withoutPadding(number string) string {
	if x, ok := parseNumber(number); ok && number == strconv.FormatFloat(x, 'f', 16, 64) {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return number
}

// mayBeStoredNumber reports whether a text could be a number as a spreadsheet stores it. 1.200 could not, since that
// number would be stored as 1.2.
func mayBeStoredNumber(text string) bool {
	q, ok := parseQuantity(text)
	return ok && (q.doubtful == 0 || !strings.HasSuffix(text, "0"))
}

// cell returns a cell of a sheet's current row. In any other table, it is empty.
func (t *table) cell(column int) decode.Cell {
	if column < 0 || column >= len(t.stored) {
		return decode.Cell{}
	}
	return t.stored[column]
}

// isText reports whether a sheet stores a cell of its current row as text.
func (t *table) isText(column int) bool { return t.cell(column).Kind == decode.Text }

// checkFormulas returns an error if one of the current row's cells in the columns is a formula without a
// result.
func (t *table) checkFormulas(row int, columns ...int) error {
	for _, column := range columns {
		if c := t.cell(column); c.Kind == decode.NoResult {
			return t.errorf(row, "the formula %.40q in cell %s has no stored result; recalculate the workbook in Excel or LibreOffice, and save it",
				c.Text, decode.CellName(column-c.Left, row-c.Up))
		}
	}
	return nil
}

// repeats reports whether the current row's cells in the columns are all empty or merged with the row that
// lies rowsUp above it. The two rows are then one feature.
func (t *table) repeats(columns []int, rowsUp int) bool {
	return t.stored != nil && !slices.ContainsFunc(columns, func(column int) bool {
		c := t.cell(column)
		return c.Kind != decode.Empty && c.Up < rowsUp
	})
}

// noteCells looks at how a sheet stores the attributes of the record just added, which are in the given columns. It
// notes the ambiguous numbers that are stored as text, and warns of an amount that is merged over several rows.
func (t *placeTable) noteCells(columns []int) {
	last := t.layer.Records[len(t.layer.Records)-1]
	for i, column := range columns {
		if number, _ := CutUnit(last.Values[i]); t.isText(column) && grouped.MatchString(number) {
			t.layer.marks.typed[number] = true
		}
		// A merged setback or sensitivity applies to each of its rows, but a merged amount may be their total. The keys
		// of otherNames are just those two attributes.
		_, ofEachPlace := otherNames[t.layer.attributes[i]]
		if c := t.cell(column); c.Up > 0 && c.Kind == decode.Number && !ofEachPlace && !t.warnedOfMerge {
			t.warnedOfMerge = true
			t.warnf("merged_amount", "the merged cell %s counts in full for each of its rows; if it is their total, give each row its share",
				decode.CellName(column-c.Left, last.place-c.Up))
		}
	}
}
