package input

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"outskirts/pipeline/internal/decode"
)

const (
	maxTitleLines = 100 // the most lines that are searched for the header
	sampleRows    = 20  // how many rows are looked at to learn what a column holds
)

// rowVisitor is called with a row's line or number, and its cells. It may change the cells, but must not keep the
// slice.
type rowVisitor func(place int, cells []string) error

// table is rows of text under a header: a CSV file, a sheet, or a database's table without geometry.
type table struct {
	*file
	headings   []string   // as the file spells them
	header     []string   // as columnName returns them
	aliases    [][]string // the further names of each column, under a header of several rows
	headerLine int        // 0 if the format has no lines
	rows       func(rowVisitor) error
	first      func() [][]string // returns sampleRows rows at most
	stored     []decode.Cell     // the current row, if the table is a sheet
	longCells  bool              // whether it has a column of WKT, whose cells may be very long
}

func (f *file) newTable(headings []string, headerLine int, rows func(rowVisitor) error) *table {
	t := &table{file: f, headings: headings, headerLine: headerLine, rows: rows}
	for _, heading := range headings {
		t.header = append(t.header, columnName(heading))
	}
	t.first = sync.OnceValue(func() (first [][]string) {
		_ = rows(func(_ int, cells []string) error { // eachRow reports any error.
			if first = append(first, slices.Clone(cells)); len(first) == sampleRows {
				return errEnough
			}
			return nil
		})
		return first
	})
	return t
}

// sample returns the first few rows, without blank rows, comments and repeated headers.
func (t *table) sample() [][]string {
	var sample [][]string
	for _, record := range t.first() {
		if record = trimRecord(record); !t.isFiller(record) {
			sample = append(sample, record)
		}
	}
	return sample
}

// has reports whether the table has the column.
func (t *table) has(c column) bool { return c.in(t.header) != nil }

// eachRow calls visit with the cells in the given columns of every row that holds data. The cells
// are trimmed, and "" where the row lacks one or the column is -1.
func (t *table) eachRow(columns []int, visit rowVisitor) error {
	cells := make([]string, len(columns))
	return t.rows(func(place int, record []string) error {
		if record = trimRecord(record); t.isFiller(record) {
			return nil
		}
		for i, column := range columns {
			if cells[i] = ""; column >= 0 && column < len(record) {
				cells[i] = record[column]
			}
		}
		return visit(place, cells)
	})
}

// trimRecord removes the space around each cell, and empty cells from the end.
func trimRecord(record []string) []string {
	end := 0
	for i, cell := range record {
		record[i] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
		if record[i] != "" {
			end = i + 1
		}
	}
	return record[:end]
}

// isFiller reports whether a record is blank, a comment, or the header again.
func (t *table) isFiller(record []string) bool {
	if len(record) == 0 || len(record) == 1 && strings.HasPrefix(record[0], "#") {
		return true
	}
	for i, heading := range t.header {
		if heading != "" && (i >= len(record) || columnName(record[i]) != heading) {
			return false
		}
	}
	return true
}
